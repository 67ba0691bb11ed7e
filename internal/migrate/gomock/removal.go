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
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// This file makes the edits that take controllers out.

func (c *controllers) rewrite(f *core.File, at inspector.Cursor) {
	switch node := at.Node().(type) {
	case *ast.Ident:
		c.renameHolder(f, node)
	case *ast.StarExpr:
		c.rewriteType(f, at, node)
	case *ast.SelectorExpr:
		c.rewriteMember(f, at, node)
	case *ast.FieldList:
		c.rewriteFields(f, at, node)
	case *ast.CallExpr:
		c.rewriteQuestion(f, at, node)
		c.rewriteArguments(f, at, node)
	case *ast.CompositeLit:
		c.rewriteLiteral(f, at, node)
	case *ast.ReturnStmt:
		c.rewriteReturn(f, at, node)
	case *ast.AssignStmt:
		c.rewriteAssignment(f, at, node)
	case *ast.ValueSpec:
		c.rewriteSpec(f, at, node)
	case *ast.GenDecl:
		c.rewriteGroup(f, at, node)
	}
	if c.isEmptied(f, at) {
		c.delete(f, at.Node())
	}
}

func (c *controllers) delete(f *core.File, node ast.Node) {
	c.deleted[node] = true
	f.Delete(node)
}

// giveTest replaces a controller that goes to a holder by its test.
func (c *controllers) giveTest(f *core.File, at inspector.Cursor) {
	if f.Pkg.Types[at.Node().(ast.Expr)].IsNil() {
		return
	}
	text, problem := c.testFor(f, at)
	if problem != "" {
		c.BlockAll(Translator, at.Node().Pos(), core.NoTest, "%s", problem)
	}
	f.ReplaceNode(at.Node(), text)
}

func (c *controllers) renameHolder(f *core.File, id *ast.Ident) {
	v := variableOf(f, id)
	namesController := v != nil && id.Name != "_" && isController(v.Type())
	if !namesController || c.isNeeded(f, id) || c.isDropped(f, id) {
		return
	}
	declaration, ok := c.declarationOf(v)
	if !ok {
		return
	}
	if c.holders[v.Pos()] == "" {
		c.holders[v.Pos()] = c.holderName(declaration, v)
	}
	f.ReplaceNode(id, c.holders[v.Pos()])
}

// holderName returns "t" for a field or a parameter, unless that would change what another t means.
func (c *controllers) holderName(declaration core.Mention, v *types.Var) string {
	f := declaration.File
	list := declaration.At.Parent().Parent()
	scope := list.Node()
	if !v.IsField() {
		scope = list.Parent().Parent().Node()
	}
	others := 0
	for _, field := range list.Node().(*ast.FieldList).List {
		if isController(f.Pkg.TypeOf(field.Type)) {
			others += len(field.Names)
		}
	}
	if others > 1 {
		return v.Name() + "Test"
	}
	for n := range ast.Preorder(scope) {
		id, ok := n.(*ast.Ident)
		if !ok || id.Name != "t" {
			continue
		}
		isSameKind := c.testType == "T" && core.IsNamed(typecheck.Pointee(f.Pkg.TypeOf(id)), "testing", "T")
		if !isSameKind || f.Pkg.Defs[id] != nil {
			return f.FreeName("test", v.Pos(), scope)
		}
	}
	return "t"
}

func (c *controllers) rewriteType(f *core.File, at inspector.Cursor, star *ast.StarExpr) {
	if !f.Pkg.Types[star].IsType() || !isController(f.Pkg.TypeOf(star)) {
		return
	}
	isKept := c.sharedAreNeeded()
	if spec, ok := at.Parent().Node().(*ast.ValueSpec); ok {
		isKept = slices.ContainsFunc(spec.Names, func(name *ast.Ident) bool { return c.isNeeded(f, name) })
	}
	switch {
	case isKept:
	case c.testType == "T":
		f.ReplaceNode(star, "*"+f.Imported("testing", "testing", "T", star.Pos()))
	case c.testType == "TB":
		f.ReplaceNode(star, f.Imported("testing", "testing", "TB", star.Pos()))
	default:
		f.ReplaceNode(star, f.Stub("Reporter", star.Pos()))
	}
}

// without rewrites the items between two brackets, less some of them.
func without[N ast.Node](f *core.File, span rewrite.Span, nodes []N, isDropped func(i int) bool) {
	list := rewrite.List{Span: span}
	var kept []rewrite.Item
	for i, node := range nodes {
		list.Items = append(list.Items, rewrite.Span{Start: node.Pos(), End: node.End()})
		if isDropped(i) {
			f.Drop(node)
		} else {
			kept = append(kept, rewrite.Item{Text: f.Text(node), From: i})
		}
	}
	if len(kept) < len(nodes) {
		f.Replace(span.Start, span.End, f.Relist(list, kept))
	}
}

