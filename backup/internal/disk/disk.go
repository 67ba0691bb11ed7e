// Package disk holds what writing needs from the operating system: single file operations,
// and a lock that dies with its process.
package disk

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
)

// OS is the real file system. Each method is one step that can fail or be cut short.
type OS struct{}

// Lstat describes a file, or the symlink in its place.
func (OS) Lstat(path string) (fs.FileInfo, error) { return os.Lstat(path) }

// Resolve follows every symlink in a path.
func (OS) Resolve(path string) (string, error) { return filepath.EvalSymlinks(path) }

// ReadDir lists a folder.
func (OS) ReadDir(path string) ([]fs.DirEntry, error) { return os.ReadDir(path) }

// Mkdir makes one folder.
func (OS) Mkdir(path string) error { return os.Mkdir(path, 0o777) }

// Link gives a file a second name.
func (OS) Link(from, to string) error { return os.Link(from, to) }

// Remove deletes a file or an empty folder.
func (OS) Remove(path string) error { return os.Remove(path) }

// Rename moves a file or a folder, and replaces a file in its way, even a read-only one.
func (OS) Rename(from, to string) error { return rename(from, to) }

// Read returns the content of a regular file, which is never nil, and its description.
func (OS) Read(path string) ([]byte, fs.FileInfo, error) {
	f, err := os.OpenFile(path, os.O_RDONLY|openFlags, 0)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, nil, &fs.PathError{Op: "read", Path: path, Err: errors.New("not a regular file")}
	}
	content := new(bytes.Buffer)
	if spare, ok := recycled.Get().(*bytes.Buffer); ok {
		content = spare
	}
	content.Grow(int(info.Size()) + bytes.MinRead)
	_, err = content.ReadFrom(f)
	return content.Bytes(), info, err
}

var recycled sync.Pool

// Recycle lets a later Read use the memory of content that an earlier one returned, and that is
// no longer needed. A run reads each file that it replaces three times.
func Recycle(content []byte) {
	if content != nil {
		recycled.Put(bytes.NewBuffer(content[:0]))
	}
}

// Create makes a file that must not exist yet. If like is not nil, the file gets its mode and,
// where that is allowed, its owner. With flush, the content is on the disk when Create returns.
func (OS) Create(path string, content []byte, like fs.FileInfo, flush bool) error {
	perm := fs.FileMode(0o666)
	if like != nil {
		perm = like.Mode().Perm()
	}
	// A child that another goroutine forks meanwhile would hold the file open for a moment longer,
	// and Writer would take that for somebody's save.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL|openFlags, perm)
	if err != nil {
		return err
	}
	if like != nil {
		imitate(f, like)
	}
	_, err = f.Write(content)
	if err == nil && flush {
		err = flushFile(f)
	}
	return cmp.Or(err, f.Close())
}

// FlushDir puts the renames made in a folder on the disk.
func (OS) FlushDir(path string) error {
	if runtime.GOOS == "windows" {
		return nil // It has no such call.
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	return cmp.Or(flushFile(f), f.Close())
}

// flushFile does its best on the shared and virtual file systems that cannot flush.
func flushFile(f *os.File) error {
	if err := f.Sync(); !cannotFlush(err) {
		return err
	}
	return nil
}
