package backup

import (
	"errors"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/autostub/autostub/backup/internal/disk"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
)

// fileSystem is every file operation of a run, so that tests can fail each in turn.
// The methods are described on [disk.OS].
type fileSystem interface {
	Lstat(path string) (fs.FileInfo, error)
	Resolve(path string) (string, error)
	Read(path string) ([]byte, fs.FileInfo, error)
	ReadDir(path string) ([]fs.DirEntry, error)
	Writer(path string) disk.Writer
	Create(path string, content []byte, like fs.FileInfo, flush bool) error
	Mkdir(path string) error
	Link(from, to string) error
	Rename(from, to string) error
	Replace(from, to string, old []byte) (replaced bool, err error)
	Remove(path string) error
	FlushDir(path string) error
}

// project is the tree that one run writes to.
type project struct {
	cfg     *model.Config
	disk    fileSystem
	workers int
	// swappers replace the files. They mostly wait for the disk, which takes several requests at once.
	swappers int

	// Each folder is looked at once, and made once.
	located parallel.Memo[string, location]
	made    parallel.Memo[string, error]
}

func newProject(cfg *model.Config, files fileSystem) *project {
	// More workers than this only queue up for the file system's locks.
	return &project{cfg: cfg, disk: files, workers: min(runtime.GOMAXPROCS(0), 8), swappers: 32}
}

// makeFolder makes a located folder and its parents.
func (p *project) makeFolder(dir string) error {
	return p.made.Get(dir, func() error {
		err := p.disk.Mkdir(dir)
		if errors.Is(err, fs.ErrNotExist) && dir != p.cfg.Root {
			if err := p.makeFolder(filepath.Dir(dir)); err != nil {
				return err
			}
			err = p.disk.Mkdir(dir)
		}
		if errors.Is(err, fs.ErrExist) {
			return nil
		}
		return err
	})
}

// create makes a file, and its folder if need be.
func (p *project) create(path string, content []byte, like fs.FileInfo, flush bool) error {
	return p.inFolder(path, func() error { return p.disk.Create(path, content, like, flush) })
}

// inFolder runs an operation that makes path, again if it first needs its folder made.
func (p *project) inFolder(path string, operation func() error) error {
	err := operation()
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := p.makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	return operation()
}

func (p *project) exists(path string) (bool, error) {
	_, err := p.disk.Lstat(path)
	return err == nil, unlessMissing(err)
}

// removeTree deletes a file, or a folder and all in it, without following symlinks.
func (p *project) removeTree(path string) error {
	info, err := p.disk.Lstat(path)
	if err != nil {
		return unlessMissing(err)
	}
	return p.removeEntry(path, info.IsDir())
}

func (p *project) removeEntry(path string, isDir bool) error {
	if isDir {
		entries, err := p.disk.ReadDir(path)
		if err != nil {
			return err
		}
		for _, entry := range entries {
			if err := p.removeEntry(filepath.Join(path, entry.Name()), entry.IsDir()); err != nil {
				return err
			}
		}
	}
	return p.disk.Remove(path)
}

// each calls do on every item, in parallel, and returns an error once all workers have stopped.
// A worker gets a run of neighbours, which share folders, so workers seldom wait for each other.
func each[T any](workers int, items []T, do func(T) error) error {
	var group errgroup.Group
	perWorker := max(1, (len(items)+workers-1)/workers)
	for run := range slices.Chunk(items, perWorker) {
		group.Go(func() error {
			for _, item := range run {
				if err := do(item); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
