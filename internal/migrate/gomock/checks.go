package gomock

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
)

// This file translates a controller's Finish, Satisfied and T.

// rewriteMember rewrites ctrl.T, and ctrl.Finish where it is passed as a func.
func (c *controllers) rewriteMember(f *core.File, at inspector.Cursor, selector *ast.SelectorExpr) {
	if !isController(f.Pkg.TypeOf(selector.X)) || parentEdge(at) == edge.CallExpr_Fun || c.isNeeded(f, selector.X) {
		return
	}
	controller := at.ChildAt(edge.SelectorExpr_X, -1)
	switch {
	case selector.Sel.Name == "T":
		c.giveTest(f, controller)
		f.Replace(selector.X.End(), selector.End(), "")
	case selector.Sel.Name == "Satisfied":
		f.ReplaceNode(selector, "func() bool { return "+c.check(f, controller, "Satisfied")+" }")
	case !isTeardown(at):
		f.ReplaceNode(selector, "func() { "+c.check(f, controller, "Verify")+" }")
	}
}

// rewriteQuestion rewrites the calls ctrl.Finish() and ctrl.Satisfied(), and t.Cleanup(ctrl.Finish).
func (c *controllers) rewriteQuestion(f *core.File, at inspector.Cursor, call *ast.CallExpr) {
	member := at.ChildAt(edge.CallExpr_Fun, -1)
	if len(call.Args) == 1 && isTeardownName(calledName(call)) {
		member = at.ChildAt(edge.CallExpr_Args, 0)
	}
	selector, ok := member.Node().(*ast.SelectorExpr)
	if !ok || !isController(f.Pkg.TypeOf(selector.X)) {
		return
	}
	controller := member.ChildAt(edge.SelectorExpr_X, -1)
	isKept := c.isNeeded(f, selector.X)
	switch name := selector.Sel.Name; {
	case name == "Finish" && isTeardown(member):
		c.rewriteTeardown(f, controller, at.Parent())
	case name != "Finish" && name != "Satisfied" || !c.reachesStubs(f, selector.X):
	case name == "Finish" && isKept:
		c.before[at.Parent().Node()] = append(c.before[at.Parent().Node()], c.check(f, controller, "Verify"))
	case name == "Finish":
		f.ReplaceNode(call, c.check(f, controller, "Verify"))
	case isKept:
		f.ReplaceNode(call, "("+f.Text(call)+" && "+c.check(f, controller, "Satisfied")+")")
	default:
		f.ReplaceNode(call, c.check(f, controller, "Satisfied"))
	}
}

// reachesStubs reports whether a controller may have a mock that is converted.
func (c *controllers) reachesStubs(f *core.File, controller ast.Expr) bool {
	if !c.isNeeded(f, controller) || c.group(groupKey(f, controller)) == c.group(shared) {
		return true
	}
	return slices.ContainsFunc(c.Mentions(variableOf(f, controller)), func(m core.Mention) bool {
		call, ok := m.At.Parent().Node().(*ast.CallExpr)
		return ok && c.owns(m.File.Constructs(call))
	})
}

// check returns the call of stub.Verify or stub.Satisfied for the mocks of a controller. It names
// them if it can, and else the test, which stands for all its stubs.
func (c *controllers) check(f *core.File, controller inspector.Cursor, name string) string {
	text, problem := c.tryCheck(f, controller, name)
	if problem != "" {
		c.BlockAll(Translator, controller.Node().Pos(), core.NoEqual, "%s", problem)
	}
	return text
}

func (c *controllers) tryCheck(f *core.File, controller inspector.Cursor, name string) (text, problem string) {
	pos := controller.Node().Pos()
	v := variableOf(f, controller.Node().(ast.Expr))
	if stubs := c.stubsOf(f, v, pos); len(stubs) > 0 {
		return f.Stub(name, pos) + "(" + strings.Join(stubs, ", ") + ")", ""
	}
	test, problem := c.testFor(f, controller)
	if problem == "" && isLocal(v) && !c.standsForTest(v) {
		problem = "the mocks of this controller cannot be named here, and they are not just those of one test"
	}
	return f.Stub(name, pos) + "(" + test + ")", problem
}

// stubsOf returns the variables that hold the converted mocks of a local controller, or nil unless
// that is all of those that exist at a position.
func (c *controllers) stubsOf(f *core.File, v *types.Var, at token.Pos) []string {
	if v == nil || v.Kind() != types.LocalVar {
		return nil
	}
	var names []string
	for _, mention := range c.Mentions(v) {
		if !isControllerRead(mention.File, mention.At) || parentEdge(mention.At) == edge.SelectorExpr_X {
			continue
		}
		call, _ := mention.At.Parent().Node().(*ast.CallExpr)
		if call == nil || f.Constructs(call) == nil {
			return nil
		}
		if !c.owns(f.Constructs(call)) {
			continue
		}
		holder := definedBy(f, mention.At.Parent())
		if holder == nil || f.Pkg.Lookup(f.File.File, holder.Name(), at) != holder || c.isReassigned(holder) {
			return nil
		}
		names = append(names, holder.Name())
	}
	return names
}

// definedBy returns the x of "x := value".
func definedBy(f *core.File, value inspector.Cursor) types.Object {
	id, _ := core.TargetOf(value).(*ast.Ident)
	return f.Pkg.Defs[id]
}

func (c *controllers) isReassigned(v types.Object) bool {
	return slices.ContainsFunc(c.Mentions(v), func(m core.Mention) bool {
		return parentEdge(m.At) == edge.AssignStmt_Lhs && m.At.Node().Pos() != v.Pos()
	})
}

// standsForTest reports whether the mocks of a local controller will be just the stubs of one test:
// every use of it finds the same test, and no other controller is made with that.
func (c *controllers) standsForTest(v *types.Var) bool {
	tests := map[core.Test]bool{}
	for _, mention := range c.Mentions(v) {
		if isControllerRead(mention.File, mention.At) {
			test, _ := c.testInScope(mention.File, mention.At, v)
			tests[test] = true
		}
	}
	origin := c.origin(v)
	if origin == nil {
		return len(tests) <= 1
	}
	made := 0
	for _, call := range c.made {
		if variableOf(call.File, call.At.Node().(*ast.CallExpr).Args[0]) == origin {
			made++
		}
	}
	return len(tests) == 1 && tests[core.Test{Text: origin.Name(), Var: origin}] && made == 1
}

// checkSameTest guards a helper's ctrl.Satisfied(), which comes to ask the helper's test: that must be the controller's.
func (c *controllers) checkSameTest(f *core.File, arg inspector.Cursor) {
	v := variableOf(f, arg.Node().(ast.Expr))
	if !isLocal(v) || !c.helperAsks(f, arg.Parent().Node().(*ast.CallExpr)) {
		return
	}
	if !c.standsForTest(v) {
		c.BlockAll(Translator, arg.Node().Pos(), core.NoEqual,
			"a helper asks this controller whether it is satisfied, and its mocks are not just those of one test")
	}
}

// helperAsks reports whether the func that a call names may call Satisfied on a controller that it is given.
func (c *controllers) helperAsks(f *core.File, call *ast.CallExpr) bool {
	if !c.asksIndirectly {
		return false
	}
	for _, mention := range c.Mentions(f.Callee(call)) {
		value, _ := assigned(qualified(mention.At))
		var body ast.Node = value
		if decl, ok := mention.At.Parent().Node().(*ast.FuncDecl); ok {
			body = decl
		} else if value == nil {
			continue
		}
		if strings.Contains(mention.File.Original(body.Pos(), body.End()), ".Satisfied") {
			return true
		}
	}
	return false
}
