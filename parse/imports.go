package parse

import (
	"go/ast"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/read"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
	"github.com/autostub/autostub/internal/workspace/platform"
)

type importLine struct{ name, path string }

func importLines(specs []*ast.ImportSpec) []importLine {
	lines := make([]importLine, len(specs))
	for i, spec := range specs {
		lines[i].path = goast.ImportPath(spec)
		if spec.Name != nil {
			lines[i].name = spec.Name.Name
		}
	}
	return lines
}

type qualifierIn struct {
	file *file
	name string
}

// importNamed gives the import that a qualifier in a file refers to, or nil.
func (r *resolver) importNamed(f *file, name string) *model.Import {
	key := qualifierIn{f, name}
	found, known := r.qualifiers[key]
	if !known {
		found = r.findImport(f.imports, name)
		r.qualifiers[key] = found
	}
	return found
}

// findImport tries the cheap answers first: a package's name may differ from its path, but
// finding that out takes reading it.
func (r *resolver) findImport(lines []importLine, name string) *model.Import {
	if i := slices.IndexFunc(lines, func(line importLine) bool { return line.name == name }); i >= 0 {
		return &model.Import{Path: lines[i].path, Name: name, Explicit: true}
	}
	for _, line := range lines {
		if line.name == "" && importpath.AssumedName(line.path) == name && r.likelyName(line.path) == name {
			return &model.Import{Path: line.path, Name: name}
		}
	}
	var unknown []string
	for _, line := range lines {
		if line.name != "" || line.path == "C" {
			continue
		}
		switch r.packageName(r.find(line.path)) {
		case name:
			return &model.Import{Path: line.path, Name: name}
		case "":
			unknown = append(unknown, line.path)
		}
	}
	r.incomplete = true
	// What is not on this machine goes by its path: k8s.io/api/core/v1 may well be v1.
	if i := slices.IndexFunc(unknown, func(path string) bool { return strings.Contains(strings.ReplaceAll(path, "-", ""), name) }); i >= 0 {
		return &model.Import{Path: unknown[i], Name: name}
	}
	if dir := r.locator.Near(nil, name); dir != "" {
		return &model.Import{Path: name, Name: name} // the import is yet to be typed
	}
	if len(unknown) == 1 {
		return &model.Import{Path: unknown[0], Name: name}
	}
	return nil
}

// likelyName gives a package's name, or a guess where only the go command could find the package.
func (r *resolver) likelyName(importPath string) string {
	if name := r.packageName(r.near(importPath)); name != "" {
		return name
	}
	return importpath.AssumedName(importPath)
}

type importFrom struct {
	module *locate.Module
	path   string
}

func (r *resolver) near(importPath string) string {
	return r.places.Get(importFrom{r.own.module, importPath}, func() string { return r.locator.Near(r.own.module, importPath) })
}

func (r *resolver) find(importPath string) string {
	if dir := r.near(importPath); dir != "" {
		return dir
	}
	return r.locator.Find(r.own.module, importPath, func() (paths []string) {
		for _, f := range r.walked {
			if f.synced && f.module == r.own.module {
				paths = append(paths, f.importPaths()...)
			}
		}
		slices.Sort(paths)
		return slices.Compact(paths)
	})
}

func (f *folder) importPaths() (paths []string) {
	for _, src := range f.files {
		for _, line := range src.imports {
			paths = append(paths, line.path)
		}
	}
	return paths
}

// packageName reads no more of a folder than it must. It gives "" for one without a package.
func (l *loader) packageName(dir string) string {
	if dir == "" {
		return ""
	}
	return l.names.Get(dir, func() string {
		if l.locator.Standard(dir) {
			return importpath.AssumedName(filepath.ToSlash(strings.TrimPrefix(dir, filepath.Dir(filepath.Dir(dir))+string(filepath.Separator))))
		}
		entries, _ := l.memory.List(dir)
		name := ""
		for _, entry := range entries {
			if !read.IsInput(entry) || strings.HasSuffix(entry.Name(), "_test.go") {
				continue
			}
			text, _ := l.memory.Read(filepath.Join(dir, entry.Name()))
			h := readHead(text)
			if h.packageName == "" || h.packageName == "main" || h.packageName == "documentation" || platform.Ignored(h.condition) {
				continue
			}
			if name = h.packageName; h.headerLine == 0 && platform.Ordinary(h.condition) {
				break
			}
		}
		return name
	})
}

// imported gives the folder that a file's import leads to, or nil if it is not on this machine.
func (r *resolver) imported(from *folder, importPath string) *folder {
	var dir string
	if !importpath.LooksStandard(importPath) && r.locator.Standard(from.dir) {
		dir, importPath = r.locator.StandardVendor(importPath), "vendor/"+importPath
	} else {
		dir = r.find(importPath)
	}
	if dir == "" {
		r.incomplete = true
		return nil
	}
	f := r.dependency(dir, importPath)
	r.inputs[f] = true
	return f
}

// dotImported gives the dot import that brings a name into a file, or nil.
func (r *resolver) dotImported(f *file, name string) *model.Import {
	var unknown *model.Import
	for _, line := range f.imports {
		if line.name != "." || !ast.IsExported(name) {
			continue
		}
		if dep := r.imported(f.folder, line.path); dep == nil {
			unknown = &model.Import{Path: line.path, Name: importpath.AssumedName(line.path), Explicit: true}
		} else if dep.declares(name) {
			return importOf(dep)
		}
	}
	return unknown
}

func importOf(f *folder) *model.Import {
	return &model.Import{Path: f.path, Name: f.name, Explicit: f.name != importpath.AssumedName(f.path)}
}

func assumedImport(line importLine) *model.Import {
	if line.name != "" {
		return &model.Import{Path: line.path, Name: line.name, Explicit: true}
	}
	return &model.Import{Path: line.path, Name: importpath.AssumedName(line.path)}
}
