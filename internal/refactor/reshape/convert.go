package reshape

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"go/version"
	"slices"
	"strings"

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
		return u.keepMatcher(value, v.side, i)
	case fit == signature.Same:
		return u.keep(value, v, i)
	case !typecheck.IsValid(got.Type) || rewrite.HasInvalid(want):
		return "", fmt.Errorf("%w, and %w", retyped(v.side, i), rewrite.ErrUnknownType)
	case hasType(got, want, fit):
		return u.keep(value, v, i)
	case fit == signature.ToPointer:
		return u.addressOf(value, typecheck.Pointee(want))
	case fit == signature.FromPointer:
		return u.valueAt(value, want)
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
	switch {
	case !v.becomesMatch || got.IsNil():
	case hasMatchMethod(got.Type) && !v.now[i].Type.IsContext():
		return "", fmt.Errorf("the value of %s would be taken for a matcher", describe(v.now[i]))
	case isUntyped(got.Type) && !isInterface(want) && !sameType(types.Default(got.Type), want):
		// Match adapts a constant by itself, so a type that the file cannot name can go unsaid.
		if name, err := u.Spell(want, value.Pos()); err == nil {
			return name + "(" + text + ")", nil
		}
	}
	return text, nil
}

// keepMatcher accepts the matchers that mean the same for the new type.
func (u *use) keepMatcher(value ast.Expr, s side, i int) (string, error) {
	name := u.matcherName(value)
	changesPointer := s.Fits[i] == signature.ToPointer || s.Fits[i] == signature.FromPointer
	fitsBoth := name == "Any" || name == "Fields" && changesPointer
	if s.Fits[i] == signature.Same || fitsBoth {
		return u.Text(value), nil
	}
	u.isAmbiguous = true
	return "", fmt.Errorf("%w, which its matcher may not fit", retyped(s, i))
}

// matcherName returns Any for is.Any and Fields for is.Fields{…}, and "" for what package is does not name.
func (u *use) matcherName(value ast.Expr) string {
	if literal, ok := value.(*ast.CompositeLit); ok {
		value = literal.Type
	}
	obj := u.Pkg.Uses[rewrite.NameOf(value)]
	if obj == nil || obj.Pkg() == nil || obj.Pkg().Path() != u.hook.matchersPath() {
		return ""
	}
	return obj.Name()
}

// addressOf returns a pointer to a value of the type elem.
func (u *use) addressOf(value ast.Expr, elem types.Type) (string, error) {
	text, got := u.Text(value), u.Pkg.Standalone(value)
	if got.IsNil() {
		u.isAmbiguous = true
		return "", errors.New("a nil pointer is not a pointer to nil")
	}
	if !isAssignable(got.Type, elem) {
		return "", errFitsNeither
	}
	isExact := sameType(types.Default(got.Type), elem)
	if _, isLiteral := value.(*ast.CompositeLit); isLiteral && isExact {
		return "&" + text, nil
	}
	// A copy keeps the test's own variable from what the code under test does to the value.
	if u.mayCopyWithNew(value.Pos()) {
		if isExact {
			return "new(" + text + ")", nil
		}
		name, err := u.Spell(elem, value.Pos())
		return "new(" + name + "(" + text + "))", err
	}
	if star, ok := value.(*ast.StarExpr); ok && isExact {
		return u.Text(star.X), nil
	}
	if isExact && got.Addressable() && !u.isAssignedAgain(value) {
		return "&" + text, nil
	}
	name, err := u.Spell(elem, value.Pos())
	return "&[]" + name + "{" + text + "}[0]", err
}

// mayCopyWithNew reports whether the file's version of Go has new(value).
func (u *use) mayCopyWithNew(at token.Pos) bool {
	goVersion := u.Syntax().GoVersion
	if goVersion == "" && u.Folder.Module != nil {
		goVersion = u.Folder.Module.GoVersion
	}
	_, isBuiltin := u.Pkg.Lookup(u.File.File, "new", at).(*types.Builtin)
	return isBuiltin && version.Compare(goVersion, "go1.26") >= 0
}

// isAssignedAgain reports whether the variable that a value lies in may change after it is given.
func (u *use) isAssignedAgain(value ast.Expr) bool {
	v, ok := u.Pkg.Uses[rootOf(value)].(*types.Var)
	if !ok || typecheck.IsPackageLevel(v) {
		return !ok
	}
	return u.isWrittenTo(v, u.stack[0])
}

// isWrittenTo reports whether code assigns to a variable, or to a part of it.
func (u *use) isWrittenTo(v types.Object, code ast.Node) bool {
	isPart := func(expr ast.Expr) bool { return u.Pkg.Uses[rootOf(expr)] == v }
	for n := range ast.Preorder(code) {
		switch n := n.(type) {
		case *ast.AssignStmt:
			if slices.ContainsFunc(n.Lhs, isPart) {
				return true
			}
		case *ast.IncDecStmt:
			if isPart(n.X) {
				return true
			}
		}
	}
	return false
}

