package watch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"github.com/autostub/autostub/internal/model"
)

// notifier is the system's file watcher. It watches single folders, not trees.
type notifier interface {
	Add(dir string) error
	Remove(dir string) error
}

// folders is the set of watched folders.
type folders struct {
	notifier notifier
	watched  map[string]bool
}

func newFolders(n notifier) *folders { return &folders{notifier: n, watched: map[string]bool{}} }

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

// set watches these folders and no others, and reports whether any is new.
func (f *folders) set(dirs map[string]bool) (grown bool, err error) {
	for dir := range f.watched {
		if !dirs[dir] {
			f.remove(dir)
		}
	}
	for dir := range dirs {
		if f.watched[dir] {
			continue
		}
		switch err := f.notifier.Add(dir); {
		case err == nil:
			f.watched[dir], grown = true, true
		case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.ENOTDIR):
			// Its parent reports that it went, and a sync that it cannot be read.
		default:
			return false, limitError(err)
		}
	}
	return grown, nil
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
	for dir := range f.watched {
		f.remove(dir)
	}
}

func (f *folders) remove(dir string) {
	_ = f.notifier.Remove(dir) // fails if the system has dropped the watch already
	delete(f.watched, dir)
}

// isWalkedFolder reports whether path is a folder that "./..." might enter.
func isWalkedFolder(path string) bool {
	if name := filepath.Base(path); name[0] == '.' || name[0] == '_' {
		return false
	}
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}

// limitError explains a refusal to watch. The system's words for its limits mislead.
func limitError(err error) error {
	var advice string
	switch linux := runtime.GOOS == "linux"; {
	case linux && errors.Is(err, syscall.ENOSPC):
		advice = "sudo sysctl fs.inotify.max_user_watches=524288"
	case linux && errors.Is(err, syscall.EMFILE):
		advice = "sudo sysctl fs.inotify.max_user_instances=1024"
	case errors.Is(err, syscall.EMFILE), errors.Is(err, syscall.ENFILE):
		advice = "ulimit -n 65536"
	default:
		return fmt.Errorf("cannot watch for changes: %w", err)
	}
	return fmt.Errorf("cannot watch for changes: the system's limit is reached; watch less with -i, or raise it: %s", advice)
}
