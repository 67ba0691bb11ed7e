package carry

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/workspace/goast"
)

// bodySyntax is the parsed text of a body. Only a conversion needs it, so it is parsed on demand.
type bodySyntax struct {
	block   *ast.BlockStmt
	nodes   map[int]*ast.Ident // by offset in the text
	returns map[int]*ast.ReturnStmt
	parents map[ast.Node]ast.Node
}

// parseBody returns nil for a text that does not parse.
func parseBody(text string) *bodySyntax {
	expr, err := parser.ParseExprFrom(token.NewFileSet(), "", "func() {"+text+"\n}", parser.SkipObjectResolution)
	literal, isFunc := expr.(*ast.FuncLit)
	if err != nil || !isFunc {
		return nil
	}
	s := &bodySyntax{block: literal.Body, nodes: map[int]*ast.Ident{}, returns: map[int]*ast.ReturnStmt{}, parents: map[ast.Node]ast.Node{}}
	ast.PreorderStack(s.block, nil, func(node ast.Node, stack []ast.Node) bool {
		if len(stack) > 0 {
			s.parents[node] = stack[len(stack)-1]
		}
		switch n := node.(type) {
		case *ast.Ident:
			s.nodes[s.offset(n.Pos())] = n
		case *ast.ReturnStmt:
			s.returns[s.offset(n.Pos())] = n
		}
		return true
	})
	return s
}

// offset returns where a position is in the body's text.
func (s *bodySyntax) offset(pos token.Pos) int { return int(pos-s.block.Lbrace) - 1 }

// isAssigned reports whether an expression is on the left of a plain assignment, which does not read it.
func (s *bodySyntax) isAssigned(expr ast.Expr) bool {
	switch parent := s.parents[expr].(type) {
	case *ast.AssignStmt:
		return slices.Contains(parent.Lhs, expr)
	case *ast.IncDecStmt:
		return true
	case *ast.RangeStmt:
		return parent.Key == expr || parent.Value == expr
	case *ast.ParenExpr:
		return s.isAssigned(parent)
	}
	return false
}

// isWritten reports whether an expression is assigned to, or has its address taken.
func (s *bodySyntax) isWritten(expr ast.Expr) bool {
	unary, isUnary := s.parents[expr].(*ast.UnaryExpr)
	return s.isAssigned(expr) || isUnary && unary.Op == token.AND
}

// isWrittenInside reports whether a part of an expression is written, as in x.Name = "" or *x = T{}.
func (s *bodySyntax) isWrittenInside(expr ast.Expr) bool {
	var outer, operand ast.Expr
	switch parent := s.parents[expr].(type) {
	case *ast.SelectorExpr:
		outer, operand = parent, parent.X
	case *ast.IndexExpr:
		outer, operand = parent, parent.X
	case *ast.StarExpr:
		outer, operand = parent, parent.X
	case *ast.ParenExpr:
		outer, operand = parent, parent.X
	}
	return operand == expr && (s.isWritten(outer) || s.isWrittenInside(outer))
}

// isOperandOfSuffix reports whether an index, a call or the like follows an expression. A prefix such
// as * then needs parentheses.
func (s *bodySyntax) isOperandOfSuffix(expr ast.Expr) bool {
	switch parent := s.parents[expr].(type) {
	case *ast.SelectorExpr, *ast.IndexExpr, *ast.SliceExpr, *ast.TypeAssertExpr, *ast.CallExpr:
		return parent.Pos() == expr.Pos()
	}
	return false
}

// isComparedWithNil reports whether an expression is one side of == nil or != nil.
func (s *bodySyntax) isComparedWithNil(expr ast.Expr) bool {
	binary, ok := s.parents[expr].(*ast.BinaryExpr)
	return ok && (isNil(binary.X) || isNil(binary.Y))
}

// callOf returns the call that an expression is an argument of, or nil.
func (s *bodySyntax) callOf(expr ast.Expr) *ast.CallExpr {
	if call, ok := s.parents[expr].(*ast.CallExpr); ok && call.Fun != expr {
		return call
	}
	return nil
}

// valueOf returns what a local variable is set to, if the body sets it only once. Otherwise it returns nil.
func (s *bodySyntax) valueOf(name string) ast.Expr {
	var values []ast.Expr
	for node := range ast.Preorder(s.block) {
		assign, ok := node.(*ast.AssignStmt)
		if !ok {
			continue
		}
		i := slices.IndexFunc(assign.Lhs, func(target ast.Expr) bool { return goast.IdentName(target) == name })
		if i < 0 {
			continue
		}
		if assign.Tok != token.DEFINE || len(assign.Lhs) != len(assign.Rhs) {
			return nil
		}
		values = append(values, assign.Rhs[i])
	}
	if len(values) != 1 {
		return nil
	}
	return values[0]
}

// declares reports whether the body has "var name typ", and no other declaration of that name.
func (s *bodySyntax) declares(name, typ string) bool {
	found := false
	for _, ident := range s.nodes {
		if ident.Name != name {
			continue
		}
		switch parent := s.parents[ident].(type) {
		case *ast.ValueSpec:
			if slices.Contains(parent.Names, ident) {
				if parent.Type == nil || types.ExprString(parent.Type) != typ {
					return false
				}
				found = true
			}
		case *ast.AssignStmt:
			if parent.Tok == token.DEFINE && s.isAssigned(ident) {
				return false
			}
		case *ast.RangeStmt:
			if s.isAssigned(ident) {
				return false
			}
		}
	}
	return found
}

// defers reports whether the body has a defer statement.
func (s *bodySyntax) defers() bool {
	for node := range ast.Preorder(s.block) {
		if _, ok := node.(*ast.DeferStmt); ok {
			return true
		}
	}
	return false
}

func isNil(expr ast.Expr) bool { return goast.IdentName(expr) == "nil" }

func isCompositeLiteral(expr ast.Expr) bool {
	_, ok := expr.(*ast.CompositeLit)
	return ok
}

// addressed returns the x of &x, or nil.
func addressed(expr ast.Expr) ast.Expr {
	if unary, ok := expr.(*ast.UnaryExpr); ok && unary.Op == token.AND {
		return unary.X
	}
	return nil
}

// isNeverNil reports whether an expression is &x or new(T).
func isNeverNil(expr ast.Expr) bool {
	call, isCall := expr.(*ast.CallExpr)
	return addressed(expr) != nil || isCall && goast.IdentName(call.Fun) == "new"
}
