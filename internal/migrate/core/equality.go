package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// ComparesAlike reports whether With and reflect.DeepEqual accept the same arguments for a value.
// They differ in two ways. With knows the meaning of some types: it takes a wrapped error for the
// error, and one instant in two zones for equal. And it copies slices and maps when the rule is
// made, so it does not see a later write to them.
func (f *File) ComparesAlike(expr ast.Expr) bool {
	expr = ast.Unparen(expr)
	typed := f.Pkg.Types[expr]
	switch {
	case typed.Value != nil:
		return !f.hasMeaning(typed.Type)
	case typed.IsNil() || f.isStub(typed.Type):
		return true
	case IsNamed(typed.Type, "context", "Context"):
		return f.isPassedContext(expr)
	}
	switch expr := expr.(type) {
	case *ast.UnaryExpr:
		if literal, ok := expr.X.(*ast.CompositeLit); ok && expr.Op == token.AND {
			return f.ComparesAlike(literal)
		}
	case *ast.CompositeLit:
		// Only the parts that it sets count, since zero values compare alike.
		return !f.hasMeaning(typed.Type) && !slices.ContainsFunc(expr.Elts, f.comparesDifferently)
	case *ast.Ident:
		v, ok := f.Pkg.Uses[expr].(*types.Var)
		if ok && f.mayChangeLater(v, expr.Pos()) {
			return false
		}
		if literal, home := f.Package.fixedLiteral(v); literal != nil {
			return home.ComparesAlike(literal)
		}
	}
	return f.isResource(typed.Type) || f.isPlainData(typed.Type, map[types.Type]bool{})
}

func (f *File) comparesDifferently(element ast.Expr) bool {
	if pair, ok := element.(*ast.KeyValueExpr); ok {
		element = pair.Value
	}
	return !f.ComparesAlike(element)
}

// isStub reports whether a value will be a stub, which equals only itself under both equalities.
func (f *File) isStub(t types.Type) bool { return f.Package.Converts(f.Package.MockOf(t)) }

// hasMeaning reports whether With compares a type by its methods.
func (f *File) hasMeaning(t types.Type) bool {
	for _, name := range []string{"Equal", "Cmp", "Error", "ProtoReflect", "ProtoMessage", "Deadline", "Match", "Matches"} {
		obj, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
		if method, ok := obj.(*types.Func); ok && !f.isPlainEqual(method) {
			return true
		}
	}
	return false
}

// isPlainEqual reports whether a method of a number or string is "func (a T) Equal(b T) bool { return a == b }".
func (f *File) isPlainEqual(method *types.Func) bool {
	signature := method.Signature()
	_, isBasic := signature.Recv().Type().Underlying().(*types.Basic)
	if method.Name() != "Equal" || !isBasic || signature.Params().Len() != 1 {
		return false
	}
	home := f.Package.folder.project.FileAt(method.Pos())
	for _, decl := range home.Syntax().Decls {
		fn, ok := decl.(*ast.FuncDecl)
		isMethod := ok && fn.Name.Pos() == method.Pos()
		if !isMethod || fn.Body == nil || len(fn.Body.List) != 1 {
			continue
		}
		if only, ok := fn.Body.List[0].(*ast.ReturnStmt); ok && len(only.Results) == 1 {
			return types.ExprString(only.Results[0]) == signature.Recv().Name()+" == "+signature.Params().At(0).Name()
		}
	}
	return false
}

func (f *File) isPlainData(t types.Type, seen map[types.Type]bool) bool {
	if seen[t] {
		return true
	}
	seen[t] = true
	if f.hasMeaning(t) {
		return false
	}
	switch t := t.Underlying().(type) {
	case *types.Basic, *types.Chan:
		return true
	case *types.Map:
		return f.isPlainData(t.Key(), seen) && f.isPlainData(t.Elem(), seen)
	case interface{ Elem() types.Type }: // a pointer, a slice or an array
		return f.isPlainData(t.Elem(), seen)
	case *types.Struct:
		for field := range t.Fields() {
			if !f.isPlainData(field.Type(), seen) {
				return false
			}
		}
		return true
	}
	return false // a func, or an interface, which can hold anything
}

// isResource reports whether a type points to a struct with a lock or a channel. A test wants that
// very object, and both equalities take a pointer for equal to itself.
func (f *File) isResource(t types.Type) bool {
	pointer, ok := t.Underlying().(*types.Pointer)
	if !ok || f.hasMeaning(t) {
		return false
	}
	fields, ok := pointer.Elem().Underlying().(*types.Struct)
	if !ok {
		return false
	}
	for field := range fields.Fields() {
		_, isChannel := field.Type().Underlying().(*types.Chan)
		if isChannel || IsNamed(field.Type(), "sync", "Mutex") || IsNamed(field.Type(), "sync", "RWMutex") {
			return true
		}
	}
	return false
}
