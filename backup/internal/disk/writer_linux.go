package disk

import (
	"errors"

	"golang.org/x/sys/unix"
)

// Writer asks for a read lease, which the kernel refuses while the file is open for writing.
// It grants leases only to the file's owner and to root.
func (OS) Writer(path string) Writer {
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC|openFlags, 0)
	if err != nil {
		return UnknownWriter
	}
	defer func() { _ = unix.Close(fd) }()
	_, err = unix.FcntlInt(uintptr(fd), unix.F_SETLEASE, unix.F_RDLCK)
	if err == nil {
		// Closing is not enough while a forked child has the descriptor.
		_, _ = unix.FcntlInt(uintptr(fd), unix.F_SETLEASE, unix.F_UNLCK)
		return NoWriter
	}
	if errors.Is(err, unix.EAGAIN) && !isRemote(fd) {
		return ActiveWriter
	}
	return UnknownWriter
}

// isRemote reports whether a server must agree to a lease, so that a refusal proves nothing.
func isRemote(fd int) bool {
	var stat unix.Statfs_t
	if unix.Fstatfs(fd, &stat) != nil {
		return true
	}
	switch uint32(stat.Type) {
	case unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC:
		return true
	}
	return false
}
