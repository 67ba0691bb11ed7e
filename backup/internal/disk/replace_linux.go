package disk

import (
	"bytes"
	"os"

	"golang.org/x/sys/unix"
)

// Replace renames from over to, if that still holds old and no program is writing to it. It
// exchanges the two files and then looks at the one that came out, so that no save can slip in
// between the look and the rename.
func (d OS) Replace(from, to string, old []byte) (replaced bool, err error) {
	exchange := func() error {
		return uninterrupted(func() error { return unix.Renameat2(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.RENAME_EXCHANGE) })
	}
	startWriteBack(from)
	if exchange() != nil { // Not every file system can exchange.
		if d.Writer(to) == ActiveWriter {
			return false, nil
		}
		return true, rename(from, to)
	}
	if !d.isFinal(from, old) {
		return false, os.NewSyscallError("renameat2", exchange())
	}
	_ = os.Remove(from)
	return true, nil
}

// isFinal reports whether a file holds content and will stay so. It asks for writers first: one
// that closes the file in between has then left its mark.
func (d OS) isFinal(path string, content []byte) bool {
	if d.Writer(path) == ActiveWriter {
		return false
	}
	now, _, err := d.Read(path)
	defer Recycle(now)
	return err == nil && bytes.Equal(now, content)
}

// startWriteBack does what ext4 does by itself before a rename over a file, but not before an
// exchange. Without it, a power cut could leave the file empty.
func startWriteBack(path string) {
	if fd, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0); err == nil {
		_ = unix.SyncFileRange(fd, 0, 0, unix.SYNC_FILE_RANGE_WRITE)
		_ = unix.Close(fd)
	}
}
