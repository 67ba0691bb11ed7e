package testify

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"iter"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// This file tells whether two rules can meet on one mock, and whether a mock is verified. In doubt
// the answer is yes, which costs a longer rule and never a wrong one.

// origins returns the places that may have made a mock, or false if they are not all known.
func (c *converter) origins(receiver node) ([]node, bool) {
	sources := c.sources(receiver)
	isUnknown := func(n node) bool { return !c.makesMock(n) }
	return sources, len(sources) > 0 && !slices.ContainsFunc(sources, isUnknown)
}

func (c *converter) makesMock(n node) bool {
	if c.MockOf(n.typ()) == nil {
		return false
	}
	switch expr := n.Node().(type) {
	case *ast.UnaryExpr:
		_, isLiteral := expr.X.(*ast.CompositeLit)
		return isLiteral
	case *ast.CompositeLit:
		return true
	case *ast.CallExpr:
		return n.isBuiltin("new") || n.file.Constructs(expr) != nil
	}
	return false
}

func (n node) isBuiltin(name string) bool {
	call, ok := n.Node().(*ast.CallExpr)
	return ok && n.file.Callee(call) == types.Universe.Lookup(name)
}

// noteVerified looks at each selector for the mocks that are verified.
func (c *converter) noteVerified(selector node) {
	switch selector.Node().(*ast.SelectorExpr).Sel.Name {
	case "AssertExpectations":
		if m, receiver := c.member(selector); m != nil {
			c.markVerified(m, receiver)
		} else if types.IsInterface(selector.child(edge.SelectorExpr_X).typ()) {
			// After a type assertion, a stub would be passed over without a word.
			c.blockAll(selector, "it is not known which mocks are verified here: name them one by one")
		}
	case "AssertExpectationsForObjects":
		if !selector.is(edge.CallExpr_Fun) {
			return
		}
		for _, arg := range selector.parent().args() {
			if m, receiver := c.verifiedObject(arg); m != nil {
				c.markVerified(m, receiver)
			}
		}
	}
}

func (c *converter) markVerified(m *core.Mock, receiver node) {
	origins, ok := c.origins(receiver)
	c.verifiedAnywhere[m] = c.verifiedAnywhere[m] || !ok
	c.everVerified[m] = true
	for _, origin := range origins {
		c.verified[origin.Node()] = true
	}
}

// noteConstructor marks the mocks that verify themselves.
func (c *converter) noteConstructor(call node) {
	if m := call.file.Constructs(call.call()); m != nil {
		c.verified[call.Node()] = true
		c.everVerified[m] = true
	}
}

// mayBeVerified reports whether anything may check the minimums of a mock's rules.
func (c *converter) mayBeVerified(m *core.Mock, receiver node) bool {
	origins, ok := c.origins(receiver)
	if !ok {
		return c.everVerified[m] || c.comesFromElsewhere(origins)
	}
	return c.verifiedAnywhere[m] || slices.ContainsFunc(origins, func(n node) bool { return c.verified[n.Node()] })
}

func (c *converter) comesFromElsewhere(sources []node) bool {
	return slices.ContainsFunc(sources, func(n node) bool {
		_, isCall := n.Node().(*ast.CallExpr)
		return isCall && !c.makesMock(n)
	})
}

// rivals returns the other rules that may match a call which a rule matches.
func (c *converter) rivals(ch *chain, method string) iter.Seq[*chain] {
	return func(yield func(*chain) bool) {
		for _, other := range c.byMethod[methodOf{ch.mock, method}] {
			isRival := other != ch && !haveDisjointArgs(ch, other) && c.mayShare(ch.receiver, other.receiver)
			if isRival && !yield(other) {
				return
			}
		}
	}
}

func haveDisjointArgs(a, b *chain) bool {
	for i := range min(len(a.args), len(b.args)) {
		x, y := a.args[i].constant(), b.args[i].constant()
		if x == nil || y == nil || x.Kind() != y.Kind() {
			continue
		}
		if !isAnything(a.args[i]) && !isAnything(b.args[i]) && constant.Compare(x, token.NEQ, y) {
			return true
		}
	}
	return false
}

// mayShare reports whether two expressions may be one mock.
func (c *converter) mayShare(a, b node) bool {
	if c.hasGlobalMocks {
		return !c.haveOtherOrigins(a, b)
	}
	return c.mayRunTogether(a.decl(), b.decl()) && !c.haveOtherOrigins(a, b) && !c.areInOtherCases(a, b)
}

func (c *converter) haveOtherOrigins(a, b node) bool {
	first, isFirstKnown := c.origins(a)
	second, isSecondKnown := c.origins(b)
	isShared := func(n node) bool { return slices.Contains(second, n) }
	return isFirstKnown && isSecondKnown && !slices.ContainsFunc(first, isShared)
}

func (c *converter) mayRunTogether(a, b node) bool {
	first, second := c.testsThatReach(a), c.testsThatReach(b)
	if first[nil] || second[nil] {
		return true
	}
	for test := range first {
		if second[test] {
			return true
		}
	}
	return false
}

// testsThatReach returns the top-level funcs from which a declaration is reached. It has the key
// nil if that may be any, as for a method or a variable.
func (c *converter) testsThatReach(decl node) map[ast.Node]bool {
	if known := c.callers[decl.Node()]; known != nil {
		return known
	}
	found := map[ast.Node]bool{}
	for pending := []node{decl}; len(pending) > 0; pending = pending[1:] {
		at := pending[0]
		fn, ok := at.Node().(*ast.FuncDecl)
		if !ok || fn.Recv != nil {
			found[nil] = true
			continue
		}
		if found[fn] {
			continue
		}
		found[fn] = true
		for _, mention := range c.mentions(at.file.Pkg.Defs[fn.Name]) {
			pending = append(pending, mention.decl())
		}
	}
	c.callers[decl.Node()] = found
	return found
}

