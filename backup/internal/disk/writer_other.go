//go:build !linux && !windows

package disk

// Writer cannot tell: short of a search through every process, these systems have no way to ask.
func (OS) Writer(string) Writer { return UnknownWriter }