func spanOf[N ast.Node](nodes []N) rewrite.Span {
	return rewrite.Span{Start: nodes[0].Pos(), End: nodes[len(nodes)-1].End()}
}

func (c *controllers) rewriteFields(f *core.File, at inspector.Cursor, list *ast.FieldList) {
	isDropped := func(i int) bool { return c.dropsField(f, at.ChildAt(edge.FieldList_List, i)) }
	if parentEdge(at) != edge.StructType_Fields {
		if list.Opening.IsValid() {
			without(f, rewrite.Span{Start: list.Opening + 1, End: list.Closing}, list.List, isDropped)
		}
		return
	}
	for i, field := range list.List {
		if isDropped(i) {
			f.Delete(field)
		}
	}
}

func hasTestParam(signature *types.Signature) bool {
	return slices.ContainsFunc(slices.Collect(signature.Params().Variables()), func(v *types.Var) bool { return core.IsTest(v.Type()) })
}

func (c *controllers) rewriteArguments(f *core.File, at inspector.Cursor, call *ast.CallExpr) {
	signature, ok := f.Pkg.TypeOf(call.Fun).Underlying().(*types.Signature)
	isFuncCall := ok && f.Pkg.Types[call.Fun].IsValue()
	if !isFuncCall || c.sharedAreNeeded() || !c.comesFromTests(f, call) {
		return
	}
	isPassed := func(i int) bool { return i < signature.Params().Len() && isController(signature.Params().At(i).Type()) }
	for i := range call.Args {
		arg := at.ChildAt(edge.CallExpr_Args, i)
		switch {
		case !isPassed(i):
		case hasTestParam(signature):
			c.checkSameTest(f, arg)
		default:
			c.giveTest(f, arg)
		}
	}
	if hasTestParam(signature) && len(call.Args) > 0 {
		end := call.Rparen
		if call.Ellipsis.IsValid() {
			end = call.Ellipsis
		}
		without(f, rewrite.Span{Start: call.Lparen + 1, End: end}, call.Args, isPassed)
	}
}

func (c *controllers) rewriteLiteral(f *core.File, at inspector.Cursor, literal *ast.CompositeLit) {
	if c.sharedAreNeeded() {
		return
	}
	isDropped := func(i int) bool { return c.drops(fieldAt(f, literal, i)) }
	for i := range literal.Elts {
		value := at.ChildAt(edge.CompositeLit_Elts, i)
		if _, hasKey := value.Node().(*ast.KeyValueExpr); hasKey {
			value = value.ChildAt(edge.KeyValueExpr_Value, -1)
		}
		if isController(f.Pkg.TypeOf(value.Node().(ast.Expr))) && !isDropped(i) {
			c.giveTest(f, value)
		}
	}
	without(f, rewrite.Span{Start: literal.Lbrace + 1, End: literal.Rbrace}, literal.Elts, isDropped)
}

func (c *controllers) rewriteReturn(f *core.File, at inspector.Cursor, statement *ast.ReturnStmt) {
	if len(statement.Results) == 0 || c.sharedAreNeeded() {
		return
	}
	var results *types.Tuple
	for fn := range at.Enclosing((*ast.FuncLit)(nil), (*ast.FuncDecl)(nil)) {
		expr, isLiteral := fn.Node().(ast.Expr)
		if !isLiteral {
			expr = fn.Node().(*ast.FuncDecl).Name
		}
		results = f.Pkg.TypeOf(expr).(*types.Signature).Results()
		break
	}
	switch {
	case results.Len() == 1 && isController(results.At(0).Type()):
		c.giveTest(f, at.ChildAt(edge.ReturnStmt_Results, 0))
	case results.Len() == len(statement.Results):
		without(f, spanOf(statement.Results), statement.Results, func(i int) bool { return isController(results.At(i).Type()) })
	}
}

