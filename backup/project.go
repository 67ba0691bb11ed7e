package backup

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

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

	// Each folder is looked at once, and made once.
	located parallel.Memo[string, location]
	made    parallel.Memo[string, error]
}

func newProject(cfg *model.Config, disk fileSystem) *project {
	// More workers than this only queue up for the file system's locks.
	return &project{cfg: cfg, disk: disk, workers: min(runtime.GOMAXPROCS(0), 8)}
}

var errOutside = errors.New("it leads outside the project")

// relative gives the slash path of a file from the root, or "" if it is not below the root.
func (p *project) relative(path string) string {
	rel, err := filepath.Rel(p.cfg.Root, path)
	if err != nil || !filepath.IsLocal(rel) {
		return ""
	}
	return filepath.ToSlash(rel)
}

func (p *project) absolute(rel string) string {
	return filepath.Join(p.cfg.Root, filepath.FromSlash(rel))
}

// locate gives the place that a path, which need not exist, really names: a path below the root
// with no symlink from there on. It refuses what is outside the root, or belongs to git.
func (p *project) locate(path string) (string, error) {
	rel := p.relative(path)
	if rel == "." {
		return p.cfg.Root, nil
	}
	if rel == "" || strings.EqualFold(filepath.Base(path), ".git") {
		return "", errOutside
	}
	dir, err := p.locateFolder(filepath.Dir(path))
	if err != nil {
		return "", err
	}
	path = filepath.Join(dir, filepath.Base(path))
	info, err := p.disk.Lstat(path)
	if err != nil || info.Mode()&(fs.ModeSymlink|fs.ModeIrregular) == 0 { // A junction is irregular.
		return path, unlessMissing(err)
	}
	return p.follow(path)
}

type location struct {
	path string
	err  error
}

func (p *project) locateFolder(dir string) (string, error) {
	at := p.located.Get(dir, func() location {
		path, err := p.locate(dir)
		return location{path, err}
	})
	return at.path, at.err
}

func (p *project) follow(link string) (string, error) {
	root, err := p.disk.Resolve(p.cfg.Root)
	if err != nil {
		return "", err
	}
	target, err := p.disk.Resolve(link)
	if errors.Is(err, fs.ErrNotExist) {
		return "", errors.New("a symlink leads nowhere")
	} else if err != nil {
		return "", err
	}
	rel, err := filepath.Rel(root, target)
	if err != nil || !filepath.IsLocal(rel) || slices.Contains(strings.Split(strings.ToLower(filepath.ToSlash(rel)), "/"), ".git") {
		return "", errOutside
	}
	return p.absolute(rel), nil
}

// makeFolder makes a located folder and its parents.
func (p *project) makeFolder(dir string) error {
	return p.made.Get(dir, func() error {
		err := p.disk.Mkdir(dir)
		if errors.Is(err, fs.ErrNotExist) && dir != p.cfg.Root {
			if err = p.makeFolder(filepath.Dir(dir)); err == nil {
				err = p.disk.Mkdir(dir)
			}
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
	if errors.Is(err, fs.ErrNotExist) {
		if err = p.makeFolder(filepath.Dir(path)); err == nil {
			err = operation()
		}
	}
	return err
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
	for run := range slices.Chunk(items, max(1, (len(items)+workers-1)/workers)) {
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

func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// fileError is a note about a file that keeps its cause for [errors.Is].
type fileError struct {
	model.Note
	cause error
}

func (e fileError) Unwrap() []error { return []error{e.Note, e.cause} }

// failure says what could not be done to the file that the person knows, in place of the
// temporary one that the system names. It is nil if err is.
func failure(path, what string, err error) error {
	if _, named := errors.AsType[fileError](err); named || err == nil {
		return err
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return fileError{model.Notef(model.Error, model.Place{Path: path}, "%s: %v", what, err), err}
}
