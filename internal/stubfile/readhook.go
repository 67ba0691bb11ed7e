package stubfile

import (
	"go/ast"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// hook is a hook as it was found, before it is linked to its stub.
type hook struct {
	model.Hook
	owner   string
	label   string   // the name that it gives to the runtime
	results []string // the names in its doc comment
	altered bool
}

// asHook reads a declaration as a hook, as written or as a person has changed it.
func (r *reader) asHook(p piece) (hook, bool) {
	fn, ok := p.decl.(*ast.FuncDecl)
	if !ok || !hasHookHead(fn) {
		return hook{}, false
	}
	h := hook{owner: goast.ReceiverType(fn)}
	h.Name, h.Text = fn.Name.Name, r.textOf(p.extent())
	h.results = resultNamesIn(fn.Doc)
	call := findRuntimeCall(fn.Body, "On")
	if call == nil {
		// Its body was replaced, so only the name of its result tells it from a helper.
		h.label, h.altered = h.Name[len("On"):], true
		resultName := goast.FieldNames(fn.Type.Results)[0]
		return h, p.id == "" && strings.TrimRight(resultName, "_") == "h"
	}
	hasComments := len(p.inside)+len(p.trailing) > 0
	h.label, h.altered = labelOf(call), hasComments || !r.isExactHookBody(fn, call)
	return h, true
}

func resultNamesIn(doc *ast.CommentGroup) []string {
	if doc == nil {
		return nil
	}
	for _, comment := range doc.List {
		_, results := ReadHookDoc(comment.Text)
		if results != nil && isHookDoc(strings.TrimSpace(comment.Text)) {
			return results
		}
	}
	return nil
}

// isExactHookBody reports whether a hook consists of its call of the runtime and a return.
func (r *reader) isExactHookBody(fn *ast.FuncDecl, call *ast.CallExpr) bool {
	if len(fn.Body.List) != 2 {
		return false
	}
	first, isLine := fn.Body.List[0].(*ast.ExprStmt)
	return isLine && first.X == call && returnsResults(fn.Body.List[1], r.fields(fn.Type.Results))
}

// linkHooks gives each stub its hook. It goes by the name in the prologue, which a hook shares even
// after an IDE has renamed only the method.
func (r *reader) linkHooks() {
	if len(r.hooks) == 0 {
		return
	}
	type key struct{ owner, name string }
	stubs := make(map[key]*model.Stub, len(r.file.Stubs))
	for _, stub := range r.file.Stubs {
		if stubs[key{stub.Owner, stub.Name}] == nil {
			stubs[key{stub.Owner, stub.Name}] = stub
		}
		if stub.Label != "" {
			stubs[key{stub.Owner, stub.Label}] = stub
		}
	}
	for _, h := range r.hooks {
		id := "hook"
		switch stub := stubs[key{h.owner, h.label}]; {
		case stub == nil:
		case stub.Hook.Name == "":
			id = stub.ID
			stub.Hook = model.Hook{Name: h.Name, Text: hookDocOf(h, stub) + "\n" + h.Text}
		case stub.Hook.Name != h.Name: // a second hook, which a person has made
			id, h.altered = stub.ID, true
		}
		if h.altered {
			r.file.Altered = append(r.file.Altered, &model.Entry{ID: id, Name: model.Qualified(h.owner, h.Name), Text: h.Text})
		}
	}
}

// hookDocOf returns the doc comment of a hook, for when its stub has to stay as it is.
func hookDocOf(h hook, stub *model.Stub) string {
	names := make([]string, len(stub.Params))
	variadic := false
	for i, param := range stub.Params {
		names[i] = param.Name
		variadic = strings.HasPrefix(param.Type, "...")
	}
	return hookDoc(h.Name, stub.Name, names, variadic, h.results)
}
