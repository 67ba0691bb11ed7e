package overlay

import (
	"go/ast"
	"go/token"
	"slices"
)

// isLocal reports whether an expression is a name that a function declares.
func isLocal(in *file, expr ast.Expr) bool {
	id, ok := expr.(*ast.Ident)
	return ok && localDeclaration(in, id) != nil
}

// localDeclaration returns the parameter, spec or statement that declares what an identifier
// refers to, or nil if no function around it does.
func localDeclaration(in *file, id *ast.Ident) (innermost ast.Node) {
	ast.Inspect(in.File, func(scope ast.Node) bool {
		if scope == nil || id.Pos() < scope.Pos() || id.Pos() >= scope.End() {
			return false
		}
		for _, node := range declaredBy(scope, id.Pos()) {
			if declaresLocal(node, id.Name) {
				innermost = node
			}
		}
		return true
	})
	return innermost
}

// declaredBy returns what in a node may declare a name that is in scope at pos, in order.
func declaredBy(scope ast.Node, pos token.Pos) (nodes []ast.Node) {
	var statements []ast.Stmt
	switch scope := scope.(type) {
	case *ast.FuncDecl:
		nodes = fieldsOf(scope.Recv, scope.Type.Params, scope.Type.Results)
	case *ast.FuncLit:
		nodes = fieldsOf(scope.Type.Params, scope.Type.Results)
	case *ast.RangeStmt:
		if pos > scope.Body.Pos() {
			return []ast.Node{scope}
		}
	case *ast.BlockStmt:
		statements = scope.List
	case *ast.CaseClause:
		statements = scope.Body
	case *ast.CommClause:
		statements = scope.Body
	case *ast.IfStmt:
		statements = []ast.Stmt{scope.Init}
	case *ast.ForStmt:
		statements = []ast.Stmt{scope.Init}
	case *ast.SwitchStmt:
		statements = []ast.Stmt{scope.Init}
	}
	for _, statement := range statements {
		if declaration, ok := statement.(*ast.DeclStmt); ok {
			for _, spec := range declaration.Decl.(*ast.GenDecl).Specs {
				nodes = append(nodes, spec)
			}
		} else if statement != nil {
			nodes = append(nodes, statement)
		}
	}
	return slices.DeleteFunc(nodes, func(node ast.Node) bool {
		_, isLoop := node.(*ast.RangeStmt) // Its variables end with it.
		return isLoop || node.End() > pos
	})
}

func fieldsOf(lists ...*ast.FieldList) (fields []ast.Node) {
	for _, list := range lists {
		if list != nil {
			for _, field := range list.List {
				fields = append(fields, field)
			}
		}
	}
	return fields
}

func declaresLocal(node ast.Node, name string) bool {
	switch node := node.(type) {
	case *ast.Field:
		return indexOfName(node.Names, name) >= 0
	case *ast.AssignStmt:
		return node.Tok == token.DEFINE && indexOfIdent(node.Lhs, name) >= 0
	case *ast.RangeStmt:
		return node.Tok == token.DEFINE && indexOfIdent([]ast.Expr{node.Key, node.Value}, name) >= 0
	case ast.Spec:
		return declares(node, name)
	}
	return false
}

func indexOfIdent(exprs []ast.Expr, name string) int {
	return slices.IndexFunc(exprs, func(expr ast.Expr) bool {
		id, ok := expr.(*ast.Ident)
		return ok && id.Name == name
	})
}
