package testify

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// selected returns the hook of a method with the link that selects its calls. If testify could
// never have matched a call, the link selects none either, and whyNever says why.
func (c *converter) selected(sel selection, method string) (text, whyNever string) {
	if sel.start.call().Ellipsis.IsValid() {
		sel.start.block(sel.mock, "the arguments are in a slice, so it is not known which are matchers: pass them one by one")
		return "", ""
	}
	w := wanter{converter: c, selection: sel, file: sel.start.file, signature: c.signature(sel, method)}
	if rewrite.HasInvalid(w.signature) {
		sel.start.block(sel.mock, "errors in the code hide a type of %s", method)
		return "", ""
	}
	wants := w.wants(passingIn(sel, method))
	link := w.file.Selection(w.signature, wants, sel.start.call())
	if link == "" {
		for _, arg := range sel.args {
			w.file.Drop(arg.Node())
		}
	}
	receiver := core.Operand(sel.receiver.expr(), sel.receiver.text())
	if inner, _ := sel.start.method(); c.chainAt[inner.Node()] == nil {
		receiver += dot(sel.start)
	} else {
		receiver += "."
	}
	return receiver + sel.mock.Hook(method) + "()" + link, w.whyNever
}

// wanter turns testify's list of arguments into wants. testify compares the list with that of the
// call place by place. Where the call has no argument, mock.Anything still matches.
type wanter struct {
	*converter
	selection
	file      *core.File
	signature *types.Signature
	whyNever  string
}

func (w *wanter) wants(passed passing) []core.Want {
	params := w.signature.Params()
	fixed := core.FixedParams(w.signature)
	var wants []core.Want
	for i := range fixed {
		if i < len(w.args) {
			wants = append(wants, w.want(w.args[i], params.At(i).Type()))
		} else {
			wants = append(wants, w.never("it lacks an argument"))
		}
	}
	rest := w.args[min(fixed, len(w.args)):]
	if w.signature.Variadic() && passed == unrolled {
		return append(wants, w.unrolled(rest)...)
	}
	if w.signature.Variadic() {
		wants = append(wants, w.slice(rest, passed)...)
		rest = rest[min(1, len(rest)):]
	}
	for _, extra := range rest {
		if !w.isAnything(extra) {
			w.refuseExtra(extra, wants)
		}
		w.drop(w.mock, extra)
	}
	return wants
}

func (w *wanter) refuseExtra(extra node, wants []core.Want) {
	if len(wants) == 0 {
		extra.block(w.mock, "the method has no parameter for this argument")
		return
	}
	last := &wants[len(wants)-1]
	if last.Node != nil {
		w.file.Drop(last.Node)
	}
	spreads := last.Spreads
	*last = w.never("it has too many arguments")
	last.Spreads = spreads
}

// never returns the want that nothing fits.
func (w *wanter) never(format string, args ...any) core.Want {
	if w.whyNever == "" {
		w.whyNever = fmt.Sprintf(format, args...)
	}
	return w.file.WantNone(w.start.pos())
}

// is returns a matcher, called with some arguments if there are any.
func (w *wanter) is(name string, args ...string) string {
	text := w.file.Is(name, w.start.pos())
	if len(args) == 0 {
		return text
	}
	return text + "(" + strings.Join(args, ", ") + ")"
}

// unrolled returns the wants for variadic arguments that testify gets one by one.
func (w *wanter) unrolled(args []node) []core.Want {
	element := core.ParamType(w.signature, w.signature.Params().Len())
	needed := len(args)
	for needed > 0 && w.isAnything(args[needed-1]) {
		needed--
	}
	var wants []core.Want
	for _, arg := range args {
		wants = append(wants, w.want(arg, element))
	}
	if needed > 0 && w.mayBeAnything(args[needed-1]) {
		args[needed-1].block(w.mock, "this is mock.Anything in some cases only, which also matches a missing argument")
	}
	if needed == len(args) {
		return wants
	}
	if needed == 0 {
		w.drop(w.mock, args...)
		return []core.Want{{Matcher: w.is("Len", w.is("AtMost", fmt.Sprint(len(args)))), Spreads: true, Node: args[0].expr()}}
	}
	var lists, elements []string
	for i, want := range wants {
		if i < needed && args[i].libraryFunc() == "" && !w.isStable(args[i]) {
			args[i].block(w.mock, "this value would be worked out several times: put it in a variable of its own")
		}
		elements = append(elements, want.Matcher)
		if len(elements) >= needed {
			lists = append(lists, "[]any{"+strings.Join(elements, ", ")+"}")
		}
	}
	return []core.Want{{Matcher: w.is("AnyOf", lists...), Spreads: true, Node: args[0].expr()}}
}

