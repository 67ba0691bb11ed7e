package carry

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/autostub/autostub/internal/workspace/goast"
)

// numberType returns the predeclared number type of a name, or nil.
func numberType(name string) *types.Basic {
	typeName, ok := types.Universe.Lookup(name).(*types.TypeName)
	if !ok {
		return nil
	}
	if basic, ok := typeName.Type().(*types.Basic); ok && basic.Info()&types.IsNumeric != 0 {
		return basic
	}
	return nil
}

// holdsAll reports whether one number type has every value of another. An int counts as 64 bits.
func holdsAll(to, from string) bool {
	a, b := numberType(from), numberType(to)
	if a == nil || b == nil {
		return false
	}
	sizes := types.SizesFor("gc", "amd64")
	isWider, isAsWide := sizes.Sizeof(b) > sizes.Sizeof(a), sizes.Sizeof(b) >= sizes.Sizeof(a)
	is := func(t *types.Basic, info types.BasicInfo) bool { return t.Info()&info != 0 }
	switch {
	case is(a, types.IsFloat):
		return is(b, types.IsFloat) && isAsWide
	case is(b, types.IsFloat):
		return isWider
	case is(a, types.IsUnsigned) == is(b, types.IsUnsigned):
		return isAsWide
	}
	return is(a, types.IsUnsigned) && isWider
}

// isLiteralConstant reports whether an expression consists of literals alone, and so fits any number
// type that has its value.
func isLiteralConstant(expr ast.Expr) bool {
	switch e := ast.Unparen(expr).(type) {
	case *ast.BasicLit:
		return true
	case *ast.UnaryExpr:
		return isLiteralConstant(e.X)
	case *ast.BinaryExpr:
		return isLiteralConstant(e.X) && isLiteralConstant(e.Y)
	}
	return false
}

// constantFits reports whether the compiler would accept a literal constant for a number type.
func constantFits(constant, typ string) bool {
	_, err := types.Eval(token.NewFileSet(), nil, token.NoPos, typ+"("+constant+")")
	return err == nil
}

// isNumberConversion reports whether a call is one such as float64(n), which accepts any number.
func isNumberConversion(call *ast.CallExpr) bool {
	return call != nil && len(call.Args) == 1 && numberType(goast.IdentName(call.Fun)) != nil
}

// isComparisonWithSmallLiteral reports whether a node compares something with a literal that every
// number type has.
func isComparisonWithSmallLiteral(node ast.Node) bool {
	binary, ok := node.(*ast.BinaryExpr)
	if !ok || binary.Op.Precedence() != token.EQL.Precedence() {
		return false
	}
	literal, ok := binary.Y.(*ast.BasicLit)
	return ok && constantFits(literal.Value, "int8")
}
