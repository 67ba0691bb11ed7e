// Package gomock translates the mocks of go.uber.org/mock and github.com/golang/mock, typed or not.
//
// An expectation becomes a queued rule of a stub.Fatal stub, which is gomock's own model: the oldest
// rule that matches takes the call, and wants one unless it has a count.
package gomock

import (
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// Translator is the translator for gomock.
var Translator = &core.Translator{
	Name:     "gomock",
	Header:   regexp.MustCompile(`// (Code generated|Automatically generated) by MockGen`),
	Find:     find,
	Commands: []string{"mockgen"},
}

func init() { Translator.Start = start } // which refers to Translator

var (
	sourcePattern = regexp.MustCompile(`(?m)^Source: (\S+) \(interfaces: `)
	docPattern    = regexp.MustCompile(`is a mock of (\w+) interface`)
)

func find(file *ast.File) []*core.Mock {
	var importPath string
	for _, group := range file.Comments {
		match := sourcePattern.FindStringSubmatch(group.Text())
		if match != nil && group.Pos() < file.Package {
			importPath = match[1]
		}
	}
	methods := core.Methods(file)
	var mocks []*core.Mock
	for _, spec := range core.Types(file) {
		fields := fieldNames(spec)
		if !slices.Contains(fields, "ctrl") || !slices.Contains(fields, "recorder") {
			continue
		}
		m := &core.Mock{Name: spec.Name.Name, Source: core.Source{Name: interfaceOf(file, spec), ImportPath: importPath}}
		if slices.ContainsFunc(fields, isAddedField) {
			m.Problem, m.ProblemAt = "a field was added to it by hand", spec.Pos()
		}
		for _, method := range methods[m.Name] {
			if name := method.Name.Name; name == "EXPECT" || name == "ISGOMOCK" {
				continue
			}
			m.Methods = append(m.Methods, method.Name.Name)
			if !isGenerated(method) {
				m.Problem, m.ProblemAt = "its method "+method.Name.Name+" was edited by hand", method.Pos()
			}
		}
		mocks = append(mocks, m)
	}
	for _, m := range mocks {
		checkHelpers(m, file, methods)
	}
	return mocks
}

func fieldNames(spec *ast.TypeSpec) []string {
	if fields, ok := spec.Type.(*ast.StructType); ok {
		return goast.FieldNames(fields.Fields)
	}
	return nil
}

func isAddedField(name string) bool {
	return name != "ctrl" && name != "recorder" && name != "isgomock"
}

func interfaceOf(file *ast.File, spec *ast.TypeSpec) string {
	if match := docPattern.FindStringSubmatch(core.Doc(file, spec)); match != nil {
		return match[1]
	}
	return strings.TrimPrefix(spec.Name.Name, "Mock")
}

// checkHelpers looks for edits in the constructor and the recorder, whose effect a stub would lack.
func checkHelpers(m *core.Mock, file *ast.File, methods map[string][]*ast.FuncDecl) {
	for _, method := range methods[m.Name+"MockRecorder"] {
		if !callsOnly(method, "Helper", "RecordCallWithMethodType", "RecordCall", "TypeOf", "append") {
			m.Problem, m.ProblemAt = "the method "+method.Name.Name+" of its recorder was edited by hand", method.Pos()
		}
	}
	for _, decl := range file.Decls {
		fn, ok := decl.(*ast.FuncDecl)
		isConstructor := ok && fn.Recv == nil && fn.Name.Name == "New"+m.Name
		if isConstructor && !callsOnly(fn) {
			m.Problem, m.ProblemAt = "its constructor was edited by hand", fn.Pos()
		}
	}
}

// callsOnly reports whether a func has no branches, and calls nothing but funcs of these names.
func callsOnly(fn *ast.FuncDecl, names ...string) bool {
	if fn.Body == nil {
		return false
	}
	for n := range ast.Preorder(fn.Body) {
		switch n := n.(type) {
		case *ast.IfStmt, *ast.SwitchStmt, *ast.ForStmt, *ast.GoStmt, *ast.DeferStmt, *ast.SendStmt, *ast.IncDecStmt:
			return false
		case *ast.CallExpr:
			_, isConversion := n.Fun.(*ast.ParenExpr)
			if !isConversion && !slices.Contains(names, calledName(n)) {
				return false
			}
		}
	}
	return true
}

// isGenerated reports whether a method hands its arguments to the controller, and returns just what that does.
func isGenerated(method *ast.FuncDecl) bool {
	if !callsOnly(method, "Helper", "Call", "append") {
		return false
	}
	asserted := map[string]bool{}
	callsController := false
	for n := range ast.Preorder(method.Body) {
		switch n := n.(type) {
		case *ast.CallExpr:
			if calledName(n) == "Call" {
				callsController = len(n.Args) >= 2 && types.ExprString(n.Args[1]) == `"`+method.Name.Name+`"`
			}
		case *ast.AssignStmt:
			_, isAssertion := n.Rhs[0].(*ast.TypeAssertExpr)
			asserted[goast.IdentName(n.Lhs[0])] = isAssertion
		case *ast.ReturnStmt:
			if slices.ContainsFunc(n.Results, func(result ast.Expr) bool { return !asserted[goast.IdentName(result)] }) {
				return false
			}
		}
	}
	return callsController
}

func calledName(call *ast.CallExpr) string {
	if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
		return selector.Sel.Name
	}
	return goast.IdentName(call.Fun)
}
