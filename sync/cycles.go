package sync

import (
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// sourceImports returns what a package's source files import, outside its tests.
func sourceImports(pkg *model.Package) []model.Dependency {
	var paths []string
	for _, src := range pkg.Sources {
		if src.Test {
			continue
		}
		for _, imp := range src.Imports {
			paths = append(paths, imp.Path)
		}
	}
	slices.Sort(paths)
	paths = slices.Compact(paths)
	imports := make([]model.Dependency, len(paths))
	for i, path := range paths {
		imports[i] = model.Dependency{From: pkg.Path, To: path}
	}
	return imports
}

// importCycles warns of each import in a stub file that closes a cycle.
//
// A sync never adds such an import. But a body may use a stub that has moved to another package,
// and so import that package, which later comes to import the body's own.
func importCycles(project *model.Project, summaries []*model.Summary) []model.Note {
	var byHand []model.Dependency
	for _, s := range summaries {
		for _, imp := range model.Private(s).Imports {
			if imp.ByHand {
				byHand = append(byHand, imp)
			}
		}
	}
	if len(byHand) == 0 {
		return nil
	}
	graph := newImportGraph(project, summaries)
	var notes []model.Note
	for _, imp := range byHand {
		route := graph.findRoute(imp.To, imp.From, map[string]bool{})
		if route == nil {
			continue
		}
		note := model.NewNote(model.Warning, "import-cycle", imp.InStubFile,
			"your code here needs this import, which makes a cycle: %s imports %s", imp.From, strings.Join(route, ", which imports "))
		notes = append(notes, note.Spanning(strconv.Quote(imp.To)))
	}
	return notes
}

// importGraph knows the imports of the project's packages.
type importGraph struct {
	known map[string][]string              // sorted
	read  func(importPath string) []string // nil if all are known
}

func newImportGraph(project *model.Project, summaries []*model.Summary) importGraph {
	known := map[string][]string{}
	for _, s := range summaries {
		for _, imp := range model.Private(s).Imports {
			// No other package sees what a test file imports.
			if !strings.HasSuffix(imp.InStubFile.Path, "_test.go") {
				known[imp.From] = append(known[imp.From], imp.To)
			}
		}
	}
	for _, targets := range known {
		slices.Sort(targets)
	}
	return importGraph{known: known, read: model.Private(project).ImportsOf}
}

func (g importGraph) importsOf(importPath string) []string {
	imports, isKnown := g.known[importPath]
	if !isKnown && g.read != nil {
		imports = g.read(importPath)
		g.known[importPath] = imports
	}
	return imports
}

// findRoute returns a chain of imports from one package to another, with both ends, or nil.
func (g importGraph) findRoute(from, to string, seen map[string]bool) []string {
	if from == to {
		return []string{to}
	}
	if seen[from] {
		return nil
	}
	seen[from] = true
	for _, next := range g.importsOf(from) {
		if rest := g.findRoute(next, to, seen); rest != nil {
			return append([]string{from}, rest...)
		}
	}
	return nil
}
