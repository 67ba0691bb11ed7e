package testify

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// planCreation ties each mock to a test where it is made. The zero value of a mock is ready to use,
// so that is also wherever a value that contains one is made.
func (c *converter) planCreation(n node) {
	switch syntax := n.Node().(type) {
	case *ast.CallExpr:
		switch m := n.file.Constructs(syntax); {
		case c.owns(m):
			c.planConstructor(n, m)
		case n.isBuiltin("new"):
			c.planZeroValue(n, typecheck.Pointee(n.typ()))
		case n.isBuiltin("make"):
			c.refuseElements(n)
		}
	case *ast.CompositeLit:
		made := n
		if n.is(edge.UnaryExpr_X) {
			made = n.parent()
		}
		c.planZeroValue(made, typecheck.Pointee(n.typ()))
	case *ast.ValueSpec:
		if len(syntax.Values) == 0 && syntax.Type != nil {
			c.planDeclared(n, syntax)
		}
	}
}

func (c *converter) planConstructor(n node, m *core.Mock) {
	c.later(n, func() {
		if len(n.call().Args) != 1 || !core.IsTest(n.args()[0].typ()) {
			n.block(m, "its constructor does not get a test with Errorf and Cleanup")
			return
		}
		n.replace(n.file.NewStub(n.typ(), n.args()[0].text(), n.pos(), "Fatal"))
	})
}

// part is a mock that a value contains, not behind a pointer.
type part struct {
	mock *core.Mock
	// path selects it, as ".store" does. It is empty for the value itself and for what that embeds.
	path string
}

func (c *converter) partsOf(t types.Type) []part {
	if core.IsPointer(t) {
		return nil
	}
	if m := c.MockOf(t); m != nil {
		if c.owns(m) {
			return []part{{mock: m}}
		}
		return nil
	}
	var parts []part
	switch t := t.Underlying().(type) {
	case *types.Array:
		for _, inner := range c.partsOf(t.Elem()) {
			parts = append(parts, part{inner.mock, "[]"})
		}
	case *types.Struct:
		for field := range t.Fields() {
			if c.FileAt(field.Pos()) == nil {
				continue
			}
			for _, inner := range c.partsOf(field.Type()) {
				if !field.Embedded() {
					inner.path = "." + field.Name() + inner.path
				}
				parts = append(parts, inner)
			}
		}
	}
	return parts
}

func (c *converter) refuseElements(n node) {
	if list, ok := n.typ().Underlying().(*types.Slice); ok {
		for _, p := range c.partsOf(list.Elem()) {
			n.block(p.mock, "the mocks in this slice cannot be tied to a test one by one: make it a slice of pointers")
		}
	}
}

// planZeroValue handles T{}, &T{} and new(T).
func (c *converter) planZeroValue(n node, t types.Type) {
	parts := c.partsOf(t)
	if len(parts) == 0 || c.isOnlyAType(n) || c.isTiedWithOuter(n) {
		return
	}
	if strings.Contains(assertionAround(n), "Equal") {
		n.block(parts[0].mock, "two new mocks are equal, but a stub equals only itself")
		return
	}
	isPointer := core.IsPointer(n.typ())
	isWhole := !slices.ContainsFunc(parts, func(p part) bool { return p.path != "" })
	target, isAssigned := assignedTo(n)
	switch {
	case isWhole && isPointer:
		c.later(n, func() { n.replace(c.tie(n, parts[0].mock, c.pointerText(n, t))) })
	case isWhole && isAssigned && c.canBecomePointer(target):
		c.later(n, func() { n.replace(c.tie(n, parts[0].mock, "&"+n.text())) })
		c.dropAddresses(target.variable())
	case isAssigned:
		c.tieAfter(n, target, parts)
	default:
		for _, p := range parts {
			n.block(p.mock, "this value holds the mock itself, which cannot be tied to a test here: hold a pointer to it")
		}
	}
}

// isOnlyAType reports whether a value is never used as a mock, as in `var _ Store = &MockStore{}`.
func (c *converter) isOnlyAType(n node) bool {
	spec, ok := n.Parent().Node().(*ast.ValueSpec)
	isBlank := ok && spec.Names[min(n.index(), len(spec.Names)-1)].Name == "_"
	return isBlank || strings.Contains(assertionAround(n), "IsType") || n.parent().libraryFunc() == "IsType"
}

// assertionAround returns the name of the func of testify that a value is passed to, or "".
func assertionAround(n node) string {
	if !n.is(edge.CallExpr_Args) {
		return ""
	}
	callee := n.file.Callee(n.parent().call())
	if !core.IsAssertion(callee) {
		return ""
	}
	return callee.Name()
}

// isTiedWithOuter reports whether a value is a field of a literal that contains mocks.
func (c *converter) isTiedWithOuter(n node) bool {
	if core.IsPointer(n.typ()) {
		return false
	}
	outer := n.parent()
	if n.is(edge.KeyValueExpr_Value) {
		outer = outer.parent()
	}
	_, isLiteral := outer.Node().(*ast.CompositeLit)
	return isLiteral && len(c.partsOf(typecheck.Pointee(outer.typ()))) > 0
}

func (c *converter) pointerText(n node, t types.Type) string {
	literal, isElided := n.Node().(*ast.CompositeLit)
	switch m := c.MockOf(t); {
	case m != nil:
		return "&" + n.file.StubType(t, n.pos()) + "{}"
	case isElided:
		return "&" + n.file.Type(c.partsOf(t)[0].mock, t, n.pos()) + n.file.Text(literal)
	}
	return n.text()
}

