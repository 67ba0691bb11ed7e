package gomock

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// wants translates the arguments of a recorder's method.
func (w ruleWriter) wants(call *ast.CallExpr) ([]core.Want, bool) {
	f, params := w.file, w.signature.Params()
	if len(call.Args) == 1 && core.IsTuple(f.Pkg.TypeOf(call.Args[0])) {
		w.block(call.Args[0], "the arguments are the results of one call")
		return nil, false
	}
	wants := make([]core.Want, len(call.Args))
	for i, arg := range call.Args {
		isOnlyVariadic := w.signature.Variadic() && i == params.Len()-1 && len(call.Args) == params.Len()
		ok := true
		switch {
		case isOnlyVariadic && call.Ellipsis.IsValid():
			// A []any matches element by element, and those may be matchers.
			wants[i] = core.Want{Matcher: w.deepEqual(f, arg, f.Is("AllOf", arg.Pos())+"("+f.Text(arg)+")"), Spreads: true, Node: arg}
		case isOnlyVariadic:
			wants[i], ok = w.variadicWant(arg, params.At(i).Type())
		default:
			wants[i], ok = w.want(f, w.mock, arg, core.ParamType(w.signature, i))
		}
		if !ok {
			wants[i] = w.wantNone(arg, i)
		}
	}
	return wants, true
}

// wantNone stands for a value whose type can never be that of argument i, such as 7 for an int64.
func (w ruleWriter) wantNone(arg ast.Expr, i int) core.Want {
	f, param := w.file, types.TypeString(core.ParamType(w.signature, i), (*types.Package).Name)
	value := arg
	if call, ok := arg.(*ast.CallExpr); ok && gomockFunc(f, call) == "Eq" {
		value = call.Args[0]
	}
	if f.HasEffect(value) {
		w.block(arg, "this value can never equal the argument, whose type is %s", param)
	}
	f.Drop(arg)
	f.Explain(arg.Pos(), fmt.Sprintf("This rule matched no call under gomock either: argument %d does not have the type %s.", i+1, param))
	want := f.WantNone(arg.Pos())
	want.Node = arg
	return want
}

// variadicWant translates a lone want for a variadic parameter. gomock tries it on the first
// argument, and then on all of them as a slice.
func (w ruleWriter) variadicWant(arg ast.Expr, slice types.Type) (core.Want, bool) {
	f, elem := w.file, slice.Underlying().(*types.Slice).Elem()
	value := arg
	if call, ok := ast.Unparen(arg).(*ast.CallExpr); ok && gomockFunc(f, call) == "Eq" {
		value = call.Args[0]
	}
	given := f.Pkg.Standalone(value)
	name := gomockFunc(f, value)
	isSliceValue := name == "" && !given.IsNil() && types.AssignableTo(given.Type, slice)
	isForSlice := name == "Any" || name == "InAnyOrder" || isSliceValue
	switch {
	case isForSlice:
		want, ok := w.want(f, w.mock, arg, slice)
		want.Spreads = true
		return want, ok
	case !given.IsNil() && !isMatcher(given.Type) && !core.IsAny(given.Type):
		return w.want(f, w.mock, arg, elem)
	}
	// Under OfType[any], a matcher that cannot fit the one or the other just does not match.
	want, ok := w.want(f, w.mock, arg, types.Universe.Lookup("any").Type())
	either := f.Is("OfType", arg.Pos()) + "[any](" + want.Matcher + ")"
	if name == "" && isMatcher(given.Type) && w.keepsOwnForm(given.Type) {
		either = want.Matcher
	}
	if f.HasEffect(arg) && name == "" {
		variable, hasPlace := w.hoist(f, w.top, "matcher", either)
		if hasPlace {
			either = variable
		}
	}
	return core.Want{Matcher: f.Is("AnyOf", arg.Pos()) + "([]any{" + either + "}, " + either + ")", Spreads: true, Node: arg}, ok
}

// keepsOwnForm reports whether a matcher's type shows that it is one of the project's own.
func (w ruleWriter) keepsOwnForm(matcher types.Type) bool {
	return !types.IsInterface(matcher) || w.keepsMatchers
}

func isMatcher(t types.Type) bool {
	methods := types.NewMethodSet(t)
	return methods.Lookup(nil, "Matches") != nil && methods.Lookup(nil, "String") != nil
}

