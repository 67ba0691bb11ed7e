// Package typecheck loads Go code that may not compile, and type-checks as much of it as a caller
// needs. Errors are ignored: what cannot be resolved has an invalid type or no object.
//
// Checking everything would take seconds. So the caller first names the declarations that it cares
// about, with [File.Focus]. All other bodies are left out, and so are the imports that only they use.
package typecheck

import (
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace"
)

// Program is the code under a project's root, and what that imports. It reads and parses each file
// at most once, and is not safe for concurrent use.
type Program struct {
	Fset      *token.FileSet
	Workspace *workspace.Workspace
	Files     []*File // those under the root, nested modules too

	cfg     *model.Config
	folders map[string]*Folder
	locals  map[importKey]*Folder
	views   map[viewKey]*view
	near    map[string]bool     // the packages from outside the project that a shallow check loads
	assumed map[string][]string // by import path, the types that count as declared
	// wordsOutsideLargeFiles holds every word of the project's other files.
	wordsOutsideLargeFiles func() map[string]bool
}

type importKey struct {
	module *workspace.Module
	path   string
}

// Folder is the Go files of one folder, whatever their packages and platforms.
type Folder struct {
	Dir     string
	Files   []*File
	Module  *workspace.Module // nil outside any
	Foreign bool              // of the standard library or of a dependency

	index map[member][]Declaration
}

// Load reads the files under cfg.Root, through cfg.Memory.
func Load(cfg *model.Config) *Program {
	p := &Program{
		Fset:      token.NewFileSet(),
		Workspace: workspace.Open(cfg),
		cfg:       cfg,
		folders:   map[string]*Folder{},
		locals:    map[importKey]*Folder{},
		views:     map[viewKey]*view{},
		assumed:   map[string][]string{},
		near:      map[string]bool{},
	}
	p.wordsOutsideLargeFiles = sync.OnceValue(p.collectWords)
	// The plan reports the folders that cannot be read.
	if tree, err := p.Workspace.WalkAll(cfg.Root); err == nil {
		for _, walked := range tree.Folders {
			p.Files = append(p.Files, p.Folder(walked.Dir).Files...)
		}
	}
	inParallel(p.Files, (*File).read)
	return p
}

func inParallel(files []*File, do func(*File)) {
	parallel.Each(len(files), func(i int) { do(files[i]) })
}

// Folder returns a folder of the project. One that does not exist has no files.
func (p *Program) Folder(dir string) *Folder { return p.folder(dir, false) }

func (p *Program) folder(dir string, foreign bool) *Folder {
	if d := p.folders[dir]; d != nil {
		return d
	}
	d := &Folder{Dir: dir, Foreign: foreign}
	p.folders[dir] = d
	if !foreign {
		d.Module, _ = p.Workspace.ModuleOf(dir) // the plan reports a go.mod that is broken
	}
	entries, _ := p.Workspace.List(dir)
	for _, entry := range entries {
		isFileOrLink := entry.Type()&^fs.ModeSymlink == 0
		if workspace.IsGoFile(entry) && isFileOrLink {
			path := filepath.Join(dir, entry.Name())
			d.Files = append(d.Files, &File{Path: path, Folder: d, Linked: entry.Type() != 0, program: p})
		}
	}
	return d
}

// ImportPath returns the path by which a folder's package is imported.
func (d *Folder) ImportPath() string {
	if d.Module == nil {
		return filepath.ToSlash(d.Dir)
	}
	return d.Module.ImportPath(d.Dir)
}

// LocalFolder returns the folder of a package that m uses in place, or nil. A nested module that
// gets its parent's packages from the module cache thus never sees the parent's stubs.
func (p *Program) LocalFolder(m *workspace.Module, path string) *Folder {
	key := importKey{m, path}
	d, known := p.locals[key]
	if known {
		return d
	}
	dir := p.Workspace.Near(m, path)
	if dir != "" && p.Workspace.IsEditable(m, dir) {
		d = p.Folder(dir)
	}
	p.locals[key] = d
	return d
}

// Reaches reports whether a chain of imports leads from one of paths to a folder that isGoal accepts.
func (p *Program) Reaches(m *workspace.Module, paths []string, isGoal func(*Folder) bool) bool {
	seen := map[string]bool{}
	for queue := slices.Clone(paths); len(queue) > 0; queue = queue[1:] {
		path := queue[0]
		if seen[path] {
			continue
		}
		seen[path] = true
		d := p.LocalFolder(m, path)
		if d == nil {
			continue
		}
		if isGoal(d) {
			return true
		}
		for _, f := range d.Files {
			if !f.IsTest() {
				queue = append(queue, f.ImportPaths()...)
			}
		}
	}
	return false
}

// Sees returns a func that reports whether a folder is one of homes, or has a file that imports one
// however indirectly. The func remembers its answers.
func (p *Program) Sees(homes map[*Folder]bool) func(*Folder) bool {
	answers := map[*Folder]bool{}
	return func(d *Folder) bool {
		sees, known := answers[d]
		if known {
			return sees
		}
		var paths []string
		for _, f := range d.Files {
			paths = append(paths, f.ImportPaths()...)
		}
		answers[d] = homes[d] || p.Reaches(d.Module, paths, func(other *Folder) bool { return homes[other] })
		return answers[d]
	}
}

// Offset returns the offset of a position in its file's text.
func (p *Program) Offset(pos token.Pos) int { return p.Fset.File(pos).Offset(pos) }

// Place returns where a position is, whatever //line directives say.
func (p *Program) Place(pos token.Pos) model.Place {
	at := p.Fset.PositionFor(pos, false)
	return model.Place{Path: at.Filename, Line: at.Line, Column: at.Column}
}

// FileAt returns the file in which a position lies, or nil.
func (p *Program) FileAt(pos token.Pos) *File {
	tokens := p.Fset.File(pos)
	if tokens == nil {
		return nil
	}
	files := p.folders[filepath.Dir(tokens.Name())].Files
	return files[slices.IndexFunc(files, func(f *File) bool { return f.Path == tokens.Name() })]
}
