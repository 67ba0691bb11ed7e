//go:build unix

package disk

import (
	"errors"
	"io/fs"
	"os"
	"sync"
	"syscall"
)

// openFlags keeps a named pipe from blocking the run, and spares package os four calls per file.
const openFlags = syscall.O_NONBLOCK

var self = sync.OnceValues(func() (uid, gid int) { return os.Geteuid(), os.Getegid() })

// imitate gives f the owner and the mode of like, which the umask may have narrowed. It ignores
// errors: only root may give a file away, and some file systems have neither owners nor modes.
func imitate(f *os.File, like fs.FileInfo) {
	uid, gid := self()
	if stat, ok := like.Sys().(*syscall.Stat_t); ok && (int(stat.Uid) != uid || int(stat.Gid) != gid) {
		if f.Chown(int(stat.Uid), int(stat.Gid)) != nil {
			_ = f.Chown(-1, int(stat.Gid))
		}
	}
	_ = f.Chmod(like.Mode().Perm())
}

// rename is os.Rename without its look at the target, which the caller has just had.
func rename(from, to string) error {
	if err := uninterrupted(func() error { return syscall.Rename(from, to) }); err != nil {
		return &os.LinkError{Op: "rename", Old: from, New: to, Err: err}
	}
	return nil
}

func cannotFlush(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL)
}

func uninterrupted(call func() error) error {
	for {
		if err := call(); !errors.Is(err, syscall.EINTR) {
			return err
		}
	}
}
