package testify

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// sources returns the expressions that the value of an expression may come from. It looks back
// through the variables, fields, parameters and results that the tests declare, whatever the order
// of the code. Where it cannot look further, the source is the name at which it stopped.
//
// For tt.id in a table test, those are the values of the field id in all rows.
func (c *converter) sources(n node) []node {
	if known, ok := c.traced[n.Node()]; ok {
		return known
	}
	var found []node
	seen := map[ast.Node]bool{}
	for pending := []node{n}; len(pending) > 0; pending = pending[1:] {
		at := pending[0]
		if seen[at.Node()] {
			continue
		}
		seen[at.Node()] = true
		earlier, ok := c.stepBack(at)
		if !ok {
			found = append(found, at)
		}
		pending = append(pending, earlier...)
	}
	c.traced[n.Node()] = found
	return found
}

// stepBack returns what an expression gets its value from, and whether that is all.
func (c *converter) stepBack(n node) ([]node, bool) {
	switch expr := n.Node().(type) {
	case *ast.ParenExpr:
		return []node{n.child(edge.ParenExpr_X)}, true
	case *ast.Ident, *ast.SelectorExpr:
		if v, ok := n.file.Pkg.ObjectOf(rewrite.NameOf(n.expr())).(*types.Var); ok && c.FileAt(v.Pos()) != nil {
			return c.valuesOf(v)
		}
	case *ast.CallExpr:
		return c.resultsOf(n, expr)
	}
	return nil, false
}

// mentions returns the expressions that name an object: x.f for a field.
func (c *converter) mentions(obj types.Object) []node {
	var nodes []node
	for _, mention := range c.Mentions(obj) {
		n := node{mention.File, mention.At}
		if n.is(edge.SelectorExpr_Sel) {
			n = n.parent()
		}
		nodes = append(nodes, n)
	}
	return nodes
}

// valuesOf returns all that is assigned to a variable, a field or a parameter.
func (c *converter) valuesOf(v *types.Var) (values []node, ok bool) {
	ok = true
	for _, n := range c.mentions(v) {
		found, isKnown := c.assignedAt(n)
		values = append(values, found...)
		ok = ok && isKnown
	}
	return values, ok && len(values) > 0
}

func (c *converter) assignedAt(n node) ([]node, bool) {
	kind, i := n.ParentEdge()
	switch parent := n.Parent().Node().(type) {
	case *ast.AssignStmt:
		if kind == edge.AssignStmt_Lhs {
			isPlain := parent.Tok == token.ASSIGN || parent.Tok == token.DEFINE
			if !isPlain || len(parent.Lhs) != len(parent.Rhs) {
				return nil, false
			}
			return []node{n.parent().find(parent.Rhs[i])}, true
		}
	case *ast.ValueSpec:
		if kind == edge.ValueSpec_Names && len(parent.Values) > 0 {
			if len(parent.Names) != len(parent.Values) {
				return nil, false
			}
			return []node{n.parent().find(parent.Values[i])}, true
		}
	case *ast.KeyValueExpr:
		if kind == edge.KeyValueExpr_Key && n.variable() != nil && n.variable().IsField() {
			return []node{n.parent().child(edge.KeyValueExpr_Value)}, true
		}
	case *ast.Field:
		if kind == edge.Field_Names {
			return c.passedTo(n)
		}
	case *ast.RangeStmt:
		if kind != edge.RangeStmt_X {
			return elementsOf(n.parent(), kind)
		}
	case *ast.UnaryExpr:
		return nil, parent.Op != token.AND
	case *ast.IncDecStmt:
		return nil, false
	}
	return nil, true
}

// elementsOf returns the values of a loop over a literal.
func elementsOf(loop node, kind edge.Kind) ([]node, bool) {
	list := loop.child(edge.RangeStmt_X)
	literal, ok := list.Node().(*ast.CompositeLit)
	if !ok || kind != edge.RangeStmt_Value {
		return nil, false
	}
	var values []node
	for _, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			element = pair.Value
		}
		values = append(values, list.find(element))
	}
	return values, true
}

// passedTo returns the arguments for a parameter, or the values without a key for a field.
func (c *converter) passedTo(name node) ([]node, bool) {
	v, list := name.variable(), name.parent().parent()
	if v.IsField() {
		return c.unkeyedValues(v), true
	}
	if !list.is(edge.FuncType_Params) {
		return nil, false
	}
	fn := list.parent().parent()
	signature, ok := signatureOf(fn)
	if !ok {
		return nil, false
	}
	i := slices.Index(slices.Collect(signature.Params().Variables()), v)
	if i < 0 || signature.Variadic() && i == signature.Params().Len()-1 {
		return nil, false
	}
	calls, ok := c.callsOf(fn)
	var values []node
	for _, call := range calls {
		if len(call.call().Args) <= i || core.IsTuple(call.args()[0].typ()) {
			return nil, false
		}
		values = append(values, call.args()[i])
	}
	return values, ok
}

func (c *converter) unkeyedValues(field *types.Var) []node {
	if c.unkeyed == nil {
		c.unkeyed = map[token.Pos][]node{}
		c.each(func(n node) {
			for element := range n.Children() {
				if v := fieldOfElement(n.with(element)); v != nil {
					c.unkeyed[v.Pos()] = append(c.unkeyed[v.Pos()], n.with(element))
				}
			}
		}, (*ast.CompositeLit)(nil))
	}
	return c.unkeyed[field.Pos()]
}

