package disk

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

const openFlags = 0

// imitate has nothing to add: a mode is only the read-only attribute, which creation has set.
func imitate(*os.File, fs.FileInfo) {}

// rename lifts the target's read-only attribute, which would forbid replacing it.
func rename(from, to string) error {
	info, err := os.Lstat(to)
	if err != nil || info.Mode().Perm()&0o200 != 0 {
		return renamePatiently(from, to)
	}
	if err := os.Chmod(to, 0o666); err != nil {
		return err
	}
	if err = renamePatiently(from, to); err != nil {
		_ = os.Chmod(to, info.Mode())
	}
	return err
}

// renamePatiently outwaits the virus scanners and indexers that hold new files open for a moment.
func renamePatiently(from, to string) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := os.Rename(from, to)
		busy := errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
		if !busy || pause > time.Second {
			return err
		}
		time.Sleep(pause)
	}
}

func cannotFlush(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, windows.ERROR_INVALID_FUNCTION)
}
