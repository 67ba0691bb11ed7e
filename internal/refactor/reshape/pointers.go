package reshape

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"slices"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// addressOf returns a pointer to a value of the type elem.
//
// It points to a copy. With &ada, what the code under test does to the value would change the
// test's own variable, and a later is.That(t, got, ada) would compare that with itself.
func (u *use) addressOf(value ast.Expr, v valueList, elem types.Type) (string, error) {
	text, got := u.Text(value), u.Pkg.Standalone(value)
	if got.IsNil() {
		u.isAmbiguous = true
		return "", errors.New("a nil pointer is not a pointer to nil")
	}
	if !isAssignable(got.Type, elem) {
		return "", errFitsNeither
	}
	isExact := sameType(types.Default(got.Type), elem)
	_, isLiteral := value.(*ast.CompositeLit)
	hasNew := u.mayCopyWithNew(value.Pos())
	switch {
	case !isExact:
	case isLiteral, u.isOwnVariable(value, v):
		return "&" + text, nil
	case hasNew:
		return "new(" + text + ")", nil
	default:
		if name := u.copyBefore(value); name != "" {
			return "&" + name, nil
		}
	}
	name, err := u.Spell(elem, value.Pos())
	if hasNew {
		return "new(" + name + "(" + text + "))", err
	}
	return "&[]" + name + "{" + text + "}[0]", err
}

// isOwnVariable reports whether a func returns a variable that ends with its call.
func (u *use) isOwnVariable(value ast.Expr, v valueList) bool {
	id, _ := value.(*ast.Ident)
	variable, isVariable := u.Pkg.Uses[id].(*types.Var)
	if !isVariable || v.returnedBy == nil {
		return false
	}
	return v.returnedBy.Pos() < variable.Pos() && variable.Pos() < v.returnedBy.End()
}

// copyBefore declares a copy of a variable or a field before the statement that it stands in, and
// returns the name of that. It returns "" if it cannot.
func (u *use) copyBefore(value ast.Expr) string {
	name := rewrite.NameOf(value)
	if star, isDereference := value.(*ast.StarExpr); isDereference {
		name = rewrite.NameOf(star.X)
	}
	statement := u.statementAround(value)
	if name == nil || statement == nil || u.HasEffect(value) {
		return ""
	}
	copied := u.freshName(goast.Unexported(name.Name) + "Copy")
	u.insertBefore(statement, copied+" := "+u.Text(value))
	return copied
}

// mayCopyWithNew reports whether the file's version of Go has new(value).
func (u *use) mayCopyWithNew(at token.Pos) bool {
	goVersion := u.Syntax().GoVersion
	if goVersion == "" && u.Folder.Module != nil {
		goVersion = u.Folder.Module.GoVersion
	}
	_, isBuiltin := u.Pkg.Lookup(u.File.File, "new", at).(*types.Builtin)
	return isBuiltin && version.Compare(goVersion, "go1.26") >= 0
}

// valueAt returns what a pointer points to.
func (u *use) valueAt(pointer ast.Expr, v valueList, want types.Type) (string, error) {
	got := u.Pkg.Standalone(pointer)
	if got.IsNil() {
		return "", errors.New("nil has no value to stand for it")
	}
	if !isAssignable(got.Type, types.NewPointer(want)) {
		return "", errFitsNeither
	}
	// A rule kept the pointer, and so saw later writes. A return statement reads the value in time.
	root, isRule := rootOf(pointer), u.hook.target != nil && v.returnedBy == nil
	if isRule && root != nil && u.isWrittenAfter(pointer.End(), u.Pkg.Uses[root], u.stack[0]) {
		return "", fmt.Errorf("%s changes later, which a copy would miss", root.Name)
	}
	switch pointer := pointer.(type) {
	case *ast.UnaryExpr:
		if pointer.Op == token.AND {
			return u.Text(pointer.X), nil
		}
	case *ast.CallExpr:
		builtin, _ := rewrite.Callee(u.Pkg, pointer).(*types.Builtin)
		isNew := builtin != nil && builtin.Name() == "new"
		if isNew && !u.Pkg.Types[pointer.Args[0]].IsType() {
			return u.Text(pointer.Args[0]), nil
		}
	case *ast.SelectorExpr:
		// A row of a table that leaves the field out has nil there.
		if u.Pkg.Selections[pointer] != nil {
			return "", fmt.Errorf("%s may be nil", types.ExprString(pointer))
		}
	}
	return "*" + u.Text(pointer), nil
}

// isWrittenAfter reports whether code assigns to a variable, or to a part of it, after a position.
func (u *use) isWrittenAfter(pos token.Pos, variable types.Object, code ast.Node) bool {
	isPart := func(expr ast.Expr) bool {
		return variable != nil && expr.Pos() > pos && u.Pkg.Uses[rootOf(expr)] == variable
	}
	for n := range ast.Preorder(code) {
		switch n := n.(type) {
		case *ast.AssignStmt:
			if slices.ContainsFunc(n.Lhs, isPart) {
				return true
			}
		case *ast.IncDecStmt:
			if isPart(n.X) {
				return true
			}
		}
	}
	return false
}

// rootOf returns the u of u.Tags[0], *u or &u, and nil if an expression starts with no name.
func rootOf(expr ast.Expr) *ast.Ident {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		return expr
	case *ast.SelectorExpr:
		return rootOf(expr.X)
	case *ast.IndexExpr:
		return rootOf(expr.X)
	case *ast.StarExpr:
		return rootOf(expr.X)
	case *ast.UnaryExpr:
		return rootOf(expr.X)
	}
	return nil
}
