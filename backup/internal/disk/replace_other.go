//go:build !linux

package disk

// Replace renames from over to, which the caller has just seen to hold old.
func (OS) Replace(from, to string, _ []byte) (replaced bool, err error) {
	return true, rename(from, to)
}
