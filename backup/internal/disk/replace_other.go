//go:build !linux

package disk

// Replace renames from over to, which the caller has just seen to hold old, unless a program is writing to it.
func (d OS) Replace(from, to string, _ []byte) (replaced bool, err error) {
	if d.Writer(to) == ActiveWriter {
		return false, nil
	}
	return true, rename(from, to)
}
