package cli

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Scripts go by the codes of notes, so the manual must list each, and none may go.
func TestManualHasEveryCode(t *testing.T) {
	manual, err := os.ReadFile("../../docs/codes.md")
	if err != nil {
		t.Fatal(err)
	}
	var listed []string
	for _, row := range regexp.MustCompile("(?m)^\\| `(.*?)` \\|").FindAllStringSubmatch(string(manual), -1) {
		listed = append(listed, strings.Split(row[1], "`, `")...)
	}
	files := parseProduct(t)
	for _, code := range codesIn(files) {
		if !slices.Contains(listed, code) {
			t.Errorf("the manual lacks the code %s", code)
		}
	}
	var literals []string
	for _, file := range files {
		for node := range ast.Preorder(file) {
			literals = appendString(literals, node)
		}
	}
	for _, code := range listed {
		if !slices.Contains(literals, code) {
			t.Errorf("no note has the code %s", code)
		}
	}
}

func parseProduct(t *testing.T) (files []*ast.File) {
	err := filepath.WalkDir("../..", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && slices.Contains([]string{".git", "testdata", "dev", "stub"}, entry.Name()) {
			return filepath.SkipDir
		}
		if filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		files = append(files, file)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// codesIn returns the constants with a name such as codeUsage, and the literals that are passed
// for a parameter named code.
func codesIn(files []*ast.File) (codes []string) {
	positions := codeParameters(files)
	looksLikeCode := regexp.MustCompile(`^[a-z]+(-[a-z]+)*$`).MatchString
	for _, file := range files {
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.ValueSpec:
				if len(node.Values) == 1 && strings.HasPrefix(strings.ToLower(node.Names[0].Name), "code") {
					codes = appendString(codes, node.Values[0])
				}
			case *ast.CallExpr:
				for _, i := range positions[calledName(node)] {
					if i < len(node.Args) {
						codes = appendString(codes, node.Args[i])
					}
				}
			}
		}
	}
	return slices.DeleteFunc(codes, func(code string) bool { return !looksLikeCode(code) })
}

// codeParameters returns the positions of the parameters named code, by the name of their func.
func codeParameters(files []*ast.File) map[string][]int {
	positions := map[string][]int{}
	for _, file := range files {
		for _, decl := range file.Decls {
			fn, isFunc := decl.(*ast.FuncDecl)
			if !isFunc {
				continue
			}
			var names []*ast.Ident
			for _, field := range fn.Type.Params.List {
				names = append(names, field.Names...)
			}
			if i := slices.IndexFunc(names, func(name *ast.Ident) bool { return name.Name == "code" }); i >= 0 {
				positions[fn.Name.Name] = append(positions[fn.Name.Name], i)
			}
		}
	}
	return positions
}

func calledName(call *ast.CallExpr) string {
	switch fun := call.Fun.(type) {
	case *ast.Ident:
		return fun.Name
	case *ast.SelectorExpr:
		return fun.Sel.Name
	}
	return ""
}

// appendString appends a node's text if it is a string literal.
func appendString(list []string, node ast.Node) []string {
	if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
		return append(list, strings.Trim(literal.Value, `"`))
	}
	return list
}
