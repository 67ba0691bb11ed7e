package gomock

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// This file follows the rules that a test holds in variables, lists and the results of helpers.

// sources returns the rules that an expression can hold, also as elements of a list. Where it
// cannot tell, that is every rule whose value is kept.
func (t *translation) sources(f *core.File, expr ast.Expr) []*chain {
	tr := tracer{translation: t, seen: map[ast.Node]bool{}}
	tr.trace(f, expr)
	return tr.result()
}

type tracer struct {
	*translation
	seen    map[ast.Node]bool
	found   []*chain
	unknown bool
}

func (tr *tracer) result() []*chain {
	if !tr.unknown {
		return tr.found
	}
	rules := slices.DeleteFunc(slices.Clone(tr.rules), func(c *chain) bool { return !c.escapes() })
	if tr.hasForeignRules {
		rules = append(rules, foreignRule)
	}
	return rules
}

// escapes reports whether a rule's value goes anywhere but straight into InOrder.
func (c *chain) escapes() bool {
	return parentEdge(c.top) != edge.ExprStmt_X && gomockFunc(c.file, c.top.Parent().Node()) != "InOrder"
}

func (tr *tracer) trace(f *core.File, expr ast.Expr) {
	expr = ast.Unparen(expr)
	if tr.seen[expr] || f.Pkg.Types[expr].IsNil() {
		return
	}
	tr.seen[expr] = true
	switch c := tr.chains[expr]; {
	case c == nil:
	case c.isRule():
		tr.found = append(tr.found, c)
		return
	default:
		tr.trace(f, c.base)
		return
	}
	switch expr := expr.(type) {
	case *ast.Ident, *ast.SelectorExpr:
		tr.traceVariable(variableOf(f, expr))
	case *ast.IndexExpr:
		tr.trace(f, expr.X)
	case *ast.SliceExpr:
		tr.trace(f, expr.X)
	case *ast.KeyValueExpr:
		tr.trace(f, expr.Value)
	case *ast.CompositeLit:
		tr.traceAll(f, expr.Elts)
	case *ast.CallExpr:
		tr.traceCall(f, expr)
	default:
		tr.unknown = true
	}
}

func (tr *tracer) traceAll(f *core.File, exprs []ast.Expr) {
	for _, expr := range exprs {
		tr.trace(f, expr)
	}
}

func (tr *tracer) traceVariable(v *types.Var) {
	if v == nil || v.Kind() == types.ParamVar || tr.FileAt(v.Pos()) == nil {
		tr.unknown = true
		return
	}
	for _, mention := range tr.Mentions(v) {
		at := qualified(mention.At)
		if parentEdge(at) == edge.IndexExpr_X {
			at = at.Parent()
		}
		if loop, ok := at.Parent().Node().(*ast.RangeStmt); ok && parentEdge(at) == edge.RangeStmt_Value {
			tr.trace(mention.File, loop.X)
		}
		value, isWritten := assigned(at)
		switch {
		case value != nil:
			tr.trace(mention.File, value)
		case isWritten || parentEdge(at) == edge.UnaryExpr_X:
			tr.unknown = true
		}
	}
}

// assigned returns the value that is assigned to an expression where it stands. The value is nil
// if it is one of several results of a call.
func assigned(at inspector.Cursor) (value ast.Expr, isWritten bool) {
	kind, i := at.ParentEdge()
	var values []ast.Expr
	var count int
	switch parent := at.Parent().Node().(type) {
	case *ast.AssignStmt:
		values, count, isWritten = parent.Rhs, len(parent.Lhs), kind == edge.AssignStmt_Lhs
	case *ast.ValueSpec:
		values, count, isWritten = parent.Values, len(parent.Names), kind == edge.ValueSpec_Names && len(parent.Values) > 0
	case *ast.KeyValueExpr:
		values, count, i, isWritten = []ast.Expr{parent.Value}, 1, 0, kind == edge.KeyValueExpr_Key
	}
	if isWritten && len(values) == count {
		return values[i], true
	}
	return nil, isWritten
}

func (tr *tracer) traceCall(f *core.File, call *ast.CallExpr) {
	callee := f.Callee(call)
	if builtin, ok := callee.(*types.Builtin); ok {
		if builtin.Name() == "append" {
			tr.traceAll(f, call.Args)
		}
		return
	}
	if tr.isForeignRule(f, call) {
		tr.found = append(tr.found, foreignRule)
		return
	}
	bodies := 0
	for _, mention := range tr.Mentions(callee) {
		value, _ := assigned(qualified(mention.At))
		if literal, ok := value.(*ast.FuncLit); ok {
			bodies++
			tr.traceResults(mention.File, literal)
		}
		if fn, ok := mention.At.Parent().Node().(*ast.FuncDecl); ok && fn.Body != nil {
			bodies++
			tr.traceResults(mention.File, &ast.FuncLit{Type: fn.Type, Body: fn.Body})
		}
	}
	tr.unknown = tr.unknown || bodies == 0
}

