package gomock

// This file translates a Finish that is deferred, or part of a teardown. Mostly that just goes,
// since a stub is checked when its test ends. It stays, as stub.Verify, where code that may call the
// mock runs after it:
//
//	defer server.Close() // if this makes the expected call, Finish has failed by then
//	ctrl := gomock.NewController(t)
//	defer ctrl.Finish()

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// isTeardown reports whether a use of the selector ctrl.Finish is a statement that runs as the test ends.
func isTeardown(finish inspector.Cursor) bool {
	call, ok := finish.Parent().Node().(*ast.CallExpr)
	if !ok || !core.IsInList(finish.Parent().Parent()) {
		return false
	}
	statement := finish.Parent().Parent()
	if parentEdge(finish) == edge.CallExpr_Args {
		return len(call.Args) == 1 && isTeardownName(calledName(call)) && parentEdge(finish.Parent()) == edge.ExprStmt_X
	}
	if _, isDeferred := statement.Node().(*ast.DeferStmt); isDeferred {
		return true
	}
	fn := funcAround(statement)
	if isTeardownFunc(fn) {
		return true
	}
	return isTestFunc(fn) && isLast(statement) && statement.Parent().Parent() == fn
}

// funcAround returns the innermost func declaration or literal around a statement.
func funcAround(statement inspector.Cursor) inspector.Cursor {
	for fn := range statement.Enclosing((*ast.FuncLit)(nil), (*ast.FuncDecl)(nil)) {
		return fn
	}
	return statement
}

func isLast(statement inspector.Cursor) bool {
	_, hasNext := statement.NextSibling()
	return !hasNext
}

func isTeardownFunc(fn inspector.Cursor) bool {
	if decl, ok := fn.Node().(*ast.FuncDecl); ok {
		return isTeardownName(decl.Name.Name)
	}
	call, ok := fn.Parent().Node().(*ast.CallExpr)
	return ok && (isTeardownName(calledName(call)) || parentEdge(fn.Parent()) == edge.DeferStmt_Call)
}

// isTestFunc reports whether a func is a test or a subtest.
func isTestFunc(fn inspector.Cursor) bool {
	if decl, ok := fn.Node().(*ast.FuncDecl); ok {
		return strings.HasPrefix(decl.Name.Name, "Test")
	}
	call, ok := fn.Parent().Node().(*ast.CallExpr)
	return ok && slices.Contains([]string{"Run", "It", "it"}, calledName(call))
}

func (c *controllers) rewriteTeardown(f *core.File, controller, statement inspector.Cursor) {
	expr := controller.Node().(ast.Expr)
	check := ""
	if c.reachesStubs(f, expr) && c.isFollowed(f, controller, statement) {
		check = c.lastCheck(f, controller, statement)
	}
	switch isKept := c.isNeeded(f, expr); {
	case check != "" && isKept:
		c.before[statement.Node()] = append(c.before[statement.Node()], check)
	case check != "":
		f.ReplaceNode(statement.Node(), check)
	case !isKept:
		c.delete(f, statement.Node())
	}
}

// lastCheck returns the statement to put in the place of a Finish, or "". A deferred check that can
// name its stubs goes below them instead.
func (c *controllers) lastCheck(f *core.File, controller, statement inspector.Cursor) string {
	_, isDeferred := statement.Node().(*ast.DeferStmt)
	if !isDeferred {
		if check, problem := c.tryCheck(f, controller, "Verify"); problem == "" {
			return check
		}
		return ""
	}
	if made := c.madeBeside(f, controller, statement); len(made) > 0 {
		var stubs []string
		for _, call := range made {
			stubs = append(stubs, types.ExprString(core.TargetOf(call)))
		}
		check := "defer " + f.Stub("Verify", statement.Node().Pos()) + "(" + strings.Join(stubs, ", ") + ")"
		last := made[len(made)-1].Parent().Node()
		if last.Pos() < statement.Node().Pos() {
			return check
		}
		c.after[last] = append(c.after[last], check)
		return ""
	}
	// In a helper, the test may also have stubs whose calls are still to come.
	if check, problem := c.tryCheck(f, controller, "Verify"); problem == "" && isTestFunc(funcAround(statement)) {
		return "defer " + check
	}
	return ""
}

// madeBeside returns the calls that make the converted mocks of a local controller, or nil unless
// each is assigned to something in the block of a statement.
func (c *controllers) madeBeside(f *core.File, controller, statement inspector.Cursor) []inspector.Cursor {
	v := variableOf(f, controller.Node().(ast.Expr))
	if v == nil || v.Kind() != types.LocalVar {
		return nil
	}
	var made []inspector.Cursor
	for _, mention := range c.Mentions(v) {
		if !isControllerRead(f, mention.At) || parentEdge(mention.At) == edge.SelectorExpr_X {
			continue
		}
		at := mention.At.Parent()
		call, _ := at.Node().(*ast.CallExpr)
		if call == nil || f.Constructs(call) == nil {
			return nil
		}
		if !c.owns(f.Constructs(call)) {
			continue
		}
		if f.RootOf(core.TargetOf(at)) == nil || at.Parent().Parent() != statement.Parent() {
			return nil
		}
		made = append(made, at)
	}
	return made
}

