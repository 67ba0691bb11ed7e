package reshape

import (
	"errors"
	"fmt"
	"go/ast"
	"strconv"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
)

// followCall rewrites a call of the stub itself. It has no value for a new parameter, except in a
// method that overrides the stub's and passes its own parameters on.
func (u *use) followCall(call *ast.CallExpr) error {
	method := u.overrideAround()
	if u.IsStub() && method == nil {
		return nil // the planner looks after the calls in a stub's body
	}
	var names map[int]string
	if method != nil {
		names = u.forwardedNames(method)
	}
	v := argumentsOf(call, u.params())
	v.added = func(i int) (string, error) {
		switch {
		case names[i] != "" && v.isVariadicAt(i):
			return names[i] + "...", nil
		case names[i] != "" || v.isVariadicAt(i):
			return names[i], nil
		}
		return "", fmt.Errorf("it needs a value for %s", describe(v.now[i]))
	}
	items, pending, err := u.followValues(v)
	switch {
	case err != nil:
		return err
	case pending:
		u.relist(v.list, items)
	case !v.IsIdentity():
		return nil // its arguments have followed, and so will its results have
	}
	return u.checkCallResults(call, method != nil)
}

// checkCallResults leaves it to a person what to do with a call's new results.
func (u *use) checkCallResults(call *ast.CallExpr, inOverride bool) error {
	s := u.results()
	if s.IsIdentity() {
		return nil
	}
	parent, _ := u.around(call)
	switch parent := parent.(type) {
	case *ast.ExprStmt, *ast.GoStmt, *ast.DeferStmt:
		return nil
	case *ast.ReturnStmt:
		if inOverride && len(parent.Results) == 1 && len(s.now) > 0 {
			return nil
		}
	}
	r, ok := receiversOf(parent)
	if ok && len(r.names) == len(s.now) && len(s.now) != len(s.old) {
		return nil
	}
	u.isAmbiguous = u.isAmbiguous || len(s.now) == len(s.old)
	return errors.New("it uses the results")
}

// overrideAround returns the method that the use lies in, if that overrides the same stub.
func (u *use) overrideAround() *ast.FuncDecl {
	if method, ok := u.stack[0].(*ast.FuncDecl); ok {
		if t, _ := u.pass.overriddenBy(u.File, method); t == u.target {
			return method
		}
	}
	return nil
}

// forwardedNames names the new parameters of an overriding method that calls the stub's, by position.
func (u *use) forwardedNames(method *ast.FuncDecl) map[int]string {
	variables := variablesOf(method.Type.Params)
	isUnnamed := len(variables) > 0 && variables[0].name == nil
	if isUnnamed || len(variables) != len(u.change.Old.Params) || !u.callsStub(method.Body) {
		return nil
	}
	names := map[int]string{}
	for i, param := range u.change.New.Params {
		if u.change.Params.Fits[i] != signature.Added {
			continue
		}
		name := param.Name
		if name == "" || name == "_" {
			name = "p" + strconv.Itoa(i)
		}
		names[i] = u.unusedName(name)
	}
	return names
}

func (u *use) callsStub(code ast.Node) bool {
	for n := range ast.Preorder(code) {
		if call, ok := n.(*ast.CallExpr); ok && u.isStubCall(call) {
			return true
		}
	}
	return false
}

func (u *use) isStubCall(call *ast.CallExpr) bool {
	callee := rewrite.Callee(u.Pkg, call)
	overridden, _ := u.pass.overridden(callee, 0)
	return overridden == u.target || u.pass.find(u.pass.stubs, callee) == u.target
}

// returnsForwardedCall reports whether a statement returns what the stub does, whose results change alike.
func (u *use) returnsForwardedCall(ret *ast.ReturnStmt) bool {
	if len(ret.Results) != 1 || len(u.change.New.Results) == 0 {
		return false
	}
	call, ok := ast.Unparen(ret.Results[0]).(*ast.CallExpr)
	return ok && u.isStubCall(call)
}
