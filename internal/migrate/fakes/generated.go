package fakes

// This file helps a translator to read a generated file.

import (
	"fmt"
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/workspace/goast"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

// FuncFields returns the names of a struct's fields of func type. It returns nil for any other type.
func FuncFields(spec *ast.TypeSpec) []string {
	var names []string
	for _, field := range fieldsOf(spec) {
		if _, isFunc := field.Type.(*ast.FuncType); isFunc && len(field.Names) == 1 {
			names = append(names, field.Names[0].Name)
		}
	}
	return names
}

// ReadAll reads each type in a file that has the field in which a generator's mocks record their calls.
func ReadAll(file *ast.File, field string, read func(*ast.File, *ast.TypeSpec, []*ast.FuncDecl) *core.Mock) []*core.Mock {
	methods := core.Methods(file)
	var mocks []*core.Mock
	for _, spec := range core.Types(file) {
		if hasField(spec, field) {
			mocks = append(mocks, read(file, spec, methods[spec.Name.Name]))
		}
	}
	return mocks
}

// hasField reports whether a type is a struct with a field.
func hasField(spec *ast.TypeSpec, name string) bool {
	return slices.ContainsFunc(fieldsOf(spec), func(field *ast.Field) bool {
		return len(field.Names) == 1 && field.Names[0].Name == name
	})
}

func fieldsOf(spec *ast.TypeSpec) []*ast.Field {
	if fields, ok := spec.Type.(*ast.StructType); ok {
		return fields.Fields.List
	}
	return nil
}

// SourceOf returns where to look for an interface that a file calls "Store" or "shop.Store".
func SourceOf(file *ast.File, name string) core.Source {
	qualifier, name, isQualified := strings.Cut(name, ".")
	if !isQualified {
		return core.Source{Name: qualifier}
	}
	source := core.Source{Name: name}
	for _, spec := range file.Imports {
		imported := importpath.AssumedName(goast.ImportPath(spec))
		if spec.Name != nil {
			imported = spec.Name.Name
		}
		if imported == qualifier {
			source.ImportPath = goast.ImportPath(spec)
		}
	}
	return source
}

// CheckUnedited sets the Problem of a mock if it has a method that its generator does not write, or
// one of the interface whose [Outline] does not match. internal names the generator's own helpers.
func CheckUnedited(m *core.Mock, methods []*ast.FuncDecl, outline *regexp.Regexp, internal ...string) {
	for _, method := range methods {
		name := method.Name.Name
		_, isMember := fakeOf(m).Members[name]
		switch {
		case slices.Contains(m.Methods, name):
			if outline.MatchString(Outline(method.Body)) {
				continue
			}
			m.Problem = fmt.Sprintf("its method %s was edited by hand", name)
		case isMember || slices.Contains(internal, name):
			continue
		default:
			m.Problem = fmt.Sprintf("its method %s was added by hand", name)
		}
		m.ProblemAt = method.Pos()
		return
	}
}

// Outline sums up a body by a word for each statement, as in "set; if { panic() }; return Get()".
// It leaves out what differs from one signature to the next. The body may be nil.
func Outline(body *ast.BlockStmt) string {
	if body == nil {
		return ""
	}
	words := make([]string, len(body.List))
	for i, statement := range body.List {
		words[i] = outlineOf(statement)
	}
	return strings.Join(words, "; ")
}

func outlineOf(statement ast.Stmt) string {
	switch statement := statement.(type) {
	case *ast.AssignStmt:
		return "set"
	case *ast.DeclStmt:
		return "var"
	case *ast.ExprStmt:
		return outlineOfValues([]ast.Expr{statement.X})
	case *ast.ReturnStmt:
		return strings.TrimSpace("return " + outlineOfValues(statement.Results))
	case *ast.IfStmt:
		if statement.Init == nil && statement.Else == nil {
			return "if { " + Outline(statement.Body) + " }"
		}
	}
	return "other"
}

// outlineOfValues returns "" for plain variables and fields, and "f()" for a call.
func outlineOfValues(values []ast.Expr) string {
	for _, value := range values {
		switch value := value.(type) {
		case *ast.CallExpr:
			return unqualified(types.ExprString(value.Fun)) + "()"
		case *ast.SelectorExpr:
		case *ast.Ident:
			if _, isNil := types.Universe.Lookup(value.Name).(*types.Nil); isNil {
				return "other"
			}
		default:
			return "other"
		}
	}
	return ""
}
