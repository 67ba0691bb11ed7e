package core

// This file has the small questions about syntax and types that several translators ask.

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
)

// Holds reports whether a position is inside a node.
func Holds(node ast.Node, pos token.Pos) bool { return node.Pos() <= pos && pos < node.End() }

// TargetOf returns what an expression is assigned to, or nil.
func TargetOf(value inspector.Cursor) ast.Expr {
	kind, i := value.ParentEdge()
	switch parent := value.Parent().Node().(type) {
	case *ast.AssignStmt:
		if kind == edge.AssignStmt_Rhs && len(parent.Lhs) == len(parent.Rhs) {
			return parent.Lhs[i]
		}
	case *ast.ValueSpec:
		if kind == edge.ValueSpec_Values && len(parent.Names) == len(parent.Values) {
			return parent.Names[i]
		}
	}
	return nil
}

// RootOf returns the variable x of x, x.a.b or x[i], or nil. The expression may be nil.
func (f *File) RootOf(expr ast.Expr) *types.Var {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.SelectorExpr:
		return f.RootOf(expr.X)
	case *ast.IndexExpr:
		return f.RootOf(expr.X)
	case *ast.Ident:
		v, _ := f.Pkg.ObjectOf(expr).(*types.Var)
		return v
	}
	return nil
}

// PackageOf returns the import path of an object's package. The object may be nil.
func PackageOf(obj types.Object) string {
	if obj == nil || obj.Pkg() == nil {
		return ""
	}
	return obj.Pkg().Path()
}

// IsAssertion reports whether an object, which may be nil, is of testify's package assert or require.
func IsAssertion(obj types.Object) bool {
	home := PackageOf(obj)
	return home == "github.com/stretchr/testify/assert" || home == "github.com/stretchr/testify/require"
}

// IsTuple reports whether a type is that of a call with several results.
func IsTuple(t types.Type) bool {
	_, ok := t.(*types.Tuple)
	return ok
}

// IsPointer reports whether a type is a pointer, under any name.
func IsPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

// IsAny reports whether a type is an interface without methods.
func IsAny(t types.Type) bool {
	methods, ok := t.Underlying().(*types.Interface)
	return ok && methods.Empty()
}
