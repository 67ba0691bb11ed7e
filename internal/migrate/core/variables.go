package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// This file tells what the tests do with a variable that a rule compares arguments with.

// fixedLiteral returns the struct or list that a variable is declared with, if the tests never
// assign to it, to a part of it or through its address.
func (p *Package) fixedLiteral(v *types.Var) (*ast.CompositeLit, *File) {
	if v == nil || v.IsField() {
		return nil, nil
	}
	var literal *ast.CompositeLit
	var home *File
	for _, m := range p.Mentions(v) {
		if m.At.Node().Pos() == v.Pos() {
			literal, _ = declaredValue(m.At).(*ast.CompositeLit)
			home = m.File
			continue
		}
		at, _ := wholeOperand(m.At)
		switch kind, _ := at.ParentEdge(); kind {
		case edge.AssignStmt_Lhs, edge.UnaryExpr_X, edge.CallExpr_Fun:
			return nil, nil
		}
	}
	return literal, home
}

// declaredValue returns the value of "x := value" or "var x = value", or nil.
func declaredValue(name inspector.Cursor) ast.Expr {
	_, i := name.ParentEdge()
	switch parent := name.Parent().Node().(type) {
	case *ast.AssignStmt:
		if len(parent.Lhs) == len(parent.Rhs) {
			return parent.Rhs[i]
		}
	case *ast.ValueSpec:
		if len(parent.Names) == len(parent.Values) {
			return parent.Values[i]
		}
	}
	return nil
}

// wholeOperand returns the x.a[i][j:] that starts with x, and whether that has an index.
func wholeOperand(at inspector.Cursor) (whole inspector.Cursor, isElement bool) {
	for {
		kind, _ := at.ParentEdge()
		if kind != edge.IndexExpr_X && kind != edge.SliceExpr_X && kind != edge.SelectorExpr_X {
			return at, isElement
		}
		isElement = isElement || kind == edge.IndexExpr_X
		at = at.Parent()
	}
}

// isPassedContext reports whether a context is the very one that the code under test gets, and not
// one that the test built to look like what the code will make of that.
func (f *File) isPassedContext(expr ast.Expr) bool {
	if call, ok := expr.(*ast.CallExpr); ok {
		callee := f.Callee(call)
		return callee != nil && slices.Contains([]string{"Background", "TODO", "Context"}, callee.Name())
	}
	return slices.ContainsFunc(f.Package.Mentions(f.Pkg.Uses[rewrite.NameOf(expr)]), func(m Mention) bool {
		callee, isArg := m.File.calleeOfArg(m.At)
		return isArg && !m.File.isMockAPI(callee)
	})
}

// calleeOfArg returns what an identifier, or the selector that ends in it, is passed to.
func (f *File) calleeOfArg(at inspector.Cursor) (callee types.Object, isArg bool) {
	if kind, _ := at.ParentEdge(); kind == edge.SelectorExpr_Sel {
		at = at.Parent()
	}
	if kind, _ := at.ParentEdge(); kind != edge.CallExpr_Args {
		return nil, false
	}
	return f.Callee(at.Parent().Node().(*ast.CallExpr)), true
}

func (f *File) isMockAPI(callee types.Object) bool {
	if callee == nil || callee.Pkg() == nil {
		return false
	}
	if m := f.Package.Owner(callee); m != nil {
		method, ok := callee.(*types.Func)
		return !ok || !isMockedMethod(m, method)
	}
	return strings.HasSuffix(callee.Pkg().Name(), "mock")
}

// mayChangeLater reports whether the tests may write to the slices or maps of a variable after a
// position. For a map it is enough that other code gets it.
func (f *File) mayChangeLater(v *types.Var, after token.Pos) bool {
	_, isMap := v.Type().Underlying().(*types.Map)
	if !holdsSliceOrMap(v.Type()) {
		return false
	}
	return slices.ContainsFunc(f.Package.Mentions(v), func(m Mention) bool {
		if m.File == f && m.At.Node().Pos() <= after {
			return false
		}
		at, isElement := wholeOperand(m.At)
		kind, index := at.ParentEdge()
		if kind == edge.AssignStmt_Lhs || kind == edge.IncDecStmt_X {
			return isElement
		}
		callee, isArg := m.File.calleeOfArg(at)
		if !isArg || callee == nil || m.File.isMockAPI(callee) {
			return false
		}
		return isMap && !onlyCompares(callee) || fillsArgument(callee.Name(), index)
	})
}

func onlyCompares(callee types.Object) bool {
	return callee.Pkg() == nil && callee.Name() == "len" || strings.Contains(callee.Name(), "Equal")
}

// fillsArgument goes by the names that the standard library gives to such funcs.
func fillsArgument(callee string, index int) bool {
	if callee == "copy" || callee == "clear" || callee == "delete" {
		return index == 0
	}
	return slices.ContainsFunc([]string{"Read", "Sort", "Reverse", "Shuffle", "PutUint"}, func(prefix string) bool {
		return strings.HasPrefix(callee, prefix)
	})
}

func holdsSliceOrMap(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Slice, *types.Map:
		return true
	case *types.Array:
		return holdsSliceOrMap(t.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(field *types.Var) bool { return holdsSliceOrMap(field.Type()) })
	}
	return false
}
