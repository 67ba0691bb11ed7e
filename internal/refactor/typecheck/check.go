package typecheck

import (
	"errors"
	"go/ast"
	"go/build/constraint"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// Depth says how much of the code outside the project a check loads.
type Depth uint8

const (
	// Shallow loads what the code in focus imports itself, and what [Program.AlwaysLoad] names.
	// Types that come from further away are invalid.
	Shallow Depth = iota
	// Deep loads all imports, and may run the go command to find them.
	Deep
)

// Group is files of one package that are checked together, for one build.
type Group struct {
	Build platform.Build
	Files []*File
}

// Groups sorts the files that have a focus by package and build. The build of a file also
// compiles, as far as can be, the files that needs returns for it.
func (p *Program) Groups(needs func(*File) []*File) []Group {
	type key struct {
		folder *Folder
		name   string
		build  platform.Build
	}
	var groups []Group
	index := map[key]int{}
	for _, f := range p.Files {
		if !f.HasFocus() {
			continue
		}
		for _, spec := range f.prune().Imports {
			p.AlwaysLoad(goast.ImportPath(spec))
		}
		k := key{f.Folder, f.Package(), p.BuildFor(f, needs(f))}
		if _, ok := index[k]; !ok {
			index[k] = len(groups)
			groups = append(groups, Group{Build: k.build})
		}
		groups[index[k]].Files = append(groups[index[k]].Files, f)
	}
	return groups
}

// AlwaysLoad makes a shallow check load a package wherever it is imported.
func (p *Program) AlwaysLoad(path string) { p.near[path] = true }

// BuildFor returns a build that compiles a file and, as far as can be, the others and the stubs.
// It does not depend on the host, so neither does the result.
func (p *Program) BuildFor(f *File, others []*File) platform.Build {
	wishes := []platform.Condition{f.Head().Condition}
	for _, other := range others {
		wishes = append(wishes, other.Head().Condition)
	}
	if tag, err := constraint.Parse("//go:build " + p.cfg.SettingsFor(f.Folder.Dir).BuildTag); err == nil {
		wishes = append(wishes, tag)
	}

	best := platform.Default
	var granted platform.Condition
	for _, wish := range wishes {
		both := platform.And(granted, wish)
		if best.Meets(wish) {
			granted = both
		} else if build, ok := platform.Solve(both); ok {
			best, granted = build, both
		}
	}
	return best
}

// Check checks the package of a group's files, with its tests.
func (p *Program) Check(g Group, depth Depth) Package {
	first := g.Files[0]
	v := p.view(first.Folder.Module, g.Build, depth)
	path, imports := first.Folder.ImportPath(), importer{view: v}
	if first.IsExternalTest() {
		imports.subject = p.Subject(first, g.Build, depth)
		path += "_test"
	}
	info := newInfo()
	return Package{Package: v.check(path, v.packageOf(g), imports, info), Info: info, program: p}
}

func newInfo() *types.Info {
	return &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Implicits:  map[ast.Node]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
		Instances:  map[*ast.Ident]types.Instance{},
		Scopes:     map[ast.Node]*types.Scope{},
	}
}

// Subject returns the declarations of the package that a test file is of, with those of its own tests.
func (p *Program) Subject(test *File, build platform.Build, depth Depth) *types.Package {
	v := p.view(test.Folder.Module, build, depth)
	name := strings.TrimSuffix(test.Package(), "_test")
	files := v.filesOf(test.Folder, func(f *File) bool { return f.Package() == name })
	return v.check(test.Folder.ImportPath(), files, importer{view: v}, nil)
}

// view holds the imported packages as one module sees them in one build.
type view struct {
	*Program
	viewKey
	imported map[*Folder]*types.Package // nil while it is being checked
}

type viewKey struct {
	module *workspace.Module
	build  platform.Build
	depth  Depth
}

func (p *Program) view(m *workspace.Module, build platform.Build, depth Depth) *view {
	key := viewKey{m, build, depth}
	if p.views[key] == nil {
		p.views[key] = &view{Program: p, viewKey: key, imported: map[*Folder]*types.Package{}}
	}
	return p.views[key]
}

// filesOf returns those files of a folder that keep accepts and the build compiles.
func (v *view) filesOf(d *Folder, keep func(*File) bool) []*File {
	return slices.DeleteFunc(slices.Clone(d.Files), func(f *File) bool {
		return !keep(f) || !v.build.Meets(f.Head().Condition)
	})
}

// packageOf returns the files of the package that a group is in.
func (v *view) packageOf(g Group) []*File {
	first := g.Files[0]
	files := v.filesOf(first.Folder, first.SharesPackage)
	for _, f := range g.Files {
		if !slices.Contains(files, f) {
			files = append(files, f) // no platform builds it, but its code still counts
		}
	}
	return files
}

// check type-checks files. Function bodies are entered only if there is an info to fill.
func (v *view) check(path string, files []*File, imports importer, info *types.Info) *types.Package {
	inParallel(files, func(f *File) { f.prune() })
	for _, f := range files {
		imports.files = append(imports.files, f.pruned)
	}
	conf := types.Config{Importer: imports, IgnoreFuncBodies: info == nil, FakeImportC: true, Error: ignore}
	pkg := types.NewPackage(path, "")
	if len(files) > 0 {
		v.declareAssumed(pkg, files[0].Folder)
	}
	_ = types.NewChecker(&conf, v.Fset, pkg, info).Files(imports.files) // broken code is expected
	return pkg
}

// ignore makes the checker go on after an error.
func ignore(error) {}

// importer returns the declarations of imported packages.
type importer struct {
	*view
	subject *types.Package // the package that an external test is of
	files   []*ast.File    // that do the importing
}

var errNotLoaded = errors.New("not loaded")

func (im importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if im.subject != nil && im.subject.Path() == path {
		return im.subject, nil
	}
	d := im.folderOf(path)
	if d == nil || len(d.Files) == 0 {
		return im.standIn(path)
	}
	if _, begun := im.imported[d]; !begun {
		im.imported[d] = nil
		if files := im.filesOf(d, isImportable); len(files) > 0 {
			im.imported[d] = im.check(path, files, importer{view: im.view}, nil)
		}
	}
	if im.imported[d] == nil {
		return nil, errNotLoaded
	}
	return im.imported[d], nil
}

// isImportable leaves out tests, and the programs that lie beside a package under a tag such as "ignore".
func isImportable(f *File) bool { return !f.IsTest() && f.Package() != "main" }

func (im importer) folderOf(path string) *Folder {
	if d := im.LocalFolder(im.module, path); d != nil {
		return d
	}
	var dir string
	switch {
	case im.depth == Deep:
		dir = im.Workspace.Find(im.module, path, im.importPaths)
	case im.near[path]:
		dir = im.Workspace.Near(im.module, path)
	}
	if dir == "" {
		return nil
	}
	return im.folder(dir, true)
}

func (im importer) importPaths() []string {
	var paths []string
	for _, f := range im.files {
		for _, spec := range f.Imports {
			paths = append(paths, goast.ImportPath(spec))
		}
	}
	return paths
}
