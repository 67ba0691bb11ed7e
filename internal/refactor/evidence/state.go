package evidence

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// Aspect is a part of a stub that tests depend on.
type Aspect string

// The aspects.
const (
	Name      Aspect = "name" // with the folder, since a stub can move
	Signature Aspect = "signature"
)

// NameState returns the state of a stub with this name, in the file at a slash path.
func NameState(file, name string) string { return path.Dir(file) + " " + name }

// SignatureState returns the state of a stub with this signature.
func SignatureState(sig signature.Signature) string { return strings.ReplaceAll(sig.String(), " ", "") }

// StateOf returns an aspect of the declaration with a marker, or "" if the text has none.
func StateOf(aspect Aspect, file, text, id string) string {
	if id == "" || !strings.Contains(text, id) {
		return ""
	}
	return StatesIn(file, text)[id][aspect]
}

// StatesIn returns the aspects of the marked declarations in a source or stub file, by id.
func StatesIn(file, text string) map[string]map[Aspect]string {
	fset := token.NewFileSet()
	syntax, _ := parser.ParseFile(fset, file, text, parser.ParseComments|parser.SkipObjectResolution)
	spelled := func(expr ast.Expr) string {
		tokens := fset.File(syntax.FileStart)
		return text[tokens.Offset(expr.Pos()):tokens.Offset(expr.End())]
	}
	states := map[string]map[Aspect]string{}
	add := func(doc *ast.CommentGroup, names []*ast.Ident, typ ast.Expr) {
		id := markerIn(doc)
		if id == "" || len(names) == 0 {
			return
		}
		states[id] = map[Aspect]string{Name: NameState(file, names[0].Name)}
		if fn, ok := typ.(*ast.FuncType); ok {
			sig := signature.Signature{Params: paramsOf(fn.Params, spelled), Results: paramsOf(fn.Results, spelled)}
			states[id][Signature] = SignatureState(sig)
		}
	}
	ast.Inspect(syntax, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			add(n.Doc, []*ast.Ident{n.Name}, n.Type)
			return false
		case *ast.GenDecl:
			add(n.Doc, goast.DeclaredBy(n), nil)
		case *ast.TypeSpec:
			add(n.Doc, []*ast.Ident{n.Name}, n.Type)
		case *ast.ValueSpec:
			add(n.Doc, n.Names, nil)
		case *ast.Field:
			add(n.Doc, n.Names, n.Type)
		}
		return true
	})
	return states
}

func paramsOf(list *ast.FieldList, spelled func(ast.Expr) string) []signature.Param {
	var params []signature.Param
	goast.EachField(list, func(name string, field *ast.Field) {
		params = append(params, signature.Param{Name: name, Type: signature.Type{Text: spelled(field.Type)}})
	})
	return params
}

func markerIn(doc *ast.CommentGroup) string {
	if doc == nil {
		return ""
	}
	for _, comment := range doc.List {
		if id, ok := strings.CutPrefix(comment.Text, model.MarkerPrefix); ok {
			return strings.TrimSpace(id)
		}
	}
	return ""
}
