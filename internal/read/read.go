// Package read reads Go files from the disk, within the limits that keep a run quick.
package read

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"unsafe"

	"github.com/autostub/autostub/internal/model"
)

// MaxFileSize is several times the size of the largest generated files.
const MaxFileSize = 100 << 20

// Direct is the model.Memory that remembers nothing.
type Direct struct{}

// List gives a folder's entries, sorted by name.
func (Direct) List(dir string) ([]fs.DirEntry, error) { return os.ReadDir(dir) }

// Read gives a file's text.
func (Direct) Read(path string) (string, error) {
	text, _, err := File(path)
	return text, err
}

// Recall knows no package.
func (Direct) Recall(_, _ string) *model.Summary { return nil }

// IsInput reports whether a folder's entry is one that a run reads. The go command passes over
// names that start with a dot or an underscore, as do editors' lock files.
func IsInput(entry fs.DirEntry) bool {
	name := entry.Name()
	return !entry.IsDir() && (strings.HasSuffix(name, model.SpareSuffix) ||
		strings.HasSuffix(name, ".go") && name[0] != '.' && name[0] != '_')
}

// File gives a file's text, and its state from just before it was read.
func File(path string) (string, fs.FileInfo, error) {
	// Without O_NONBLOCK, opening a named pipe would wait for a writer.
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	switch {
	case err != nil:
		return "", nil, err
	case !info.Mode().IsRegular():
		return "", nil, errors.New("it is not a regular file")
	case info.Size() > MaxFileSize:
		return "", nil, fmt.Errorf("it has %d MB, and the limit is %d MB", info.Size()>>20, MaxFileSize>>20)
	}
	data := make([]byte, info.Size())
	n, err := io.ReadFull(f, data)
	if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) && !errors.Is(err, io.EOF) {
		return "", nil, err
	}
	// Nothing else refers to data, so it need not be copied.
	return unsafe.String(unsafe.SliceData(data), n), info, nil
}
