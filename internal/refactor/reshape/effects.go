package reshape

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// A value in a list may do something, as createUser(t).ID does. That must still happen, and in order.

// dropValue leaves a value out of a list, and keeps what it does in a statement of its own.
func (u *use) dropValue(value ast.Expr, v valueList, j int) error {
	if u.captures(value) {
		return fmt.Errorf("it captures %s, which is removed", describe(v.old[j]))
	}
	// In a return statement it is most likely a check, so there all calls count.
	hasEffect := len(u.actorsIn(value)) > 0 || v.returnedBy != nil && u.HasEffect(value)
	if !hasEffect {
		u.Drop(value)
		return nil
	}
	statement := u.statementAround(value)
	if statement == nil {
		return fmt.Errorf("the value of %s may have an effect", describe(v.old[j]))
	}
	u.insertBefore(statement, "_ = "+u.Text(value))
	return nil
}

// checkOrder refuses to change the order of two values that draw on the same thing, as in With(next(), next()).
func (u *use) checkOrder(v valueList) error {
	var values []ast.Expr // in their new order
	for _, j := range v.From {
		if j >= 0 {
			values = append(values, v.oldValues(j)...)
		}
	}
	for k, first := range values {
		actors := u.actorsIn(first)
		isShared := func(actor types.Object) bool { return slices.Contains(actors, actor) }
		for _, second := range values[k+1:] {
			if second.Pos() < first.Pos() && slices.ContainsFunc(u.actorsIn(second), isShared) {
				return errors.New("its values may depend on the order in which they are made")
			}
		}
	}
	return nil
}

// actorsIn returns what may change its state when a value is evaluated: the channels that it receives
// from, the func variables and methods that it calls, and the funcs that the module's tests declare.
// Other funcs, such as uuid.New and the matchers, are taken to make a value and nothing else.
func (u *use) actorsIn(value ast.Expr) []types.Object {
	var actors []types.Object
	ast.Inspect(value, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				actors = append(actors, u.Pkg.Uses[rewrite.NameOf(n.X)])
			}
		case *ast.CallExpr:
			if callee := rewrite.Callee(u.Pkg, n); u.mayAct(callee) && u.HasEffect(n) {
				actors = append(actors, callee)
			}
		}
		return true
	})
	return actors
}

func (u *use) mayAct(callee types.Object) bool {
	switch callee := callee.(type) {
	case *types.Var:
		return true
	case *types.Func:
		if receiver := callee.Signature().Recv(); receiver != nil {
			// A method on a copy, such as now.Add(time.Hour), has nothing to change.
			isPointer := typecheck.Pointee(receiver.Type()) != receiver.Type()
			return isPointer || types.IsInterface(receiver.Type())
		}
		file := u.pass.FileAt(callee.Pos())
		return file != nil && file.IsEditable() && !file.IsSource()
	}
	return false
}

// statementAround returns the statement that evaluates an expression, if another can stand before it
// and see the same variables. Otherwise it returns nil.
func (u *use) statementAround(expr ast.Expr) ast.Stmt {
	path, _ := astutil.PathEnclosingInterval(u.Syntax(), expr.Pos(), expr.End())
	for i, n := range path {
		switch n := n.(type) {
		case *ast.ExprStmt, *ast.AssignStmt, *ast.ReturnStmt, *ast.DeclStmt, *ast.DeferStmt, *ast.GoStmt:
			if !rewrite.IsStatementList(path[i+1]) {
				return nil
			}
			return n.(ast.Stmt)
		case ast.Stmt:
			return nil
		}
	}
	return nil
}

// comesFirst reports whether a statement always evaluates an expression, and does nothing before that.
func (u *use) comesFirst(expr ast.Expr, statement ast.Stmt) bool {
	for n := range ast.Preorder(statement) {
		earlier, isExpr := n.(ast.Expr)
		if isExpr && earlier.End() <= expr.Pos() && u.HasEffect(earlier) {
			return false
		}
		binary, _ := n.(*ast.BinaryExpr)
		isLogical := binary != nil && (binary.Op == token.LAND || binary.Op == token.LOR)
		if isLogical && binary.OpPos < expr.Pos() && expr.End() <= binary.End() {
			return false
		}
	}
	return true
}

func (u *use) insertBefore(statement ast.Stmt, text string) {
	u.insert(statement.Pos(), text+u.Separator(statement.Pos()))
}
