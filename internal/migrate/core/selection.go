package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// Want is what a rule wants of one argument.
type Want struct {
	// Value is the text for With. It is empty if the want needs Match.
	Value string
	// Matcher is the text for Match.
	Matcher string
	// IsAny is set if every argument fits.
	IsAny bool
	// Spreads is set if it stands for all the variadic arguments together, as a slice.
	Spreads bool
	// Node is the old argument, whose comments and line break it keeps.
	Node ast.Expr
}

// ParamType returns the type of a call's argument i: for a variadic one, that of an element.
func ParamType(signature *types.Signature, i int) types.Type {
	last := signature.Params().Len() - 1
	if signature.Variadic() && i >= last {
		return signature.Params().At(last).Type().Underlying().(*types.Slice).Elem()
	}
	return signature.Params().At(i).Type()
}

// WantAny returns the want that every value of a parameter fits.
func (f *File) WantAny(node ast.Expr, param types.Type) Want {
	want := Want{Matcher: f.Is("Any", node.Pos()), IsAny: true, Node: node}
	if IsNamed(param, "context", "Context") {
		want.Value = f.Is("AnyContext", node.Pos())
	}
	return want
}

// WantNone returns the want that no value fits, for one that could never match under the old mock.
func (f *File) WantNone(at token.Pos) Want {
	return Want{Matcher: f.Is("Not", at) + "(" + f.Is("Any", at) + ")"}
}

// WantEqual returns the want for an argument that gomock or testify would compare by reflect.DeepEqual.
// That is the plain value wherever the stubs' own equality comes to the same. It reports false if
// the value's type can never be the argument's, as with 5 for an int64.
//
// A value of interface type may turn out to be a matcher when the test runs, and then works as one.
func (f *File) WantEqual(node ast.Expr, param types.Type) (Want, bool) {
	text := f.Text(node)
	given := f.Pkg.Standalone(node)
	if given.IsNil() {
		want := Want{Value: text, Matcher: f.Is("Nil", node.Pos()), Node: node}
		if types.IsInterface(param) && !isError(param) {
			want.Value = "" // a nil pointer in it counts too
		}
		return want, CanBeNil(param)
	}
	t := types.Default(given.Type)
	isAssignable := types.AssignableTo(t, param)
	if !isAssignable && !types.IsInterface(t) {
		return Want{Matcher: text, Node: node}, false
	}
	want := Want{Matcher: f.Is("DeepEqual", node.Pos()) + "(" + text + ")", Node: node}
	if isAssignable && f.ComparesAlike(node) {
		want.Value = text
		// In Match, a []any or a map[string]any stands for a list or map of any type.
		if !types.IsInterface(param) || !holdsAny(t) {
			want.Matcher = text
		}
	}
	return want, true
}

func holdsAny(t types.Type) bool {
	collection, ok := t.Underlying().(interface{ Elem() types.Type })
	return ok && types.IsInterface(collection.Elem())
}

// Selection returns the link that selects calls: ".With(…)", ".Match(…)", or "" for all calls. The
// wants are one for each argument of a call. list is the old call, whose layout is kept.
func (f *File) Selection(signature *types.Signature, wants []Want, list *ast.CallExpr) string {
	fixed := FixedParams(signature)
	rest := wants[min(fixed, len(wants)):]
	restIsSpread := len(rest) == 1 && rest[0].Spreads
	coversAllCalls := !signature.Variadic() || restIsSpread
	if coversAllCalls && !slices.ContainsFunc(wants, func(w Want) bool { return !w.IsAny }) {
		return ""
	}

	field := "With"
	if slices.ContainsFunc(wants, func(w Want) bool { return w.Value == "" }) {
		field = "Match"
	}
	items := make([]rewrite.Item, len(wants))
	for i, want := range wants {
		items[i] = rewrite.Item{Text: want.Value, From: slices.Index(list.Args, want.Node)}
		if field == "Match" {
			items[i].Text = want.Matcher
		}
	}
	last := len(items) - 1
	switch {
	case restIsSpread && field == "With":
		items[last].Text += "..."
	case len(rest) > 0 && !restIsSpread && field == "Match":
		items[fixed].Text = "[]any{" + items[fixed].Text
		items[last].Text += "}"
	}
	return "." + field + "(" + f.Args(list, items) + ")"
}

// Args returns the text between a call's parentheses with other arguments, in the old layout.
func (f *File) Args(call *ast.CallExpr, items []rewrite.Item) string {
	list := rewrite.List{Span: rewrite.Span{Start: call.Lparen + 1, End: call.Rparen}}
	for _, arg := range call.Args {
		list.Items = append(list.Items, rewrite.Span{Start: arg.Pos(), End: arg.End()})
	}
	if call.Ellipsis.IsValid() {
		list.Items[len(list.Items)-1].End = call.Ellipsis + token.Pos(len("..."))
	}
	return f.Relist(list, items)
}

// Result returns a value that was passed as an `any`, for a result of a typed Return. It reports
// false if the value's type can never be the result's.
func (f *File) Result(m *Mock, node ast.Expr, result types.Type) (string, bool) {
	text := f.Text(node)
	given := f.Pkg.Standalone(node)
	if given.IsNil() {
		return text, CanBeNil(result)
	}
	t := types.Default(given.Type)
	switch {
	case types.AssignableTo(t, result):
		return text, true
	case !types.IsInterface(t):
		return text, false
	}
	spelled := f.Type(m, result, node.Pos())
	assertion := Operand(node, text) + ".(" + spelled + ")"
	if !CanBeNil(result) {
		return assertion, true
	}
	// An assertion alone would panic on nil.
	name := f.FreeName("v", node.Pos(), node)
	return "func() " + spelled + " { " + name + ", _ := " + assertion + "; return " + name + " }()", true
}

// Operand returns the text of an expression, in parentheses if a selector or a call after it would bind to less.
func Operand(node ast.Expr, text string) string {
	switch node.(type) {
	case *ast.BinaryExpr, *ast.UnaryExpr, *ast.StarExpr:
		return "(" + text + ")"
	}
	return text
}

// IsNamed reports whether a type is the one that a package declares under a name.
func IsNamed(t types.Type, importPath, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Name() == name && PackageOf(named.Obj()) == importPath
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

// CanBeNil reports whether nil is a value of a type.
func CanBeNil(t types.Type) bool { return types.AssignableTo(types.Typ[types.UntypedNil], t) }

// HasMapParam reports whether a method of a mock takes a map. A stub would copy that to record
// it, which can collide with a writer under the caller's lock; stub.NoCopy prevents it.
func (p *Package) HasMapParam(t types.Type) bool {
	return slices.ContainsFunc(p.MockOf(t).Methods, func(method string) bool {
		return slices.ContainsFunc(slices.Collect(p.Signature(t, method).Params().Variables()), func(param *types.Var) bool {
			return strings.HasPrefix(param.Type().Underlying().String(), "map[")
		})
	})
}
