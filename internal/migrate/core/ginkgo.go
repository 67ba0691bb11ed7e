package core

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"
)

// GinkgoNode is the name of a func of Ginkgo, such as "It" or "BeforeEach". It is empty for none.
type GinkgoNode string

// GinkgoNodeOf returns the func of Ginkgo that an expression is passed to.
func (f *File) GinkgoNodeOf(arg inspector.Cursor) GinkgoNode {
	call, ok := arg.Parent().Node().(*ast.CallExpr)
	if !ok || !strings.HasPrefix(PackageOf(f.Callee(call)), "github.com/onsi/ginkgo") {
		return ""
	}
	// F, P and X focus or skip a node.
	return GinkgoNode(strings.TrimLeft(f.Callee(call).Name(), "FPX"))
}

// IsContainer reports whether a node's func runs while the tree of specs is built.
func (n GinkgoNode) IsContainer() bool {
	return slices.Contains([]GinkgoNode{"Describe", "Context", "When", "DescribeTableSubtree"}, n)
}

// IsSpec reports whether a node is a spec, or a table of them.
func (n GinkgoNode) IsSpec() bool {
	return slices.Contains([]GinkgoNode{"It", "Specify", "DescribeTable", "Entry"}, n)
}

func (f *File) isInGinkgoContainer(literal inspector.Cursor) bool {
	for around := range literal.Parent().Enclosing((*ast.FuncLit)(nil)) {
		return f.GinkgoNodeOf(around).IsContainer()
	}
	return false
}

func (f *File) ginkgoT(pos token.Pos) (Test, bool) {
	const importPath = "github.com/onsi/ginkgo/v2"
	if !slices.Contains(f.ImportPaths(), importPath) {
		return Test{}, false
	}
	return Test{Text: f.Imported(importPath, "ginkgo", "GinkgoT()", pos)}, true
}
