package uses

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// isGenerated reports whether a node of a stub file is autostub's own, which the planner writes anew.
// The stack holds the nodes around it, from the top-level declaration inwards.
func isGenerated(n ast.Node, stack []ast.Node) bool {
	if len(stack) == 0 {
		fn, ok := n.(*ast.FuncDecl)
		return ok && isHook(fn)
	}
	if !isMarked(stack[0]) {
		return false
	}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.FuncDecl:
		return n != parent.Body
	case *ast.BlockStmt:
		return len(stack) == 2 && (n == parent.List[0] && isPrologue(n) || isZeroLine(n))
	case *ast.TypeSpec:
		return len(stack) == 2 && n != parent.Type
	case *ast.ValueSpec:
		return len(stack) == 2 && !slices.ContainsFunc(parent.Values, func(value ast.Expr) bool { return value == n })
	}
	field, ok := n.(*ast.Field)
	return ok && hasDirective(field.Comment, model.FieldMarker)
}

func isMarked(decl ast.Node) bool {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		return hasDirective(decl.Doc, model.MarkerPrefix)
	case *ast.GenDecl:
		return hasDirective(decl.Doc, model.MarkerPrefix)
	}
	return false
}

func hasDirective(comments *ast.CommentGroup, prefix string) bool {
	return comments != nil && slices.ContainsFunc(comments.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, prefix) })
}

// isHook recognises a func that only fills in its one named result, a hook, and returns.
func isHook(fn *ast.FuncDecl) bool {
	results := fn.Type.Results
	if results.NumFields() != 1 || len(results.List[0].Names) != 1 || fn.Body == nil || len(fn.Body.List) != 2 {
		return false
	}
	stmt, ok := fn.Body.List[0].(*ast.ExprStmt)
	return ok && calledMethod(stmt.X) == "On"
}

func isPrologue(n ast.Node) bool {
	stmt, ok := n.(*ast.IfStmt)
	return ok && calledMethod(stmt.Cond) == "Answer"
}

func isZeroLine(n ast.Node) bool {
	stmt, ok := n.(*ast.ExprStmt)
	if !ok || calledMethod(stmt.X) != "Zero" {
		return false
	}
	switch on := stmt.X.(*ast.CallExpr).Fun.(*ast.SelectorExpr).X.(type) {
	case *ast.SelectorExpr:
		return strings.TrimRight(on.Sel.Name, "_") == "Stub"
	default:
		return calledMethod(on) == "Func"
	}
}

// calledMethod gives M for a call x.M(...), and else "".
func calledMethod(e ast.Expr) string {
	if call, ok := e.(*ast.CallExpr); ok {
		if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
			return selector.Sel.Name
		}
	}
	return ""
}