func (c *controllers) rewriteAssignment(f *core.File, at inspector.Cursor, assignment *ast.AssignStmt) {
	left, right := assignment.Lhs, assignment.Rhs
	if len(left) != len(right) {
		results, ok := f.Pkg.TypeOf(right[0]).(*types.Tuple)
		if ok && !c.sharedAreNeeded() && c.comesFromTests(f, right[0]) {
			without(f, spanOf(left), left, func(i int) bool { return isController(results.At(i).Type()) })
			c.mendBlanks(f, assignment)
		}
		return
	}
	isDropped := func(i int) bool { return c.isDropped(f, left[i]) }
	dropped := 0
	for i := range left {
		switch {
		case isDropped(i):
			dropped++
		case isController(f.Pkg.TypeOf(left[i])) && !c.isNeeded(f, left[i]):
			c.giveTest(f, at.ChildAt(edge.AssignStmt_Rhs, i))
		}
	}
	switch {
	case dropped == len(left) && len(left) == 1 && c.callsHelper(f, right[0]):
		f.ReplaceNode(assignment, f.Text(right[0]))
	case dropped == len(left):
		c.delete(f, assignment)
	case dropped > 0:
		without(f, spanOf(left), left, isDropped)
		without(f, spanOf(right), right, isDropped)
	}
}

func (c *controllers) callsHelper(f *core.File, expr ast.Expr) bool {
	_, isCall := expr.(*ast.CallExpr)
	return isCall && gomockFunc(f, expr) == ""
}

// mendBlanks turns ":=" into "=" if the controller was the only new variable.
func (c *controllers) mendBlanks(f *core.File, assignment *ast.AssignStmt) {
	isNew := func(expr ast.Expr) bool {
		id, ok := expr.(*ast.Ident)
		isDeclared := ok && id.Name != "_" && f.Pkg.Defs[id] != nil
		return isDeclared && !isController(f.Pkg.TypeOf(id))
	}
	if assignment.Tok == token.DEFINE && !slices.ContainsFunc(assignment.Lhs, isNew) {
		f.Replace(assignment.TokPos, assignment.TokPos+token.Pos(len(":=")), "=")
	}
}

func (c *controllers) rewriteSpec(f *core.File, at inspector.Cursor, spec *ast.ValueSpec) {
	if !slices.ContainsFunc(spec.Names, func(name *ast.Ident) bool { return !c.isDropped(f, name) }) {
		c.deleted[spec] = true
		return
	}
	if len(spec.Values) != len(spec.Names) {
		return
	}
	for i, name := range spec.Names {
		if isController(f.Pkg.TypeOf(name)) && !c.isNeeded(f, name) {
			c.giveTest(f, at.ChildAt(edge.ValueSpec_Values, i))
		}
	}
}

func (c *controllers) rewriteGroup(f *core.File, at inspector.Cursor, group *ast.GenDecl) {
	if len(group.Specs) > 0 && !slices.ContainsFunc(group.Specs, func(spec ast.Spec) bool { return !c.deleted[spec] }) {
		c.delete(f, group)
		c.deleted[at.Parent().Node()] = true // its statement
		return
	}
	for _, spec := range group.Specs {
		if c.deleted[spec] {
			f.Delete(spec)
		}
	}
}

// isEmptied reports whether a statement or a suite's method did nothing but look after controllers.
func (c *controllers) isEmptied(f *core.File, at inspector.Cursor) bool {
	var body *ast.BlockStmt
	switch node := at.Node().(type) {
	case *ast.IfStmt:
		if node.Init == nil && node.Else == nil && !f.HasEffect(node.Cond) {
			body = node.Body
		}
	case *ast.DeferStmt:
		if literal, ok := node.Call.Fun.(*ast.FuncLit); ok && len(node.Call.Args) == 0 {
			body = literal.Body
		}
	case *ast.ExprStmt:
		body = fixtureBody(node.X)
	case *ast.FuncDecl:
		if node.Recv != nil && node.Doc == nil && isFixtureName(node.Name.Name) {
			body = node.Body
		}
	}
	if body == nil || len(body.List) == 0 || parentEdge(at) == edge.IfStmt_Else {
		return false
	}
	return !slices.ContainsFunc(body.List, func(statement ast.Stmt) bool { return !c.deleted[statement] })
}

// fixtureBody returns the body of the func in a call such as t.Cleanup(func() {…}) or BeforeEach(func() {…}).
func fixtureBody(expr ast.Expr) *ast.BlockStmt {
	call, ok := expr.(*ast.CallExpr)
	if !ok || len(call.Args) != 1 || !isFixtureName(calledName(call)) {
		return nil
	}
	if literal, ok := call.Args[0].(*ast.FuncLit); ok {
		return literal.Body
	}
	return nil
}

func isFixtureName(name string) bool {
	return isTeardownName(name) || strings.Contains(name, "Before") || strings.HasPrefix(name, "Setup")
}

func isTeardownName(name string) bool {
	isAfterHook := strings.Contains(name, "After") && name != "AfterFunc"
	return isAfterHook || strings.HasSuffix(name, "Cleanup") || strings.HasPrefix(name, "TearDown")
}
