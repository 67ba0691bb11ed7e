package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
)

// Test is an expression for the test that is running at some place.
type Test struct {
	Text string     // such as "t", "s.T()", "f.t" or "GinkgoT()"
	Var  *types.Var // the variable that it starts with, if any
}

// IsTest reports whether stub.New takes a value of a type as its test.
func IsTest(t types.Type) bool {
	if t == nil {
		return false
	}
	// The Cleanup of Ginkgo 1 does nothing, so a stub's counts would never be checked.
	isOldGinkgo := IsNamed(t, "github.com/onsi/ginkgo", "GinkgoTInterface")
	return hasMethod(t, "Errorf") && hasMethod(t, "Cleanup") && !isOldGinkgo
}

func hasMethod(t types.Type, name string) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
	_, ok := obj.(*types.Func)
	return ok
}

// TestOf returns the selector that leads from a value to its test: ".T()" for a suite, ".t" for a
// fixture with such a field, and "" for a test itself.
func (f *File) TestOf(t types.Type) (selector string, ok bool) {
	if IsTest(t) {
		return "", true
	}
	obj, _, _ := types.LookupFieldOrMethod(t, true, nil, "T")
	if getter, ok := obj.(*types.Func); ok {
		results := getter.Signature().Results()
		if getter.Signature().Params().Len() == 0 && results.Len() == 1 && IsTest(results.At(0).Type()) {
			return ".T()", true
		}
	}
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			isVisible := field.Exported() || field.Pkg().Path() == f.Pkg.Path()
			if isVisible && IsTest(field.Type()) {
				return "." + field.Name(), true
			}
		}
	}
	return "", false
}

// T returns the innermost test that is in scope at a node. In Ginkgo that is GinkgoT(), but only
// in code that runs with a spec, and not while the tree is built.
func (f *File) T(at inspector.Cursor) (Test, bool) {
	pos := at.Node().Pos()
	for around := range at.Enclosing((*ast.FuncLit)(nil), (*ast.FuncDecl)(nil)) {
		if test, ok := f.parameterTest(around.Node(), pos); ok {
			return test, true
		}
		switch node := f.GinkgoNodeOf(around); {
		case node.IsContainer():
			return Test{}, false
		case node != "":
			return f.ginkgoT(pos)
		}
		// A helper has no T of its own in Ginkgo. Specs call it, as the code of a container rarely does.
		if _, isDecl := around.Node().(*ast.FuncDecl); isDecl || f.isInGinkgoContainer(around) {
			return f.ginkgoT(pos)
		}
	}
	return Test{}, false
}

// parameterTest looks among a func's parameters, and then at its receiver, for a test that no later name hides.
func (f *File) parameterTest(fn ast.Node, pos token.Pos) (Test, bool) {
	var fields []*ast.Field
	switch fn := fn.(type) {
	case *ast.FuncLit:
		fields = fn.Type.Params.List
	case *ast.FuncDecl:
		fields = fn.Type.Params.List
		if fn.Recv != nil {
			fields = slices.Concat(fields, fn.Recv.List)
		}
	}
	var indirect []Test
	for _, field := range fields {
		for _, name := range field.Names {
			v, ok := f.Pkg.Defs[name].(*types.Var)
			if !ok || f.Pkg.Lookup(f.File.File, name.Name, pos) != v {
				continue
			}
			selector, ok := f.TestOf(v.Type())
			switch {
			case ok && selector == "":
				return Test{name.Name, v}, true
			case ok:
				indirect = append(indirect, Test{name.Name + selector, v})
			}
		}
	}
	if len(indirect) > 0 {
		return indirect[0], true
	}
	return Test{}, false
}
