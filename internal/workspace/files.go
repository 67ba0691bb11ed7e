package workspace

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"unsafe"

	"github.com/autostub/autostub/internal/model"
)

// MaxFileSize is several times the size of the largest generated files.
const MaxFileSize = 100 << 20

// Files is all that a Workspace asks of the machine. A model.Memory that has only its own methods,
// as the cache does, gets the others from [Disk].
type Files interface {
	model.Memory
	// Mode returns the type of a file, or of what a link leads to.
	Mode(path string) (fs.FileMode, error)
	// Resolve returns a path without its symbolic links, or as it is if that fails.
	Resolve(path string) string
	// Toolchain describes the go command, as it runs in dir.
	Toolchain(dir string) Toolchain
}

func filesOf(memory model.Memory) Files {
	switch memory := memory.(type) {
	case nil:
		return Disk{}
	case Files:
		return memory
	default:
		return diskWithMemory{Memory: memory}
	}
}

type diskWithMemory struct {
	model.Memory
	host
}

// Read asks the memory for Go files only: it need not know go.mod and the like.
func (d diskWithMemory) Read(path string) (string, error) {
	if strings.HasSuffix(path, ".go") || strings.HasSuffix(path, model.SpareSuffix) {
		return d.Memory.Read(path)
	}
	return Disk{}.Read(path)
}

// Toolchain lets the memory answer, if it can.
func (d diskWithMemory) Toolchain(dir string) Toolchain {
	if memory, ok := d.Memory.(interface{ Toolchain(dir string) Toolchain }); ok {
		return memory.Toolchain(dir)
	}
	return d.host.Toolchain(dir)
}

// Disk is the files of this machine. It remembers nothing.
type Disk struct{ host }

// List returns a folder's entries, sorted by name.
func (Disk) List(dir string) ([]fs.DirEntry, error) { return os.ReadDir(dir) }

// Read returns a file's text.
func (Disk) Read(path string) (string, error) {
	text, _, err := ReadFile(path)
	return text, err
}

// Recall knows no package.
func (Disk) Recall(_, _ string) *model.Summary { return nil }

// host has the methods of Files that a model.Memory lacks.
type host struct{}

func (host) Mode(path string) (fs.FileMode, error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return info.Mode().Type(), nil
}

func (host) Resolve(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

func (host) Toolchain(dir string) Toolchain { return InstalledToolchain(dir, Toolchain{}) }

func isFile(files Files, path string) bool {
	mode, err := files.Mode(path)
	return err == nil && !mode.IsDir()
}

func isFolder(files Files, path string) bool {
	mode, err := files.Mode(path)
	return err == nil && mode.IsDir()
}

// ReadFile returns the text of a file on the disk, and its state from just before it was read.
func ReadFile(path string) (string, fs.FileInfo, error) {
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
	shrank := errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF)
	if err != nil && !shrank {
		return "", nil, err
	}
	// Nothing else refers to data, so it need not be copied.
	return unsafe.String(unsafe.SliceData(data), n), info, nil
}

// Unreadable returns the error note for a file or folder that cannot be read.
func Unreadable(path string, err error) model.Note {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return model.NewNote(model.Error, "unreadable", model.Place{Path: path}, "cannot be read: %v", err)
}
