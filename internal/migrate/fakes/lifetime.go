package fakes

// This file picks the test that a stub is tied to. A mock keeps its record for ever, and a stub
// until its test ends, so that test must outlast every check.

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
)

// testFor returns the first argument of stub.New for a mock that is made at a node. holder is the
// variable that the mock is stored in or below, or nil.
func (c *converter) testFor(f *core.File, at inspector.Cursor, holder *types.Var) string {
	test, ok := f.T(at)
	switch {
	case !ok:
	case test.Var == nil:
		ok = lastsInGinkgo(f, at, holder)
	default:
		// A field of a fixture may not be set yet.
		isField := test.Text != test.Var.Name() && !strings.HasSuffix(test.Text, "()")
		ok = !isField && (holder == nil || test.Var.Parent().Contains(holder.Pos()) || holder.Parent() == test.Var.Parent())
	}
	if !ok || c.isReadByEarlierCleanup(holder, at) {
		return f.Stub("NoTest", at.Node().Pos())
	}
	return test.Text
}

// lastsInGinkgo reports whether GinkgoT() is known to work at a node, and to outlast a variable.
// It does not work in a helper that runs while the tree of specs is built.
func lastsInGinkgo(f *core.File, at inspector.Cursor, holder *types.Var) bool {
	for around := range at.Enclosing((*ast.FuncLit)(nil)) {
		switch node := ginkgoNodeOf(f, around); {
		case isContainer(node):
			return false
		case isSpec(node):
			return holder == nil || holds(around.Node(), holder.Pos())
		case strings.Contains(node, "Before"):
			return true
		}
	}
	return false
}

// isReadByEarlierCleanup reports whether a cleanup that would run after the stub's own names a variable.
func (c *converter) isReadByEarlierCleanup(v *types.Var, made inspector.Cursor) bool {
	if v == nil {
		return false
	}
	return slices.ContainsFunc(c.Mentions(v), func(mention core.Mention) bool {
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

// ginkgoNodeOf returns the name of the func of Ginkgo that an expression is passed to, or "".
func ginkgoNodeOf(f *core.File, arg inspector.Cursor) string {
	call, ok := arg.Parent().Node().(*ast.CallExpr)
	if !ok || !strings.HasPrefix(packageOf(f.Callee(call)), "github.com/onsi/ginkgo") {
		return ""
	}
	// F, P and X focus or skip a node.
	return strings.TrimLeft(f.Callee(call).Name(), "FPX")
}

func isContainer(node string) bool {
	return slices.Contains([]string{"Describe", "Context", "When", "DescribeTableSubtree"}, node)
}

func isSpec(node string) bool {
	return slices.Contains([]string{"It", "Specify", "DescribeTable", "Entry"}, node)
}

// runsBeforeEach reports whether an assignment is in a BeforeEach that applies to some specs.
func runsBeforeEach(assignment core.Mention, specs inspector.Cursor) bool {
	isInSetup := false
	for around := range assignment.At.Enclosing((*ast.FuncLit)(nil)) {
		if isInSetup {
			return around.Contains(specs)
		}
		isInSetup = strings.HasSuffix(ginkgoNodeOf(assignment.File, around), "BeforeEach")
	}
	return false
}

// packageOf returns the import path of an object's package. The object may be nil.
func packageOf(obj types.Object) string {
	if obj == nil || obj.Pkg() == nil {
		return ""
	}
	return obj.Pkg().Path()
}
