package fakes

// This file converts the making of a mock. The funcs in its literal become statements, which go
// after an assignment, before any other statement, or else into a func that is called on the spot.

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// construction is an expression that makes a mock: M{…}, &M{…} or new(M).
type construction struct {
	mock *core.Mock
	file *core.File
	at   inspector.Cursor
	expr ast.Expr
	// target is what it is assigned to, or nil.
	target ast.Expr
	// literal is nil for new(M).
	literal *ast.CompositeLit
	funcs   []*site
	// variable is the one that target names, or nil.
	variable *types.Var
}

func literalOf(expr ast.Expr) *ast.CompositeLit {
	if unary, ok := expr.(*ast.UnaryExpr); ok && unary.Op == token.AND {
		expr = unary.X
	}
	literal, _ := expr.(*ast.CompositeLit)
	return literal
}

// isConstruction accepts a nil expression.
func (c *converter) isConstruction(f *core.File, expr ast.Expr) bool {
	if call, ok := expr.(*ast.CallExpr); ok {
		isNew := f.Callee(call) == types.Universe.Lookup("new")
		return isNew && f.Pkg.Types[call.Args[0]].IsType() && c.mockOf(f.Pkg.TypeOf(call)) != nil
	}
	return literalOf(expr) != nil && c.mockOf(f.Pkg.TypeOf(expr)) != nil
}

func (c *converter) rewriteConstruction(f *core.File, at inspector.Cursor, expr ast.Expr) {
	if !c.isConstruction(f, expr) || withAddress(at) != at {
		return
	}
	t := f.Pkg.TypeOf(expr)
	made := construction{mock: c.mockOf(t), file: f, at: at, expr: expr, target: core.TargetOf(at), literal: literalOf(expr)}
	made.variable = variableOf(f, made.target)
	if made.literal != nil {
		for _, element := range made.literal.Elts {
			if s := c.siteAt[element]; s != nil {
				made.funcs = append(made.funcs, s)
			}
		}
	}

	var sites []*site
	if !c.endsInInterface(f, at) {
		sites = c.sitesOf(made.mock, made.variable)
	}
	tie := c.tie(f, at, t, sites, f.RootOf(made.target))
	if tie == nil && len(made.funcs) == 0 {
		return // the type has been renamed, and that is all
	}

	value := f.StubType(t, expr.Pos()) + "{}"
	pointer := "&" + value
	if tie != nil {
		pointer = tie(pointer)
	}
	if !c.canProgramTarget(made) {
		c.rewriteInExpression(made, pointer)
		return
	}
	target := f.Text(made.target)
	added := c.additionsTo(statementOf(at).Node())
	if !core.IsPointer(t) && tie != nil {
		added.after = append(added.after, tie("&"+target))
	}
	added.after = append(added.after, c.rulesOf(made, target)...)
	if core.IsPointer(t) {
		value = pointer
	}
	made.replace(value)
}

// replace puts text in the place of a construction whose comments have gone with its rules.
func (made construction) replace(text string) {
	made.file.File.Replace(made.expr.Pos(), made.expr.End(), text)
	made.file.Keep(made.expr)
}

// tie returns the func that puts stub.New around a pointer to a stub. It returns nil if a plain stub
// does all that the mock did at these sites; that also stays equal to another one, as the mock was.
func (c *converter) tie(f *core.File, at inspector.Cursor, t types.Type, sites []*site, holder *types.Var) func(string) string {
	fake, pos := fakeOf(c.MockOf(t)), at.Node().Pos()
	if !fake.Panics && !slices.ContainsFunc(sites, (*site).needsRecord) {
		return nil
	}
	options := ""
	if fake.Panics {
		options += ", " + f.Stub("MustAnswer", pos)
	}
	if c.needsNoCopy(t, sites) {
		options += ", " + f.Stub("NoCopy", pos)
	}
	test, ok := f.LastingTest(at, holder)
	if !ok {
		test = f.Stub("NoTest", pos)
	}
	return func(pointer string) string {
		return fmt.Sprintf("%s(%s, %s%s)", f.Stub("New", pos), test, pointer, options)
	}
}

// needsNoCopy reports whether the copies that a stub makes of slices and maps could show. A test may
// look at an argument that has changed since the call, and copying a map may collide with a writer.
func (c *converter) needsNoCopy(t types.Type, sites []*site) bool {
	needed := c.HasMapParam(t)
	for _, s := range sites {
		if s.Method == "" || !s.readsCalls() || c.isOnlyCounted(s) {
			continue
		}
		signature := s.signature()
		for i := range signature.Params().Len() {
			param := signature.Params().At(i).Type()
			_, isSlice := param.Underlying().(*types.Slice)
			isVariadic := signature.Variadic() && i == signature.Params().Len()-1
			if isSlice && !isVariadic && fakeOf(s.mock).CopiesSlices {
				return false
			}
			needed = needed || !isVariadic && holdsCollection(param)
		}
	}
	return needed
}

