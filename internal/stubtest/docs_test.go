package stubtest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r", "")
}

var (
	codeBlock   = regexp.MustCompile("(?s)```(\\w*)\n(.*?)```")
	marker      = regexp.MustCompile(`(?m)^\t*//autostub:id .*\n`)
	indentation = regexp.MustCompile(`(?m)^[\t ]+`)
)

// TestDocsQuoteTestedCode wants every block of code or output in the guides to
// be, line for line, a passage of the tests here.
func TestDocsQuoteTestedCode(t *testing.T) {
	tested := indentation.ReplaceAllString(read(t, "guide_test.go")+marker.ReplaceAllString(read(t, "shop.go"), ""), "")
	for _, page := range []string{"testing.md", "matchers.md"} {
		blocks := codeBlock.FindAllStringSubmatch(read(t, "../../docs/"+page), -1)
		if len(blocks) == 0 {
			t.Errorf("%s has no examples", page)
		}
		for _, block := range blocks {
			quoted := indentation.ReplaceAllString(place.ReplaceAllString(block[2], "HERE"), "")
			if block[1] != "sh" && !strings.Contains(tested, "\n"+quoted) {
				t.Errorf("%s quotes what guide_test.go does not have:\n%s", page, block[2])
			}
		}
	}
}

func TestDocsNameEveryMatcher(t *testing.T) {
	page := read(t, "../../docs/matchers.md")
	for _, path := range first(filepath.Glob("../stub/is/*.go")) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.FileExports(file)
		ast.Inspect(file, func(n ast.Node) bool {
			var name string
			switch n := n.(type) {
			case *ast.FuncDecl:
				name = n.Name.Name
			case *ast.ValueSpec:
				name = n.Names[0].Name
			}
			if name != "" && !regexp.MustCompile("`(is\\.)?"+name+`\b`).MatchString(page) {
				t.Errorf("matchers.md does not mention %s", name)
			}
			return name == ""
		})
	}
}
