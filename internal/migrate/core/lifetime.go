package core

// This file picks the test for a mock that was made without one. Such a mock works for ever, and a
// stub until its test ends, so that test must outlast every call and check.

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"
)

// LastingTest returns the test to tie a stub to that is made at a node, or reports that none is
// known to last. holder is the variable that the stub is stored in or below, or nil.
func (f *File) LastingTest(at inspector.Cursor, holder *types.Var) (string, bool) {
	test, ok := f.T(at)
	if !ok || f.isReadByEarlierCleanup(holder, at) {
		return "", false
	}
	if test.Var == nil {
		return test.Text, f.lastsInGinkgo(at, holder)
	}
	// A field of a fixture may not be set yet.
	isField := test.Text != test.Var.Name() && !strings.HasSuffix(test.Text, "()")
	scope := test.Var.Parent()
	endsWithTest := holder == nil || holder.Parent() == scope || scope.Contains(holder.Pos())
	return test.Text, endsWithTest && !isField
}

// lastsInGinkgo reports whether GinkgoT() is known to work at a node, and to outlast a variable.
// It does not work in a helper that runs while the tree of specs is built.
func (f *File) lastsInGinkgo(at inspector.Cursor, holder *types.Var) bool {
	for around := range at.Enclosing((*ast.FuncLit)(nil)) {
		switch node := f.GinkgoNodeOf(around); {
		case node.IsContainer():
			return false
		case node.IsSpec():
			return holder == nil || Holds(around.Node(), holder.Pos())
		case strings.Contains(string(node), "Before"):
			return true
		}
	}
	return false
}

// isReadByEarlierCleanup reports whether a cleanup that would run after the stub's own names a variable.
func (f *File) isReadByEarlierCleanup(v *types.Var, made inspector.Cursor) bool {
	if v == nil {
		return false
	}
	return slices.ContainsFunc(f.Package.Mentions(v), func(mention Mention) bool {
		if mention.At.Node().Pos() > made.Node().Pos() {
			return false
		}
		for around := range mention.At.Enclosing((*ast.CallExpr)(nil)) {
			callee := mention.File.Callee(around.Node().(*ast.CallExpr))
			if callee != nil && strings.HasSuffix(callee.Name(), "Cleanup") {
				return true
			}
		}
		return false
	})
}