// fieldOfElement returns the field that an element without a key sets, or nil.
func fieldOfElement(n node) *types.Var {
	if _, hasKey := n.Node().(*ast.KeyValueExpr); hasKey || !n.is(edge.CompositeLit_Elts) {
		return nil
	}
	if fields, ok := typecheck.Pointee(n.parent().typ()).Underlying().(*types.Struct); ok {
		return fields.Field(n.index())
	}
	return nil
}

func signatureOf(fn node) (signature *types.Signature, ok bool) {
	switch syntax := fn.Node().(type) {
	case *ast.FuncDecl:
		signature, ok = fn.file.Pkg.TypeOf(syntax.Name).(*types.Signature)
	case *ast.FuncLit:
		signature, ok = fn.typ().(*types.Signature)
	}
	return signature, ok
}

// holderOf returns the func, variable, field or parameter through which a func is called, or nil.
func (c *converter) holderOf(fn node) types.Object {
	if decl, ok := fn.Node().(*ast.FuncDecl); ok {
		return fn.file.Pkg.Defs[decl.Name]
	}
	objectOf := func(expr ast.Expr) types.Object { return fn.file.Pkg.ObjectOf(rewrite.NameOf(expr)) }
	switch parent := fn.Parent().Node().(type) {
	case *ast.AssignStmt:
		return objectOf(parent.Lhs[fn.index()])
	case *ast.ValueSpec:
		return objectOf(parent.Names[fn.index()])
	case *ast.KeyValueExpr:
		if v, ok := objectOf(parent.Key).(*types.Var); ok && v.IsField() {
			return v
		}
	case *ast.CompositeLit:
		if v := fieldOfElement(fn); v != nil {
			return v
		}
	case *ast.CallExpr:
		callee, ok := fn.file.Callee(parent).(*types.Func)
		if ok && fn.is(edge.CallExpr_Args) && !callee.Signature().Variadic() {
			return callee.Signature().Params().At(fn.index())
		}
	}
	return nil
}

// callsOf returns the calls of a func, and whether those are all.
func (c *converter) callsOf(fn node) (calls []node, ok bool) {
	holder := c.holderOf(fn)
	if holder == nil || c.FileAt(holder.Pos()) == nil {
		return nil, false
	}
	for _, n := range c.mentions(holder) {
		switch kind, _ := n.ParentEdge(); kind {
		case edge.CallExpr_Fun:
			calls = append(calls, n.parent())
		case edge.FuncDecl_Name, edge.Field_Names, edge.ValueSpec_Names, edge.AssignStmt_Lhs, edge.KeyValueExpr_Key,
			edge.BinaryExpr_X, edge.BinaryExpr_Y:
		default:
			return nil, false // it is passed on
		}
	}
	return calls, len(calls) > 0
}

// resultsOf returns what a call of one of the tests' own funcs returns.
func (c *converter) resultsOf(n node, call *ast.CallExpr) ([]node, bool) {
	callee := n.file.Callee(call)
	if callee == nil || c.FileAt(callee.Pos()) == nil {
		return nil, false
	}
	var funcs []node
	switch callee := callee.(type) {
	case *types.Func:
		for _, name := range c.mentions(callee) {
			if name.is(edge.FuncDecl_Name) {
				funcs = append(funcs, name.parent())
			}
		}
	case *types.Var:
		values, ok := c.valuesOf(callee)
		if !ok {
			return nil, false
		}
		funcs = values
	}
	var results []node
	for _, fn := range funcs {
		returned, ok := returnedBy(fn)
		if !ok {
			return nil, false
		}
		results = append(results, returned...)
	}
	return results, len(results) > 0
}

// returnedBy returns the values of the return statements of a func with one result.
func returnedBy(fn node) ([]node, bool) {
	var body *ast.BlockStmt
	switch syntax := fn.Node().(type) {
	case *ast.FuncDecl:
		body = syntax.Body
	case *ast.FuncLit:
		body = syntax.Body
	}
	if body == nil {
		return nil, false
	}
	var results []node
	for _, statement := range core.Returns(&ast.FuncLit{Body: body}) {
		if len(statement.Results) != 1 {
			return nil, false
		}
		results = append(results, fn.find(statement.Results[0]))
	}
	return results, true
}

func (n node) constant() constant.Value { return n.file.Pkg.Types[n.expr()].Value }

func (n node) stringConstant() (string, bool) {
	value := n.constant()
	if value == nil || value.Kind() != constant.String {
		return "", false
	}
	return constant.StringVal(value), true
}

// stringsOf returns the values that a string may have, or false if they are not all known.
func (c *converter) stringsOf(n node) ([]string, bool) {
	var values []string
	for _, source := range c.sources(n) {
		value, ok := source.stringConstant()
		if !ok {
			return nil, false
		}
		if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values, len(values) > 0
}

// isStable reports whether an expression has the same value during a later call as it has now, so
// that it may move into a func.
func (c *converter) isStable(n node) bool {
	if n.file.HasEffect(n.expr()) {
		return false
	}
	isStable := true
	n.Inspect(nil, func(at inspector.Cursor) bool {
		if v := n.with(at).variable(); v != nil && c.isReassigned(v) {
			isStable = false
		}
		_, isFunc := at.Node().(*ast.FuncLit)
		return !isFunc
	})
	return isStable
}

func (c *converter) isReassigned(v *types.Var) bool {
	return slices.ContainsFunc(c.mentions(v), func(n node) bool {
		isWritten := n.is(edge.AssignStmt_Lhs) || n.is(edge.IncDecStmt_X)
		return isWritten && n.pos() != v.Pos()
	})
}