// isFollowed reports whether code that may call a mock runs between a Finish and the end of the test.
func (c *controllers) isFollowed(f *core.File, controller, statement inspector.Cursor) bool {
	if parentEdge(controller.Parent()) == edge.CallExpr_Args {
		return false // it is a cleanup, as the check of a stub is
	}
	fn := funcAround(statement)
	_, isDeferred := statement.Node().(*ast.DeferStmt)
	if isDeferred && c.isEarly(f, controller, statement) {
		return true
	}
	if isTeardownFunc(fn) && !isDeferred {
		next, hasNext := statement.NextSibling()
		return hasNext && hasCall(next)
	}
	for at := range fn.Preorder((*ast.DeferStmt)(nil)) {
		deferred := at.Node().(*ast.DeferStmt)
		isEarlier := deferred.Pos() < statement.Node().Pos() && funcAround(at) == fn
		if isEarlier && calledName(deferred.Call) != "Finish" {
			return true
		}
	}
	return c.registersCleanup(core.Mention{File: f, At: fn}, map[ast.Node]bool{})
}

func hasCall(code inspector.Cursor) bool {
	for range code.Preorder((*ast.CallExpr)(nil)) {
		return true
	}
	return false
}

// registersCleanup reports whether a func, or a helper of the tests that it calls, has a cleanup other than Finish.
func (c *controllers) registersCleanup(fn core.Mention, seen map[ast.Node]bool) bool {
	if seen[fn.At.Node()] {
		return false
	}
	seen[fn.At.Node()] = true
	for at := range fn.At.Preorder((*ast.CallExpr)(nil)) {
		call := at.Node().(*ast.CallExpr)
		if strings.HasSuffix(calledName(call), "Cleanup") && len(call.Args) == 1 && funcName(call.Args[0]) != "Finish" {
			return true
		}
		callee, isFunc := fn.File.Callee(call).(*types.Func)
		if !isFunc || c.FileAt(callee.Pos()) == nil {
			continue
		}
		home := c.FileAt(callee.Pos())
		name, _ := home.Root.FindByPos(callee.Pos(), callee.Pos()+1)
		if parentEdge(name) == edge.FuncDecl_Name && c.registersCleanup(core.Mention{File: home, At: name.Parent()}, seen) {
			return true
		}
	}
	return false
}

// isEarly reports whether a deferred Finish runs while its mocks are still in use: a helper or a
// setup hands them on, or parallel subtests share them.
func (c *controllers) isEarly(f *core.File, controller, statement inspector.Cursor) bool {
	fn := funcAround(statement)
	for at := range fn.Preorder((*ast.CallExpr)(nil)) {
		if calledName(at.Node().(*ast.CallExpr)) == "Parallel" && funcAround(at) != fn {
			return true
		}
	}
	if isTestFunc(fn) {
		return false
	}
	var results *ast.FieldList
	switch fn := fn.Node().(type) {
	case *ast.FuncDecl:
		results = fn.Type.Results
	case *ast.FuncLit:
		results = fn.Type.Results
	}
	isHandedOn := func(call inspector.Cursor) bool {
		holder := f.RootOf(core.TargetOf(call))
		return holder.Kind() != types.LocalVar || holder.Pos() < fn.Node().Pos()
	}
	return results.NumFields() > 0 || slices.ContainsFunc(c.madeBeside(f, controller, statement), isHandedOn)
}

// checksOnlyInFinish reports whether gomock would not check a new mock when its test ends. It does
// not once Finish has run, and before version 1.5 it never did.
func (c *controllers) checksOnlyInFinish(f *core.File, made inspector.Cursor) bool {
	controller := made.Node().(*ast.CallExpr).Args[0]
	if ignoresCleanup(f.Pkg.TypeOf(controller)) && !c.finished[c.group(groupKey(f, controller))] {
		return true
	}
	v := variableOf(f, controller)
	if v == nil || v.Kind() != types.LocalVar {
		return false
	}
	return slices.ContainsFunc(c.Mentions(v), func(m core.Mention) bool {
		if parentEdge(m.At) != edge.SelectorExpr_X || parentEdge(m.At.Parent()) != edge.CallExpr_Fun {
			return false
		}
		statement := m.At.Parent().Parent().Parent()
		deferred, ok := statement.Node().(*ast.DeferStmt)
		if !ok || calledName(deferred.Call) != "Finish" || !core.IsInList(statement) {
			return false
		}
		// Without a stub.Verify in its place, the check at the end is all that is left.
		return c.isEarly(f, m.At, statement) && len(c.madeBeside(f, m.At, statement)) > 0
	})
}

// ignoresCleanup reports whether a controller is of github.com/golang/mock before version 1.5,
// which brought the interface for a test's Cleanup.
func ignoresCleanup(controller types.Type) bool {
	isOfOldModule := core.IsNamed(typecheck.Pointee(controller), "github.com/golang/mock/gomock", "Controller")
	return isOfOldModule && typecheck.TypeName(controller).Pkg().Scope().Lookup("cleanuper") == nil
}
