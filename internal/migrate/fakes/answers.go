package fakes

// This file converts what sets the answer of a method.

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// rewriteAssignment converts `m.GetFunc = f`.
func (c *converter) rewriteAssignment(assign *ast.AssignStmt) {
	for _, left := range assign.Lhs {
		s := c.siteAt[left]
		switch {
		case s == nil || c.keptName(s) != "":
		case len(assign.Lhs) > 1:
			s.block("%s is assigned together with something else: give it a statement of its own", s.selector().Sel.Name)
		default:
			c.replaceBySetFunc(s, s.at.Parent(), assign.Rhs[0])
		}
	}
}

// rewriteSetFunc converts `m.GetCalls(f)`.
func (c *converter) rewriteSetFunc(s *site, call *ast.CallExpr) {
	statement := s.at.Parent().Parent()
	if hasEdge(s.at.Parent(), edge.ExprStmt_X) {
		c.replaceBySetFunc(s, statement, call.Args[0])
		return
	}
	// It is deferred, so it must stay one call.
	lines := c.setFunc(s, s.hook(), call.Args[0], true)
	if len(lines) > 1 || strings.HasPrefix(strings.Join(lines, ""), "if ") {
		s.block("setting this func takes several steps: defer a func literal")
	}
	s.file.ReplaceNode(call, strings.Join(lines, ""))
}

func (c *converter) replaceBySetFunc(s *site, statement inspector.Cursor, fn ast.Expr) {
	lines := c.setFunc(s, s.hook(), fn, true)
	text := strings.Join(lines, s.file.Separator(statement.Node().Pos()))
	namesMockTwice := len(lines) > 1 || strings.HasPrefix(text, "if ")
	if namesMockTwice && s.file.HasEffect(s.selector().X) {
		s.block("setting this func takes several steps, and the mock has no name: put it in a variable")
	}
	s.file.ReplaceNode(statement.Node(), text)
}

// isComparedWithNil reports whether a site is in `m.GetFunc == nil` or `m.GetFunc != nil`.
func (s *site) isComparedWithNil() bool {
	_, isCompared := s.at.Parent().Node().(*ast.BinaryExpr) // a func compares with nothing else
	return isCompared
}

// rewriteNilCheck converts the question whether a method has a func.
func (c *converter) rewriteNilCheck(comparison *ast.BinaryExpr) {
	s := cmp.Or(c.siteAt[comparison.X], c.siteAt[comparison.Y])
	if s == nil || s.Role != FuncField || c.keptName(s) != "" {
		return
	}
	if other := c.earlier(s, (*site).setsResults); other != nil {
		s.block("a stub cannot tell a func from the results that %s gives", other.place())
	}
	text := s.file.Stub("HasAnswer", comparison.Pos()) + "(" + s.hook() + ")"
	if comparison.Op == token.EQL {
		text = "!" + text
	}
	s.file.ReplaceNode(comparison, text)
}

// hideResultsOnCall returns the statement that drops the rules for single calls, if there may be
// any. A func hides those, until new results take it away; a stub could not bring them back then.
func (c *converter) hideResultsOnCall(s *site, hook string) []string {
	hidden := c.earlier(s, func(other *site) bool { return other.Role == ReturnsOnCall })
	if hidden == nil {
		return nil
	}
	for _, other := range c.sites[s.mock] {
		if other.setsResults() && c.earlier(other, func(candidate *site) bool { return candidate == s }) != nil {
			s.block("this func hides the results from %s until %s, and a stub cannot go back to them", hidden.place(), other.place())
			break
		}
	}
	return []string{s.file.Stub("ResetRules", s.at.Node().Pos()) + "(" + hook + ")"}
}

