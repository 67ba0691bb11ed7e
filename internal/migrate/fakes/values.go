package fakes

// This file is about mocks that are held by value. The zero value of a mock is ready to use, but a
// stub must be tied to a test. A copy of a stub shares its rules and calls, so a zero value becomes
//
//	fixture{store: *stub.New(t, &StoreStub{})}

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// heldIn returns the mocks that a value of a type is or contains, not behind a pointer.
func (c *converter) heldIn(t types.Type) []*core.Mock {
	if t == nil || core.IsPointer(t) {
		return nil
	}
	if m := c.mockOf(t); m != nil {
		return []*core.Mock{m}
	}
	var held []*core.Mock
	for _, field := range c.fieldsOfTests(t) {
		held = append(held, c.heldIn(field.Type())...)
	}
	return held
}

// fieldsOfTests returns the fields of a struct that the tests declare, and nil for any other type.
func (c *converter) fieldsOfTests(t types.Type) []*types.Var {
	fields, ok := t.Underlying().(*types.Struct)
	if !ok || fields.NumFields() == 0 || c.FileAt(fields.Field(0).Pos()) == nil {
		return nil
	}
	return slices.Collect(fields.Fields())
}

// needsTie reports whether a plain stub would not do all that a mock does in this folder.
func (c *converter) needsTie(m *core.Mock) bool {
	return fakeOf(m).Panics || slices.ContainsFunc(c.sites[m], (*site).needsRecord)
}

// zeroValue returns the text for the zero value of a type, or "" if that needs none. holder is the
// variable that it goes into, or nil.
func (c *converter) zeroValue(f *core.File, at inspector.Cursor, t types.Type, holder *types.Var) string {
	held, pos := c.heldIn(t), at.Node().Pos()
	if !slices.ContainsFunc(held, c.needsTie) {
		return ""
	}
	if m := c.mockOf(t); m != nil {
		return "*" + c.tie(f, at, t, c.sites[m], holder)("&"+f.StubType(t, pos)+"{}")
	}
	elements := c.zeroFields(f, at, c.fieldsOfTests(t), holder)
	return f.Type(held[0], t, pos) + "{" + joinElements(elements) + "}"
}

// joinElements gives each element of a literal a line, if there are several.
func joinElements(elements []string) string {
	if len(elements) == 1 {
		return elements[0]
	}
	return "\n" + strings.Join(elements, ",\n") + ",\n"
}

// zeroFields returns an element of a literal for each field whose zero value needs one.
func (c *converter) zeroFields(f *core.File, at inspector.Cursor, fields []*types.Var, holder *types.Var) []string {
	var elements []string
	for _, field := range fields {
		value := c.zeroValue(f, at, field.Type(), holder)
		if value == "" {
			continue
		}
		name := field.Name()
		if m := c.mockOf(field.Type()); m != nil && field.Embedded() && name == m.Name {
			name = unqualified(f.StubName(m, at.Node().Pos()))
		}
		elements = append(elements, name+": "+value)
	}
	return elements
}

// completeLiteral adds the mocks that the literal of a struct leaves out.
func (c *converter) completeLiteral(f *core.File, at inspector.Cursor, literal *ast.CompositeLit) {
	omitted := c.fieldsOfTests(typecheck.Pointee(f.Pkg.TypeOf(literal)))
	if len(omitted) == 0 {
		return
	}
	var items []rewrite.Item
	for i, element := range literal.Elts {
		pair, hasKey := element.(*ast.KeyValueExpr)
		if !hasKey {
			return
		}
		omitted = slices.DeleteFunc(omitted, func(field *types.Var) bool { return field.Name() == pair.Key.(*ast.Ident).Name })
		items = append(items, rewrite.Item{Text: f.Text(element), From: i})
	}
	added := c.zeroFields(f, at, omitted, f.RootOf(core.TargetOf(withAddress(at))))
	if len(added) == 0 {
		return
	}
	if len(items) == 0 {
		f.Replace(literal.Lbrace+1, literal.Rbrace, joinElements(added))
		return
	}
	for _, element := range added {
		items = append(items, rewrite.Item{Text: element, From: -1})
	}
	list := rewrite.ListOf(literal.Lbrace+1, literal.Rbrace, literal.Elts)
	f.Replace(list.Start, list.End, f.Relist(list, items))
}

