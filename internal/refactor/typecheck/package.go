package typecheck

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// Package is a package with what go/types made of it, errors notwithstanding.
type Package struct {
	*types.Package
	*types.Info

	program *Program
}

// Lookup returns what a name denotes at a position of a file, or nil.
func (pkg Package) Lookup(f *File, name string, pos token.Pos) types.Object {
	scope := pkg.Scopes[f.pruned]
	if inner := scope.Innermost(pos); inner != nil {
		scope = inner
	}
	_, obj := scope.LookupParent(name, pos)
	return obj
}

// Resolve returns what an identifier denotes, or nil. It also knows those that go/types skipped
// after an error nearby, but must not be asked about a field or a method.
func (pkg Package) Resolve(f *File, id *ast.Ident) types.Object {
	if obj := pkg.Uses[id]; obj != nil {
		return obj
	}
	if obj := pkg.Defs[id]; obj != nil {
		return obj
	}
	return pkg.Lookup(f, id.Name, id.Pos())
}

// Qualifier returns the import that stands before the dot, or nil.
func (pkg Package) Qualifier(f *File, selector *ast.SelectorExpr) *types.PkgName {
	x, ok := selector.X.(*ast.Ident)
	if !ok {
		return nil
	}
	imported, _ := pkg.Resolve(f, x).(*types.PkgName)
	return imported
}

// ImportName returns the name that an import has in its file.
func (pkg Package) ImportName(spec *ast.ImportSpec) string {
	if name := pkg.PkgNameOf(spec); name != nil {
		return name.Name()
	}
	if spec.Name != nil {
		return spec.Name.Name
	}
	return importpath.AssumedName(goast.ImportPath(spec))
}

// Standalone returns the type and value that an expression has by itself. Unlike in Types, a
// constant or nil is still untyped, whatever it is passed to. After an error the type is invalid.
func (pkg Package) Standalone(expr ast.Expr) types.TypeAndValue {
	recorded := pkg.Types[expr]
	_, isBasic := recorded.Type.(*types.Basic)
	mayBeConverted := recorded.Value != nil || recorded.IsNil() || isBasic
	if IsValid(recorded.Type) && !mayBeConverted {
		return recorded
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	err := types.CheckExpr(pkg.program.Fset, pkg.Package, expr.Pos(), expr, info)
	if err == nil && IsValid(info.Types[expr].Type) {
		return info.Types[expr]
	}
	if IsValid(recorded.Type) {
		return recorded
	}
	return types.TypeAndValue{Type: types.Typ[types.Invalid]}
}

// IsPackageLevel reports whether an object is declared at the top level of a package.
func IsPackageLevel(obj types.Object) bool {
	return obj != nil && obj.Pkg() != nil && obj.Parent() == obj.Pkg().Scope()
}

// IsValid reports whether a type, or the one that it points to, is known.
func IsValid(t types.Type) bool {
	return t != nil && Pointee(t).Underlying() != types.Typ[types.Invalid]
}

// Pointee returns what a pointer points to, and any other type as it is.
func Pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}

// TypeName returns the name by which a type, or a pointer to it, was spelled, or nil.
func TypeName(t types.Type) *types.TypeName {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := t.(interface{ Obj() *types.TypeName }); ok {
		return named.Obj()
	}
	return nil
}

// MaxEmbedding ends the descent into types that embed themselves. Real code stays far below it.
const MaxEmbedding = 8

// Embedded returns the types that a struct or interface embeds itself.
func Embedded(t types.Type) []types.Type {
	var list []types.Type
	switch t := Pointee(t).Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			if field.Embedded() {
				list = append(list, field.Type())
			}
		}
	case *types.Interface:
		list = slices.Collect(t.EmbeddedTypes())
	}
	return list
}

// HiddenBy returns the methods of the same name that a method's type gets from those it embeds.
func HiddenBy(method *types.Func) []*types.Func {
	var hidden []*types.Func
	for _, t := range Embedded(method.Signature().Recv().Type()) {
		obj, _, _ := types.LookupFieldOrMethod(t, true, method.Pkg(), method.Name())
		if fn, ok := obj.(*types.Func); ok && fn.Pos() != method.Pos() {
			hidden = append(hidden, fn)
		}
	}
	return hidden
}
