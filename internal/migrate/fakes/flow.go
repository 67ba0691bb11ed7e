package fakes

// This file follows a mock through variables, to tell which sites can be about one instance.

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// variableUse sums up what the tests do with a variable that holds a mock.
type variableUse struct {
	// isFresh is set if each value that it gets is made on the spot, as by a literal.
	isFresh bool
	// isPrivate is set if it is fresh, and the tests reach its mock in no other way.
	isPrivate bool
	// assignments are the places that give it a value.
	assignments []core.Mention
}

// variableOf returns the variable that an expression names, or nil. The expression may be nil.
func variableOf(f *core.File, expr ast.Expr) *types.Var {
	id, ok := ast.Unparen(expr).(*ast.Ident)
	if !ok {
		return nil
	}
	v, _ := f.Pkg.ObjectOf(id).(*types.Var)
	return v
}

// withAddress returns the &x of an expression x, if there is one, and else x.
func withAddress(at inspector.Cursor) inspector.Cursor {
	if unary, ok := at.Parent().Node().(*ast.UnaryExpr); ok && unary.Op == token.AND {
		return at.Parent()
	}
	return at
}

// assignedValue returns the value that a mention of a variable gives it. It is nil for the zero
// value, and for one that is not written out, such as a parameter's.
func assignedValue(at inspector.Cursor) (value ast.Expr, isAssignment bool) {
	kind, i := at.ParentEdge()
	switch kind {
	case edge.AssignStmt_Lhs:
		if assign := at.Parent().Node().(*ast.AssignStmt); len(assign.Lhs) == len(assign.Rhs) {
			return assign.Rhs[i], true
		}
	case edge.ValueSpec_Names:
		if spec := at.Parent().Node().(*ast.ValueSpec); len(spec.Names) == len(spec.Values) {
			return spec.Values[i], true
		}
	case edge.Field_Names, edge.RangeStmt_Key, edge.RangeStmt_Value:
	default:
		return nil, false
	}
	return nil, true
}

func isDeclaredEmpty(at inspector.Cursor) bool {
	return hasEdge(at, edge.ValueSpec_Names) && len(at.Parent().Node().(*ast.ValueSpec).Values) == 0
}

func (c *converter) useOf(v *types.Var) variableUse {
	if v == nil {
		return variableUse{}
	}
	if known, ok := c.variables[v.Pos()]; ok {
		return known
	}
	use := variableUse{isFresh: true}
	escapes := false
	for _, mention := range c.Mentions(v) {
		value, isAssignment := assignedValue(mention.At)
		switch {
		case isDeclaredEmpty(mention.At):
		case isAssignment:
			use.assignments = append(use.assignments, mention)
			use.isFresh = use.isFresh && c.isConstruction(mention.File, value)
		case hasEdge(mention.At, edge.SelectorExpr_X):
		default:
			escapes = escapes || !c.endsInInterface(mention.File, withAddress(mention.At))
		}
	}
	use.isPrivate = use.isFresh && !escapes && c.mockOf(v.Type()) != nil
	c.variables[v.Pos()] = use
	return use
}

// endsInInterface reports whether a mock is converted to an interface that the tests do not get it back from.
func (c *converter) endsInInterface(f *core.File, at inspector.Cursor) bool {
	if c.asserted[c.MockOf(f.Pkg.TypeOf(at.Node().(ast.Expr)))] {
		return false
	}
	t := destination(f, at)
	if t == nil {
		return false
	}
	// From an `any` it may come back by reflection, as in a table of Ginkgo.
	iface, ok := types.Unalias(t).Underlying().(*types.Interface)
	return ok && iface.NumMethods() > 0
}

// destination returns the type of the parameter, field or variable that gets a value, or nil.
func destination(f *core.File, at inspector.Cursor) types.Type {
	if target := core.TargetOf(at); target != nil {
		return f.Pkg.TypeOf(target)
	}
	kind, i := at.ParentEdge()
	switch kind {
	case edge.CallExpr_Args:
		fun := f.Pkg.Types[at.Parent().Node().(*ast.CallExpr).Fun]
		if signature, ok := fun.Type.Underlying().(*types.Signature); ok && fun.IsValue() {
			return core.ParamType(signature, i)
		}
	case edge.CompositeLit_Elts:
		return elementType(f, at.Parent())
	case edge.KeyValueExpr_Value:
		if field := variableOf(f, at.Parent().Node().(*ast.KeyValueExpr).Key); field != nil && field.IsField() {
			return field.Type()
		}
		return elementType(f, at.Parent().Parent())
	}
	return nil
}

// elementType returns nil unless a literal is of a slice, an array or a map.
func elementType(f *core.File, literal inspector.Cursor) types.Type {
	t := typecheck.Pointee(f.Pkg.TypeOf(literal.Node().(ast.Expr)))
	if collection, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		return collection.Elem()
	}
	return nil
}

// sitesOf returns the sites that may be about the mock that a variable holds. The variable may be nil.
func (c *converter) sitesOf(m *core.Mock, v *types.Var) []*site {
	var sites []*site
	for _, s := range c.sites[m] {
		if c.mayBeOne(v, s.variable) {
			sites = append(sites, s)
		}
	}
	return sites
}