// slice returns the wants for variadic arguments that testify gets as one slice.
func (w *wanter) slice(args []node, passed passing) []core.Want {
	if len(args) == 0 && passed == sliceIfAny {
		return nil
	}
	if len(args) == 0 {
		want := w.never("it lacks the slice of variadic arguments")
		want.Spreads = true
		return []core.Want{want}
	}
	arg := args[0]
	param := w.signature.Params().At(w.signature.Params().Len() - 1).Type()
	if wants, ok := w.elements(arg, param); ok {
		return wants
	}
	want := w.want(arg, param)
	want.Spreads = true
	if passed == sliceAlways || want.Node == nil {
		return []core.Want{want}
	}
	if w.isAnything(arg) || w.hasElements(arg) {
		return []core.Want{want}
	}
	if w.mayBeAnything(arg) {
		arg.block(w.mock, "this is mock.Anything in some cases only, which also matches a missing argument")
	}
	// With no variadic arguments testify gets no slice, which only mock.Anything matches.
	notEmpty := w.is("Not", w.is("Empty"))
	if want.IsAny {
		return []core.Want{{Matcher: notEmpty, Spreads: true, Node: want.Node}}
	}
	return []core.Want{{Matcher: w.is("AllOf", notEmpty, want.Matcher), Spreads: true, Node: want.Node}}
}

// hasElements reports whether a slice always comes from a literal that is not empty.
func (w *wanter) hasElements(slice node) bool {
	sources := w.sources(slice)
	return len(sources) > 0 && !slices.ContainsFunc(sources, func(source node) bool {
		literal, ok := source.Node().(*ast.CompositeLit)
		return !ok || len(literal.Elts) == 0
	})
}

// elements returns a want for each element of a literal such as []any{"a", 7}.
func (w *wanter) elements(arg node, param types.Type) ([]core.Want, bool) {
	literal, ok := arg.Node().(*ast.CompositeLit)
	if !ok || len(literal.Elts) == 0 || !types.Identical(arg.typ(), param) {
		return nil, false
	}
	var wants []core.Want
	for _, element := range literal.Elts {
		inner, isLiteral := element.(*ast.CompositeLit)
		_, hasKey := element.(*ast.KeyValueExpr)
		lacksType := isLiteral && inner.Type == nil
		if hasKey || lacksType || w.file.Pkg.Standalone(element).IsNil() {
			return nil, false
		}
		want, ok := w.file.WantEqual(element, param.(*types.Slice).Elem())
		if !ok {
			return nil, false
		}
		wants = append(wants, want)
	}
	return wants, true
}

// want returns what an argument of On wants of a parameter.
func (w *wanter) want(arg node, param types.Type) core.Want {
	if w.isAnything(arg) {
		w.file.Drop(arg.Node())
		return w.file.WantAny(arg.expr(), param)
	}
	want, fits := w.wantOf(arg, param)
	if fits {
		return want
	}
	w.drop(w.mock, arg)
	name := types.TypeString(param, (*types.Package).Name)
	return w.never("argument %d does not have the type %s", slices.Index(w.args, arg)+1, name)
}

func (w *wanter) wantOf(arg node, param types.Type) (want core.Want, fits bool) {
	switch arg.libraryFunc() {
	case "AnythingOfType":
		return w.ofTypeNamed(arg, param)
	case "IsType":
		if sample := arg.args()[0]; !types.IsInterface(param) && !types.IsInterface(sample.typ()) {
			w.drop(w.mock, sample)
			return w.file.WantAny(arg.expr(), param), types.Identical(types.Default(sample.typ()), param)
		}
	case "MatchedBy":
		if takes, ok := predicateParam(arg); ok && !mayBePassed(param, takes) {
			return want, false
		}
	}
	if w.mayBeMatcher(arg) {
		return core.Want{Matcher: w.matcherOrValue(arg), Node: arg.expr()}, true
	}
	if w.file.Pkg.Standalone(arg.expr()).IsNil() {
		// A nil pointer or slice is not equal to a plain nil.
		return core.Want{Value: "nil", Matcher: w.is("DeepEqual", "nil"), Node: arg.expr()}, types.IsInterface(param)
	}
	want, fits = w.file.WantEqual(arg.expr(), param)
	return want, fits && passesAssertion(arg, param)
}

func mayBePassed(param, to types.Type) bool {
	if types.AssignableTo(param, to) {
		return true
	}
	return types.IsInterface(param) && (types.IsInterface(to) || types.AssignableTo(to, param))
}

// matcherOrValue keeps testify's equality for a variable that holds a matcher in some cases only.
func (w *wanter) matcherOrValue(arg node) string {
	if slices.ContainsFunc(w.sources(arg), func(source node) bool { return !isMatcher(source) }) {
		return w.is("DeepEqual", arg.text())
	}
	return arg.text()
}

// ofTypeNamed drops an AnythingOfType that says no more than the parameter's type does.
func (w *wanter) ofTypeNamed(arg node, param types.Type) (core.Want, bool) {
	wanted, isConstant := arg.args()[0].stringConstant()
	name, isKnown := reflectName(param)
	if !isConstant || !isKnown || types.IsInterface(param) {
		return core.Want{Matcher: arg.text(), Node: arg.expr()}, true
	}
	named, isNamed := types.Unalias(param).(*types.Named)
	w.file.Drop(arg.Node())
	return w.file.WantAny(arg.expr(), param), wanted == name || isNamed && wanted == named.Obj().Name()
}