// want translates a value or a matcher for an argument of a type, which is nil if it is not known.
func (t *translation) want(f *core.File, m *core.Mock, arg ast.Expr, param types.Type) (core.Want, bool) {
	if param == nil {
		param = types.Universe.Lookup("any").Type()
	}
	call, _ := ast.Unparen(arg).(*ast.CallExpr)
	name := gomockFunc(f, ast.Unparen(arg))
	wantsNotNil := name == "Not" && isNilMatcher(f, call.Args[0])
	switch {
	case name == "Any", wantsNotNil && !core.CanBeNil(param):
		return f.WantAny(arg, param), true
	case name == "Eq":
		want, ok := f.WantEqual(call.Args[0], param)
		want.Node = arg
		return want, ok
	case name != "":
		if text, ok := t.matcher(f, m, call, param); ok {
			return core.Want{Matcher: text, Node: arg}, true
		}
	case !isMatcher(f.Pkg.TypeOf(arg)):
		return f.WantEqual(arg, param)
	}
	return core.Want{Matcher: f.Text(arg), Node: arg}, true
}

func isNilMatcher(f *core.File, expr ast.Expr) bool {
	return f.Pkg.Types[expr].IsNil() || gomockFunc(f, expr) == "Nil"
}

func (t *translation) deepEqual(f *core.File, at ast.Node, text string) string {
	return f.Is("DeepEqual", at.Pos()) + "(" + text + ")"
}

// matcher translates a call of one of gomock's matchers. It reports false for one that has no
// equal, which works on a stub as it is. The mock and the parameter are nil outside a rule.
func (t *translation) matcher(f *core.File, m *core.Mock, call *ast.CallExpr, param types.Type) (string, bool) {
	is := func(name string, args ...string) string {
		if len(args) == 0 {
			return f.Is(name, call.Pos())
		}
		return f.Is(name, call.Pos()) + "(" + strings.Join(args, ", ") + ")"
	}
	name := gomockFunc(f, call)
	if call.Ellipsis.IsValid() {
		return "", false
	}
	switch name {
	case "Any", "Nil":
		return is(name), true
	case "Eq":
		return is("DeepEqual", f.Text(call.Args[0])), true
	case "Len":
		return is("Len", f.Text(call.Args[0])), true
	case "Not", "All", "AnyOf":
		var parts []string
		for _, arg := range call.Args {
			want, ok := t.want(f, m, arg, param)
			if !ok {
				return "", false
			}
			parts = append(parts, want.Matcher)
		}
		return is(strings.Replace(name, "All", "AllOf", 1), parts...), len(parts) > 0
	case "InAnyOrder":
		list := f.Text(call.Args[0])
		if slice, ok := f.Pkg.TypeOf(call.Args[0]).(*types.Slice); ok && core.IsAny(slice.Elem()) {
			list += "..."
		}
		if param != nil && types.Identical(f.Pkg.TypeOf(call.Args[0]), param) && f.ComparesAlike(call.Args[0]) {
			return is("Unordered", list), true
		}
		return is("DeepEqual", is("Unordered", list)), true
	case "Regex":
		regexp := is("Regexp", f.Text(call.Args[0]))
		if param != nil && !types.IsInterface(param) {
			return regexp, true
		}
		return is("AllOf", is("AnyOf", is("OfType")+"[string]()", is("OfType")+"[[]byte]()"), regexp), true
	case "Cond":
		return t.condition(f, call, param)
	case "AssignableToTypeOf":
		return t.typeMatcher(f, call)
	case "WantFormatter", "GotFormatterAdapter":
		// They change only the words of a failure.
		want, ok := t.want(f, m, call.Args[1], param)
		f.Drop(call.Args[0])
		return want.Matcher, ok
	}
	return "", false
}

func (t *translation) condition(f *core.File, call *ast.CallExpr, param types.Type) (string, bool) {
	fn := call.Args[0]
	description := `"the condition"`
	if v := funcName(fn); v != "" {
		description = `"` + v + `"`
	}
	text := f.Is("Satisfies", call.Pos()) + "(" + description + ", " + f.Text(fn) + ")"
	taken := f.Pkg.TypeOf(fn).Underlying().(*types.Signature).Params().At(0).Type()
	isGeneric := f.Callee(call).(*types.Func).Signature().TypeParams().Len() > 0
	canBeAbsent := param == nil || types.IsInterface(param)
	if !isGeneric || !types.IsInterface(taken) || !canBeAbsent {
		return text, true
	}
	// Cond refuses a nil interface, without calling the func.
	spelled, err := f.Spell(taken, call.Pos())
	return f.Is("OfType", call.Pos()) + "[" + spelled + "](" + text + ")", err == nil
}

func funcName(fn ast.Expr) string {
	switch fn := fn.(type) {
	case *ast.Ident:
		return fn.Name
	case *ast.SelectorExpr:
		return fn.Sel.Name
	}
	return ""
}

