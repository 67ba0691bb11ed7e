package workspace

import (
	"cmp"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
)

// Tree is the result of a walk.
type Tree struct {
	Folders      []*Folder    // each before those below it, and otherwise by name
	OtherModules []string     // the folders of the nested modules that were passed over
	Problems     []model.Note // folders and go.mod files that cannot be read
}

// Folder is a folder that a walk has entered. It may have no Go files.
type Folder struct {
	Dir     string
	Entries []fs.DirEntry
	Module  *Module // nil outside any
	Parent  *Folder // nil at the top of the walk and of each module
}

// GoFiles returns the paths of the Go files that the go command sees in the folder.
func (f *Folder) GoFiles() []string { return goFiles(f.Dir, f.Entries) }

// Walk returns the folders that "./..." covers in dir, and those of the modules below dir that
// share its go.work. Started outside any module, it enters those that it finds.
func (w *Workspace) Walk(dir string) (*Tree, error) {
	return (&walker{Workspace: w}).walk(dir)
}

// WalkAll is like Walk, but enters every nested module: its tests may use the outer one's stubs.
func (w *Workspace) WalkAll(dir string) (*Tree, error) {
	return (&walker{Workspace: w, allModules: true}).walk(dir)
}

// Survey is like WalkAll, but spares parsing each go.mod: its modules serve only to tell import
// paths. Ask [Workspace.ModuleOf] for one that can resolve imports.
func (w *Workspace) Survey(dir string) (*Tree, error) {
	return (&walker{Workspace: w, allModules: true, pathsOnly: true}).walk(dir)
}

type walker struct {
	*Workspace
	allModules, pathsOnly bool

	tree    Tree
	used    []string        // the modules that the go.work files met so far name
	visited map[string]bool // the folders of the modules that were met
	next    []subfolder
}

// subfolder is a folder that a walk has come to, and is yet to look at.
type subfolder struct {
	parent  *Folder
	dir     string
	entries []fs.DirEntry
	err     error
}

func (w *walker) walk(dir string) (*Tree, error) {
	entries, err := w.List(dir)
	if err != nil {
		return nil, Unreadable(dir, err)
	}
	module, err := w.moduleAround(dir)
	if err != nil {
		return nil, err
	}
	w.visited = map[string]bool{dir: true}
	w.noteWorkFile(dir)
	w.enter(&Folder{Dir: dir, Entries: entries, Module: module})
	w.descendAll()

	// A go.work can name a module that the walk does not come to: one in _tools, in testdata, or
	// below a module that was passed over. Entering one can add to the list.
	for i := 0; i < len(w.used); i++ {
		member := w.used[i]
		if Within(dir, member) && !w.visited[member] && w.moduleDir(member) == member {
			entries, _ := w.List(member)
			w.enterModule(member, entries)
			w.descendAll()
		}
	}
	slices.SortFunc(w.tree.Folders, func(a, b *Folder) int { return comparePaths(a.Dir, b.Dir) })
	slices.SortFunc(w.tree.OtherModules, comparePaths)
	return &w.tree, nil
}

func (w *walker) moduleAround(dir string) (*Module, error) {
	if top := w.moduleDir(dir); w.pathsOnly && top != "" {
		text, _ := w.Read(filepath.Join(top, "go.mod"))
		// An ignore line decides what is walked, so it needs the parser.
		if path := modfile.ModulePath([]byte(text)); path != "" && !strings.Contains(text, "ignore") {
			return &Module{Dir: top, Path: path, file: &modfile.File{}}, nil
		}
	}
	return w.ModuleOf(dir)
}

// comparePaths puts a folder's contents straight after it: a, a/b, a-b.
func comparePaths(a, b string) int {
	for i := range min(len(a), len(b)) {
		switch {
		case a[i] == b[i]:
		case a[i] == filepath.Separator:
			return -1
		case b[i] == filepath.Separator:
			return 1
		default:
			return cmp.Compare(a[i], b[i])
		}
	}
	return cmp.Compare(len(a), len(b))
}

func (w *walker) noteWorkFile(dir string) {
	work, _ := w.workFileAbove(dir)
	if work == nil {
		return
	}
	for _, member := range work.used {
		if !slices.Contains(w.used, member) {
			w.used = append(w.used, member)
		}
	}
}

// enter adds a folder, and leaves those in it to descendAll.
func (w *walker) enter(f *Folder) {
	w.tree.Folders = append(w.tree.Folders, f)
	if f.Parent != nil && filepath.Base(f.Dir) == "vendor" {
		return // a package may have that name, but what lies below it is vendored
	}
	for _, entry := range f.Entries {
		if entry.IsDir() && !f.skips(entry.Name()) {
			w.next = append(w.next, subfolder{parent: f, dir: filepath.Join(f.Dir, entry.Name())})
		}
	}
}

// skips reports whether a walk leaves out a folder in f.
func (f *Folder) skips(name string) bool {
	switch {
	case SkipsFolder(name):
		return true
	case f.Module == nil:
		return name == "vendor"
	case name == "vendor" && f.Dir == f.Module.Dir:
		return true
	}
	return len(f.Module.file.Ignore) > 0 && f.Module.ignores(filepath.Join(f.Dir, name))
}

// descendAll goes down level by level, so that it can list the folders of each in parallel.
func (w *walker) descendAll() {
	for len(w.next) > 0 {
		level := w.next
		w.next = nil
		parallel.Each(len(level), func(i int) { level[i].entries, level[i].err = w.List(level[i].dir) })
		for _, sub := range level {
			w.descend(sub)
		}
	}
}

func (w *walker) descend(sub subfolder) {
	parent, dir, entries := sub.parent, sub.dir, sub.entries
	switch {
	case sub.err != nil:
		w.tree.Problems = append(w.tree.Problems, Unreadable(dir, sub.err))
	case isBackupFolder(entries):
	case !slices.ContainsFunc(entries, isGoMod):
		w.enter(&Folder{Dir: dir, Entries: entries, Module: parent.Module, Parent: parent})
	case w.allModules || parent.Module == nil || slices.Contains(w.used, dir):
		w.enterModule(dir, entries)
	default:
		w.tree.OtherModules = append(w.tree.OtherModules, dir)
	}
}

func (w *walker) enterModule(dir string, entries []fs.DirEntry) {
	w.visited[dir] = true
	module, err := w.moduleAround(dir)
	if err != nil {
		note, _ := errors.AsType[model.Note](err)
		w.tree.Problems = append(w.tree.Problems, note)
		return
	}
	w.noteWorkFile(dir)
	w.enter(&Folder{Dir: dir, Entries: entries, Module: module})
}

func isGoMod(entry fs.DirEntry) bool { return entry.Name() == "go.mod" && !entry.IsDir() }

// isBackupFolder goes by what a folder holds, since its own name is a setting that can change. The
// history in it needs no rule: the copies there are not Go files.
func isBackupFolder(entries []fs.DirEntry) bool {
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		return entry.Name() == "firstBackupBeforeAutostub" || entry.Name() == "latestBackup"
	})
}
