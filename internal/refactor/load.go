package refactor

import (
	"errors"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// view type-checks packages from source, as one module sees them on one platform.
type view struct {
	*search
	viewKey
	imported map[*folder]*types.Package // nil while it is being checked
}

// A view that is not deep has the module's own packages, and of the others only those that the
// files with sites import themselves.
type viewKey struct {
	module   *locate.Module
	platform platform
	deep     bool
}

// checked is a package with what go/types made of it, errors notwithstanding.
type checked struct {
	*types.Package
	*types.Info
}

var errNotLoaded = errors.New("not loaded")

func (s *search) view(m *locate.Module, p platform, deep bool) *view {
	key := viewKey{m, p, deep}
	if s.views[key] == nil {
		s.views[key] = &view{search: s, viewKey: key, imported: map[*folder]*types.Package{}}
	}
	return s.views[key]
}

// checkGroup checks the package of a group's files, with its tests.
func (v *view) checkGroup(g group) checked {
	d, name := g.files[0].folder, g.files[0].packageName()
	files := v.filesOf(d, true, func(f *file) bool { return f.packageName() == name })
	for _, f := range g.files {
		if !slices.Contains(files, f) {
			files = append(files, f) // no platform builds it, but its uses still count
		}
	}
	info := &types.Info{
		Types:     map[ast.Expr]types.TypeAndValue{},
		Defs:      map[*ast.Ident]types.Object{},
		Uses:      map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{},
		Scopes:    map[ast.Node]*types.Scope{},
	}
	path, imports := d.importPath(), importer{view: v}
	if g.files[0].isExternalTest() {
		// An external test also sees what the package's own tests declare.
		subject := strings.TrimSuffix(name, "_test")
		own := v.filesOf(d, true, func(f *file) bool { return f.packageName() == subject })
		path, imports.subject = path+"_test", v.check(path, own, imports, nil)
	}
	return checked{v.check(path, files, imports, info), info}
}

// filesOf gives those files of a folder that the platform builds and keep accepts.
func (v *view) filesOf(d *folder, withTests bool, keep func(*file) bool) []*file {
	return slices.DeleteFunc(slices.Clone(d.files), func(f *file) bool {
		return f.isTest() && !withTests || !v.platform.builds(f.path, f.text) || !keep(f)
	})
}

// check type-checks files. Function bodies are entered only if there is an info to fill.
func (v *view) check(path string, files []*file, imports importer, info *types.Info) *types.Package {
	inParallel(files, func(f *file) { v.prune(f) })
	syntax := make([]*ast.File, len(files))
	for i, f := range files {
		syntax[i] = f.pruned
	}
	imports.files = syntax
	conf := types.Config{Importer: imports, IgnoreFuncBodies: info == nil, FakeImportC: true, Error: func(error) {}}
	pkg, _ := conf.Check(path, v.fset, syntax, info)
	return pkg
}

// importer gives the declarations of imported packages.
type importer struct {
	*view
	subject *types.Package // the package that an external test is of
	files   []*ast.File    // that do the importing
}

func (im importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if im.subject != nil && im.subject.Path() == path {
		return im.subject, nil
	}
	d := im.folderOf(path)
	if d == nil {
		return nil, errNotLoaded
	}
	if _, begun := im.imported[d]; !begun {
		im.imported[d] = nil
		if files := im.filesOf(d, false, isImportable); len(files) > 0 {
			im.imported[d] = im.check(path, files, importer{view: im.view}, nil)
		}
	}
	if im.imported[d] == nil {
		return nil, errNotLoaded
	}
	return im.imported[d], nil
}

// isImportable leaves out the programs that lie beside a package under a tag such as "ignore".
func isImportable(f *file) bool { return f.packageName() != "main" }

func (im importer) folderOf(path string) *folder {
	if d := im.localFolder(im.module, path); d != nil {
		return d
	}
	var dir string
	switch {
	case im.deep:
		dir = im.locator.Find(im.module, path, im.importPaths)
	case im.direct[path]:
		dir = im.locator.Near(im.module, path)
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