func (t *translation) typeMatcher(f *core.File, call *ast.CallExpr) (string, bool) {
	sample := call.Args[0]
	wanted := types.Default(f.Pkg.Standalone(sample).Type)
	if core.IsNamed(wanted, "reflect", "Type") {
		wanted = reflectedType(f, sample)
	} else if types.IsInterface(wanted) {
		// The type is that of the value in it.
		name := f.Imported("reflect", "reflect", "TypeOf", call.Pos())
		return f.Is("TypeNamed", call.Pos()) + "(" + name + "(" + f.Text(sample) + ").String())", true
	}
	if wanted == nil {
		return "", false
	}
	spelled, err := f.Spell(wanted, call.Pos())
	if m := t.MockOf(wanted); t.Converts(m) {
		spelled, err = f.Type(m, wanted, call.Pos()), nil
	}
	if err != nil || f.HasEffect(sample) && !core.IsNamed(f.Pkg.TypeOf(sample), "reflect", "Type") {
		return "", false
	}
	f.Drop(sample)
	return f.Is("OfType", call.Pos()) + "[" + spelled + "]()", true
}

// reflectedType returns the T of reflect.TypeFor[T](), reflect.TypeOf(T{}) or reflect.TypeOf((*T)(nil)).Elem(), or nil.
func reflectedType(f *core.File, expr ast.Expr) types.Type {
	if v := variableOf(f, expr); v != nil {
		return onlyValue(f.Package, v, reflectedType)
	}
	call, ok := expr.(*ast.CallExpr)
	if !ok {
		return nil
	}
	callee := f.Callee(call)
	if callee == nil || callee.Pkg() == nil || callee.Pkg().Path() != "reflect" {
		return nil
	}
	switch callee.Name() {
	case "TypeOf":
		if t := types.Default(f.Pkg.Standalone(call.Args[0]).Type); !types.IsInterface(t) {
			return t
		}
	case "TypeFor":
		if instance, ok := call.Fun.(*ast.IndexExpr); ok {
			return f.Pkg.TypeOf(instance.Index)
		}
	case "Elem":
		if pointer, ok := reflectedType(f, call.Fun.(*ast.SelectorExpr).X).(*types.Pointer); ok {
			return pointer.Elem()
		}
	}
	return nil
}

// onlyValue applies read to the value of a variable that is assigned once, and else returns nil.
func onlyValue(p *core.Package, v *types.Var, read func(*core.File, ast.Expr) types.Type) types.Type {
	writes := slices.DeleteFunc(slices.Clone(p.Mentions(v)), func(m core.Mention) bool {
		_, isWritten := assigned(qualified(m.At))
		return !isWritten
	})
	if len(writes) != 1 {
		return nil
	}
	value, _ := assigned(qualified(writes[0].At))
	if value == nil || variableOf(writes[0].File, value) != nil {
		return nil
	}
	return read(writes[0].File, value)
}

// isRuleArgument reports whether a call of a matcher is an argument of a rule or of another matcher,
// which translates it knowing the parameter.
func (t *translation) isRuleArgument(f *core.File, at inspector.Cursor) bool {
	for parentEdge(at) == edge.ParenExpr_X {
		at = at.Parent()
	}
	if parentEdge(at) != edge.CallExpr_Args {
		return false
	}
	call := at.Parent().Node().(*ast.CallExpr)
	return gomockFunc(f, call) != "" || t.Owner(f.Callee(call)) != nil
}

// callsMatchers reports whether the tests call the methods of a gomock.Matcher, or embed it, as
// their own matchers may, or pass one to other code. The runtime's matchers could not stand in there.
func (t *translation) callsMatchers() bool {
	for _, f := range t.Files {
		for at := range f.Root.Preorder((*ast.Ident)(nil)) {
			obj := f.Pkg.Uses[at.Node().(*ast.Ident)]
			if takesMatcher(obj) && t.FileAt(obj.Pos()) == nil && !isGomock(obj) {
				return true
			}
			if !isGomock(obj) {
				continue
			}
			method, isMethod := obj.(*types.Func)
			isMethod = isMethod && method.Signature().Recv() != nil && isMatcherName(typecheck.TypeName(method.Signature().Recv().Type()))
			field, isField := qualified(at).Parent().Node().(*ast.Field)
			isEmbedded := isField && len(field.Names) == 0 && isInStruct(qualified(at).Parent())
			if isMethod || isEmbedded && obj.Name() == "Matcher" {
				return true
			}
		}
	}
	return false
}

func takesMatcher(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	if !ok {
		return false
	}
	for i := range fn.Signature().Params().Len() {
		if name := typecheck.TypeName(core.ParamType(fn.Signature(), i)); isMatcherName(name) && isGomock(name) {
			return true
		}
	}
	return false
}

func isMatcherName(name *types.TypeName) bool { return name != nil && name.Name() == "Matcher" }

func isInStruct(field inspector.Cursor) bool {
	return parentEdge(field.Parent()) == edge.StructType_Fields
}
