package fakes

// This file converts a func field that a test reads, to wrap its func or to put it back later. A
// variable takes the place of the field, and the stub calls whatever that holds:
//
//	getFunc := func(id string) error { … }
//	store.OnGet().Do(func(id string) error { return getFunc(id) })

import (
	"go/ast"
	"go/token"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// funcKey is a method of the mock in a variable.
type funcKey struct {
	variable token.Pos
	method   string
}

func (c *converter) keepFuncsThatAreRead() {
	for _, f := range c.Files {
		for at := range f.Root.Preorder((*ast.SelectorExpr)(nil)) {
			s := c.siteAt[at.Node()]
			isField := s != nil && s.Role == FuncField
			isRead := isField && !isAssigned(at) && !s.isComparedWithNil()
			if !isRead || c.keptName(s) != "" {
				continue
			}
			if declaration, ok := c.placeForVariable(s); ok {
				// No inner block may hide it.
				for _, name := range core.NamesIn(declaration.Parent().Node()) {
					c.takenIn(declaration.Parent())[name] = true
				}
				name := c.freeName(f, declaration.Parent(), declaration.Node().Pos(), goast.Unexported(s.selector().Sel.Name))
				c.kept[funcKey{s.variable.Pos(), s.Method}] = name
			}
		}
	}
}

// placeForVariable returns the statement that makes a site's mock, if every use of the field can
// see a variable that is declared there. The call of a nil func panics, so the mock must have too.
func (c *converter) placeForVariable(s *site) (statement inspector.Cursor, ok bool) {
	use := c.useOf(s.variable)
	if !fakeOf(s.mock).Panics || !use.isPrivate || len(use.assignments) != 1 {
		return statement, false
	}
	made := use.assignments[0].At
	value, _ := assignedValue(made)
	statement = statementOf(made)
	isDeclared := statement.Node() != nil && core.IsInList(statement) && made.Node().Pos() == s.variable.Pos()
	return statement, isDeclared && literalOf(value) != nil
}

// keptName returns the variable that stands for a site's field, or "".
func (c *converter) keptName(s *site) string {
	if s.variable == nil {
		return ""
	}
	return c.kept[funcKey{s.variable.Pos(), s.Method}]
}

// keptRules declares the variables that stand for fields of a new mock, and makes its stub call them.
func (c *converter) keptRules(made construction, stub string) []string {
	if made.variable == nil {
		return nil
	}
	f, m := made.file, made.mock
	var lines []string
	for _, method := range m.Methods {
		name := c.kept[funcKey{made.variable.Pos(), method}]
		if name == "" {
			continue
		}
		signature := c.Signature(made.variable.Type(), method)
		params, args := f.Params(m, signature, made.target)
		funcType := "func(" + params + ")" + f.Results(m, signature, made.expr)

		declaration := "var " + name + " " + funcType
		for _, s := range made.funcs {
			_, isLiteral := s.value().(*ast.FuncLit)
			switch {
			case s.Method != method:
			case isLiteral:
				declaration = name + " := " + f.Text(s.value())
			default:
				declaration += " = " + f.Text(s.value())
			}
		}

		call := name + "(" + strings.Join(args, ", ")
		if signature.Variadic() {
			call += "..."
		}
		if signature.Results().Len() > 0 {
			call = "return " + call
		}
		lines = append(lines, declaration, stub+"."+m.Hook(method)+"().Do("+funcType+" { "+call+") })")
	}
	return lines
}
