package reshape

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/signature"
)

// The matchers of package is that mean the same for a near type. The first kind sees through
// pointers. The second does too, and compares numbers of any two types.
var (
	pointerMatchers = []string{"Fields", "HasPrefix", "HasSuffix", "Regexp"}
	numberMatchers  = []string{"Less", "Greater", "AtLeast", "AtMost", "Between", "CloseTo"}
)

// convertMatcher returns the text of a matcher for the new position i.
func (u *use) convertMatcher(matcher ast.Expr, v valueList, i int) (string, error) {
	name, fit := u.matcherName(matcher), v.Fits[i]
	call, _ := matcher.(*ast.CallExpr)
	var err error
	switch {
	case fit == signature.Same, name == "Any":
	case fit != signature.Retyped && slices.Contains(numberMatchers, name):
	case changesPointer(fit) && slices.Contains(pointerMatchers, name):
	case call == nil || call.Ellipsis.IsValid():
		err = u.misfit(v, i)
	case name == "Eq", name == "DeepEqual", name == "AllOf", name == "AnyOf":
		err = u.convertOperands(call, v, i, name == "DeepEqual")
	case name == "Satisfies":
		err = u.convertPredicate(call, v, i)
	case name == "OfType":
		err = u.convertOfType(call, v, i)
	default:
		err = u.misfit(v, i)
	}
	return u.Text(matcher), err
}

func (u *use) misfit(v valueList, i int) error {
	u.isAmbiguous = true
	return fmt.Errorf("%w, which its matcher may not fit", retyped(v.side, i))
}

func changesPointer(fit signature.Fit) bool {
	return fit == signature.ToPointer || fit == signature.FromPointer
}

// convertOperands converts the values in a matcher that compares the argument itself with them.
func (u *use) convertOperands(call *ast.CallExpr, v valueList, i int, needsTypes bool) error {
	v.needsTypes = v.needsTypes || needsTypes
	for _, operand := range call.Args {
		text, err := u.convert(operand, v, i)
		if err != nil {
			return err
		}
		u.replace(operand, text)
	}
	return nil
}

// convertPredicate rewrites the func in is.Satisfies("an admin", func(user User) bool {…}).
func (u *use) convertPredicate(call *ast.CallExpr, v valueList, i int) error {
	last := call.Args[len(call.Args)-1]
	sig := signatureOf(u.Pkg.TypeOf(last))
	if sig == nil || sig.Params().Len() != 1 {
		return u.misfit(v, i)
	}
	taken := sig.Params().At(0).Type()
	if sameType(taken, v.types[i]) {
		return nil
	}
	literal, isLiteral := last.(*ast.FuncLit)
	_, hasTypeArgument := call.Fun.(*ast.IndexExpr)
	if !isLiteral || hasTypeArgument || !v.wasType(i, taken) {
		return u.misfit(v, i)
	}
	return u.followParams(function{typ: literal.Type, body: literal.Body}, v.only(i))
}

// convertOfType rewrites is.OfType[User](), which took any argument of the old type.
func (u *use) convertOfType(call *ast.CallExpr, v valueList, i int) error {
	instance, _ := call.Fun.(*ast.IndexExpr)
	if instance == nil {
		return u.misfit(v, i)
	}
	taken := u.Pkg.TypeOf(instance.Index)
	if sameType(taken, v.types[i]) {
		return nil
	}
	if !v.wasType(i, taken) {
		return u.misfit(v, i)
	}
	text, err := u.Spell(v.types[i], call.Pos())
	if err != nil {
		return err
	}
	u.replace(instance.Index, text)
	return u.convertOperands(call, v, i, false)
}

// matcherName returns Any for is.Any, Fields for is.Fields{…} and Len for is.Len(3). It returns ""
// for what package is does not name.
func (u *use) matcherName(value ast.Expr) string {
	switch outer := value.(type) {
	case *ast.CompositeLit:
		value = outer.Type
	case *ast.CallExpr:
		value = outer.Fun
	}
	obj := u.Pkg.Uses[rewrite.NameOf(value)]
	if u.hook.target == nil || obj == nil || obj.Pkg() == nil {
		return ""
	}
	if obj.Pkg().Path() != u.hook.matchersPath() {
		return ""
	}
	return obj.Name()
}

// isWildcard reports whether the values of a position accept any argument.
func (u *use) isWildcard(values []ast.Expr) bool {
	if len(values) != 1 {
		return false
	}
	name := u.matcherName(values[0])
	return name == "Any" || name == "AnyContext"
}

// captures reports whether a value has is.Capture in it.
func (u *use) captures(value ast.Expr) bool {
	for n := range ast.Preorder(value) {
		if call, ok := n.(*ast.CallExpr); ok && u.matcherName(call) == "Capture" {
			return true
		}
	}
	return false
}

// isMatcher reports whether Match may take a value of a type for something other than itself.
func isMatcher(t types.Type) bool {
	if !typecheck.IsValid(t) {
		return false
	}
	return isTemplate(t) || isEmptyInterface(t) || hasMatchMethod(t)
}

// isTemplate reports whether Match takes a value of a type for a list or a map of any type.
func isTemplate(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Slice:
		return isEmptyInterface(t.Elem())
	case *types.Map:
		return types.Identical(t.Key(), types.Typ[types.String]) && isEmptyInterface(t.Elem())
	}
	return false
}

func hasMatchMethod(t types.Type) bool {
	for method := range types.NewMethodSet(t).Methods() {
		sig := signatureOf(method.Type())
		takesAny := sig.Params().Len() == 1 && isEmptyInterface(sig.Params().At(0).Type())
		if strings.HasPrefix(method.Obj().Name(), "Match") && takesAny {
			return true
		}
	}
	return false
}