// setFunc returns the statement that makes a func answer a hook's calls, if one is needed. A mock
// takes a nil func for none, and Do takes no nil. hasRules is false for a stub that is new.
func (c *converter) setFunc(s *site, hook string, fn ast.Expr, hasRules bool) []string {
	f := s.file
	if c.isNeverNil(f, fn, map[token.Pos]bool{}) {
		answer := ".Do(" + f.Text(fn) + ")"
		if results, ok := c.fixedResults(s, fn); ok {
			answer = ".Return(" + results + ")"
		}
		if !hasRules {
			return []string{hook + answer}
		}
		return append(c.hideResultsOnCall(s, hook), hook+answer)
	}

	isNil := f.Pkg.Types[fn].IsNil()
	reset := ""
	if hasRules && !isNil && c.hideResultsOnCall(s, hook) != nil {
		s.block("this func may be nil, so it is not known whether it hides the results for single calls")
	}
	if hasRules && (isNil || c.earlier(s, (*site).setsFunc) != nil) {
		reset = f.Stub("ResetRules", fn.Pos()) + "(" + hook + ")"
		if other := c.earlier(s, (*site).setsResults); other != nil {
			s.block("without this func the results from %s would answer again, and a stub cannot go back to them", other.place())
		}
	}
	switch {
	case isNil && reset == "":
		return nil
	case isNil:
		return []string{reset}
	}

	value, head := f.Text(fn), "if "
	if f.HasEffect(fn) {
		name := c.freeName(f, s.at, fn.Pos(), "answer")
		value, head = name, "if "+name+" := "+value+"; "
	}
	indent := "\n" + f.IndentAt(fn.Pos())
	text := fmt.Sprintf("%s%s != nil {%s\t%s.Do(%s)%s}", head, value, indent, hook, value, indent)
	if reset != "" {
		text += " else {" + indent + "\t" + reset + indent + "}"
	}
	return []string{text}
}

func (s *site) place() string {
	place := s.file.Place(s.at.Node().Pos())
	return fmt.Sprintf("%s:%d", filepath.Base(place.Path), place.Line)
}

// fixedResults returns the values of a func that does nothing but return the same ones each time.
func (c *converter) fixedResults(s *site, fn ast.Expr) (string, bool) {
	literal, ok := fn.(*ast.FuncLit)
	if !ok || len(literal.Body.List) > 1 || core.IsWide(s.signature()) {
		return "", false
	}
	if len(literal.Body.List) == 0 {
		return "", true
	}
	statement, ok := literal.Body.List[0].(*ast.ReturnStmt)
	if !ok || len(statement.Results) == 0 {
		return "", false
	}
	for _, result := range statement.Results {
		if !isFixed(s.file, result) {
			return "", false
		}
	}
	return s.file.TextIn(rewrite.Span{Start: statement.Results[0].Pos(), End: statement.End()}), true
}

// isFixed reports whether it is all the same when and how often an expression is evaluated. That is
// not so for a variable, nor for a slice, a map or a pointer, which one caller could change for the next.
func isFixed(f *core.File, expr ast.Expr) bool {
	typed := f.Pkg.Types[expr]
	if typed.Value != nil || typed.IsNil() {
		return true
	}
	areFixed := func(exprs []ast.Expr) bool {
		return !slices.ContainsFunc(exprs, func(expr ast.Expr) bool { return !isFixed(f, expr) })
	}
	switch expr := expr.(type) {
	case *ast.KeyValueExpr:
		return isFixed(f, expr.Value)
	case *ast.CompositeLit:
		_, isStruct := typed.Type.Underlying().(*types.Struct)
		return isStruct && f.Package.MockOf(typed.Type) == nil && areFixed(expr.Elts)
	case *ast.CallExpr:
		fn, ok := f.Callee(expr).(*types.Func)
		return ok && slices.Contains([]string{"errors.New", "fmt.Errorf"}, fn.FullName()) && areFixed(expr.Args)
	case *ast.SelectorExpr:
		// Such as io.EOF. Tests do not assign to the errors of other packages.
		isError := types.Identical(typed.Type, types.Universe.Lookup("error").Type())
		return isError && typecheck.IsPackageLevel(f.Pkg.Uses[expr.Sel])
	}
	return false
}

// isNeverNil reports whether an expression is known to be a func. It follows variables and the
// results of the tests' own funcs; seen keeps it from going round in circles.
func (c *converter) isNeverNil(f *core.File, expr ast.Expr, seen map[token.Pos]bool) bool {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.FuncLit:
		return true
	case *ast.CallExpr:
		if f.Pkg.Types[expr.Fun].IsType() {
			return c.isNeverNil(f, expr.Args[0], seen)
		}
		return c.returnsNoNil(f.Callee(expr), seen)
	}
	switch obj := f.Pkg.Uses[rewrite.NameOf(expr)].(type) {
	case *types.Func:
		return true
	case *types.Var:
		_, isIdent := ast.Unparen(expr).(*ast.Ident)
		return isIdent && c.isAlways(obj, seen, func(f *core.File, value ast.Expr) bool { return c.isNeverNil(f, value, seen) })
	}
	return false
}

