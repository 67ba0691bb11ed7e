package reshape

import (
	"errors"
	"go/ast"
	"go/constant"
	"go/types"

	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// recordArgs names the Args of a record of stub.Calls, which are untyped and go by position.
func (p *pass) recordArgs(f *rewrite.File, n ast.Node, stack []ast.Node) *use {
	id, _ := n.(*ast.Ident)
	if id == nil || id.Name != "Args" || !isRecordField(f.Pkg.Uses[id]) {
		return nil
	}
	t := p.recordedTarget(f, stack[0])
	if t == nil {
		return nil
	}
	u := p.newUse(f, t, id.Pos(), "record", nil)
	u.isAmbiguous = true
	return u.refuse(errors.New("its Args go by position"))
}

func isRecordField(obj types.Object) bool {
	field, ok := obj.(*types.Var)
	if !ok || !field.IsField() || !isInRuntime(field) {
		return false
	}
	_, isSlice := field.Type().(*types.Slice) // the Args of a hook is a func
	return isSlice
}

// recordedTarget returns a target with new parameters whose calls a declaration may look at, or nil.
// It must pass that stub to stub.Calls. If it names methods of the stub in strings, it must name that one.
func (p *pass) recordedTarget(f *rewrite.File, decl ast.Node) *target {
	texts := map[string]bool{}
	var stubs []types.Type
	for n := range ast.Preorder(decl) {
		switch n := n.(type) {
		case *ast.BasicLit:
			if value := f.Pkg.Types[n].Value; value != nil && value.Kind() == constant.String {
				texts[constant.StringVal(value)] = true
			}
		case *ast.CallExpr:
			if !isFromRuntime(rewrite.Callee(f.Pkg, n), "Calls") {
				continue
			}
			for _, arg := range n.Args {
				stubs = append(stubs, f.Pkg.Standalone(arg).Type)
			}
		}
	}
	for _, stub := range stubs {
		methods, namesSome := types.NewMethodSet(stub), false
		for method := range methods.Methods() {
			namesSome = namesSome || texts[method.Obj().Name()]
		}
		for method := range methods.Methods() {
			t := p.find(p.stubs, method.Obj())
			isMeant := !namesSome || texts[method.Obj().Name()]
			if t != nil && isMeant && !t.Change.Params.IsIdentity() {
				return t
			}
		}
	}
	return nil
}
