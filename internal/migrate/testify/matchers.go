package testify

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// A matcher is converted where it is made, which may be in a helper or in a row of a table.

var matcherFuncs = []string{"AnythingOfType", "IsType", "MatchedBy", "FunctionalOptions"}

// isAnything goes by the value, since mock.Anything is a string.
func isAnything(n node) bool {
	value, _ := n.stringConstant()
	return value == "mock.Anything"
}

func isMatcher(n node) bool {
	return isAnything(n) || slices.Contains(matcherFuncs, n.libraryFunc())
}

// isAnything reports whether an argument is always mock.Anything.
func (c *converter) isAnything(arg node) bool {
	sources := c.sources(arg)
	return len(sources) > 0 && !slices.ContainsFunc(sources, func(n node) bool { return !isAnything(n) })
}

func (c *converter) mayBeAnything(arg node) bool {
	return slices.ContainsFunc(c.sources(arg), isAnything)
}

func (c *converter) mayBeMatcher(arg node) bool {
	return slices.ContainsFunc(c.sources(arg), isMatcher)
}

// mayHaveEffect reports whether an argument may be a matcher that writes to something.
func (c *converter) mayHaveEffect(arg node) bool {
	return slices.ContainsFunc(c.sources(arg), func(source node) bool {
		return source.libraryFunc() == "MatchedBy" && slices.ContainsFunc(c.sources(source.args()[0]), mayWrite)
	})
}

func mayWrite(fn node) bool {
	for n := range ast.Preorder(fn.Node()) {
		assign, isAssign := n.(*ast.AssignStmt)
		_, isStep := n.(*ast.IncDecStmt)
		if isStep || isAssign && assign.Tok != token.DEFINE {
			return true
		}
	}
	return false
}

// noteKeptMatchers looks at each call for the matchers that a mock which stays depends on.
func (c *converter) noteKeptMatchers(n node) {
	inner, name := n.method()
	if name == "" {
		return
	}
	callee := n.file.Callee(n.call())
	isOfLibrary := callee.Pkg() != nil && callee.Pkg().Path() == mockPath
	owner := c.Owner(callee)
	isOfRecorder := owner != nil && !c.owns(owner) && c.MockOf(inner.typ()) == nil
	if !isOfLibrary && !isOfRecorder {
		return
	}
	if m, _ := c.member(n.child(edge.CallExpr_Fun)); m != nil {
		return
	}
	if _, ok := c.firstOf(n); ok {
		return
	}
	for _, arg := range n.args() {
		for _, source := range c.sources(arg) {
			c.keptMatchers[source.Node()] = true
		}
	}
}

// planMatchers converts the matchers that reach the arguments of a selection.
func (c *converter) planMatchers(sel selection) {
	for _, arg := range sel.args {
		isInlined := c.isAnything(arg)
		for _, source := range c.sources(arg) {
			switch {
			case c.movedMatchers[source.Node()]:
			case !isMatcher(source):
				c.checkForeignMatcher(sel.mock, source)
			case isInlined:
				c.planUnusedAnything(arg)
			case !c.keptMatchers[source.Node()]:
				c.movedMatchers[source.Node()] = true
				c.later(source, func() { source.replace(c.matcher(sel.mock, source)) })
			case source.libraryFunc() != "MatchedBy": // which works with stubs as it is
				source.block(sel.mock, "this matcher also goes to a mock that stays, and stubs do not know it")
			}
		}
	}
}

// planUnusedAnything deletes a `var anyContext = mock.Anything` that only converted rules use.
func (c *converter) planUnusedAnything(arg node) {
	v := arg.variable()
	if v == nil || !typecheck.IsPackageLevel(v) || c.movedMatchers[c.mentions(v)[0].Node()] {
		return
	}
	c.movedMatchers[c.mentions(v)[0].Node()] = true
	var decl node
	for _, n := range c.mentions(v) {
		if n.is(edge.ValueSpec_Names) {
			decl = n.decl()
		} else if !c.isSelectionArg(n) {
			return
		}
	}
	if decl.file == nil {
		return
	}
	group := decl.Node().(*ast.GenDecl)
	if len(group.Specs) == 1 && len(group.Specs[0].(*ast.ValueSpec).Names) == 1 && group.Doc == nil {
		c.later(decl, func() { decl.file.Delete(group) })
	}
}

func (c *converter) isSelectionArg(n node) bool {
	if !n.is(edge.CallExpr_Args) {
		return false
	}
	_, isRule := c.startOf(n.parent())
	m, _ := c.member(n.parent().child(edge.CallExpr_Fun))
	return isRule || m != nil
}

// checkForeignMatcher refuses a matcher of testify that is made outside the tests of the folder.
func (c *converter) checkForeignMatcher(m *core.Mock, source node) {
	name := typecheck.TypeName(types.Unalias(source.typ()))
	if name != nil && name.Pkg() != nil && name.Pkg().Path() == mockPath {
		source.block(m, "this matcher of testify is made where the migration cannot convert it")
	}
}

