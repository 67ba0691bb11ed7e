package watch

import (
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/autostub/autostub/internal/model"
)

// notifier is the system's file watcher. It watches single folders, not trees.
type notifier interface {
	Add(dir string) error
	Remove(dir string) error
}

// folders is the set of folders that a watch follows. Each is watched, or is idle and polled.
type folders struct {
	notifier notifier
	watched  map[string]bool
	idle     map[string]idleFolder
}

func newFolders(n notifier) *folders {
	return &folders{notifier: n, watched: map[string]bool{}, idle: map[string]idleFolder{}}
}

// wanted returns the folders that a plan depends on, and those from the mirrored tree up to the
// root, where go.mod and autostub.json are or may appear.
func wanted(cfg *model.Config, plan *model.Plan) map[string]bool {
	dirs := map[string]bool{cfg.Root: true}
	for dir := cfg.Dir; len(dir) > len(cfg.Root); dir = filepath.Dir(dir) {
		dirs[dir] = true
	}
	if cfg.File != "" {
		dirs[filepath.Dir(cfg.File)] = true
	}
	for _, dir := range plan.Folders {
		dirs[dir] = true
	}
	return dirs
}

// set follows these folders and no others, and reports whether any is new.
func (f *folders) set(dirs map[string]bool) (grown bool, err error) {
	maps.DeleteFunc(f.idle, func(dir string, _ idleFolder) bool { return !dirs[dir] })
	for dir := range f.watched {
		if !dirs[dir] {
			f.remove(dir)
		}
	}
	for dir := range dirs {
		if _, idle := f.idle[dir]; idle || f.watched[dir] {
			continue
		}
		if seen, idle := inspect(dir); idle {
			f.idle[dir], grown = seen, true
			continue
		}
		added, err := f.addWithParents(dir, dirs)
		if err != nil {
			return false, err
		}
		grown = grown || added
	}
	return grown, nil
}

// addWithParents watches a folder, and those of dirs that lead to it: only they can report its renaming.
func (f *folders) addWithParents(dir string, dirs map[string]bool) (added bool, err error) {
	for ; dirs[dir] && !f.watched[dir]; dir = filepath.Dir(dir) {
		err := f.notifier.Add(dir)
		if isUnreachable(err) {
			break // Its parent reports that it went, and a sync that it cannot be read.
		}
		if err != nil {
			return false, limitError(err)
		}
		delete(f.idle, dir)
		f.watched[dir], added = true, true
	}
	return added, nil
}

func isUnreachable(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOTDIR)
}

// drop stops watching a folder that went, and reports whether it was watched. The folders under
// it go too: after a rename they would go on reporting under their old paths.
func (f *folders) drop(gone string) bool {
	if !f.watched[gone] {
		return false
	}
	for dir := range f.watched {
		if dir == gone || strings.HasPrefix(dir, gone+string(filepath.Separator)) {
			f.remove(dir)
		}
	}
	return true
}

func (f *folders) dropAll() {
	clear(f.idle)
	for dir := range f.watched {
		f.remove(dir)
	}
}

func (f *folders) remove(dir string) {
	_ = f.notifier.Remove(dir) // fails if the system has dropped the watch already
	delete(f.watched, dir)
}
