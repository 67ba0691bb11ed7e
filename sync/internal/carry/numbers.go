package carry

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// holdsAll reports whether one number type has every value of another.
func holdsAll(to, from string) bool {
	return signature.HoldsAll(signature.NumberType(to), signature.NumberType(from))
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
	return call != nil && len(call.Args) == 1 && signature.NumberType(goast.IdentName(call.Fun)) != nil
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
