package parse

import (
	"go/ast"
	"strings"

	"github.com/autostub/autostub/internal/generated"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// hook is a hook as it was found, before it is linked to its stub.
type hook struct {
	model.Hook
	owner, label string
	altered      bool
}

// readHook reports whether a function is a hook, as written or as a person has changed it.
func (s *stubReader) readHook(fn *ast.FuncDecl, p piece) bool {
	if !generated.HasHookHead(fn) {
		return false
	}
	name, result := fn.Name.Name, fn.Type.Results.List[0]
	h := hook{owner: goast.ReceiverType(fn), label: name[len("On"):], altered: true}
	if call := generated.FindRuntimeCall(fn.Body, "On"); call != nil {
		first, isLine := fn.Body.List[0].(*ast.ExprStmt)
		h.label = label(call)
		h.altered = !isLine || first.X != call || len(fn.Body.List) != 2 || !returnsResults(fn.Body.List[1], s.fields(fn.Type.Results)) || len(p.inside)+len(p.trailing) > 0
	} else if p.id != "" || len(result.Names) != 1 || strings.TrimRight(result.Names[0].Name, "_") != "h" {
		return false
	}
	h.Hook = model.Hook{Name: name, Text: s.tree.text[s.tree.offset(fn.Pos()):s.tree.offset(p.end())]}
	s.floating(p.doc)
	s.hooks = append(s.hooks, h)
	return true
}

// linkHooks goes by the name in the prologue, which a hook shares even after a partial rename.
func (s *stubReader) linkHooks() {
	if len(s.hooks) == 0 {
		return
	}
	stubs := make(map[[2]string]*model.Stub, len(s.file.Stubs))
	for _, stub := range s.file.Stubs {
		if stubs[[2]string{stub.Owner, stub.Name}] == nil {
			stubs[[2]string{stub.Owner, stub.Name}] = stub
		}
		if stub.Label != "" {
			stubs[[2]string{stub.Owner, stub.Label}] = stub
		}
	}
	for _, h := range s.hooks {
		id := "hook"
		if stub := stubs[[2]string{h.owner, h.label}]; stub != nil && stub.Hook.Name == "" {
			id, stub.Hook = stub.ID, model.Hook{Name: h.Name, Text: hookDoc(h.Name, stub) + "\n" + h.Text}
		} else if stub != nil && stub.Hook.Name != h.Name {
			id, h.altered = stub.ID, true
		}
		if h.altered {
			s.file.Altered = append(s.file.Altered, &model.Entry{ID: id, Name: model.Qualified(h.owner, h.Name), Text: h.Text})
		}
	}
}

// hookDoc returns the doc comment of a hook, for when its stub has to stay as it is.
func hookDoc(hookName string, stub *model.Stub) string {
	names := make([]string, len(stub.Params))
	variadic := false
	for i, param := range stub.Params {
		names[i] = param.Name
		variadic = strings.HasPrefix(param.Type, "...")
	}
	return stubfile.HookDoc(hookName, stub.Name, names, variadic)
}