// holdsCollection reports whether a value may have a slice or map that is not behind a pointer.
func holdsCollection(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Slice, *types.Map:
		return true
	case *types.Interface:
		return t.Empty()
	case *types.Array:
		return holdsCollection(t.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(field *types.Var) bool { return holdsCollection(field.Type()) })
	}
	return false
}

// canProgramTarget reports whether rules can follow the assignment of a mock, and name its target.
func (c *converter) canProgramTarget(made construction) bool {
	f := made.file
	if made.target == nil || c.mockOf(f.Pkg.TypeOf(made.target)) == nil || f.RootOf(made.target) == nil {
		return false
	}
	statement := statementOf(made.at)
	if statement.Node() == nil || !core.IsInList(statement) || f.HasEffect(made.target) {
		return false
	}
	root := f.RootOf(made.target)
	isNew := core.Holds(statement.Node(), root.Pos())
	// In `store := &StoreMock{GetFunc: store.Get}`, the func must go on meaning the outer store.
	meansOldValue := func(s *site) bool {
		_, isLiteral := s.value().(*ast.FuncLit)
		return (isNew || !isLiteral) && slices.Contains(core.NamesIn(s.value()), root.Name())
	}
	return root.Name() != "_" && !slices.ContainsFunc(made.funcs, meansOldValue)
}

// rewriteInExpression converts a mock that has no name to be programmed by.
func (c *converter) rewriteInExpression(made construction, pointer string) {
	f, t := made.file, made.file.Pkg.TypeOf(made.expr)
	star := ""
	if !core.IsPointer(t) {
		star = "*" // a copy of a stub shares its rules and calls
	}
	if len(made.funcs) == 0 {
		f.ReplaceNode(made.expr, star+pointer)
		return
	}
	base := c.variableName(f, made.mock, made.expr.Pos())
	if c.canHoist(made) {
		statement := statementOf(made.at)
		name := c.freeName(f, statement.Parent(), made.expr.Pos(), base)
		added := c.additionsTo(statement.Node())
		added.before = append(added.before, name+" := "+pointer)
		added.before = append(added.before, c.rulesOf(made, name)...)
		made.replace(star + name)
		return
	}
	name := c.freeName(f, made.at, made.expr.Pos(), base)
	lines := slices.Concat([]string{name + " := " + pointer}, c.rulesOf(made, name), []string{"return " + name})
	indent := "\n" + f.IndentAt(made.expr.Pos())
	body := indent + "\t" + strings.Join(lines, indent+"\t") + indent
	made.replace(star + "func() *" + f.StubType(t, made.expr.Pos()) + " {" + body + "}()")
}

// canHoist reports whether a mock can be made before its statement. That of a table's row stays in the row.
func (c *converter) canHoist(made construction) bool {
	hasEffect := func(s *site) bool { return made.file.HasEffect(s.value()) }
	if !isAlwaysEvaluated(made.at) || slices.ContainsFunc(made.funcs, hasEffect) {
		return false
	}
	statement := statementOf(made.at)
	for around := made.at; around != statement; around = around.Parent() {
		if isRow(made.file, around) || made.file.GinkgoNodeOf(around) == "Entry" {
			return false
		}
	}
	return true
}

// variableName returns a name for a stub: storeStub, or store if the type has that name.
func (c *converter) variableName(f *core.File, m *core.Mock, at token.Pos) string {
	typeName := unqualified(f.StubName(m, at))
	if name := goast.Unexported(typeName); name != typeName {
		return name
	}
	return "fake" + goast.Exported(strings.TrimSuffix(typeName, "Stub"))
}

// rulesOf returns the statements that stand for the funcs of a literal, each below its comments.
func (c *converter) rulesOf(made construction, stub string) []string {
	if made.literal == nil {
		return nil
	}
	f := made.file
	var lines []string
	kept := c.keptRules(made, stub)
	from := made.literal.Lbrace
	for i, s := range made.funcs {
		element := s.at.Node()
		limit := made.literal.Rbrace
		if i+1 < len(made.funcs) {
			limit = made.funcs[i+1].at.Node().Pos()
		}
		// A comment on the line where an element ends is about that element.
		rest, _, _ := strings.Cut(f.Original(element.End(), limit), "\n")
		end := element.End() + token.Pos(len(rest))
		rule := kept
		if c.keptName(s) == "" {
			rule = c.setFunc(s, s.hookOf(stub), s.value(), false)
		}
		text := strings.Join(rule, "\n")
		isInRule := func(comment string) bool { return strings.Contains(text, comment) }
		lines = append(lines, commentsIn(f, from, element.Pos())...)
		lines = append(lines, slices.DeleteFunc(commentsIn(f, element.Pos(), element.End()), isInRule)...)
		lines = append(lines, commentsIn(f, element.End(), end)...)
		from = end
		if c.keptName(s) == "" {
			lines = append(lines, rule...)
		}
	}
	return slices.Concat(lines, kept, commentsIn(f, from, made.literal.Rbrace))
}

// value returns the func of a site in a literal.
func (s *site) value() ast.Expr { return s.at.Node().(*ast.KeyValueExpr).Value }