// mayBeOne reports whether two variables may hold one mock. Nil stands for any other way to reach it.
func (c *converter) mayBeOne(a, b *types.Var) bool {
	if a != nil && b != nil && a.Pos() == b.Pos() {
		return true
	}
	useA, useB := c.useOf(a), c.useOf(b)
	areBothFresh := useA.isFresh && useB.isFresh
	return !areBothFresh && !useA.isPrivate && !useB.isPrivate
}

// earlier returns a site that may have programmed the same method of the same mock by the time s runs.
func (c *converter) earlier(s *site, isWanted func(*site) bool) *site {
	holders, isKnown := c.holdersUntil(s)
	made := c.madeJustBefore(s)
	for _, other := range c.sites[s.mock] {
		if other.Method != s.Method || !isWanted(other) || !c.mayBeOne(s.variable, other.variable) {
			continue
		}
		if pos := other.at.Node().Pos(); made.IsValid() && (pos < made || pos >= s.at.Node().Pos()) {
			continue
		}
		if isKnown && !other.isInLiteral() && !slices.Contains(holders, other.variable) {
			continue
		}
		if !c.areInOtherCases(s, other) && !c.runsOnlyLater(other, s) {
			return other
		}
	}
	return nil
}

// runsOnlyLater reports whether a site follows another, or is that one, in code that runs once for each mock.
func (c *converter) runsOnlyLater(late, early *site) bool {
	if late.file != early.file || late.at.Node().Pos() < early.at.Node().Pos() {
		return false
	}
	for around := range early.at.Enclosing((*ast.FuncLit)(nil), (*ast.FuncDecl)(nil), (*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)) {
		return around.Contains(late.at) && c.isRenewedIn(early, around)
	}
	return false
}

// areInOtherCases reports whether two sites are in tests apart, each of which has a mock of its own.
func (c *converter) areInOtherCases(a, b *site) bool {
	casesA, casesB := a.cases(), b.cases()
	for i := range min(len(casesA), len(casesB)) {
		if casesA[i].Node() != casesB[i].Node() {
			return c.isRenewedIn(a, casesA[i]) && c.isRenewedIn(b, casesB[i])
		}
	}
	return false
}

// cases returns the tests, subtests, rows of tables and groups of specs that a site is in, outermost first.
func (s *site) cases() []inspector.Cursor {
	var cases []inspector.Cursor
	for around := range s.at.Enclosing() {
		if isCase(s.file, around) {
			cases = append(cases, around)
		}
	}
	slices.Reverse(cases)
	return cases
}

func isCase(f *core.File, at inspector.Cursor) bool {
	switch node := at.Node().(type) {
	case *ast.FuncDecl:
		return strings.HasPrefix(node.Name.Name, "Test")
	case *ast.FuncLit:
		ginkgoNode := f.GinkgoNodeOf(at)
		return ginkgoNode.IsSpec() || ginkgoNode.IsContainer() || isSubtest(f, at)
	case *ast.CompositeLit:
		return isRow(f, at)
	}
	return false
}

func isSubtest(f *core.File, literal inspector.Cursor) bool {
	call, ok := literal.Parent().Node().(*ast.CallExpr)
	if !ok {
		return false
	}
	run, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || run.Sel.Name != "Run" || f.Pkg.Selections[run] == nil {
		return false
	}
	_, isTest := f.TestOf(f.Pkg.TypeOf(run.X))
	return isTest
}

// isRow reports whether an expression is an element of a slice, an array or a map.
func isRow(f *core.File, at inspector.Cursor) bool {
	if hasEdge(at, edge.KeyValueExpr_Value) {
		at = at.Parent()
	}
	return hasEdge(at, edge.CompositeLit_Elts) && elementType(f, at.Parent()) != nil
}

// isRenewedIn reports whether each run of some code has a mock of its own at a site in it.
func (c *converter) isRenewedIn(s *site, code inspector.Cursor) bool {
	selector, ok := s.at.Node().(*ast.SelectorExpr)
	if !ok {
		return true // it is in the mock's literal
	}
	root := s.file.RootOf(selector.X)
	if root == nil {
		return false
	}
	if core.Holds(code.Node(), root.Pos()) {
		// What a helper or a closure is given may be the same each time.
		isOneTest := isCase(s.file, code) || isRowFunc(s.file, code)
		return isOneTest || c.useOf(root).isFresh || c.isMadeByHelper(s)
	}
	return isCase(s.file, code) && slices.ContainsFunc(c.useOf(root).assignments, func(assignment core.Mention) bool {
		return code.Contains(assignment.At) || runsBeforeEach(assignment, code)
	})
}

// isRowFunc reports whether code is the func in a field of a table's row.
func isRowFunc(f *core.File, code inspector.Cursor) bool {
	return hasEdge(code, edge.KeyValueExpr_Value) && isRow(f, code.Parent().Parent())
}

// runsBeforeEach reports whether an assignment is in a BeforeEach that applies to some specs.
func runsBeforeEach(assignment core.Mention, specs inspector.Cursor) bool {
	isInSetup := false
	for around := range assignment.At.Enclosing((*ast.FuncLit)(nil)) {
		if isInSetup {
			return around.Contains(specs)
		}
		isInSetup = strings.HasSuffix(string(assignment.File.GinkgoNodeOf(around)), "BeforeEach")
	}
	return false
}
