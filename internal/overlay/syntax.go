package overlay

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// bare strips parentheses, stars and type arguments: (*List[T]) returns List.
func bare(expr ast.Expr) ast.Expr {
	for {
		switch e := expr.(type) {
		case *ast.ParenExpr:
			expr = e.X
		case *ast.StarExpr:
			expr = e.X
		case *ast.IndexExpr:
			expr = e.X
		case *ast.IndexListExpr:
			expr = e.X
		default:
			return expr
		}
	}
}

// splitName reads Name or qualifier.Name. For any other expression the name is empty.
func splitName(expr ast.Expr) (qualifier, name string) {
	switch e := expr.(type) {
	case *ast.Ident:
		return "", e.Name
	case *ast.SelectorExpr:
		if x, ok := e.X.(*ast.Ident); ok {
			return x.Name, e.Sel.Name
		}
	}
	return "", ""
}

// importOf returns the path of an import, and the name that it is given, if any.
func importOf(spec *ast.ImportSpec) (path, name string) {
	if spec.Name != nil {
		name = spec.Name.Name
	}
	return goast.ImportPath(spec), name
}

// receiverOf is nil for a function, and for a method without exactly one receiver.
func receiverOf(fn *ast.FuncDecl) *ast.Field {
	if fn.Recv.NumFields() != 1 {
		return nil
	}
	return fn.Recv.List[0]
}

func isPointer(expr ast.Expr) bool { return goast.WithoutStar(expr) != expr }

// keyOf tells the functions of a file apart: Parse, or Client.Get.
func keyOf(fn *ast.FuncDecl) string { return model.Qualified(goast.ReceiverType(fn), fn.Name.Name) }

// methodSymbol names a method of a type as the linker does: Client.Name or (*Client).Get.
func methodSymbol(typeName string, method *ast.FuncDecl) string {
	if isPointer(receiverOf(method).Type) {
		return "(*" + typeName + ")." + method.Name.Name
	}
	return typeName + "." + method.Name.Name
}

func (f *file) funcs() (funcs []*ast.FuncDecl) {
	for _, decl := range f.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok {
			funcs = append(funcs, fn)
		}
	}
	return funcs
}

func (f *file) typeSpecs() (specs []*ast.TypeSpec) {
	for _, decl := range f.Decls {
		if group, ok := decl.(*ast.GenDecl); ok && group.Tok == token.TYPE {
			for _, spec := range group.Specs {
				specs = append(specs, spec.(*ast.TypeSpec))
			}
		}
	}
	return specs
}

func (f *file) methodsNamed(name string) []*ast.FuncDecl {
	return slices.DeleteFunc(f.funcs(), func(fn *ast.FuncDecl) bool { return fn.Name.Name != name || receiverOf(fn) == nil })
}

func indexOfName(names []*ast.Ident, name string) int {
	return slices.IndexFunc(names, func(id *ast.Ident) bool { return id.Name == name })
}

// mentions reports whether a type uses a name, as opposed to declaring or selecting it.
func mentions(node ast.Node, name string) (found bool) {
	ast.Inspect(node, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			found = found || n.Name == name
		case *ast.Field:
			found = found || mentions(n.Type, name)
			return false
		case *ast.SelectorExpr:
			return false
		}
		return true
	})
	return found
}
