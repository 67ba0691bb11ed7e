//go:build unix

package disk

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// Lock takes the lock of a folder. If somebody else holds it, Lock calls waiting once and waits.
// The lock is on the folder itself, so it needs no file, and it ends with the process.
func Lock(dir string, waiting func()) (unlock func(), err error) {
	f, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	flock := func(how int) error {
		return uninterrupted(func() error { return unix.Flock(int(f.Fd()), how) })
	}
	err = flock(unix.LOCK_EX | unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		waiting()
		err = flock(unix.LOCK_EX)
	}
	// A file system without locks must stay usable. Each file is still compared before it is replaced.
	hasNoLocks := errors.Is(err, errors.ErrUnsupported) || errors.Is(err, unix.ENOLCK)
	if err != nil && !hasNoLocks {
		_ = f.Close()
		return nil, err
	}
	return func() {
		_ = flock(unix.LOCK_UN) // Closing is not enough while a forked child has the descriptor.
		_ = f.Close()
	}, nil
}
