package outline

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAgreesWithTheParser(t *testing.T) {
	var paths []string
	for _, dir := range []string{"net/http", "slices", "sync/atomic", "go/scanner", "text/template"} {
		found, _ := filepath.Glob(filepath.Join(build.Default.GOROOT, "src", dir, "*.go"))
		paths = append(paths, found...)
	}
	if len(paths) == 0 {
		t.Skip("the standard library's source is not installed")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, text, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		var got, imports []string
		for _, d := range Of(string(text)) {
			if d.Keyword != "package" && d.Keyword != "import" {
				got = append(got, d.Names...)
			}
		}
		if want := declaredNames(file); !slices.Equal(got, want) {
			t.Errorf("%s: got the names %q, want %q", path, got, want)
		}
		for _, spec := range file.Imports {
			imports = append(imports, spec.Path.Value)
		}
		if got := Imports(string(text)); !slices.Equal(got, imports) {
			t.Errorf("%s: got the imports %q, want %q", path, got, imports)
		}
	}
}

func declaredNames(file *ast.File) (names []string) {
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			names = append(names, n.Name.Name)
		case *ast.TypeSpec:
			names = append(names, n.Name.Name)
		case *ast.ValueSpec:
			for _, name := range n.Names {
				names = append(names, name.Name)
			}
		default:
			return true
		}
		return false
	})
	return names
}

func TestEveryPrefixOfAFileIsSafe(t *testing.T) {
	const text = "\uFEFFpackage p\nimport (\n\t`a`\n)\n/* { */ func (s *T[K]) M() struct{} { _ = \"}\\\"\" + `}` + '}' }\nvar x, y = 1., 2\n"
	for n := range len(text) + 1 {
		for _, d := range Of(text[:n]) {
			if !strings.HasPrefix(d.Text[d.Start:], d.Keyword) {
				t.Errorf("in %q, %q does not start with its keyword", text[:n], d.Text[d.Start:])
			}
		}
	}
	if method := Of(text)[2]; method.Receiver != "T" || !strings.HasSuffix(method.Text, "M() struct{}") {
		t.Errorf("got the method %+v", method)
	}
}