// isAlways reports whether each value that a variable of the tests ever has passes a test.
func (c *converter) isAlways(v *types.Var, seen map[token.Pos]bool, passes func(*core.File, ast.Expr) bool) bool {
	if seen[v.Pos()] || c.FileAt(v.Pos()) == nil {
		return false
	}
	seen[v.Pos()] = true
	defer delete(seen, v.Pos())
	hasValue := false
	for _, mention := range c.Mentions(v) {
		value, isAssignment := assignedValue(mention.At)
		isSpoiled := isAssignment && (value == nil || !passes(mention.File, value))
		if isSpoiled || withAddress(mention.At) != mention.At {
			return false
		}
		hasValue = hasValue || isAssignment
	}
	return hasValue
}

func (c *converter) returnsNoNil(callee types.Object, seen map[token.Pos]bool) bool {
	returnsFuncs := func(f *core.File, expr ast.Expr) bool {
		literal, ok := expr.(*ast.FuncLit)
		return ok && !slices.ContainsFunc(core.Returns(literal), func(statement *ast.ReturnStmt) bool {
			return len(statement.Results) != 1 || !c.isNeverNil(f, statement.Results[0], seen)
		})
	}
	if v, ok := callee.(*types.Var); ok {
		return !v.IsField() && c.isAlways(v, seen, returnsFuncs)
	}
	for _, mention := range c.Mentions(callee) {
		decl, ok := mention.At.Parent().Node().(*ast.FuncDecl)
		if ok && decl.Body != nil && !seen[decl.Pos()] {
			seen[decl.Pos()] = true
			defer delete(seen, decl.Pos())
			return returnsFuncs(mention.File, &ast.FuncLit{Type: decl.Type, Body: decl.Body})
		}
	}
	return false
}

// rewriteReturnsOnCall converts `m.GetReturnsOnCall(i, results)`.
func (c *converter) rewriteReturnsOnCall(s *site, call *ast.CallExpr) {
	f, name := s.file, s.selector().Sel.Name
	if other := c.earlier(s, (*site).setsFunc); other != nil && !c.isReplacedByResults(other, s) {
		c.clearFunc(s, other)
	}
	if len(call.Args) < 2 {
		s.block("the index and the results of %s come from one call", name)
		return
	}
	var results []rewrite.Item
	for i, arg := range call.Args[1:] {
		results = append(results, rewrite.Item{Text: f.Text(arg), From: i + 1})
	}
	selection := fmt.Sprintf("%s(%s, %s)", f.Stub("AtCall", call.Pos()), s.hook(), f.Text(call.Args[0]))
	f.ReplaceNode(call, selection+".Return("+f.Args(call, results)+")")
}

// clearFunc does what ReturnsOnCall also does: it takes away the method's func, so that the other
// calls get zero values. A newer rule that proceeds to the body has that effect.
func (c *converter) clearFunc(s, setter *site) {
	name, statement := s.selector().Sel.Name, s.at.Parent().Parent()
	if results := c.earlier(s, func(other *site) bool { return other.Role == Returns }); results != nil {
		s.block("%s takes away the func from %s, and a stub cannot go back to the results from %s", name, setter.place(), results.place())
		return
	}
	if !core.IsInList(statement) || !hasEdge(s.at.Parent(), edge.ExprStmt_X) || s.file.HasEffect(s.selector().X) {
		s.block("%s takes away the func from %s, which needs a statement of its own and a name for the mock", name, setter.place())
		return
	}
	if previous, ok := statement.PrevSibling(); ok {
		old := s.file.Original(previous.Node().Pos(), previous.Node().End())
		if strings.HasPrefix(old, types.ExprString(s.selector())+"(") {
			return // that has done it
		}
	}
	added := c.additionsTo(statement.Node())
	added.before = append(added.before, s.hook()+".Proceed()")
}

// isReplacedByResults reports whether a Returns is sure to come between the setting of a func and
// a later site, as in a spec that overrides its BeforeEach.
func (c *converter) isReplacedByResults(setter, later *site) bool {
	return slices.ContainsFunc(c.sites[later.mock], func(s *site) bool {
		isSameFake := s.variable != nil && s.variable == later.variable
		isAlike := isSameFake && s.Role == Returns && s.Method == later.Method
		if !isAlike || s.at.Node().Pos() > later.at.Node().Pos() {
			return false
		}
		block := statementOf(s.at).Parent()
		isSetSince := block.Contains(setter.at) && setter.at.Node().Pos() > s.at.Node().Pos()
		return block.Contains(later.at) && !isSetSince
	})
}
