package parse

import (
	"go/ast"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// qualifierIn is a name before a dot, in one file.
type qualifierIn struct {
	file *file
	name string
}

// importNamed returns the import that a qualifier in a file refers to, or nil.
func (r *resolver) importNamed(f *file, name string) *model.Import {
	key := qualifierIn{f, name}
	if found, known := r.qualifiers[key]; known {
		return found
	}
	found, sure := r.ws.ImportNamed(r.own.module, f.imports, name, r.moduleImports)
	if !sure {
		r.incomplete = true
	}
	r.qualifiers[key] = found
	return found
}

// likelyName returns a package's name, or a guess where only the go command could find the package.
func (r *resolver) likelyName(importPath string) string {
	return r.ws.ImportName(r.own.module, importPath)
}

func (r *resolver) isStandard(importPath string) bool {
	return r.ws.IsStandard(r.ws.Near(r.own.module, importPath))
}

// find returns the folder of a package, or "" if it is not on this machine.
func (r *resolver) find(importPath string) string {
	return r.ws.Find(r.own.module, importPath, r.moduleImports)
}

// moduleImports returns what the synced packages of the module import. If the go command must be
// asked about one package, these are likely to be wanted next.
func (r *resolver) moduleImports() []string {
	var paths []string
	for _, f := range r.walked {
		if !f.synced || f.module != r.own.module {
			continue
		}
		for _, src := range f.files {
			for _, line := range src.imports {
				paths = append(paths, line.Path)
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// imported returns the folder that an import in another leads to, or nil if it is not on this machine.
func (r *resolver) imported(from *folder, importPath string) *folder {
	var dir string
	if from.standard && !importpath.LooksStandard(importPath) {
		dir = r.ws.StandardVendor(importPath)
		importPath = "vendor/" + importPath
	} else {
		dir = r.find(importPath)
	}
	if dir == "" {
		r.incomplete = true
		return nil
	}
	if dir == r.own.dir {
		return r.ownFromOutside()
	}
	f := r.dependency(dir, importPath)
	r.inputs[f] = true
	return f
}

// ownFromOutside returns the package as any other sees it. Only its external tests import it, and
// their stubs must spell its names with a qualifier.
func (r *resolver) ownFromOutside() *folder {
	if r.outside == nil {
		r.outside = &folder{dir: r.own.dir, path: r.own.path, entries: r.own.entries}
		r.read(r.outside)
	}
	return r.outside
}

// plannedDecl returns the planner's declaration of a method. That of ownFromOutside is only a copy,
// which would not get the marker that this run adds.
func (r *resolver) plannedDecl(method *decl) *model.Decl {
	if method.file.folder != r.outside {
		return method.Decl
	}
	for d := range r.own.decls {
		if d.Name == method.Name && d.Owner == method.Owner && d.File.Path == method.File.Path {
			return d.Decl
		}
	}
	return method.Decl
}

// dotImported returns the dot import that brings a name into a file, or nil. A package that is
// not on this machine is taken to have every name that no other has.
func (r *resolver) dotImported(f *file, name string) *model.Import {
	if !ast.IsExported(name) {
		return nil
	}
	var missing *model.Import
	for _, line := range f.imports {
		if line.Name != "." {
			continue
		}
		dep := r.imported(f.folder, line.Path)
		if dep == nil {
			missing = &model.Import{Path: line.Path, Name: importpath.AssumedName(line.Path), Explicit: true}
		} else if dep.declares(name) {
			return importOf(dep)
		}
	}
	return missing
}

// importOf returns the import line for a folder's package.
func importOf(f *folder) *model.Import {
	return &model.Import{Path: f.path, Name: f.name, Explicit: f.name != importpath.AssumedName(f.path)}
}

// lacksIn returns the func Lacks of the packages of a module, which is nil outside any.
func (l *loader) lacksIn(module *workspace.Module) func(importPath, name string) bool {
	return func(importPath, name string) bool {
		if module == nil || module.Folder(importPath) == "" {
			return false
		}
		dir := module.Folder(importPath)
		found := l.ws.Near(module, importPath)
		if found == "" {
			return l.ws.Owns(module, dir)
		}
		if found != dir {
			return false // another module has a path that continues this one's
		}
		dep := l.dependency(dir, importPath)
		return !dep.partial && !dep.declares(name)
	}
}
