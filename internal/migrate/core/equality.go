package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/refactor/rewrite"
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

// fixedLiteral returns the struct or list that a variable is declared with, if the tests never
// assign to it, to a part of it or through its address.
func (p *Package) fixedLiteral(v *types.Var) (*ast.CompositeLit, *File) {
	if v == nil || v.IsField() {
		return nil, nil
	}
	var literal *ast.CompositeLit
	var home *File
	for _, m := range p.Mentions(v) {
		if m.At.Node().Pos() == v.Pos() {
			literal, _ = declaredValue(m.At).(*ast.CompositeLit)
			home = m.File
			continue
		}
		at, _ := wholeOperand(m.At)
		switch kind, _ := at.ParentEdge(); kind {
		case edge.AssignStmt_Lhs, edge.UnaryExpr_X, edge.CallExpr_Fun:
			return nil, nil
		}
	}
	return literal, home
}

// declaredValue returns the value of "x := value" or "var x = value", or nil.
func declaredValue(name inspector.Cursor) ast.Expr {
	_, i := name.ParentEdge()
	switch parent := name.Parent().Node().(type) {
	case *ast.AssignStmt:
		if len(parent.Lhs) == len(parent.Rhs) {
			return parent.Rhs[i]
		}
	case *ast.ValueSpec:
		if len(parent.Names) == len(parent.Values) {
			return parent.Values[i]
		}
	}
	return nil
}

// wholeOperand returns the x.a[i][j:] that starts with x, and whether that has an index.
func wholeOperand(at inspector.Cursor) (whole inspector.Cursor, isElement bool) {
	for {
		kind, _ := at.ParentEdge()
		if kind != edge.IndexExpr_X && kind != edge.SliceExpr_X && kind != edge.SelectorExpr_X {
			return at, isElement
		}
		isElement = isElement || kind == edge.IndexExpr_X
		at = at.Parent()
	}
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
		if !ok || fn.Name.Pos() != method.Pos() || fn.Body == nil || len(fn.Body.List) != 1 {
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

// isPassedContext reports whether a context is the very one that the code under test gets, and not
// one that the test built to look like what the code will make of that.
func (f *File) isPassedContext(expr ast.Expr) bool {
	if call, ok := expr.(*ast.CallExpr); ok {
		callee := f.Callee(call)
		return callee != nil && slices.Contains([]string{"Background", "TODO", "Context"}, callee.Name())
	}
	return slices.ContainsFunc(f.Package.Mentions(f.Pkg.Uses[rewrite.NameOf(expr)]), func(m Mention) bool {
		callee, isArg := m.File.calleeOfArg(m.At)
		return isArg && !m.File.isMockAPI(callee)
	})
}

// calleeOfArg returns what an identifier, or the selector that ends in it, is passed to.
func (f *File) calleeOfArg(at inspector.Cursor) (callee types.Object, isArg bool) {
	if kind, _ := at.ParentEdge(); kind == edge.SelectorExpr_Sel {
		at = at.Parent()
	}
	if kind, _ := at.ParentEdge(); kind != edge.CallExpr_Args {
		return nil, false
	}
	return f.Callee(at.Parent().Node().(*ast.CallExpr)), true
}

func (f *File) isMockAPI(callee types.Object) bool {
	if callee == nil || callee.Pkg() == nil {
		return false
	}
	if m := f.Package.Owner(callee); m != nil {
		method, ok := callee.(*types.Func)
		return !ok || !isMockedMethod(m, method)
	}
	return strings.HasSuffix(callee.Pkg().Name(), "mock")
}

// mayChangeLater reports whether the tests may write to the slices or maps of a variable after a
// position. For a map it is enough that other code gets it.
func (f *File) mayChangeLater(v *types.Var, after token.Pos) bool {
	_, isMap := v.Type().Underlying().(*types.Map)
	if !holdsSliceOrMap(v.Type()) {
		return false
	}
	return slices.ContainsFunc(f.Package.Mentions(v), func(m Mention) bool {
		if m.File == f && m.At.Node().Pos() <= after {
			return false
		}
		at, isElement := wholeOperand(m.At)
		kind, index := at.ParentEdge()
		if kind == edge.AssignStmt_Lhs || kind == edge.IncDecStmt_X {
			return isElement
		}
		callee, isArg := m.File.calleeOfArg(at)
		if !isArg || callee == nil || m.File.isMockAPI(callee) {
			return false
		}
		return isMap && !isAssertion(callee) || fillsArgument(callee.Name(), index)
	})
}

func isAssertion(callee types.Object) bool {
	return callee.Pkg() == nil && callee.Name() == "len" || strings.Contains(callee.Name(), "Equal")
}

// fillsArgument goes by the names that the standard library gives to such funcs.
func fillsArgument(callee string, index int) bool {
	if callee == "copy" || callee == "clear" || callee == "delete" {
		return index == 0
	}
	return slices.ContainsFunc([]string{"Read", "Sort", "Reverse", "Shuffle", "PutUint"}, func(prefix string) bool {
		return strings.HasPrefix(callee, prefix)
	})
}

func holdsSliceOrMap(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Slice, *types.Map:
		return true
	case *types.Array:
		return holdsSliceOrMap(t.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(field *types.Var) bool { return holdsSliceOrMap(field.Type()) })
	}
	return false
}