// rewriteAllocation converts new(T) for a struct that contains mocks.
func (c *converter) rewriteAllocation(f *core.File, at inspector.Cursor, call *ast.CallExpr) {
	if f.Callee(call) != types.Universe.Lookup("new") || !f.Pkg.Types[call.Args[0]].IsType() {
		return
	}
	t := f.Pkg.TypeOf(call.Args[0])
	if c.mockOf(t) != nil {
		return
	}
	switch value := c.zeroValue(f, at, t, f.RootOf(core.TargetOf(at))); {
	case value == "":
	case hasEdge(at, edge.SelectorExpr_X):
		f.ReplaceNode(call, "(&"+value+")")
	default:
		f.ReplaceNode(call, "&"+value)
	}
}

// rewriteZeroValue handles a type that holds mocks, where a zero value of it is made without a literal.
func (c *converter) rewriteZeroValue(f *core.File, at inspector.Cursor, expr ast.Expr) {
	typed := f.Pkg.Types[expr]
	if !typed.IsType() {
		return
	}
	held := c.heldIn(typed.Type)
	if len(held) == 0 {
		return
	}
	switch kind, _ := at.ParentEdge(); kind {
	case edge.ValueSpec_Type:
		if spec := at.Parent().Node().(*ast.ValueSpec); len(spec.Values) == 0 {
			c.tieVariables(f, at, spec, typed.Type)
		}
	case edge.TypeSpec_Type:
		spec := at.Parent().Node().(*ast.TypeSpec)
		if m := c.mockOf(typed.Type); m != nil && !spec.Assign.IsValid() {
			f.Block(m, expr, "%s has its fields but not its methods", spec.Name.Name)
		}
	}
	if !hasHiddenZeroValues(at) {
		return
	}
	for _, m := range held {
		if c.needsTie(m) {
			f.Block(m, expr, "it is held by value here, where no stub.New can reach it: hold a pointer")
		}
	}
}

// hasHiddenZeroValues reports whether a type is that of a named result, or of the elements of a
// collection other than a literal that lists them all.
func hasHiddenZeroValues(typ inspector.Cursor) bool {
	switch parent := typ.Parent().Node().(type) {
	case *ast.Field:
		return len(parent.Names) > 0 && hasEdge(typ.Parent().Parent(), edge.FuncType_Results)
	case *ast.ArrayType:
		return parent.Len != nil || !hasEdge(typ.Parent(), edge.CompositeLit_Type)
	case *ast.MapType:
		return !hasEdge(typ.Parent(), edge.CompositeLit_Type)
	}
	return false
}

// tieVariables converts `var v T`.
func (c *converter) tieVariables(f *core.File, at inspector.Cursor, spec *ast.ValueSpec, t types.Type) {
	m := c.mockOf(t)
	var values []string
	for _, name := range spec.Names {
		v := variableOf(f, name)
		if m == nil || typecheck.IsPackageLevel(v) {
			values = append(values, c.zeroValue(f, at, t, v))
			continue
		}
		if tie := c.tie(f, at, t, c.sitesOf(m, v), v); tie != nil && name.Name != "_" {
			added := c.additionsTo(statementOf(at).Node())
			added.after = append(added.after, tie("&"+name.Name))
		}
	}
	if len(values) > 0 && values[0] != "" {
		f.ReplaceNode(spec.Type, "= "+strings.Join(values, ", "))
	}
}

// checkCopy refuses the copy of a variable that holds a mock, if the two are then used apart. Each
// had funcs and calls of its own, where stubs would share them.
func (c *converter) checkCopy(f *core.File, at inspector.Cursor) {
	id, ok := at.Node().(*ast.Ident)
	if !ok {
		return
	}
	v, ok := f.Pkg.Uses[id].(*types.Var)
	if !ok || v.IsField() || !isCopied(at) {
		return
	}
	held := c.heldIn(v.Type())
	if len(held) == 0 {
		return
	}
	mentions := c.Mentions(v)
	isUsedLater := mentions[len(mentions)-1].At != at
	if isUsedLater || typecheck.IsPackageLevel(v) || isRepeated(at, v.Pos()) {
		for _, m := range held {
			f.Block(m, id, "this copies it, and the copies of a stub share their rules and calls: hold a pointer")
		}
	}
}

// isCopied reports whether a variable is stored somewhere else as a whole.
func isCopied(variable inspector.Cursor) bool {
	switch kind, _ := variable.ParentEdge(); kind {
	case edge.AssignStmt_Rhs, edge.ValueSpec_Values, edge.KeyValueExpr_Value, edge.CompositeLit_Elts:
		return true
	}
	return false
}

// isRepeated reports whether a node is in a loop or a func literal that a declaration is outside of.
func isRepeated(at inspector.Cursor, declaration token.Pos) bool {
	for around := range at.Enclosing((*ast.FuncLit)(nil), (*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
		return !core.Holds(around.Node(), declaration)
	}
	return false
}
