package core

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/workspace/goast"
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
		node, isGinkgo := f.ginkgoNodeOf(around)
		switch {
		case isGinkgo && isGinkgoContainer(node):
			return Test{}, false
		case isGinkgo:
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

func isGinkgoPath(importPath string) bool {
	return strings.HasPrefix(importPath, "github.com/onsi/ginkgo")
}

// ginkgoNodeOf returns the name of the func of Ginkgo that a func literal is passed to.
func (f *File) ginkgoNodeOf(literal inspector.Cursor) (name string, ok bool) {
	call, ok := literal.Parent().Node().(*ast.CallExpr)
	if !ok {
		return "", false
	}
	callee := f.Callee(call)
	if callee == nil || callee.Pkg() == nil || !isGinkgoPath(callee.Pkg().Path()) {
		return "", false
	}
	return callee.Name(), true
}

func isGinkgoContainer(node string) bool {
	// F, P and X focus or skip a node.
	return slices.ContainsFunc([]string{"Describe", "Context", "When", "DescribeTableSubtree"}, func(container string) bool {
		return strings.HasSuffix(node, container) && len(node) <= len(container)+1
	})
}

func (f *File) isInGinkgoContainer(literal inspector.Cursor) bool {
	for around := range literal.Parent().Enclosing((*ast.FuncLit)(nil)) {
		node, ok := f.ginkgoNodeOf(around)
		return ok && isGinkgoContainer(node)
	}
	return false
}

func (f *File) ginkgoT(pos token.Pos) (Test, bool) {
	for _, spec := range f.Syntax().Imports {
		importPath := goast.ImportPath(spec)
		if importPath == "github.com/onsi/ginkgo/v2" {
			return Test{Text: f.Imported(importPath, "ginkgo", "GinkgoT()", pos)}, true
		}
	}
	return Test{}, false
}