// assignedTo returns what a statement of a list assigns a value to.
func assignedTo(value node) (node, bool) {
	switch parent := value.Parent().Node().(type) {
	case *ast.AssignStmt:
		return value.parent().find(parent.Lhs[value.index()]), core.IsInList(value.Parent())
	case *ast.ValueSpec:
		_, isLocal := value.enclosing((*ast.DeclStmt)(nil))
		return value.parent().find(parent.Names[value.index()]), isLocal
	}
	return node{}, false
}

// canBecomePointer reports whether a new variable is used only as &v and v.member.
func (c *converter) canBecomePointer(name node) bool {
	v := name.variable()
	if v == nil || v.Pos() != name.pos() || !name.is(edge.AssignStmt_Lhs) {
		return false
	}
	return !slices.ContainsFunc(c.mentions(v), func(n node) bool {
		return n != name && !n.is(edge.SelectorExpr_X) && !n.is(edge.UnaryExpr_X)
	})
}

func (c *converter) dropAddresses(v *types.Var) {
	c.becamePointer[v.Pos()] = true
	for _, n := range c.mentions(v) {
		if n.is(edge.UnaryExpr_X) {
			c.later(n.parent(), func() { n.parent().replace(n.text()) })
		}
	}
}

// planDeclared handles `var v T`.
func (c *converter) planDeclared(n node, spec *ast.ValueSpec) {
	parts := c.partsOf(n.file.Pkg.TypeOf(spec.Type))
	if len(parts) == 0 {
		return
	}
	if _, isLocal := n.enclosing((*ast.DeclStmt)(nil)); !isLocal {
		n.block(parts[0].mock, "this variable holds the mock itself, which cannot be tied to a test here: hold a pointer to it")
		return
	}
	for _, name := range spec.Names {
		c.tieAfter(n, n.find(name), parts)
	}
}

// tieAfter adds statements after the one that gives a target its mocks.
func (c *converter) tieAfter(made, target node, parts []part) {
	statement, _ := made.enclosing((*ast.AssignStmt)(nil), (*ast.DeclStmt)(nil))
	for _, p := range parts {
		if strings.Contains(p.path, "[]") || made.file.HasEffect(target.expr()) {
			made.block(p.mock, "the mocks in this value cannot be tied to a test one by one: hold pointers to them")
			return
		}
	}
	c.later(statement, func() {
		var tied []string
		for _, p := range parts {
			pointer := "&" + target.text() + p.path
			if p.path == "" {
				pointer = c.pointerTo(target)
			}
			if !slices.Contains(tied, pointer) {
				tied = append(tied, pointer)
				made.file.Append(statement.Node(), made.file.Separator(statement.pos())+c.tie(made, p.mock, pointer))
			}
		}
	})
}

// tie returns the call of stub.New for a mock that no constructor made. Such a mock panics on a
// wrong call, and checks its minimums only when asked to.
func (c *converter) tie(made node, m *core.Mock, pointer string) string {
	name := func(name string) string { return made.file.Stub(name, made.pos()) }
	var args []string
	test, hasTest := made.file.LastingTest(made.Cursor, made.file.RootOf(core.TargetOf(made.Cursor)))
	switch {
	case !hasTest || expectsPanic(made):
		args = []string{name("NoTest"), pointer, name("MustAnswer")}
		isKnown := c.makesMock(made) && !c.verifiedAnywhere[m]
		if c.verified[made.Node()] || !isKnown && c.everVerified[m] {
			args = append(args, name("Strict")) // so that Verify wants each rule used
		}
	case c.isVerifiedLast(made):
		args = []string{test, pointer, name("Fatal")}
	default:
		args = []string{test, pointer, name("Fatal"), name("NoVerify")}
	}
	return name("New") + "(" + strings.Join(args, ", ") + ")"
}

// isVerifiedLast reports whether a test always verifies a mock once it has made all of its rules.
// Another check at the end of the test then finds nothing new.
func (c *converter) isVerifiedLast(made node) bool {
	target, ok := assignedTo(made)
	if !ok || target.variable() == nil || target.variable().Pos() != target.pos() {
		return false
	}
	block, _ := made.enclosing((*ast.BlockStmt)(nil))
	uses := c.mentions(target.variable())
	for _, use := range uses {
		call, name := use.methodCall()
		if name != "AssertExpectations" || call.parent().parent() != block {
			continue
		}
		isLast := call.is(edge.DeferStmt_Call) || use == uses[len(uses)-1] && endsBlock(call.parent())
		if isLast && !returnsBetween(block, made.pos(), call.pos()) {
			return true
		}
	}
	return false
}

// endsBlock reports whether only assertions of mocks follow a statement.
func endsBlock(statement node) bool {
	for at, ok := statement.NextSibling(); ok; at, ok = at.NextSibling() {
		if _, isCall := at.Node().(*ast.ExprStmt); !isCall {
			return false
		}
		if _, name := statement.with(at).child(edge.ExprStmt_X).method(); !strings.HasPrefix(name, "Assert") {
			return false
		}
	}
	return true
}

func returnsBetween(block node, from, to token.Pos) bool {
	found := false
	ast.Inspect(block.Node(), func(n ast.Node) bool {
		switch n.(type) {
		case *ast.ReturnStmt, *ast.BranchStmt:
			found = found || from < n.Pos() && n.Pos() < to
		case *ast.FuncLit:
			return false
		}
		return true
	})
	return found
}
