package workspace

import (
	"cmp"
	"go/ast"
	"path/filepath"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// Import is an import line. Its Name is empty unless the line spells one.
type Import = model.ImportLine

// ImportsOf returns the import lines of a parsed file.
func ImportsOf(specs []*ast.ImportSpec) []Import {
	imports := make([]Import, len(specs))
	for i, spec := range specs {
		imports[i].Path = goast.ImportPath(spec)
		if spec.Name != nil {
			imports[i].Name = spec.Name.Name
		}
	}
	return imports
}

// PackageName returns the name of the importable package in a folder, or "" if it has none. It
// reads no more of the folder than it must.
func (w *Workspace) PackageName(dir string) string {
	if dir == "" {
		return ""
	}
	return w.packageNames.Get(dir, func() string {
		if w.IsStandard(dir) {
			return importpath.AssumedName(filepath.ToSlash(dir[len(w.standardRoot()):]))
		}
		return w.readPackageName(dir)
	})
}

// readPackageName trusts the first source file of an ordinary build. Stub files and files behind
// a tag may be left over from an earlier name, so they count only if there is nothing else.
func (w *Workspace) readPackageName(dir string) string {
	name := ""
	for _, path := range w.GoFiles(dir) {
		if IsTestName(path) {
			continue
		}
		text, _ := w.Read(path)
		head := ReadHead(path, text)
		if !isImportableName(head.Package) || platform.Ignored(head.Condition) {
			continue
		}
		name = head.Package
		if head.Kind != StubFile && platform.Ordinary(head.Condition) {
			break
		}
	}
	return name
}

// isImportableName leaves out programs, and the name that the go command reserves for files to ignore.
func isImportableName(name string) bool {
	return name != "" && name != "main" && name != "documentation"
}

// ImportName returns the name that a package has when its import line spells none. Where only the
// go command could find the package, it guesses from the path.
func (w *Workspace) ImportName(m *Module, importPath string) string {
	return cmp.Or(w.PackageName(w.Near(m, importPath)), importpath.AssumedName(importPath))
}

// ImportNamed returns the import that a qualifier refers to, among the imports of a file of m, or
// nil. sure is false if the answer is a guess, which downloading a package may change. others is
// as for [Workspace.Find].
//
// It tries the cheap answers first: a package's name may differ from its path, but finding that
// out takes reading it.
func (w *Workspace) ImportNamed(m *Module, imports []Import, name string, others func() []string) (imp *model.Import, sure bool) {
	for _, line := range imports {
		if line.Name == name {
			return line.Assumed(), true
		}
	}
	for _, line := range imports {
		if line.Name == "" && importpath.AssumedName(line.Path) == name && w.ImportName(m, line.Path) == name {
			return line.Assumed(), true
		}
	}
	var missing []string
	for _, line := range imports {
		if line.Name != "" || line.Path == "C" {
			continue
		}
		switch w.PackageName(w.Find(m, line.Path, others)) {
		case name:
			return &model.Import{Path: line.Path, Name: name}, true
		case "":
			missing = append(missing, line.Path)
		}
	}
	if path := w.guessImport(missing, name); path != "" {
		return &model.Import{Path: path, Name: name}, false
	}
	return nil, false
}

// guessImport returns the likeliest path for a qualifier that no package on this machine explains.
func (w *Workspace) guessImport(missing []string, name string) string {
	for _, path := range missing {
		// k8s.io/api/core/v1 may well be v1, and go-yaml be goyaml.
		if strings.Contains(strings.ReplaceAll(path, "-", ""), name) {
			return path
		}
	}
	switch {
	case w.Near(nil, name) != "":
		return name // the import of a standard package is yet to be typed
	case len(missing) == 1:
		return missing[0]
	}
	return ""
}
