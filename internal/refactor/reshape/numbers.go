package reshape

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
)

func (u *use) convertNumber(value ast.Expr, v valueList, i int) (string, error) {
	got := u.Pkg.Standalone(value)
	from, isBasic := got.Type.Underlying().(*types.Basic)
	to, _ := v.types[i].Underlying().(*types.Basic)
	if !isBasic || to == nil || from.Info()&types.IsNumeric == 0 {
		return "", errFitsNeither
	}
	isConstant := got.Value != nil
	holds := isUntyped(from) || signature.HoldsAll(to, from)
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
	return constant.BitLen(value) <= signature.ValueBits(t)
}

// noteNarrowing warns where the new position i is converted back to a type that lacks some of its
// values. After int has become float64, int(n) == 3 also holds for 3.5.
func (u *use) noteNarrowing(name *ast.Ident, s side, i int) {
	old, now := s.old[s.From[i]].Type.Text, s.now[i].Type.Text
	if s.Fits[i] == signature.Number && !signature.HoldsAll(signature.NumberType(old), signature.NumberType(now)) {
		u.note(model.Warning, codeConverted, name.Pos(),
			"%s is now converted from %s to %s, which may change its value", name.Name, now, old)
	}
}

// isComparedWithSmallConstant reports whether a node is one such as n > 0, which means the same for every number type.
func (u *use) isComparedWithSmallConstant(n ast.Node) bool {
	comparison, ok := n.(*ast.BinaryExpr)
	if !ok || comparison.Op.Precedence() != token.EQL.Precedence() {
		return false
	}
	other := u.Pkg.Standalone(comparison.Y)
	if other.Value == nil || !isUntyped(other.Type) {
		return false
	}
	return holdsConstant(types.Typ[types.Int8], other.Value) && constant.Sign(other.Value) >= 0
}
