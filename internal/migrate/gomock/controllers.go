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
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// controllers decides what becomes of the variables that hold a controller. All that a stub needs of
// one is its test. So a variable is dropped wherever the test is at hand, and else holds the test.
// It stays as it is if a mock that is left, or any other code, needs the controller.
type controllers struct {
	*translation
	// groups joins the variables that pass a controller to each other, by their positions.
	groups map[token.Pos]token.Pos
	needed map[token.Pos]bool // by group
	// made holds the calls of NewController.
	made []core.Mention
	// holders has the new names of the local variables and parameters that hold the test instead.
	holders map[token.Pos]string
	// testType is the type that all tests given to NewController have: "T", "TB", or "" for any reporter.
	testType string
	deleted  map[ast.Node]bool
	// asksIndirectly is set if Satisfied is called on a parameter or a field.
	asksIndirectly bool
	// finished holds the groups of which the tests name Finish.
	finished map[token.Pos]bool
	// retypesReporters is set if a controller is made with a parameter of type gomock.TestReporter.
	retypesReporters bool
}

// shared is the group of all parameters, results and fields. Funcs are passed around by their
// types, so these must all change alike.
const shared = token.NoPos

func isController(t types.Type) bool { return t != nil && pointsTo(t, "Controller") }

func findControllers(t *translation) *controllers {
	c := &controllers{
		translation: t,
		groups:      map[token.Pos]token.Pos{},
		needed:      map[token.Pos]bool{},
		finished:    map[token.Pos]bool{},
		holders:     map[token.Pos]string{},
		deleted:     map[ast.Node]bool{},
		testType:    "T",
	}
	var reads []core.Mention
	for _, f := range t.Files {
		for at := range f.Root.Preorder() {
			c.checkOptions(f, at)
			if isControllerRead(f, at) {
				reads = append(reads, core.Mention{File: f, At: at})
			}
		}
	}
	var needed []token.Pos
	for _, read := range reads {
		if !c.followRead(read.File, read.At) {
			needed = append(needed, groupKey(read.File, read.At.Node().(ast.Expr)))
		}
	}
	for _, key := range needed {
		c.needed[c.group(key)] = true
	}
	for _, read := range reads {
		if selector, ok := read.At.Parent().Node().(*ast.SelectorExpr); ok && selector.Sel.Name == "Finish" {
			c.finished[c.group(groupKey(read.File, selector.X))] = true
		}
		c.chooseHolder(read.File, read.At)
	}
	return c
}

// checkOptions blocks all mocks if a controller is not an ordinary one, and notes the types of the tests.
func (c *controllers) checkOptions(f *core.File, at inspector.Cursor) {
	switch gomockFunc(f, at.Node()) {
	case "WithContext":
		c.BlockAll(Translator, at.Node().Pos(), core.NoEqual, "a stub cancels no context when it fails, as gomock.WithContext does")
	case "NewController":
		call := at.Node().(*ast.CallExpr)
		c.made = append(c.made, core.Mention{File: f, At: at})
		if len(call.Args) > 1 {
			c.BlockAll(Translator, call.Args[1].Pos(), core.NoEqual, "stubs have no equal for the options of a controller")
		}
		c.checkReporter(f, call.Args[0])
		test := typecheck.Pointee(f.Pkg.TypeOf(call.Args[0]))
		switch {
		case core.IsNamed(test, "testing", "T"):
		case c.testType != "" && isTB(test):
			c.testType = "TB"
		default:
			c.testType = ""
		}
	}
}

// isTB reports whether a test of some type can be held in a testing.TB.
func isTB(t types.Type) bool {
	return core.IsNamed(t, "testing", "TB") || core.IsNamed(t, "testing", "B") || isReporter(t)
}

// isReporter reports whether a type is one of gomock's own interfaces for a test.
func isReporter(t types.Type) bool {
	name := typecheck.TypeName(t)
	if name == nil || !isGomock(name) {
		return false
	}
	return name.Name() == "TestReporter" || name.Name() == "TestHelper"
}

// checkReporter blocks all mocks if the nearest test could not stand in for what a controller reports to.
func (c *controllers) checkReporter(f *core.File, reporter ast.Expr) {
	t := f.Pkg.TypeOf(reporter)
	name := typecheck.TypeName(types.Unalias(t))
	home := ""
	if name != nil && name.Pkg() != nil {
		home = name.Pkg().Path()
	}
	isOfRunner := home == "testing" || strings.Contains(home, "/ginkgo/v2")
	v := variableOf(f, reporter)
	isGiven := v != nil && (v.Kind() == types.ParamVar || v.IsField())
	switch {
	case isReporter(t) && v != nil && v.Kind() == types.ParamVar:
		// It becomes a testing.TB. If a caller passes anything else, the result does not compile.
		c.retypesReporters = true
	case !core.IsTest(t):
		c.BlockAll(Translator, reporter.Pos(), core.NoTest,
			"stub.New needs a test with a working Cleanup, which %s is not", types.TypeString(t, (*types.Package).Name))
	case !isOfRunner && !isGiven:
		c.BlockAll(Translator, reporter.Pos(), core.NoEqual, "this controller reports to something other than the test")
	}
}

