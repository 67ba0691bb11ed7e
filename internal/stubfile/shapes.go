package stubfile

import (
	"go/ast"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// This file tells, by their shape, the parts of a stub that autostub wrote.

// IsPrologue reports whether a statement is the if that lets the runtime answer, changed or not.
func IsPrologue(statement ast.Stmt) bool {
	branch, ok := statement.(*ast.IfStmt)
	if !ok {
		return false
	}
	if branch.Init != nil && findRuntimeCall(branch.Init, "Call") != nil {
		return true
	}
	return findRuntimeCall(branch.Cond, "Call") != nil
}

// isExactPrologue allows any method name in it, since an IDE's rename leaves the old one.
func isExactPrologue(branch *ast.IfStmt, stub *model.Stub) bool {
	onlyReturns := len(branch.Body.List) == 1 && returnsResults(branch.Body.List[0], stub.Results)
	if branch.Init != nil || branch.Else != nil || !onlyReturns {
		return false
	}
	answer, receiver := methodCall(branch.Cond, "Answer")
	call := runtimeCall(receiver, "Call")
	if call == nil {
		return false
	}
	args := call.Args
	if funcTargetOf(call) == nil {
		if labelOf(call) == "" {
			return false
		}
		args = args[1:]
	}
	passesParam := func(arg ast.Expr, param model.Field) bool { return goast.IdentName(arg) == param.Name }
	passesResult := func(arg ast.Expr, result model.Field) bool { return addressOf(arg) == result.Name }
	return slices.EqualFunc(args, stub.Params, passesParam) && slices.EqualFunc(answer.Args, stub.Results, passesResult)
}

// addressOf returns the x of &x, or "".
func addressOf(expr ast.Expr) string {
	if unary, ok := expr.(*ast.UnaryExpr); ok && unary.Op == token.AND {
		return goast.IdentName(unary.X)
	}
	return ""
}

// IsZeroLine reports whether a statement tells the runtime that nobody wrote an answer.
func IsZeroLine(statement ast.Stmt) bool {
	line, ok := statement.(*ast.ExprStmt)
	return ok && runtimeCall(line.X, "Zero") != nil
}

// returnsResults reports whether a statement is a bare return, or what a formatter makes of one.
func returnsResults(statement ast.Stmt, results []model.Field) bool {
	ret, ok := statement.(*ast.ReturnStmt)
	if !ok {
		return false
	}
	namesResult := func(value ast.Expr, result model.Field) bool {
		return result.Name != "" && goast.IdentName(value) == result.Name
	}
	return len(ret.Results) == 0 || slices.EqualFunc(ret.Results, results, namesResult)
}

// IsHook reports whether a function is a hook that still calls the runtime.
func IsHook(fn *ast.FuncDecl) bool {
	return hasHookHead(fn) && findRuntimeCall(fn.Body, "On") != nil
}

// hasHookHead reports whether a function has the name and the result of a hook, and is no stub itself.
func hasHookHead(fn *ast.FuncDecl) bool {
	_, hasHookName := HookedName(fn.Name.Name)
	if !hasHookName || fn.Body == nil || fn.Type.Results.NumFields() != 1 {
		return false
	}
	base, _ := goast.Instance(fn.Type.Results.List[0].Type)
	result, isQualified := base.(*ast.SelectorExpr)
	returnsHook := isQualified && strings.HasPrefix(result.Sel.Name, "Hook")
	return returnsHook && !slices.ContainsFunc(fn.Body.List, IsPrologue)
}

// IsRuntimeField reports whether a field of a stub type is the one that holds its state in the runtime.
func IsRuntimeField(field *ast.Field) bool {
	selector, ok := field.Type.(*ast.SelectorExpr)
	isDouble := ok && selector.Sel.Name == "Double"
	return isDouble && len(field.Names) == 1 && isRuntimeFieldName(field.Names[0].Name)
}

// isRuntimeFieldName reports whether a name is Stub, or what that becomes where it is taken.
func isRuntimeFieldName(name string) bool { return strings.TrimRight(name, "_") == RuntimeField }

// runtimeCall returns the call in s.Stub.name(...) or stub.Func(F).name(...), or nil.
func runtimeCall(expr ast.Expr, name string) *ast.CallExpr {
	call, receiver := methodCall(expr, name)
	if call == nil {
		return nil
	}
	field, isField := receiver.(*ast.SelectorExpr)
	onRuntimeField := isField && isRuntimeFieldName(field.Sel.Name) && goast.IdentName(field.X) != ""
	if onRuntimeField || funcTargetOf(call) != nil {
		return call
	}
	return nil
}

// funcTargetOf returns the F of a method call on stub.Func(F), or nil.
func funcTargetOf(call *ast.CallExpr) ast.Expr {
	double, pkg := methodCall(call.Fun.(*ast.SelectorExpr).X, "Func")
	if double == nil || goast.IdentName(pkg) == "" || len(double.Args) != 1 {
		return nil
	}
	return double.Args[0]
}

// labelOf returns the method or func that a call of the runtime is about.
func labelOf(call *ast.CallExpr) string {
	if target := funcTargetOf(call); target != nil {
		return goast.IdentName(target)
	}
	if len(call.Args) == 0 {
		return ""
	}
	literal, ok := call.Args[0].(*ast.BasicLit)
	if !ok || literal.Kind != token.STRING {
		return ""
	}
	name, _ := strconv.Unquote(literal.Value)
	return name
}

// methodCall takes x.name(...) apart. For any other expression it returns nil.
func methodCall(expr ast.Expr, name string) (call *ast.CallExpr, receiver ast.Expr) {
	call, isCall := expr.(*ast.CallExpr)
	if !isCall {
		return nil, nil
	}
	selector, isSelector := call.Fun.(*ast.SelectorExpr)
	if !isSelector || selector.Sel.Name != name {
		return nil, nil
	}
	return call, selector.X
}

// findRuntimeCall returns the first call of the runtime with this name anywhere in a node, or nil.
func findRuntimeCall(root ast.Node, name string) (found *ast.CallExpr) {
	ast.Inspect(root, func(node ast.Node) bool {
		if expr, ok := node.(ast.Expr); ok && found == nil {
			found = runtimeCall(expr, name)
		}
		return found == nil
	})
	return found
}
