package fakes

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// site is a use of a member: a selector, or an element of a mock's literal.
type site struct {
	Member
	mock *core.Mock
	file *core.File
	at   inspector.Cursor
	// mockType has the type arguments of a generic mock.
	mockType types.Type
	// variable holds the mock. It is nil if the mock is reached in any other way.
	variable *types.Var
}

// survey lists the sites, since how one is converted depends on the others.
func (c *converter) survey() {
	for _, f := range c.Files {
		for at := range f.Root.Preorder() {
			switch node := at.Node().(type) {
			case *ast.SelectorExpr:
				c.surveySelector(f, at, node)
			case *ast.CompositeLit:
				c.surveyLiteral(f, at, node)
			case *ast.TypeAssertExpr:
				c.surveyAssertion(f, node.Type)
			case *ast.CaseClause:
				c.surveyAssertion(f, node.List...)
			}
		}
	}
	c.keepFuncsThatAreRead()
}

func (c *converter) surveySelector(f *core.File, at inspector.Cursor, selector *ast.SelectorExpr) {
	m := f.Selected(selector)
	if !c.owns(m) || slices.Contains(m.Methods, selector.Sel.Name) {
		return
	}
	member, ok := fakeOf(m).Members[selector.Sel.Name]
	if !ok || f.Pkg.Selections[selector].Kind() == types.MethodExpr {
		f.Block(m, selector.Sel, "stubs have nothing like %s", types.ExprString(selector))
		return
	}
	s := &site{Member: member, mock: m, file: f, at: at}
	s.mockType = f.Pkg.TypeOf(selector.X)
	if embedded := s.embeddedFields(); len(embedded) > 0 {
		s.mockType = embedded[len(embedded)-1].Type()
	} else {
		s.variable = variableOf(f, selector.X)
	}
	c.addSite(s)
}

func (c *converter) surveyLiteral(f *core.File, at inspector.Cursor, literal *ast.CompositeLit) {
	m := c.mockOf(f.Pkg.TypeOf(literal))
	if m == nil {
		return
	}
	for i, element := range literal.Elts {
		var member Member
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			member = fakeOf(m).Members[pair.Key.(*ast.Ident).Name]
		}
		if member.Role != FuncField {
			f.Block(m, element, "stubs have nothing like this field")
			continue
		}
		c.addSite(&site{
			Member: member, mock: m, file: f,
			at:       at.ChildAt(edge.CompositeLit_Elts, i),
			mockType: f.Pkg.TypeOf(literal),
			variable: variableOf(f, core.TargetOf(withAddress(at))),
		})
	}
}

func (c *converter) surveyAssertion(f *core.File, exprs ...ast.Expr) {
	for _, expr := range exprs {
		if typed := f.Pkg.Types[expr]; typed.IsType() {
			c.asserted[c.MockOf(typed.Type)] = true
		}
	}
}

func (c *converter) addSite(s *site) {
	c.sites[s.mock] = append(c.sites[s.mock], s)
	c.siteAt[s.at.Node()] = s
}

func (s *site) selector() *ast.SelectorExpr { return s.at.Node().(*ast.SelectorExpr) }

func (s *site) isInLiteral() bool { return hasEdge(s.at, edge.CompositeLit_Elts) }

// call returns the call of the member, or nil if it is not called here.
func (s *site) call() *ast.CallExpr {
	if !hasEdge(s.at, edge.CallExpr_Fun) {
		return nil
	}
	return s.at.Parent().Node().(*ast.CallExpr)
}

func (s *site) signature() *types.Signature { return s.file.Package.Signature(s.mockType, s.Method) }

func (s *site) block(format string, args ...any) { s.file.Block(s.mock, s.at.Node(), format, args...) }

// needsRecord reports whether the stub must record its calls for this site.
func (s *site) needsRecord() bool {
	return s.Role == ReturnsOnCall || s.Role == CallCount || s.readsCalls()
}

func (s *site) readsCalls() bool {
	return s.Role == ArgsForCall || s.Role == CallList || s.Role == Invocations
}

func (s *site) setsFunc() bool { return s.Role == FuncField || s.Role == SetFunc }

func (s *site) setsResults() bool { return s.Role == Returns || s.Role == ReturnsOnCall }

// hook returns the hook of a selector's method: "store.OnGet()".
func (s *site) hook() string { return s.hookOf(s.file.Text(s.selector().X)) }

func (s *site) hookOf(stub string) string { return stub + "." + s.mock.Hook(s.Method) + "()" }

func (s *site) replaceMember(field string) {
	s.file.ReplaceNode(s.selector().Sel, s.mock.Hook(s.Method)+"()."+field)
}

// embeddedFields returns the fields through which a selector reaches the mock.
func (s *site) embeddedFields() []*types.Var {
	selection := s.file.Pkg.Selections[s.selector()]
	t, path := selection.Recv(), selection.Index()
	var fields []*types.Var
	for _, index := range path[:len(path)-1] {
		field := typecheck.Pointee(t).Underlying().(*types.Struct).Field(index)
		fields = append(fields, field)
		t = field.Type()
	}
	return fields
}

// pointer returns a pointer to the stub of a selector, and not to a struct that embeds it.
func (s *site) pointer() string {
	text := s.file.Text(s.selector().X)
	for _, field := range s.embeddedFields() {
		name := field.Name()
		if name == s.mock.Name {
			name = unqualified(s.file.StubName(s.mock, s.at.Node().Pos()))
		}
		text += "." + name
	}
	if !core.IsPointer(s.mockType) {
		return "&" + text
	}
	return text
}

func unqualified(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }
