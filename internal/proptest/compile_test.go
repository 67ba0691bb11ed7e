package proptest

import (
	"errors"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// What all histories import is loaded once.
var (
	libraryFiles    = token.NewFileSet()
	standardLibrary = importer.ForCompiler(libraryFiles, "gc", nil)
	stubRuntime     = sync.OnceValues(loadRuntime)
)

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// loadRuntime checks the declarations of the runtime. Stubs need nothing of its internal packages.
func loadRuntime() (*types.Package, error) {
	names, err := filepath.Glob("../stub/*.go")
	var files []*ast.File
	for _, name := range filter(names, func(name string) bool { return !strings.HasSuffix(name, "_test.go") }) {
		f, parseErr := parser.ParseFile(libraryFiles, name, nil, parser.SkipObjectResolution)
		files, err = append(files, f), errors.Join(err, parseErr)
	}
	if err != nil {
		return nil, err
	}
	conf := types.Config{Importer: standardLibrary, IgnoreFuncBodies: true, Error: func(error) {}}
	pkg, _ := conf.Check(sharedRuntime, libraryFiles, files, nil)
	return pkg, nil
}

// compiler type-checks a module, with its stub files whatever their tags.
type compiler struct {
	*checkout
	fset     *token.FileSet
	disk     map[string]string
	packages map[string]*types.Package
	loading  map[string]bool
	excused  func(line string) bool
	faults   []error
}

// typeCheck fails for each error in the files, unless its line is excused.
func typeCheck(in *checkout, disk map[string]string, excused func(line string) bool) *compiler {
	c := &compiler{
		checkout: in,
		fset:     token.NewFileSet(),
		disk:     disk,
		packages: map[string]*types.Package{},
		loading:  map[string]bool{},
		excused:  excused,
	}
	for _, name := range sortedKeys(disk) {
		_, err := c.load(path.Join(modulePath, path.Dir(name)))
		c.must(err)
	}
	if len(c.faults) > 0 {
		c.failf("the module does not compile: %v", errors.Join(c.faults...))
	}
	return c
}

func (h *history) compile() {
	if h.warnedAt("import-cycle", "") {
		return
	}
	disk := h.readDisk()
	delete(disk, usersFile) // it also uses the stubs that went
	c := typeCheck(h.checkout, disk, func(line string) bool {
		return slices.ContainsFunc(h.edits, func(e *edit) bool { return e.outdated && strings.Contains(line, e.token) })
	})
	for _, d := range h.where(func(d *decl) bool { return d.kind == interfaceKind && !d.generic && h.settings.mirrors(d) }) {
		source := c.lookup(d.pkg().dir, d.name).Underlying().(*types.Interface)
		standIn := types.NewPointer(c.lookup(h.settings.stubFolder(d.pkg()), h.settings.stubName(d, d.name)))
		if missing, _ := types.MissingMethod(standIn, source, true); missing != nil {
			h.failf("the stub of %s does not implement %s", d, missing)
		}
	}
}

func (c *compiler) lookup(folder, name string) types.Type {
	return c.packages[folder].Scope().Lookup(name).Type()
}

func (c *compiler) load(pkg string) (*types.Package, error) {
	folder, local := strings.CutPrefix(pkg, modulePath+"/")
	switch {
	case pkg == sharedRuntime || local && strings.HasPrefix(folder, "internal/stub"):
		return stubRuntime()
	case !local:
		return standardLibrary.Import(pkg)
	case c.packages[folder] != nil:
		return c.packages[folder], nil
	case c.loading[folder]:
		return nil, errors.New("import cycle")
	}
	c.loading[folder] = true
	var files []*ast.File
	for _, name := range filter(sortedKeys(c.disk), func(name string) bool { return path.Dir(name) == folder }) {
		f, err := parser.ParseFile(c.fset, name, c.disk[name], parser.SkipObjectResolution)
		c.must(err)
		files = append(files, f)
	}
	if len(files) == 0 {
		return nil, errors.New("no such package")
	}
	conf := types.Config{Importer: importerFunc(c.load), GoVersion: "go1.24", Error: c.report}
	c.packages[folder], _ = conf.Check(pkg, c.fset, files, nil)
	return c.packages[folder], nil
}

// report notes an error, unless its line is excused.
func (c *compiler) report(err error) {
	var typeErr types.Error
	if errors.As(err, &typeErr) {
		at := c.fset.Position(typeErr.Pos)
		line := strings.Split(c.disk[at.Filename], "\n")[at.Line-1]
		if c.excused(line) {
			return
		}
	}
	c.faults = append(c.faults, err)
}
