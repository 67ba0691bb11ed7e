package parse_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/git"
)

var (
	wordPattern = regexp.MustCompile(`[a-z0-9]{3,}`)
	// autostubsComment matches directives, banners and the sentences that autostub writes.
	autostubsComment = regexp.MustCompile(`^//(autostub:|revive:disable:| [0-9a-f]{8}(\.\w+)?\s*$| Your own helpers, | What no longer matches | \w+ programs and checks |go:build|\s*\+build|nolint:| ==== .* ====\s*$| ---- Hooks| Stubs for .* source\.\s*$| zero values of \S+( // \S+)?\s*$|.* stands in for \[\S*\]\.\s*$)`)
	autostubsField   = regexp.MustCompile(`^\s*Stub_*\s|//autostub:field`)
)

// personsWords gives, in lower case, the words of a stub file that no sync may drop. It does not
// use the reader under test, and so leaves out each word that also stands where autostub writes.
func personsWords(text string) map[string]bool {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		words := map[string]bool{}
		if sides, ok := git.ConflictSides(text); ok {
			for _, side := range sides {
				maps.Copy(words, personsWords(side))
			}
		}
		return words
	}
	words := wordsOf(text)
	drop := func(start, end token.Pos) {
		for word := range wordsOf(text[fset.File(start).Offset(start):fset.File(start).Offset(end)]) {
			delete(words, word)
		}
	}
	dropCode := func(node ast.Node) { // but not the comments in it
		ast.Inspect(node, func(n ast.Node) bool {
			switch n.(type) {
			case *ast.Ident, *ast.BasicLit:
				drop(n.Pos(), n.End())
			}
			return true
		})
	}
	for _, group := range file.Comments {
		for _, comment := range group.List {
			asGofmtSpacesIt := "// " + strings.TrimSpace(comment.Text[len("//"):])
			if autostubsComment.MatchString(comment.Text) || autostubsComment.MatchString(asGofmtSpacesIt) {
				drop(comment.Pos(), comment.End())
			}
		}
	}
	dropCode(file.Name)
	ast.Inspect(file, func(node ast.Node) bool {
		for _, part := range autostubsParts(node, func(pos token.Pos) string { return lineAt(text, fset.File(pos).Offset(pos)) }) {
			dropCode(part)
		}
		return true
	})
	maps.DeleteFunc(words, func(word string, _ bool) bool { return token.IsKeyword(word) })
	return words
}

// autostubsParts returns the parts of a node that would follow the source, if the node were in a stub.
func autostubsParts(node ast.Node, lineAt func(token.Pos) string) (parts []ast.Node) {
	switch n := node.(type) {
	case *ast.ImportSpec:
		return []ast.Node{n}
	case *ast.FuncDecl:
		return []ast.Node{&ast.FuncDecl{Recv: n.Recv, Name: n.Name, Type: n.Type}}
	case *ast.TypeSpec:
		return []ast.Node{&ast.TypeSpec{Name: n.Name, TypeParams: n.TypeParams, Type: n.Name}}
	case *ast.ValueSpec:
		return []ast.Node{&ast.ValueSpec{Names: n.Names, Type: n.Type}}
	case *ast.Field:
		if autostubsField.MatchString(lineAt(n.End())) {
			return []ast.Node{n}
		}
	case *ast.CallExpr:
		if method, ok := n.Fun.(*ast.SelectorExpr); ok && slices.Contains([]string{"Answer", "Zero", "On"}, method.Sel.Name) {
			return []ast.Node{n}
		}
	}
	return nil
}

func wordsOf(text string) map[string]bool {
	words := map[string]bool{}
	for _, word := range wordPattern.FindAllString(strings.ToLower(text), -1) {
		words[word] = true
	}
	return words
}

func lineAt(text string, offset int) string {
	line, _, _ := strings.Cut(text[strings.LastIndexByte(text[:offset], '\n')+1:], "\n")
	return line
}

func TestPersonsWords(t *testing.T) {
	const text = `package store

// A remark.
//autostub:id 7f3a9c02
func (s *StoreStub) Get(key string) (r0 string) {
	if s.Stub.Call("Get", key).Answer(&r0) {
		return
	}
	return helper(key, "Text")
}`
	got, want := slices.Sorted(maps.Keys(personsWords(text))), []string{"helper", "remark", "text"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
