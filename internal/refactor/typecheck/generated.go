package typecheck

import (
	"go/ast"
	"slices"

	"github.com/autostub/autostub/internal/stubfile"
)

// IsGenerated reports whether a node of a stub file is autostub's own, which the planner writes anew.
// The stack holds the nodes around it, from the top-level declaration inwards.
func IsGenerated(n ast.Node, stack []ast.Node) bool {
	if len(stack) == 0 {
		fn, ok := n.(*ast.FuncDecl)
		return ok && stubfile.IsHook(fn)
	}
	if !IsMarked(stack[0]) {
		return false
	}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.FuncDecl:
		return n != parent.Body
	case *ast.BlockStmt:
		statement, _ := n.(ast.Stmt)
		return len(stack) == 2 && (stubfile.IsPrologue(statement) || stubfile.IsZeroLine(statement))
	case *ast.TypeSpec:
		return len(stack) == 2 && n != parent.Type
	case *ast.ValueSpec:
		return len(stack) == 2 && !slices.ContainsFunc(parent.Values, func(value ast.Expr) bool { return value == n })
	}
	field, ok := n.(*ast.Field)
	return ok && hasComment(field.Comment, stubfile.IsFieldMarker)
}

// IsMarked reports whether a top-level declaration has a marker.
func IsMarked(decl ast.Node) bool {
	isMarker := func(comment string) bool { return stubfile.MarkerID(comment) != "" }
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		return hasComment(decl.Doc, isMarker)
	case *ast.GenDecl:
		return hasComment(decl.Doc, isMarker)
	}
	return false
}

func hasComment(group *ast.CommentGroup, matches func(string) bool) bool {
	return group != nil && slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return matches(c.Text) })
}
