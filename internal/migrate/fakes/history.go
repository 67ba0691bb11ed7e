package fakes

// This file follows a mock back through the helpers that return it, to where it was made.

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
)

// maxHelpers bounds the chain of helpers, which may be a circle.
const maxHelpers = 8

// holdersUntil returns all variables that have held a site's mock by the time it runs, and whether
// those are known. What is done to the mock that a helper returns cannot come before a site in that helper.
func (c *converter) holdersUntil(s *site) ([]*types.Var, bool) {
	if s.variable == nil || s.variable.Kind() != types.LocalVar {
		return nil, false
	}
	for fn := range s.at.Enclosing((*ast.FuncLit)(nil)) {
		if !core.Holds(fn.Node(), s.variable.Pos()) {
			return nil, false // it may run after the helper has returned
		}
	}
	return c.holdersOf(s.variable, maxHelpers)
}

// madeJustBefore returns the place of the statement that makes a site's mock, if that is in the same
// block and no helper runs in between. Only the sites from there on can then have programmed it.
func (c *converter) madeJustBefore(s *site) token.Pos {
	statement := statementOf(s.at)
	if s.isInLiteral() || statement.Node() == nil || !core.IsInList(statement) {
		return token.NoPos
	}
	name := types.ExprString(s.selector().X)
	for range maxLookBack {
		previous, ok := statement.PrevSibling()
		if !ok || c.callsHelper(s.file, previous) {
			break
		}
		assign, ok := previous.Node().(*ast.AssignStmt)
		if ok && types.ExprString(assign.Lhs[0]) == name {
			if c.isConstruction(s.file, assign.Rhs[0]) {
				return assign.Pos()
			}
			break
		}
		statement = previous
	}
	return token.NoPos
}

// callsHelper reports whether some code calls a func of the tests, other than in a func literal.
func (c *converter) callsHelper(f *core.File, code inspector.Cursor) bool {
	found := false
	ast.Inspect(code.Node(), func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok && f.Callee(call) != nil {
			found = found || c.FileAt(f.Callee(call).Pos()) != nil
		}
		_, isFunc := n.(*ast.FuncLit)
		return !isFunc
	})
	return found
}

func (c *converter) isMadeByHelper(s *site) bool {
	_, isKnown := c.holdersUntil(s)
	return isKnown
}

// holdersOf is for a variable that gets a new mock where it is declared, and hands it on only as an
// interface or as a result.
func (c *converter) holdersOf(v *types.Var, depth int) ([]*types.Var, bool) {
	if v == nil || v.Kind() != types.LocalVar || depth == 0 {
		return nil, false
	}
	mentions := c.Mentions(v)
	for _, m := range mentions[1:] {
		staysHere := hasEdge(m.At, edge.SelectorExpr_X) || hasEdge(m.At, edge.ReturnStmt_Results)
		if !staysHere && !c.endsInInterface(m.File, m.At) {
			return nil, false
		}
	}
	name := mentions[0]
	assign, ok := name.At.Parent().Node().(*ast.AssignStmt)
	if !ok {
		return nil, false
	}
	_, i := name.At.ParentEdge()
	holders, ok := c.holdersOfValue(name.File, assign.Rhs, i, depth)
	return append(holders, v), ok
}

// holdersOfValue is for value i of a list, which may be the results of one call.
func (c *converter) holdersOfValue(f *core.File, values []ast.Expr, i, depth int) ([]*types.Var, bool) {
	if len(values) == 0 {
		return nil, false
	}
	value, result := values[0], i
	if len(values) > 1 {
		value, result = values[i], 0
	}
	if c.isConstruction(f, value) {
		return nil, true
	}
	call, isCall := value.(*ast.CallExpr)
	if !isCall {
		return c.holdersOf(variableOf(f, value), depth-1)
	}
	home, fn := c.funcOf(f.Callee(call))
	if fn == nil || depth == 0 {
		return nil, false
	}
	var holders []*types.Var
	for _, statement := range core.Returns(fn) {
		earlier, ok := c.holdersOfValue(home, statement.Results, result, depth-1)
		if !ok || !isDeclaredIn(fn, home, statement.Results, result) {
			return nil, false
		}
		holders = append(holders, earlier...)
	}
	return holders, true
}

// isDeclaredIn reports whether result i of a func is anything but a variable from outside it.
func isDeclaredIn(fn *ast.FuncLit, f *core.File, results []ast.Expr, i int) bool {
	v := variableOf(f, results[min(i, len(results)-1)])
	return v == nil || core.Holds(fn.Body, v.Pos())
}

// funcOf returns the func of the tests that a name always stands for, or nil.
func (c *converter) funcOf(callee types.Object) (home *core.File, fn *ast.FuncLit) {
	for _, mention := range c.Mentions(callee) {
		if decl, ok := mention.At.Parent().Node().(*ast.FuncDecl); ok && decl.Body != nil {
			return mention.File, &ast.FuncLit{Type: decl.Type, Body: decl.Body}
		}
		value, isAssignment := assignedValue(mention.At)
		if !isAssignment {
			continue
		}
		literal, isLiteral := value.(*ast.FuncLit)
		if !isLiteral || fn != nil {
			return nil, nil
		}
		home, fn = mention.File, literal
	}
	return home, fn
}
