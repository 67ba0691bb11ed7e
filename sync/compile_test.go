package sync_test

import (
	"errors"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"path"
	"slices"
	"strings"
	gosync "sync"
	"testing"

	"golang.org/x/mod/modfile"
)

// The real standard library is loaded once, and serves one script at a time.
var (
	standardLibrary = importer.ForCompiler(token.NewFileSet(), "gc", nil)
	compilerLock    gosync.Mutex
)

// compiles type-checks each package as go build and go test would, for Linux. Loading the standard
// library runs the go command, so it is left out of short runs.
func (s *script) compiles([]string) (bool, string) {
	if testing.Short() {
		return true, ""
	}
	compilerLock.Lock()
	defer compilerLock.Unlock()

	texts := map[string]string{}
	folders := map[string]bool{}
	for _, f := range s.files.Archive().Files {
		if strings.HasSuffix(f.Name, ".go") {
			texts[f.Name] = string(f.Data)
			folders[path.Dir(f.Name)] = true
		}
	}
	c := &compiler{
		module:   modfile.ModulePath([]byte(s.read("go.mod"))),
		texts:    texts,
		fset:     token.NewFileSet(),
		packages: map[string]*types.Package{},
	}
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		if !isRuntime(folder) {
			c.checkWithTests(folder)
		}
	}
	return len(c.faults) == 0, strings.Join(c.faults, "\n")
}

func isRuntime(folder string) bool { return strings.HasPrefix(folder, "internal/stub") }

// compiler type-checks a module that is held in memory.
type compiler struct {
	module   string
	texts    map[string]string
	fset     *token.FileSet
	packages map[string]*types.Package // by folder; nil while one is being checked
	faults   []string
}

// Import implements types.Importer.
func (c *compiler) Import(importPath string) (*types.Package, error) {
	rest, isLocal := strings.CutPrefix(importPath+"/", c.module+"/")
	if !isLocal {
		return standardLibrary.Import(importPath)
	}
	folder := path.Clean(rest)
	if _, known := c.packages[folder]; !known {
		c.packages[folder] = nil
		files, _, _ := c.parse(folder)
		c.packages[folder] = c.check(folder, files)
	}
	if c.packages[folder] == nil {
		return nil, errors.New("no such package, or an import cycle")
	}
	return c.packages[folder], nil
}

func (c *compiler) checkWithTests(folder string) {
	_, _ = c.Import(path.Join(c.module, folder)) // a folder may hold only tests
	files, internal, external := c.parse(folder)
	if len(internal)+len(external) == 0 {
		return
	}
	// The packages that the external tests import must see the package with its tests too.
	forTests := &compiler{module: c.module, texts: c.texts, fset: c.fset, packages: map[string]*types.Package{}}
	forTests.packages[folder] = forTests.check(folder, append(files, internal...))
	forTests.check(folder+"_test", external)
	c.faults = append(c.faults, forTests.faults...)
}

func (c *compiler) check(folder string, files []*ast.File) *types.Package {
	if len(files) == 0 {
		return nil
	}
	conf := types.Config{Importer: c, IgnoreFuncBodies: isRuntime(folder)}
	conf.Error = func(err error) { c.faults = append(c.faults, err.Error()) }
	pkg, _ := conf.Check(path.Join(c.module, folder), c.fset, files, nil)
	return pkg
}

// parse returns the files of a folder that a build takes, and those of its two kinds of tests.
func (c *compiler) parse(folder string) (files, internal, external []*ast.File) {
	context := build.Default
	context.GOOS = "linux"
	context.JoinPath = path.Join
	context.OpenFile = func(name string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(c.texts[name])), nil }
	for _, name := range slices.Sorted(maps.Keys(c.texts)) {
		if path.Dir(name) != folder {
			continue
		}
		if isBuilt, _ := context.MatchFile(folder, path.Base(name)); !isBuilt {
			continue
		}
		f, err := parser.ParseFile(c.fset, name, c.texts[name], parser.SkipObjectResolution)
		switch {
		case err != nil:
			c.faults = append(c.faults, err.Error())
		case !strings.HasSuffix(name, "_test.go"):
			files = append(files, f)
		case strings.HasSuffix(f.Name.Name, "_test"):
			external = append(external, f)
		default:
			internal = append(internal, f)
		}
	}
	return files, internal, external
}
