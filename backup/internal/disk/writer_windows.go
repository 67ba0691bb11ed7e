package disk

import (
	"errors"

	"golang.org/x/sys/windows"
)

// Writer opens the file without sharing it with writers, which fails if there is one.
func (OS) Writer(path string) Writer {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return UnknownWriter
	}
	const share = windows.FILE_SHARE_READ | windows.FILE_SHARE_DELETE
	handle, err := windows.CreateFile(name, windows.GENERIC_READ, share, nil, windows.OPEN_EXISTING, 0, 0)
	if errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
		return ActiveWriter
	}
	if err != nil {
		return UnknownWriter
	}
	_ = windows.CloseHandle(handle)
	return NoWriter
}
