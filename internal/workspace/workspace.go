// Package workspace is the one view of a project's files. It lists and reads them, tells their
// kinds, finds modules and imported packages as the go command does, and lays pending changes over
// the disk. It never writes a file and never downloads anything.
package workspace

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
)

// Workspace answers for one run: it remembers modules and package names, so a later run needs a
// new one. It is safe for concurrent use.
type Workspace struct {
	files Files
	*knowledge
}

// knowledge is what a Workspace has found out. Changes to the text of Go files leave it true.
type knowledge struct {
	dir       string // where the go command is taken to run
	toolchain func() Toolchain

	nearestFiles parallel.Memo[fileSearch, string] // the answers of above
	modules      parallel.Memo[string, result[*Module]]
	workFiles    parallel.Memo[string, result[*workFile]]
	nearFolders  parallel.Memo[importKey, string]
	packageNames parallel.Memo[string, string]
	occupied     parallel.Memo[string, bool]

	mu     sync.Mutex
	listed map[importKey]string // what "go list" has answered
}

// result lets a Memo keep an error.
type result[T any] struct {
	value T
	err   error
}

// Open returns the view of a project: that of cfg.Memory, or else the disk.
func Open(cfg *model.Config) *Workspace { return New(cfg.Memory, cfg.Dir) }

// New returns the view that the go command would have in dir. A nil memory stands for the disk.
func New(memory model.Memory, dir string) *Workspace {
	files := filesOf(memory)
	return &Workspace{files: files, knowledge: &knowledge{
		dir:       dir,
		toolchain: sync.OnceValue(func() Toolchain { return files.Toolchain(dir) }),
		listed:    map[importKey]string{},
	}}
}

// With returns the same view after some changes, which must not add, delete or rename a package.
func (w *Workspace) With(changes []model.Change) *Workspace {
	return &Workspace{files: WithChanges(w.files, changes), knowledge: w.knowledge}
}

// BeforeRewrites returns the view without the changes that [WithRewrites] laid over it, if any.
func (w *Workspace) BeforeRewrites() *Workspace {
	if r, ok := w.files.(rewritten); ok {
		return &Workspace{files: r.before, knowledge: w.knowledge}
	}
	return w
}

// List returns a folder's entries, sorted by name. The caller must not change them.
func (w *Workspace) List(dir string) ([]fs.DirEntry, error) { return w.files.List(dir) }

// Read returns a file's text.
func (w *Workspace) Read(path string) (string, error) { return w.files.Read(path) }

// Recall returns the summary of a package that is known to be in step, or nil.
func (w *Workspace) Recall(dir, context string) *model.Summary { return w.files.Recall(dir, context) }

// GoFiles returns the paths of the Go files that the go command sees in a folder, for any platform.
func (w *Workspace) GoFiles(dir string) []string {
	entries, _ := w.List(dir)
	return goFiles(dir, entries)
}

func goFiles(dir string, entries []fs.DirEntry) []string {
	var paths []string
	for _, entry := range entries {
		if IsGoFile(entry) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths
}

// Within reports whether a clean path is root or lies below it.
func Within(root, path string) bool {
	if root == "" {
		return false
	}
	rest, ok := strings.CutPrefix(path, strings.TrimSuffix(root, string(filepath.Separator)))
	return ok && (rest == "" || os.IsPathSeparator(rest[0]))
}

// above returns the nearest folder, from dir upwards, that has a file of this name, or "".
func (w *Workspace) above(dir, name string) string {
	return w.nearestFiles.Get(fileSearch{dir, name}, func() string {
		if isFile(w.files, filepath.Join(dir, name)) {
			return dir
		}
		if parent := filepath.Dir(dir); parent != dir {
			return w.above(parent, name)
		}
		return ""
	})
}

type fileSearch struct{ dir, name string }

// Absolute returns a clean path, taking a relative one from base.
func Absolute(base, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(base, path)
}