// matcher returns the equal of one of testify's matchers.
func (c *converter) matcher(m *core.Mock, n node) string {
	is := func(name string) string { return n.file.Is(name, n.pos()) }
	switch n.libraryFunc() {
	case "AnythingOfType":
		name := n.args()[0]
		if t := typeNamedIn(name); t != nil {
			return is("OfType") + "[" + n.file.Type(m, t, n.pos()) + "]()"
		}
		return is("TypeNamed") + "(" + name.text() + ")"
	case "IsType":
		return c.sameType(m, n, n.args()[0])
	case "MatchedBy":
		takes, ok := predicateParam(n)
		if !ok {
			n.block(m, "the type of this func is not known until the test runs")
			return n.text()
		}
		return is("Satisfies") + "(" + strconv.Quote(describe(n.args()[0], takes)) + ", " + n.args()[0].text() + ")"
	case "FunctionalOptions":
		n.block(m, "is.Options compares options by their effect alone, and FunctionalOptions by their funcs too")
		return n.text()
	}
	return is("Any")
}

func (c *converter) sameType(m *core.Mock, n, sample node) string {
	t := types.Default(sample.typ())
	name, isKnown := reflectName(t)
	if isKnown && isOnlyOfItsName(t) && !n.file.HasEffect(sample.expr()) {
		n.file.Drop(sample.Node())
		return n.file.Is("OfType", n.pos()) + "[" + n.file.Type(m, t, n.pos()) + "]()"
	}
	if isKnown && !types.IsInterface(t) && !n.file.HasEffect(sample.expr()) {
		n.file.Drop(sample.Node())
		return n.file.Is("TypeNamed", n.pos()) + "(" + strconv.Quote(name) + ")"
	}
	return n.file.Is("TypeNamed", n.pos()) + "(" + n.file.Imported("fmt", "fmt", "Sprintf", n.pos()) + `("%T", ` + sample.text() + "))"
}

// isOnlyOfItsName reports whether is.OfType of a type accepts no other.
func isOnlyOfItsName(t types.Type) bool {
	switch types.Unalias(typecheck.Pointee(t)).(type) {
	case *types.Basic, *types.Named:
		return !types.IsInterface(t)
	}
	return false
}

// predicateParam returns what the func of a MatchedBy takes.
func predicateParam(matchedBy node) (types.Type, bool) {
	fn, ok := matchedBy.args()[0].typ().Underlying().(*types.Signature)
	if !ok || fn.Params().Len() != 1 {
		return nil, false
	}
	return fn.Params().At(0).Type(), true
}

// describe returns the words for a predicate that follow "want" in a message.
func describe(fn node, takes types.Type) string {
	const longest = 60
	if name := rewrite.NameOf(fn.expr()); name != nil {
		return "one that " + name.Name + " accepts"
	}
	if literal, ok := fn.Node().(*ast.FuncLit); ok && len(literal.Body.List) == 1 {
		statement, ok := literal.Body.List[0].(*ast.ReturnStmt)
		if ok && len(statement.Results) == 1 {
			condition := fn.file.Text(statement.Results[0])
			if condition == "true" {
				return "anything"
			}
			if len(condition) <= longest && !strings.ContainsAny(condition, "\n\"`\\") {
				return condition
			}
		}
	}
	if types.IsInterface(takes) {
		return "a matching value"
	}
	return "a matching " + types.TypeString(takes, (*types.Package).Name)
}

// typeNamedIn returns the type of a name such as "string" or "*model.Span", if the file has it at hand.
func typeNamedIn(n node) types.Type {
	full, _ := n.stringConstant()
	name, isPointer := strings.CutPrefix(full, "*")
	qualifier, name, isQualified := strings.Cut(name, ".")
	var found []types.Object
	if !isQualified {
		found = append(found, types.Universe.Lookup(qualifier))
	}
	for _, pkg := range append(n.file.Pkg.Imports(), n.file.Pkg.Package) {
		isAtHand := pkg == n.file.Pkg.Package || slices.Contains(n.file.ImportPaths(), pkg.Path()) && ast.IsExported(name)
		if isQualified && isAtHand && pkg.Name() == qualifier {
			found = append(found, pkg.Scope().Lookup(name))
		}
	}
	if len(found) != 1 {
		return nil
	}
	typeName, ok := found[0].(*types.TypeName)
	if !ok {
		return nil
	}
	t := typeName.Type()
	if isPointer {
		t = types.NewPointer(t)
	}
	if own, ok := reflectName(t); !ok || own != full || !isOnlyOfItsName(t) {
		return nil
	}
	return t
}

// reflectName returns a type as package reflect prints it, if it is of a simple form.
func reflectName(t types.Type) (string, bool) {
	compound := func(prefix string, element types.Type) (string, bool) {
		name, ok := reflectName(element)
		return prefix + name, ok
	}
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name(), t.Info()&types.IsUntyped == 0 // a byte is a uint8
	case *types.Named:
		return types.TypeString(t, (*types.Package).Name), t.TypeParams().Len() == 0
	case *types.Pointer:
		return compound("*", t.Elem())
	case *types.Slice:
		return compound("[]", t.Elem())
	case *types.Array:
		return compound(fmt.Sprintf("[%d]", t.Len()), t.Elem())
	case *types.Map:
		key, isKeyKnown := reflectName(t.Key())
		name, ok := compound("map["+key+"]", t.Elem())
		return name, ok && isKeyKnown
	case *types.Interface:
		return "interface {}", t.Empty()
	}
	return "", false
}
