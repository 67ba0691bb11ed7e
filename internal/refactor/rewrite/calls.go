package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// harmless holds the funcs of the standard library that tests make plain values with.
var harmless = []string{
	"context.Background", "context.TODO", "context.WithValue", "errors.New", "fmt.Errorf", "fmt.Sprintf", "fmt.Sprint",
	"time.Now", "time.Date", "time.Unix", "(*testing.common).Context",
}

// HasEffect reports whether evaluating an expression may do more than yield its value.
func (f *File) HasEffect(expr ast.Expr) bool {
	found := false
	ast.Inspect(expr, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.UnaryExpr:
			found = found || n.Op == token.ARROW
		case *ast.CallExpr:
			found = found || !f.isHarmless(n)
		}
		return !found
	})
	return found
}

func (f *File) isHarmless(call *ast.CallExpr) bool {
	switch callee := Callee(f.Pkg, call).(type) {
	case *types.Builtin:
		return slices.Contains([]string{"len", "cap", "make", "new", "min", "max"}, callee.Name())
	case *types.Func:
		return slices.Contains(harmless, callee.FullName())
	}
	return f.Pkg.Types[call.Fun].IsType()
}

// Callee returns the func, method or variable that a call names, or nil.
func Callee(pkg typecheck.Package, call *ast.CallExpr) types.Object {
	return pkg.Uses[NameOf(call.Fun)]
}

// NameOf returns the f of f, x.f and f[T], and nil for any other expression.
func NameOf(expr ast.Expr) *ast.Ident {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		return expr
	case *ast.SelectorExpr:
		return expr.Sel
	case *ast.IndexExpr:
		return NameOf(expr.X)
	case *ast.IndexListExpr:
		return NameOf(expr.X)
	}
	return nil
}
