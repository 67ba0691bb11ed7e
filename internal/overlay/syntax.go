package overlay

import (
	"go/ast"
	"strconv"
)

// bare strips parentheses, stars and type arguments: (*List[T]) gives List.
func bare(expr ast.Expr) ast.Expr {
	for {
		switch e := expr.(type) {
		case *ast.ParenExpr:
			expr = e.X
		case *ast.StarExpr:
			expr = e.X
		case *ast.IndexExpr:
			expr = e.X
		case *ast.IndexListExpr:
			expr = e.X
		default:
			return expr
		}
	}
}

// splitName reads Name or qualifier.Name. For any other expression the name is empty.
func splitName(expr ast.Expr) (qualifier, name string) {
	switch e := expr.(type) {
	case *ast.Ident:
		return "", e.Name
	case *ast.SelectorExpr:
		if x, ok := e.X.(*ast.Ident); ok {
			return x.Name, e.Sel.Name
		}
	}
	return "", ""
}

// importOf gives the path of an import, and the name that it is given, if any.
func importOf(spec *ast.ImportSpec) (path, name string) {
	path, _ = strconv.Unquote(spec.Path.Value) // The parser has checked it.
	if spec.Name != nil {
		name = spec.Name.Name
	}
	return path, name
}

// receiverOf is nil for a function, and for a method without exactly one receiver.
func receiverOf(fn *ast.FuncDecl) *ast.Field {
	if fn.Recv.NumFields() != 1 {
		return nil
	}
	return fn.Recv.List[0]
}

func isPointer(expr ast.Expr) bool {
	_, ok := ast.Unparen(expr).(*ast.StarExpr)
	return ok
}

// keyOf tells the functions of a file apart: Parse, or Client.Get.
func keyOf(fn *ast.FuncDecl) string {
	if receiver := receiverOf(fn); receiver != nil {
		_, owner := splitName(bare(receiver.Type))
		return owner + "." + fn.Name.Name
	}
	return fn.Name.Name
}

// receiverTypeParams gives K and V of a receiver *Map[K, V].
func receiverTypeParams(expr ast.Expr) []ast.Expr {
	switch e := ast.Unparen(expr).(type) {
	case *ast.StarExpr:
		return receiverTypeParams(e.X)
	case *ast.IndexExpr:
		return []ast.Expr{e.Index}
	case *ast.IndexListExpr:
		return e.Indices
	}
	return nil
}

// mentions reports whether a type uses a name, as opposed to declaring or selecting it.
func mentions(node ast.Node, name string) (found bool) {
	ast.Inspect(node, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			found = found || n.Name == name
		case *ast.Field:
			found = found || mentions(n.Type, name)
			return false
		case *ast.SelectorExpr:
			return false
		}
		return true
	})
	return found
}
