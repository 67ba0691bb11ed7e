package reshape

import (
	"fmt"
	"go/ast"
	"go/types"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/signature"
)

// convert returns the text of an old value for the new position i.
func (u *use) convert(value ast.Expr, v valueList, i int) (string, error) {
	want, fit := v.types[i], v.Fits[i]
	got := u.Pkg.Standalone(value)
	switch {
	case v.takesMatchers && isMatcher(got.Type):
		return u.convertMatcher(value, v, i)
	case fit == signature.Same:
		return u.keep(value, v, i)
	case !typecheck.IsValid(got.Type) || rewrite.HasInvalid(want):
		return "", fmt.Errorf("%w, and %w", retyped(v.side, i), rewrite.ErrUnknownType)
	case hasType(got, want, fit):
		return u.keep(value, v, i)
	case fit == signature.ToPointer:
		return u.addressOf(value, v, typecheck.Pointee(want))
	case fit == signature.FromPointer:
		return u.valueAt(value, v, want)
	case fit == signature.Number:
		return u.convertNumber(value, v, i)
	}
	return "", retyped(v.side, i)
}

// hasType reports whether a value needs no change for a position with a new type. A constant fits
// many types by accident: 5 meant seconds as an int, and means nanoseconds as a time.Duration.
func hasType(got types.TypeAndValue, want types.Type, fit signature.Fit) bool {
	if got.IsNil() {
		return fit == signature.Retyped && isAssignable(got.Type, want)
	}
	return !isUntyped(got.Type) && isAssignable(got.Type, want)
}

// keep returns a value as it is. Match does not type its values as With does, so there it is told.
func (u *use) keep(value ast.Expr, v valueList, i int) (string, error) {
	text, got, want := u.Text(value), u.Pkg.Standalone(value), v.types[i]
	changesType := isUntyped(got.Type) && !sameType(types.Default(got.Type), want)
	switch {
	case !v.needsTypes || got.IsNil():
	case hasMatchMethod(got.Type) && !v.now[i].Type.IsContext():
		return "", fmt.Errorf("the value of %s would be taken for a matcher", describe(v.now[i]))
	case isInterface(want) && isTemplate(got.Type):
		// By itself, []any{"a"} would also match []string{"a"}.
		qualifier, err := u.Qualifier(u.hook.matchersPath(), "is", value.Pos())
		if err != nil {
			return "", err
		}
		name, err := u.Spell(got.Type, value.Pos())
		return qualifier + "OfType[" + name + "](" + text + ")", err
	case changesType && !isInterface(want):
		// Match adapts a constant by itself, so a type that the file cannot name can go unsaid.
		if name, err := u.Spell(want, value.Pos()); err == nil {
			return name + "(" + text + ")", nil
		}
	}
	return text, nil
}

// mayFit reports whether a value can stand in a place of a type. What is not known may.
func (u *use) mayFit(value ast.Expr, want types.Type, takesMatchers bool) bool {
	got := u.Pkg.Standalone(value)
	switch {
	case !typecheck.IsValid(got.Type), !typecheck.IsValid(want):
		return true
	case takesMatchers && isMatcher(got.Type):
		return true
	}
	return isAssignable(got.Type, want)
}

func isAssignable(got, want types.Type) bool {
	return sameType(got, want) || types.AssignableTo(got, want)
}

func isUntyped(t types.Type) bool {
	basic, ok := t.(*types.Basic)
	return ok && basic.Info()&types.IsUntyped != 0
}

func isEmptyInterface(t types.Type) bool {
	iface, ok := t.Underlying().(*types.Interface)
	return ok && isInterface(t) && iface.Empty()
}
