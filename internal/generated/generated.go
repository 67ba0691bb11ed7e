// Package generated tells, by their shape, the parts of a stub that autostub wrote.
package generated

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/workspace/goast"
)

// IsPrologue reports whether a statement is the if that lets the runtime answer, changed or not.
func IsPrologue(statement ast.Stmt) bool {
	branch, ok := statement.(*ast.IfStmt)
	return ok && (FindRuntimeCall(branch.Cond, "Call") != nil || branch.Init != nil && FindRuntimeCall(branch.Init, "Call") != nil)
}

// IsZeroLine reports whether a statement tells the runtime that nobody wrote an answer.
func IsZeroLine(statement ast.Stmt) bool {
	line, ok := statement.(*ast.ExprStmt)
	return ok && RuntimeCall(line.X, "Zero") != nil
}

// RuntimeCall gives the call in s.Stub.name(...) or stub.Func(F).name(...), or nil.
func RuntimeCall(expr ast.Expr, name string) *ast.CallExpr {
	call, receiver := MethodCall(expr, name)
	if field, ok := receiver.(*ast.SelectorExpr); ok && IsRuntimeFieldName(field.Sel.Name) && goast.IdentName(field.X) != "" {
		return call
	}
	if target, pkg := MethodCall(receiver, "Func"); target != nil && goast.IdentName(pkg) != "" && len(target.Args) == 1 {
		return call
	}
	return nil
}

// MethodCall takes x.name(...) apart. For any other expression it gives nil.
func MethodCall(expr ast.Expr, name string) (call *ast.CallExpr, receiver ast.Expr) {
	if call, ok := expr.(*ast.CallExpr); ok {
		if selector, ok := call.Fun.(*ast.SelectorExpr); ok && selector.Sel.Name == name {
			return call, selector.X
		}
	}
	return nil, nil
}

// FindRuntimeCall gives the first call of the runtime with this name anywhere in a node, or nil.
func FindRuntimeCall(node ast.Node, name string) (found *ast.CallExpr) {
	ast.Inspect(node, func(n ast.Node) bool {
		if expr, ok := n.(ast.Expr); ok && found == nil {
			found = RuntimeCall(expr, name)
		}
		return found == nil
	})
	return found
}

// IsRuntimeFieldName reports whether a name is Stub, or what that becomes where it is taken.
func IsRuntimeFieldName(name string) bool { return strings.TrimRight(name, "_") == "Stub" }

// HasHookHead reports whether a function has the name and the result of a hook, and is no stub itself.
func HasHookHead(fn *ast.FuncDecl) bool {
	name := fn.Name.Name
	if !strings.HasPrefix(name, "On") && !strings.HasPrefix(name, "on") || fn.Body == nil || fn.Type.Results.NumFields() != 1 {
		return false
	}
	base, _ := goast.Instance(fn.Type.Results.List[0].Type)
	result, qualified := base.(*ast.SelectorExpr)
	return qualified && strings.HasPrefix(result.Sel.Name, "Hook") && !slices.ContainsFunc(fn.Body.List, IsPrologue)
}