func (tr *tracer) traceResults(f *core.File, fn *ast.FuncLit) {
	for _, statement := range core.Returns(fn) {
		if len(statement.Results) != 1 {
			tr.unknown = true
			continue
		}
		tr.trace(f, statement.Results[0])
	}
}

// together reports whether all of some rules are converted. If only some are, it blocks those,
// since one value cannot serve both libraries.
func (t *translation) together(rules []*chain, at ast.Node) bool {
	left := slices.IndexFunc(rules, func(c *chain) bool { return !t.Converts(c.mock) })
	if left < 0 {
		return true
	}
	for _, c := range rules {
		// One place is enough, since the cause is elsewhere.
		if !t.heldBack[c.mock] {
			t.Block(c.mock, at.Pos(), core.NoEqual, "its calls are ordered or kept together with those of %s, which is left", rules[left].mock.Name)
		}
		t.heldBack[c.mock] = true
	}
	return false
}

// rewriteCallType rewrites *gomock.Call, and a typed mock's wrapper, where a test spells it. It
// becomes the type of the hook if only rules of one signature go there, and else any.
func (t *translation) rewriteCallType(f *core.File, at inspector.Cursor, star *ast.StarExpr) {
	if !f.Pkg.Types[star].IsType() || !t.isCallType(f.Pkg.TypeOf(star)) {
		return
	}
	rules := t.heldUnder(f, at)
	if !t.together(rules, star) {
		return
	}
	text := "any"
	isContinued := slices.ContainsFunc(rules, func(c *chain) bool { return slices.ContainsFunc(c.continued, (*chain).needsHook) })
	if isContinued && haveOneSignature(rules) && parentEdge(at) != edge.ArrayType_Elt {
		text = f.HookType(rules[0].mock, rules[0].signature, star.Pos())
	}
	f.ReplaceNode(star, text)
}

func (c *chain) needsHook() bool {
	return slices.ContainsFunc(c.links, func(l link) bool { return l.name() != "After" && l.name() != "Call" })
}

// heldUnder returns the rules that go into the variable, literal or result of which a type is a part.
func (t *translation) heldUnder(f *core.File, typ inspector.Cursor) []*chain {
	tr := tracer{translation: t, seen: map[ast.Node]bool{}}
	if parentEdge(typ) == edge.ArrayType_Elt {
		typ = typ.Parent()
	}
	var names []*ast.Ident
	switch holder := typ.Parent().Node().(type) {
	case *ast.ValueSpec:
		names = holder.Names
	case *ast.Field:
		names = holder.Names
	}
	for _, name := range names {
		tr.traceVariable(variableOf(f, name))
	}
	if len(names) == 0 {
		fn := resultOf(typ)
		tr.unknown = fn == nil
		if fn != nil {
			tr.traceResults(f, fn)
		}
	}
	return tr.result()
}

// resultOf returns the func of which a type is the result, or nil.
func resultOf(typ inspector.Cursor) *ast.FuncLit {
	if parentEdge(typ) != edge.Field_Type || parentEdge(typ.Parent().Parent()) != edge.FuncType_Results {
		return nil
	}
	switch fn := typ.Parent().Parent().Parent().Parent().Node().(type) {
	case *ast.FuncLit:
		return fn
	case *ast.FuncDecl:
		return &ast.FuncLit{Type: fn.Type, Body: fn.Body}
	}
	return nil
}

func haveOneSignature(rules []*chain) bool {
	differs := func(c *chain) bool { return !types.Identical(c.signature, rules[0].signature) }
	return len(rules) > 0 && !slices.ContainsFunc(rules, differs)
}

// widenVariable turns "last := rule" into "var last any = rule" if rules of other signatures follow.
func (t *translation) widenVariable(f *core.File, at inspector.Cursor, assignment *ast.AssignStmt) {
	name := rewrite.NameOf(assignment.Lhs[0])
	v, isNew := f.Pkg.Defs[name].(*types.Var)
	declaresRule := isNew && len(assignment.Lhs) == 1 && t.isCallType(v.Type())
	if !declaresRule || !core.IsInList(at) {
		return
	}
	rules := t.sources(f, name)
	if t.together(rules, name) && len(rules) > 1 && !haveOneSignature(rules) {
		f.Replace(name.Pos(), assignment.TokPos+2, "var "+name.Name+" any =")
	}
}
