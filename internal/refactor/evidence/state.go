package evidence

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// aspect is a part of a stub that tests depend on.
type aspect string

// The aspects.
const (
	nameAspect      aspect = "name" // with the folder, since a stub can move
	signatureAspect aspect = "signature"
	resultsAspect   aspect = "results" // their names, which alone show a swap of two of one type
)

// nameState returns the state of a stub with this name, in the file at a slash path.
func nameState(file, name string) string { return path.Dir(file) + " " + name }

// signatureState returns the state of a stub with this signature.
func signatureState(sig signature.Signature) string {
	sig.Results = slices.Clone(sig.Results)
	for i := range sig.Results {
		sig.Results[i].Name = ""
	}
	return strings.ReplaceAll(sig.String(), " ", "")
}

// resultsState returns the state of a stub whose results have these names in the source.
func resultsState(names []string) string { return "(" + strings.Join(names, ",") + ")" }

func namesOf(params []signature.Param) []string {
	var names []string
	for _, param := range params {
		if param.Name != "" {
			names = append(names, param.Name)
		}
	}
	return names
}

// stateOf returns an aspect of the declaration with a marker, or "" if the text has none.
func stateOf(of aspect, file, text, id string) string {
	if id == "" || !strings.Contains(text, id) {
		return ""
	}
	return statesIn(file, text)[id][of]
}

// statesIn returns the aspects of the marked declarations in a source or stub file, by id.
func statesIn(file, text string) map[string]map[aspect]string {
	fset := token.NewFileSet()
	syntax, _ := parser.ParseFile(fset, file, text, parser.ParseComments|parser.SkipObjectResolution)
	spelled := func(expr ast.Expr) string {
		tokens := fset.File(syntax.FileStart)
		return text[tokens.Offset(expr.Pos()):tokens.Offset(expr.End())]
	}
	states := map[string]map[aspect]string{}
	add := func(doc *ast.CommentGroup, names []*ast.Ident, typ ast.Expr) {
		id := markerIn(doc)
		if id == "" || len(names) == 0 {
			return
		}
		states[id] = map[aspect]string{nameAspect: nameState(file, names[0].Name)}
		if fn, ok := typ.(*ast.FuncType); ok {
			sig := signature.Signature{Params: paramsOf(fn.Params, spelled), Results: paramsOf(fn.Results, spelled)}
			states[id][signatureAspect] = signatureState(sig)
			states[id][resultsAspect] = resultsState(namesOf(sig.Results))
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
	readHookDocs(syntax, states)
	return states
}

// readHookDocs corrects the states of a stub file, where only a hook has the names of the results.
func readHookDocs(file *ast.File, states map[string]map[aspect]string) {
	ids := map[[2]string]string{} // by receiver and name; the stubs come before the hooks
	for _, decl := range file.Decls {
		fn, isFunc := decl.(*ast.FuncDecl)
		if !isFunc || fn.Doc == nil {
			continue
		}
		owner := goast.ReceiverType(fn)
		ids[[2]string{owner, fn.Name.Name}] = markerIn(fn.Doc)
		stub, results := stubfile.ReadHookDoc(fn.Doc.List[len(fn.Doc.List)-1].Text)
		if aspects := states[ids[[2]string{owner, stub}]]; aspects != nil {
			aspects[resultsAspect] = resultsState(results)
		}
	}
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
		if id := stubfile.MarkerID(comment.Text); id != "" {
			return id
		}
	}
	return ""
}

func isStubFile(text string) bool { return stubfile.ReadHead(text).Header != nil }
