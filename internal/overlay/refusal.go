package overlay

import (
	"go/ast"
	"slices"
	"strings"
)

const wrapAdvice = "call it through a function of your own, and replace that"

// intrinsics are the functions whose calls the compiler turns into instructions, on some processor.
// A package with no names has only such functions.
var intrinsics = map[string][]string{
	"math":          {"Abs", "Ceil", "Copysign", "FMA", "Floor", "Round", "RoundToEven", "Sqrt", "Trunc"},
	"math/bits":     nil,
	"simd/archsimd": nil,
	"sync/atomic":   nil,
	"unsafe":        nil,
}

// isFoundation reports whether looking for a stand-in depends on a package, which can therefore
// never be rewritten.
func isFoundation(importPath string) bool {
	switch importPath {
	case "runtime", "reflect", "sync", "sync/atomic":
		return true
	}
	return strings.HasPrefix(importPath, "internal/")
}

// refusalByName says why a function of a package cannot be replaced, or returns "".
func refusalByName(importPath, name string) string {
	names, hasIntrinsics := intrinsics[importPath]
	switch {
	case hasIntrinsics && (names == nil || slices.Contains(names, name)):
		return "it is a compiler intrinsic, so its callers never reach its body; " + wrapAdvice
	case isFoundation(importPath):
		return "finding a stand-in depends on package " + importPath + "; " + wrapAdvice
	}
	return ""
}

// restrictingDirectives promise things of a function that a call of arbitrary code would break.
var restrictingDirectives = []string{"//go:nosplit", "//go:uintptrkeepalive", "//go:systemstack", "//go:nowritebarrier"}

// refusalOf says why a declaration cannot be replaced, or returns "".
func refusalOf(fn *ast.FuncDecl, isOutside bool) string {
	if fn.Body == nil {
		return "it has no body in Go, being written in assembly or provided by the runtime; " + wrapAdvice
	}
	if name := unseenTypeParam(fn.Type); name != "" {
		return "its type parameter " + name + " is not in its signature, so its instantiations cannot be told apart; " +
			"call the one you want through a function of your own, and replace that"
	}
	for _, directive := range restrictingDirectives {
		if isOutside && hasDirective(fn, directive) {
			return "it is marked " + directive + ", so it may not run other code; " + wrapAdvice
		}
	}
	return ""
}

func hasDirective(fn *ast.FuncDecl, directive string) bool {
	return fn.Doc != nil && slices.ContainsFunc(fn.Doc.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, directive) })
}

// unseenTypeParam returns a type parameter that neither the signature nor a constraint fixes, or "".
func unseenTypeParam(fn *ast.FuncType) string {
	if fn.TypeParams == nil {
		return ""
	}
	constraints := map[string]ast.Expr{}
	var unseen []string
	for _, field := range fn.TypeParams.List {
		for _, id := range field.Names {
			constraints[id.Name] = field.Type
			unseen = append(unseen, id.Name)
		}
	}
	for fixed := []ast.Node{&ast.FuncType{Params: fn.Params, Results: fn.Results}}; len(fixed) > 0; fixed = fixed[1:] {
		unseen = slices.DeleteFunc(unseen, func(name string) bool {
			seen := mentions(fixed[0], name)
			if seen {
				fixed = append(fixed, constraints[name])
			}
			return seen
		})
	}
	if len(unseen) == 0 {
		return ""
	}
	return unseen[0]
}
