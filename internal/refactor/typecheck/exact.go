package typecheck

import (
	"cmp"
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// Exact is a package as "go test" compiles it, so that an error in it is a real one.
type Exact struct {
	Package
	// Problems are the errors in the files that are wholly in focus, in the order of their places.
	Problems []model.Note

	imports *testImporter
}

// CheckExact is a deep [Program.Check] that also minds the module's Go version, import cycles, and
// that the packages behind an external test see the package's own tests.
func (p *Program) CheckExact(g Group) *Exact {
	first := g.Files[0]
	v := p.view(first.Folder.Module, g.Build, Deep)
	files := v.packageOf(g)
	imports := &testImporter{importer: importer{view: v}, home: first.Folder, variants: map[*Folder]*types.Package{}}
	for _, f := range files {
		imports.files = append(imports.files, f.prune())
	}
	path := first.Folder.ImportPath()
	if first.IsExternalTest() {
		imports.variants[first.Folder] = p.Subject(first, g.Build, Deep)
		path += "_test"
	}

	e := &Exact{imports: imports, Package: Package{program: p, Info: newInfo()}}
	conf := types.Config{Importer: imports, FakeImportC: true, Error: e.addError}
	if first.Folder.Module != nil {
		conf.GoVersion = first.Folder.Module.GoVersion
	}
	e.Package.Package, _ = conf.Check(path, p.Fset, imports.files, e.Info)
	slices.SortStableFunc(e.Problems, func(a, b model.Note) int { return a.Compare(b.Place) })
	// What cannot be read or found is the cause of the other errors.
	e.Problems = slices.Concat(syntaxErrors(files), imports.missing(g.Files), imports.missingBehind(files), e.Problems)
	return e
}

func (e *Exact) addError(err error) {
	problem, ok := errors.AsType[types.Error](err)
	isDetail := ok && strings.HasPrefix(problem.Msg, "\t")
	if !ok || isDetail || !problem.Pos.IsValid() {
		return
	}
	if f := e.program.FileAt(problem.Pos); f != nil && f.focusAll {
		text, _, _ := strings.Cut(problem.Msg, "\n")
		e.Problems = append(e.Problems, model.Note{Place: e.program.Place(problem.Pos), Level: model.Error, Text: text})
	}
}

func syntaxErrors(files []*File) []model.Note {
	var notes []model.Note
	for _, f := range files {
		if !f.IsBroken() {
			continue
		}
		_, err := parser.ParseFile(token.NewFileSet(), f.Path, f.Text(), parser.SkipObjectResolution)
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			at := model.Place{Path: f.Path, Line: list[0].Pos.Line, Column: list[0].Pos.Column}
			notes = append(notes, model.Note{Place: at, Level: model.Error, Text: list[0].Msg})
		}
	}
	return notes
}

// Import returns a package as this one sees it, or would if it imported it. That may be this one
// itself. It returns nil if there is no such package, or if importing it would make a cycle.
func (e *Exact) Import(path string) *types.Package {
	if path == e.Path() {
		return e.Package.Package
	}
	pkg, _ := e.imports.Import(path)
	return pkg
}

// testImporter imports for the tests of home.
type testImporter struct {
	importer
	home *Folder
	// variants holds, for an external test, home with its own tests and the packages that import home.
	variants map[*Folder]*types.Package
}

var errCycle = errors.New("that makes an import cycle")

func (im *testImporter) Import(path string) (*types.Package, error) {
	d := im.LocalFolder(im.module, path)
	if pkg := im.variants[d]; pkg != nil {
		return pkg, nil
	}
	if d == nil || !im.Reaches(im.module, []string{path}, func(other *Folder) bool { return other == im.home }) {
		return im.importer.Import(path)
	}
	_, isBegun := im.variants[d]
	if isBegun || im.variants[im.home] == nil {
		return nil, errCycle
	}
	im.variants[d] = nil
	var files []*ast.File
	for _, f := range im.filesOf(d, isImportable) {
		files = append(files, f.prune())
	}
	conf := types.Config{Importer: im, IgnoreFuncBodies: true, FakeImportC: true, Error: ignore}
	im.variants[d], _ = conf.Check(path, im.Fset, files, nil)
	return im.variants[d], nil
}

// missing names the imports of some files that are not on this machine.
func (im *testImporter) missing(files []*File) []model.Note {
	var notes []model.Note
	for _, f := range files {
		for _, spec := range f.Syntax().Imports {
			if cause := im.whyMissing(goast.ImportPath(spec)); cause != "" {
				notes = append(notes, model.Note{Place: im.Place(spec.Pos()), Level: model.Error, Text: cause})
			}
		}
	}
	return notes
}

// missingBehind names the first import of some files that leads, through the project's own packages,
// to one that is not on this machine.
func (im *testImporter) missingBehind(files []*File) []model.Note {
	seen := map[*Folder]bool{}
	for _, f := range files {
		if notes := im.missing([]*File{f}); len(notes) > 0 {
			return notes
		}
		for _, spec := range f.Syntax().Imports {
			path := goast.ImportPath(spec)
			if cause := im.firstMissing(path, seen); cause != "" {
				return []model.Note{{Place: im.Place(spec.Pos()), Level: model.Error, Text: "for " + path + ", " + cause}}
			}
		}
	}
	return nil
}

// firstMissing says what a package of the project lacks, however indirectly, or returns "".
func (im *testImporter) firstMissing(path string, seen map[*Folder]bool) string {
	d := im.LocalFolder(im.module, path)
	if d == nil || seen[d] {
		return ""
	}
	seen[d] = true
	for _, f := range im.filesOf(d, isImportable) {
		for _, imported := range f.ImportPaths() {
			if cause := cmp.Or(im.whyMissing(imported), im.firstMissing(imported, seen)); cause != "" {
				return cause
			}
		}
	}
	return ""
}

// whyMissing returns "" for a package that is on this machine.
func (im *testImporter) whyMissing(path string) string {
	if path == "C" || path == "unsafe" || im.folderOf(path) != nil {
		return ""
	}
	return "cannot find " + path + ": " + im.Workspace.WhyMissing(im.module, path)
}