// areInOtherCases reports whether two expressions are in rows of a table, or in subtests, that each get new mocks.
func (c *converter) areInOtherCases(a, b node) bool {
	first, isFirstNew := c.lifeOf(a)
	second, isSecondNew := c.lifeOf(b)
	if !isFirstNew || !isSecondNew {
		return false
	}
	if first.scope.contains(second.scope) || second.scope.contains(first.scope) {
		return false
	}
	if first.holder != nil || second.holder != nil {
		return first.holder == second.holder
	}
	return a.decl() == b.decl()
}

// life is the code that has a new mock each time that it runs.
type life struct {
	scope node
	// holder is the field or parameter through which the code is called, if that is a func literal.
	holder types.Object
}

// lifeOf returns the life of the variable that an expression starts with, as in m or m.store.
func (c *converter) lifeOf(n node) (life, bool) {
	root := rootOf(n)
	v := root.variable()
	isOfTests := v != nil && c.FileAt(v.Pos()) != nil
	if c.hasGlobalMocks || !isOfTests || c.isReassigned(v) {
		return life{}, false
	}
	name := c.mentions(v)[0]
	if v.Kind() == types.ParamVar {
		return c.lifeOfParam(name)
	}
	scope, isLocal := name.enclosing((*ast.BlockStmt)(nil), (*ast.CaseClause)(nil))
	values, _ := c.assignedAt(name)
	if !isLocal || len(values) != 1 || !c.isNew(values[0], scope) {
		return life{}, false
	}
	// A field may have been given an older mock afterwards.
	origins, _ := c.origins(n)
	isOlder := func(origin node) bool { return origin.decl() == scope.decl() && !scope.contains(origin) }
	return life{scope: scope}, !slices.ContainsFunc(origins, isOlder)
}

func (c *converter) lifeOfParam(name node) (life, bool) {
	fn, _ := name.enclosing((*ast.FuncLit)(nil), (*ast.FuncDecl)(nil))
	_, isLiteral := fn.Node().(*ast.FuncLit)
	args, ok := c.passedTo(name)
	hasOneCaller := ok && len(args) == 1
	if !isLiteral || !hasOneCaller || fn.contains(args[0]) {
		return life{}, false
	}
	holder, ok := c.holderOf(fn).(*types.Var)
	isSlot := ok && holder.Kind() != types.LocalVar
	return life{fn, holder}, isSlot && c.runsOncePerMock(args[0])
}

func rootOf(n node) node {
	for {
		switch n.Node().(type) {
		case *ast.SelectorExpr:
			n = n.child(edge.SelectorExpr_X)
		case *ast.UnaryExpr:
			n = n.child(edge.UnaryExpr_X)
		case *ast.ParenExpr:
			n = n.child(edge.ParenExpr_X)
		default:
			return n
		}
	}
}

// isNew reports whether a value can hold only mocks that were made in a scope, or for it.
func (c *converter) isNew(value, scope node) bool {
	for at := range value.Preorder((*ast.Ident)(nil)) {
		n := value.with(at)
		v := n.variable()
		if v == nil || v.IsField() || !c.mayHoldMock(v.Type()) {
			continue
		}
		isDeclaredBefore := scope.pos() < v.Pos() && v.Pos() < value.pos()
		if !isDeclaredBefore {
			return false
		}
		if _, ok := c.lifeOf(n); !ok {
			return false
		}
	}
	return true
}

// runsOncePerMock reports whether the mock of an expression is a new one each time.
func (c *converter) runsOncePerMock(n node) bool {
	own, ok := c.lifeOf(n)
	if !ok {
		return false
	}
	repeats, ok := n.enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil), (*ast.FuncLit)(nil))
	return !ok || repeats.contains(own.scope)
}

func (c *converter) noteGlobalMock(spec node) {
	for _, name := range spec.Node().(*ast.ValueSpec).Names {
		v, ok := spec.file.Pkg.Defs[name].(*types.Var)
		if ok && typecheck.IsPackageLevel(v) && c.holdsMock(v.Type(), map[types.Type]bool{}) {
			c.hasGlobalMocks = true
		}
	}
}

// mayHoldMock is holdsMock, and counts a func that may return one.
func (c *converter) mayHoldMock(t types.Type) bool {
	seen := map[types.Type]bool{}
	if signature, ok := t.Underlying().(*types.Signature); ok {
		return slices.ContainsFunc(slices.Collect(signature.Results().Variables()), func(result *types.Var) bool {
			return c.holdsMock(result.Type(), seen)
		})
	}
	return c.holdsMock(t, seen)
}

// holdsMock reports whether a mock can be reached from a value without a type assertion.
func (c *converter) holdsMock(t types.Type, seen map[types.Type]bool) bool {
	if c.MockOf(t) != nil {
		return true
	}
	if seen[t] {
		return false
	}
	seen[t] = true
	switch t := t.Underlying().(type) {
	case interface{ Elem() types.Type }:
		return c.holdsMock(t.Elem(), seen)
	case *types.Struct:
		for field := range t.Fields() {
			if c.FileAt(field.Pos()) != nil && c.holdsMock(field.Type(), seen) {
				return true
			}
		}
	}
	return false
}

// expectsPanic reports whether the func around a node catches panics, such as that of an unexpected call.
func expectsPanic(n node) bool {
	fn, ok := n.enclosing((*ast.FuncLit)(nil), (*ast.FuncDecl)(nil))
	if !ok {
		return false
	}
	for at := range fn.Preorder((*ast.CallExpr)(nil)) {
		name := calleeName(n.with(at).call())
		if name == "recover" || strings.HasPrefix(name, "Panic") {
			return true
		}
	}
	return false
}
