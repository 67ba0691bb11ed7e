package refactor

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/conflict"
	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// tree reads folders, files and modules on demand, each once.
type tree struct {
	fset    *token.FileSet
	locator *locate.Locator
	folders map[string]*folder
	modules map[string]*locate.Module
	locals  map[localKey]*folder
}

type folder struct {
	dir     string
	files   []*file
	subdirs []string
	module  *locate.Module // nil outside any
	index   map[member][]declaration
	foreign bool // of the standard library or of a dependency
}

// file is a Go file. One that cannot be read counts as empty: the go command cannot build it either.
type file struct {
	path   string
	folder *folder
	linked bool

	src      []byte
	unmerged bool      // src is not what is on the disk, so it serves only for its declarations
	head     *ast.File // up to the imports
	syntax   *ast.File
	broken   bool       // the syntax is partial
	twins    []ast.Decl // declarations that exist only for the type checker
	pruned   *ast.File

	carriers map[carrier]bool // that it mentions
	sites    []site
	edits    edits
}

func newTree(root string) *tree {
	return &tree{
		fset:    token.NewFileSet(),
		locator: locate.New(root),
		folders: map[string]*folder{},
		modules: map[string]*locate.Module{},
		locals:  map[localKey]*folder{},
	}
}

func (t *tree) folder(dir string, foreign bool) *folder {
	if d := t.folders[dir]; d != nil {
		return d
	}
	d := &folder{dir: dir, foreign: foreign}
	if !foreign {
		d.module = t.moduleOf(dir)
	}
	t.folders[dir] = d
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		switch {
		case name[0] == '.' || name[0] == '_':
		case entry.IsDir():
			d.subdirs = append(d.subdirs, name)
		case strings.HasSuffix(name, ".go") && entry.Type()&^fs.ModeSymlink == 0:
			d.files = append(d.files, &file{path: filepath.Join(dir, name), folder: d, linked: entry.Type() != 0})
		}
	}
	return d
}

// walk reads the Go files that the go command can see under root.
func (t *tree) walk(root string) []*file {
	var files []*file
	var enter func(dir string)
	enter = func(dir string) {
		d := t.folder(dir, false)
		files = append(files, d.files...)
		for _, name := range d.subdirs {
			sub := filepath.Join(dir, name)
			if name != "testdata" && name != "vendor" && (d.module == nil || !d.module.Ignores(sub)) {
				enter(sub)
			}
		}
	}
	enter(root)
	inParallel(files, func(f *file) { f.text() })
	return files
}

func inParallel(files []*file, do func(*file)) {
	parallel.Each(len(files), func(i int) { do(files[i]) })
}

func (f *file) text() []byte {
	if f.src == nil {
		var err error
		if f.src, err = os.ReadFile(f.path); err != nil {
			f.src = []byte{}
		}
		if bytes.Contains(f.src, []byte(model.HeaderPrefix)) && bytes.Contains(f.src, []byte("<<<<<<<")) {
			f.takeOurSide()
		}
	}
	return f.src
}

// takeOurSide reads one side of a stub file that git could not merge. The planner merges it.
func (f *file) takeOurSide() {
	if sides, ok := conflict.Sides(string(f.src)); ok {
		if ours := (&file{path: f.path, src: []byte(sides[0])}); ours.isStub() {
			f.src, f.unmerged = ours.src, true
		}
	}
}

// header gives the package clause, the comments above it and the imports.
func (f *file) header() *ast.File {
	if f.head == nil {
		mode := parser.ImportsOnly | parser.ParseComments | parser.SkipObjectResolution
		f.head, _ = parser.ParseFile(token.NewFileSet(), f.path, f.text(), mode)
	}
	return f.head
}

func (f *file) packageName() string { return f.header().Name.Name }

func (f *file) isTest() bool { return strings.HasSuffix(f.path, "_test.go") }

func (f *file) isExternalTest() bool {
	return f.isTest() && strings.HasSuffix(f.packageName(), "_test")
}

func (f *file) isStub() bool {
	if _, ok := f.directive(model.HeaderPrefix); ok {
		return true
	}
	intro, ok := f.directive(model.IntroPrefix)
	return ok && strings.HasSuffix(intro, model.IntroSuffix)
}

// isSource reports whether a file is neither a test nor a stub file.
func (f *file) isSource() bool { return !f.isTest() && !f.isStub() }

// directive gives the rest of the first comment above the package clause that starts with prefix.
func (f *file) directive(prefix string) (string, bool) {
	head := f.header()
	for _, comments := range head.Comments {
		for _, c := range comments.List {
			if rest, ok := strings.CutPrefix(c.Text, prefix); ok && c.Pos() < head.Package {
				return rest, true
			}
		}
	}
	return "", false
}

func (f *file) importPaths() []string {
	var paths []string
	for _, spec := range f.header().Imports {
		paths = append(paths, goast.ImportPath(spec))
	}
	return paths
}

// parse gives a file's syntax, which is partial if the file is broken.
func (t *tree) parse(f *file) *ast.File {
	if f.syntax != nil {
		return f.syntax
	}
	var err error
	if f.folder.foreign {
		if f.syntax, err = parser.ParseFile(t.fset, f.path, withoutBodies(f.text()), parser.SkipObjectResolution); err == nil {
			return f.syntax
		}
	}
	f.syntax, err = parser.ParseFile(t.fset, f.path, f.text(), parser.ParseComments|parser.SkipObjectResolution)
	f.broken = err != nil
	return f.syntax
}

func (t *tree) offset(pos token.Pos) int { return t.fset.File(pos).Offset(pos) }

// fileAt gives the file in which a position lies, or nil.
func (t *tree) fileAt(pos token.Pos) *file {
	if tokens := t.fset.File(pos); tokens != nil {
		files := t.folders[filepath.Dir(tokens.Name())].files
		return files[slices.IndexFunc(files, func(f *file) bool { return f.path == tokens.Name() })]
	}
	return nil
}
