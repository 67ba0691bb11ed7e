package testify

import (
	"go/ast"
	"go/token"
	"regexp"
	"slices"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// variadics is the Data of a mock: how each variadic method hands its arguments to testify. That
// depends on mockery's version and settings, so it is read from the generated code.
type variadics map[string]passing

type passing int

const (
	unrolled    passing = iota + 1 // one by one
	sliceIfAny                     // as one slice, or not at all if there are none
	sliceAlways                    // as one slice
)

var interfaceInDoc = regexp.MustCompile(`mock type for the (\w+) type`)

func findMocks(file *ast.File) []*core.Mock {
	methods := core.Methods(file)
	var mocks []*core.Mock
	for _, spec := range core.Types(file) {
		if !embedsMock(spec) {
			continue
		}
		passed := variadics{}
		m := &core.Mock{Name: spec.Name.Name, Source: core.Source{Name: sourceOf(file, spec)}, Data: passed}
		if len(spec.Type.(*ast.StructType).Fields.List) > 1 {
			m.Problem, m.ProblemAt = "a field was added to it by hand", spec.Pos()
		}
		for _, method := range methods[m.Name] {
			if method.Name.Name == "EXPECT" {
				continue
			}
			m.Methods = append(m.Methods, method.Name.Name)
			passed[method.Name.Name] = passingOf(method)
			if at := editByHand(method); at.IsValid() {
				m.Problem, m.ProblemAt = "its method "+method.Name.Name+" was written or edited by hand", at
			}
		}
		m.MayBeFunc = slices.Equal(m.Methods, []string{"Execute"})
		mocks = append(mocks, m)
	}
	return mocks
}

func handWritten(file *typecheck.File) []*ast.TypeSpec {
	if !slices.Contains(file.ImportPaths(), mockPath) {
		return nil
	}
	return slices.DeleteFunc(core.Types(file.Syntax()), func(spec *ast.TypeSpec) bool { return !embedsMock(spec) })
}

func embedsMock(spec *ast.TypeSpec) bool {
	fields, ok := spec.Type.(*ast.StructType)
	return ok && slices.ContainsFunc(fields.Fields.List, isEmbeddedMock)
}

func isEmbeddedMock(field *ast.Field) bool {
	selector, ok := field.Type.(*ast.SelectorExpr)
	return ok && len(field.Names) == 0 && selector.Sel.Name == "Mock"
}

// sourceOf returns the interface that the comment of a mock names, or "".
func sourceOf(file *ast.File, spec *ast.TypeSpec) string {
	if match := interfaceInDoc.FindStringSubmatch(core.Doc(file, spec)); match != nil {
		return match[1]
	}
	return ""
}

// callsOfCalled returns the places where a method hands its arguments to testify.
func callsOfCalled(method *ast.FuncDecl) []*ast.CallExpr {
	var calls []*ast.CallExpr
	for n := range ast.Preorder(method) {
		if call, ok := n.(*ast.CallExpr); ok && calleeName(call) == "Called" {
			calls = append(calls, call)
		}
	}
	return calls
}

func calleeName(call *ast.CallExpr) string {
	if name := rewrite.NameOf(call.Fun); name != nil {
		return name.Name
	}
	return ""
}

func passingOf(method *ast.FuncDecl) passing {
	calls := callsOfCalled(method)
	switch {
	case len(calls) > 1:
		return sliceIfAny
	case len(calls) == 1 && calls[0].Ellipsis.IsValid():
		return unrolled
	}
	return sliceAlways
}

var (
	generatedCallees = []string{"Called", "Get", "Error", "rf", "returnFunc", "len", "make", "append", "panic"}
	generatedNames   = regexp.MustCompile(`^(r\d+|ret\w*|tmpRet\w*|rf|ok|_va|_ca|_i)$`)
)

// editByHand returns the first place in a method that no version of mockery writes, if there is one.
func editByHand(method *ast.FuncDecl) token.Pos {
	if method.Body == nil || len(callsOfCalled(method)) == 0 {
		return method.Pos()
	}
	for n := range ast.Preorder(method.Body) {
		if !isGenerated(n) {
			return n.Pos()
		}
	}
	return token.NoPos
}

func isGenerated(n ast.Node) bool {
	isForeign := func(expr ast.Expr) bool {
		_, isCall := expr.(*ast.CallExpr)
		name := rewrite.NameOf(expr)
		return !isCall && (name == nil || !generatedNames.MatchString(name.Name))
	}
	switch n := n.(type) {
	case *ast.CallExpr:
		isComputed := func(arg ast.Expr) bool {
			_, isName := arg.(*ast.Ident)
			return !isName
		}
		changesArgs := calleeName(n) == "Called" && slices.ContainsFunc(n.Args, isComputed)
		return slices.Contains(generatedCallees, calleeName(n)) && !changesArgs
	case *ast.AssignStmt:
		return !slices.ContainsFunc(n.Lhs, isForeign)
	case *ast.ReturnStmt:
		return !slices.ContainsFunc(n.Results, isForeign)
	case *ast.BlockStmt, *ast.DeclStmt, *ast.ExprStmt, *ast.IfStmt, *ast.RangeStmt:
		return true
	case ast.Stmt:
		return false
	}
	return true
}