// rootOf returns the u of u.Tags[0] or *u, and nil if an expression starts with no name.
func rootOf(expr ast.Expr) *ast.Ident {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		return expr
	case *ast.SelectorExpr:
		return rootOf(expr.X)
	case *ast.IndexExpr:
		return rootOf(expr.X)
	case *ast.StarExpr:
		return rootOf(expr.X)
	}
	return nil
}

// valueAt returns what a pointer points to.
func (u *use) valueAt(pointer ast.Expr, want types.Type) (string, error) {
	got := u.Pkg.Standalone(pointer)
	if got.IsNil() {
		return "", errors.New("nil has no value to stand for it")
	}
	if !isAssignable(got.Type, types.NewPointer(want)) {
		return "", errFitsNeither
	}
	switch pointer := pointer.(type) {
	case *ast.UnaryExpr:
		if pointer.Op == token.AND {
			return u.Text(pointer.X), nil
		}
	case *ast.CallExpr:
		builtin, _ := rewrite.Callee(u.Pkg, pointer).(*types.Builtin)
		if builtin != nil && builtin.Name() == "new" && !u.Pkg.Types[pointer.Args[0]].IsType() {
			return u.Text(pointer.Args[0]), nil
		}
	case *ast.SelectorExpr:
		// A row of a table that leaves the field out has nil there.
		if u.Pkg.Selections[pointer] != nil {
			return "", fmt.Errorf("%s may be nil", types.ExprString(pointer))
		}
	}
	return "*" + u.Text(pointer), nil
}

func (u *use) convertNumber(value ast.Expr, v valueList, i int) (string, error) {
	got := u.Pkg.Standalone(value)
	from, isBasic := got.Type.Underlying().(*types.Basic)
	to, _ := v.types[i].Underlying().(*types.Basic)
	if !isBasic || to == nil || from.Info()&types.IsNumeric == 0 {
		return "", errFitsNeither
	}
	isConstant := got.Value != nil
	holds := holdsAll(to, from)
	if isConstant {
		holds = holdsConstant(to, got.Value)
	}
	if !holds {
		return "", fmt.Errorf("%s may not hold the value of %s", to.Name(), describe(v.old[v.From[i]]))
	}
	if isUntyped(got.Type) {
		return u.keep(value, v, i)
	}
	// int32(7) becomes int64(7), and not int64(int32(7)).
	if call, ok := value.(*ast.CallExpr); ok && isConstant && u.Pkg.Types[call.Fun].IsType() {
		value = call.Args[0]
	}
	return to.Name() + "(" + u.Text(value) + ")", nil
}

// valueBits returns how many bits a number type has for a whole number's magnitude. An int counts
// as 64 bits, as it has where tests run.
func valueBits(t *types.Basic) int {
	switch t.Kind() {
	case types.Float32:
		return 24
	case types.Float64:
		return 53
	}
	bits := 8 * int(types.SizesFor("gc", "amd64").Sizeof(t))
	if t.Info()&types.IsUnsigned == 0 {
		bits--
	}
	return bits
}

// holdsAll reports whether every value of one number type is one of another.
func holdsAll(to, from *types.Basic) bool {
	if isUntyped(from) {
		return true
	}
	losesFraction := from.Info()&types.IsFloat != 0 && to.Info()&types.IsFloat == 0
	losesSign := from.Info()&types.IsUnsigned == 0 && to.Info()&types.IsUnsigned != 0
	return !losesFraction && !losesSign && valueBits(from) <= valueBits(to)
}

func holdsConstant(t *types.Basic, value constant.Value) bool {
	if t.Info()&types.IsInteger == 0 {
		return true
	}
	value = constant.ToInt(value)
	if value.Kind() != constant.Int {
		return false
	}
	if constant.Sign(value) < 0 {
		if t.Info()&types.IsUnsigned != 0 {
			return false
		}
		value = constant.UnaryOp(token.XOR, value, 0) // -128 needs the bits of 127
	}
	return constant.BitLen(value) <= valueBits(t)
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

// isMatcher reports whether Match may take a value of a type for something other than itself.
func isMatcher(t types.Type) bool {
	if !typecheck.IsValid(t) {
		return false
	}
	if list, ok := t.(*types.Slice); ok {
		return isEmptyInterface(list.Elem())
	}
	return isEmptyInterface(t) || hasMatchMethod(t)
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

func isEmptyInterface(t types.Type) bool {
	iface, ok := t.Underlying().(*types.Interface)
	return ok && isInterface(t) && iface.Empty()
}
