package stubtest

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// forGeneratedCode is the API that only stub files and "autostub test" use.
var forGeneratedCode = regexp.MustCompile(`^(Double|FuncDouble|Func|Invocation|Seam|Hook\d.*)$`)

// TestFrozenProjectsUseTheWholeAPI makes sure that no exported name can go or change unnoticed.
func TestFrozenProjectsUseTheWholeAPI(t *testing.T) {
	var tests strings.Builder
	for _, path := range first(filepath.Glob("../../testdata/frozen/*.txtar")) {
		for _, file := range txtar.Parse([]byte(read(t, path))).Files {
			if strings.HasSuffix(file.Name, "_test.go") {
				tests.Write(file.Data)
			}
		}
	}
	wanted := slices.Concat(exportedNames(t, "../stub"), exportedNames(t, "../stub/is"))
	if len(wanted) < 100 {
		t.Errorf("found only %d exported names", len(wanted))
	}
	for _, name := range wanted {
		if !regexp.MustCompile(regexp.QuoteMeta(name) + `\b`).MatchString(tests.String()) {
			t.Errorf("no test of a frozen project uses %s", name)
		}
	}
}

// exportedNames returns "pkg.Name" for each declaration, and ".Name" for each method and field.
func exportedNames(t *testing.T, dir string) (names []string) {
	fileSet := token.NewFileSet()
	var files []*ast.File
	for _, path := range first(filepath.Glob(filepath.Join(dir, "*.go"))) {
		file, err := parser.ParseFile(fileSet, path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	pkg, err := doc.NewFromFiles(fileSet, files, dir)
	if err != nil {
		t.Fatal(err)
	}

	vars, funcs := slices.Concat(pkg.Consts, pkg.Vars), pkg.Funcs
	for _, typ := range pkg.Types {
		if forGeneratedCode.MatchString(typ.Name) {
			continue
		}
		vars = slices.Concat(vars, typ.Consts, typ.Vars)
		funcs = append(funcs, typ.Funcs...)
		names = append(names, pkg.Name+"."+typ.Name)
		names = append(names, memberNames(typ)...)
	}
	for _, group := range vars {
		for _, name := range group.Names {
			names = append(names, pkg.Name+"."+name)
		}
	}
	for _, f := range funcs {
		names = append(names, pkg.Name+"."+f.Name)
	}
	return names
}

func memberNames(typ *doc.Type) (names []string) {
	for _, method := range typ.Methods {
		names = append(names, "."+method.Name)
	}
	if fields, ok := typ.Decl.Specs[0].(*ast.TypeSpec).Type.(*ast.StructType); ok {
		for _, field := range fields.Fields.List {
			for _, name := range field.Names {
				names = append(names, "."+name.Name)
			}
		}
	}
	return names
}
