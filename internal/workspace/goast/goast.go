// Package goast answers small questions about Go syntax, which may be that of broken code.
package goast

import (
	"cmp"
	"go/ast"
	"strconv"
)

// Instance splits T[A, B] into T and its arguments.
func Instance(expr ast.Expr) (base ast.Expr, args []ast.Expr) {
	switch e := ast.Unparen(expr).(type) {
	case *ast.IndexExpr:
		return e.X, []ast.Expr{e.Index}
	case *ast.IndexListExpr:
		return e.X, e.Indices
	default:
		return e, nil
	}
}

// WithoutStar returns the T of *T, and any other type as it is.
func WithoutStar(expr ast.Expr) ast.Expr {
	if star, ok := ast.Unparen(expr).(*ast.StarExpr); ok {
		return star.X
	}
	return expr
}

// BaseName returns the T of a receiver such as *T[A], or "" for a type of another form.
func BaseName(expr ast.Expr) string {
	base, _ := Instance(WithoutStar(expr))
	return IdentName(base)
}

// EmbeddedName returns the name of the field that embedding a type makes.
func EmbeddedName(expr ast.Expr) string {
	base, _ := Instance(WithoutStar(expr))
	if selector, ok := base.(*ast.SelectorExpr); ok {
		return selector.Sel.Name
	}
	return IdentName(base)
}

// IdentName returns the name that an expression consists of, or "".
func IdentName(expr ast.Expr) string {
	if ident, ok := expr.(*ast.Ident); ok {
		return ident.Name
	}
	return ""
}

// ReceiverParams returns the names that a receiver such as *T[A, B] gives to its type's parameters.
func ReceiverParams(expr ast.Expr) (names []string) {
	_, args := Instance(WithoutStar(expr))
	for _, arg := range args {
		names = append(names, IdentName(arg))
	}
	return names
}

// EachField calls visit for every name of a list, and with "" for a field that has none.
func EachField(list *ast.FieldList, visit func(name string, field *ast.Field)) {
	if list == nil {
		return
	}
	for _, field := range list.List {
		if len(field.Names) == 0 {
			visit("", field)
		}
		for _, name := range field.Names {
			visit(name.Name, field)
		}
	}
}

// FieldNames returns what [EachField] visits.
func FieldNames(list *ast.FieldList) (names []string) {
	EachField(list, func(name string, _ *ast.Field) { names = append(names, name) })
	return names
}

// ReceiverType returns the name of a method's type, "_" if it has none, and "" for a func.
func ReceiverType(fn *ast.FuncDecl) string {
	if fn.Recv.NumFields() == 0 {
		return ""
	}
	return cmp.Or(BaseName(fn.Recv.List[0].Type), "_")
}

// DeclaredBy returns the names of a type, var or const declaration.
func DeclaredBy(group *ast.GenDecl) (names []*ast.Ident) {
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			names = append(names, spec.Names...)
		case *ast.TypeSpec:
			names = append(names, spec.Name)
		}
	}
	return names
}

// ImportPath returns an import's path without its quotes.
func ImportPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}