// chooseHolder makes a local variable hold the test if a read of it has none in scope.
func (c *controllers) chooseHolder(f *core.File, at inspector.Cursor) {
	v := variableOf(f, at.Node().(ast.Expr))
	if !isLocal(v) || c.isNeeded(f, at.Node().(ast.Expr)) || c.holders[v.Pos()] != "" {
		return
	}
	if selector, ok := at.Parent().Node().(*ast.SelectorExpr); ok && selector.Sel.Name == "Finish" && isTeardown(at.Parent()) {
		return
	}
	if test, ok := c.testInScope(f, at, v); !ok || c.wouldEndTooSoon(f, at, test) {
		home := c.FileAt(v.Pos())
		c.holders[v.Pos()] = home.FreeName("test", v.Pos(), home.Syntax())
	}
}

// wouldEndTooSoon reports whether a mock is made in a subtest, from a controller that is older, and
// goes into a variable that is older too. Once its test has ended, a stub would let every call pass.
func (c *controllers) wouldEndTooSoon(f *core.File, controller inspector.Cursor, test core.Test) bool {
	call, ok := controller.Parent().Node().(*ast.CallExpr)
	if !ok || f.Constructs(call) == nil || test.Var == nil {
		return false
	}
	origin := c.origin(variableOf(f, controller.Node().(ast.Expr)))
	holder := f.RootOf(core.TargetOf(controller.Parent()))
	isOfAnotherTest := origin != nil && origin != test.Var
	return isOfAnotherTest && holder != nil && holder.Pos() < test.Var.Pos()
}

// isDropped reports whether the variable or field that an expression names goes.
func (c *controllers) isDropped(f *core.File, expr ast.Expr) bool {
	return !c.isNeeded(f, expr) && c.drops(variableOf(f, expr))
}

// drops is isDropped for a variable, which may be nil, of a group that needs no controller.
func (c *controllers) drops(v *types.Var) bool {
	if v == nil || !isController(v.Type()) {
		return false
	}
	declaration, ok := c.declarationOf(v)
	switch {
	case !ok:
		return false
	case isLocal(v):
		return c.holders[v.Pos()] == ""
	}
	return c.dropsField(declaration.File, declaration.At.Parent())
}

func (c *controllers) declarationOf(v *types.Var) (core.Mention, bool) {
	mentions := c.Mentions(v)
	i := slices.IndexFunc(mentions, func(m core.Mention) bool { return m.At.Node().Pos() == v.Pos() })
	if i < 0 {
		return core.Mention{}, false
	}
	return mentions[i], true
}

// dropsField reports whether a field of a struct or a signature is a controller that goes: a
// parameter beside a test, a result beside others, or a field of a struct that knows its test.
func (c *controllers) dropsField(f *core.File, at inspector.Cursor) bool {
	field, ok := at.Node().(*ast.Field)
	if !ok || !isController(f.Pkg.TypeOf(field.Type)) || c.sharedAreNeeded() {
		return false
	}
	list := at.Parent().Node().(*ast.FieldList)
	switch parentEdge(at.Parent()) {
	case edge.FuncType_Params:
		return slices.ContainsFunc(list.List, func(other *ast.Field) bool { return core.IsTest(f.Pkg.TypeOf(other.Type)) })
	case edge.FuncType_Results:
		return list.NumFields() > max(len(field.Names), 1)
	}
	_, knowsTest := f.TestOf(f.Pkg.TypeOf(at.Parent().Parent().Node().(ast.Expr)))
	return knowsTest
}

// origin returns the test that all controllers in a local variable are made with, if that is one variable.
func (c *controllers) origin(v *types.Var) *types.Var {
	var test *types.Var
	for _, mention := range c.Mentions(v) {
		value, isWritten := assigned(qualified(mention.At))
		if !isWritten {
			continue
		}
		if value == nil || gomockFunc(mention.File, value) != "NewController" {
			return nil
		}
		id, _ := value.(*ast.CallExpr).Args[0].(*ast.Ident)
		given, _ := mention.File.Pkg.Uses[id].(*types.Var)
		if given == nil || test != nil && given != test {
			return nil
		}
		test = given
	}
	return test
}

// testInScope returns the test to use for a variable's controller: its own if that is visible, else the nearest.
func (c *controllers) testInScope(f *core.File, at inspector.Cursor, v *types.Var) (core.Test, bool) {
	if test := c.origin(v); test != nil && f.Pkg.Lookup(f.File.File, test.Name(), at.Node().Pos()) == test {
		return core.Test{Text: test.Name(), Var: test}, true
	}
	return f.T(at)
}

// testFor returns the test of the controller that an expression yields, or else why there is none.
func (c *controllers) testFor(f *core.File, at inspector.Cursor) (text, problem string) {
	expr := at.Node().(ast.Expr)
	if gomockFunc(f, expr) == "NewController" {
		return f.Text(expr.(*ast.CallExpr).Args[0]), ""
	}
	v := variableOf(f, expr)
	isKept := c.isNeeded(f, expr) || f.Pkg.Types[expr].IsNil()
	if !isKept && !c.isDropped(f, expr) {
		return f.Text(expr), "" // it has come to hold the test
	}
	if selector, ok := expr.(*ast.SelectorExpr); ok && v != nil && v.IsField() {
		if path, ok := f.TestOf(f.Pkg.TypeOf(selector.X)); ok {
			return f.Text(selector.X) + path, ""
		}
	}
	if v == nil && f.HasEffect(expr) {
		return "", "its controller comes from a call, whose test is not known"
	}
	test, ok := f.T(at)
	if v != nil {
		test, ok = c.testInScope(f, at, v)
	}
	if !ok {
		return "", "no test is in scope here, and stub.New needs one"
	}
	if isKept {
		f.Drop(expr)
	}
	return test.Text, ""
}
