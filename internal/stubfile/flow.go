package stubfile

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/workspace/goast"
)

// FallsThrough reports whether control may reach the end of a function's body.
func FallsThrough(body *ast.BlockStmt) bool { return !terminates(body) }

// terminates reports whether control never goes on to the next statement, by the rules of the
// language. Any break counts against a loop or a switch, even one that leaves an inner statement.
func terminates(statement ast.Stmt) bool {
	switch s := statement.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BranchStmt:
		return s.Tok == token.GOTO || s.Tok == token.FALLTHROUGH
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		return ok && goast.IdentName(call.Fun) == "panic"
	case *ast.BlockStmt:
		return endsTerminated(s.List)
	case *ast.LabeledStmt:
		return terminates(s.Stmt)
	case *ast.IfStmt:
		return terminates(s.Body) && terminates(s.Else)
	case *ast.ForStmt:
		return s.Cond == nil && !breaks(s.Body)
	case *ast.SelectStmt:
		fallsOut := func(clause ast.Stmt) bool { return !endsTerminated(clause.(*ast.CommClause).Body) }
		return !breaks(s.Body) && !slices.ContainsFunc(s.Body.List, fallsOut)
	case *ast.SwitchStmt:
		return casesTerminate(s.Body)
	case *ast.TypeSwitchStmt:
		return casesTerminate(s.Body)
	}
	return false
}

func endsTerminated(statements []ast.Stmt) bool {
	return len(statements) > 0 && terminates(statements[len(statements)-1])
}

func casesTerminate(body *ast.BlockStmt) (hasDefault bool) {
	for _, statement := range body.List {
		clause := statement.(*ast.CaseClause)
		if !endsTerminated(clause.Body) {
			return false
		}
		hasDefault = hasDefault || clause.List == nil
	}
	return hasDefault && !breaks(body)
}

func breaks(body *ast.BlockStmt) bool {
	for node := range ast.Preorder(body) {
		if branch, ok := node.(*ast.BranchStmt); ok && branch.Tok == token.BREAK {
			return true
		}
	}
	return false
}
