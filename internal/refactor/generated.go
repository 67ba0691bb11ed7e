package refactor

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/generated"
	"github.com/autostub/autostub/internal/model"
)

// isGenerated reports whether a node of a stub file is autostub's own, which the planner writes anew.
// The stack holds the nodes around it, from the top-level declaration inwards.
func isGenerated(n ast.Node, stack []ast.Node) bool {
	if len(stack) == 0 {
		fn, ok := n.(*ast.FuncDecl)
		return ok && generated.HasHookHead(fn) && generated.FindRuntimeCall(fn.Body, "On") != nil
	}
	if !isMarked(stack[0]) {
		return false
	}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.FuncDecl:
		return n != parent.Body
	case *ast.BlockStmt:
		statement, _ := n.(ast.Stmt)
		return len(stack) == 2 && (generated.IsPrologue(statement) || generated.IsZeroLine(statement))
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
