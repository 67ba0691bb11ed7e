package gomock

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// translation is one attempt at a folder.
type translation struct {
	*core.Package
	controllers *controllers
	chains      map[ast.Node]*chain // by their outermost expression
	rules       []*chain            // those that start with EXPECT
	// hasForeignRules is set if the tests also program a mock that is none of the project's generated ones.
	hasForeignRules bool
	// keepsMatchers is set if gomock's matchers must stay wherever they are not a rule's own argument.
	keepsMatchers bool
	// heldBack holds the mocks that must stay because another one does.
	heldBack map[*core.Mock]bool

	before  map[ast.Node][]string // the statements to put above a statement
	after   map[ast.Node][]string
	hoisted map[hoistedName]bool
}

type hoistedName struct {
	block ast.Node
	name  string
}

func start(p *core.Package) core.Rewriter {
	t := &translation{
		Package:  p,
		chains:   map[ast.Node]*chain{},
		before:   map[ast.Node][]string{},
		after:    map[ast.Node][]string{},
		heldBack: map[*core.Mock]bool{},
		hoisted:  map[hoistedName]bool{},
	}
	t.findChains()
	t.controllers = findControllers(t)
	_, left := p.Mocks(Translator)
	keepsGomock := len(left) > 0 || t.hasForeignRules || len(t.controllers.needed) > 0
	t.keepsMatchers = keepsGomock || t.callsMatchers()
	return t.rewrite
}

func (t *translation) rewrite(f *core.File, at inspector.Cursor) {
	t.controllers.rewrite(f, at)
	t.rewriteBareMock(f, at)
	if c := t.chains[at.Node()]; c != nil {
		t.rewriteChain(c)
	}
	switch node := at.Node().(type) {
	case *ast.CallExpr:
		t.rewriteCall(f, at, node)
	case *ast.StarExpr:
		t.rewriteCallType(f, at, node)
	case *ast.Ident:
		t.rewriteTypeName(f, at, node)
	case *ast.AssignStmt:
		t.widenVariable(f, at, node)
	}
	if t.before[at.Node()] != nil || t.after[at.Node()] != nil {
		statements := slices.Concat(t.before[at.Node()], []string{f.Text(at.Node())}, t.after[at.Node()])
		statements = slices.DeleteFunc(statements, func(s string) bool { return s == "" })
		f.ReplaceNode(at.Node(), strings.Join(statements, f.Separator(at.Node().Pos())))
	}
}

func (t *translation) rewriteCall(f *core.File, at inspector.Cursor, call *ast.CallExpr) {
	if m := f.Constructs(call); t.owns(m) {
		t.rewriteConstructor(f, at, m)
		return
	}
	selector, _ := call.Fun.(*ast.SelectorExpr)
	if selector != nil && selector.Sel.Name == "EXPECT" && t.owns(f.Selected(selector)) {
		// The stub is its own recorder.
		f.Replace(selector.X.End(), call.End(), "")
		return
	}
	switch name := gomockFunc(f, call); {
	case name == "InOrder":
		t.rewriteInOrder(f, at, call)
	case name != "" && !t.keepsMatchers && !t.isRuleArgument(f, at):
		if text, ok := t.matcher(f, nil, call, nil); ok {
			f.ReplaceNode(call, text)
		}
	}
}

// owns reports whether a mock is one of gomock that this attempt converts.
func (t *translation) owns(m *core.Mock) bool { return t.Converts(m) && m.Translator == Translator }

func (t *translation) rewriteConstructor(f *core.File, at inspector.Cursor, m *core.Mock) {
	call := at.Node().(*ast.CallExpr)
	test, problem := t.controllers.testFor(f, at.ChildAt(edge.CallExpr_Args, 0))
	if problem != "" {
		t.Block(m, call.Pos(), core.NoTest, "%s", problem)
	}
	mockType := f.Pkg.TypeOf(call)
	options := []string{"Fatal"}
	if t.controllers.checksOnlyInFinish(f, at) {
		options = append(options, "NoVerify")
	}
	if t.HasMapParam(mockType) {
		options = append(options, "NoCopy")
	}
	f.ReplaceNode(call, f.NewStub(mockType, test, call.Pos(), options...))
}

// rewriteBareMock rewrites &MockStore{} and new(MockStore), which tests pass where no call is
// expected. Without a controller a call panics, where a bare stub would let it pass.
func (t *translation) rewriteBareMock(f *core.File, at inspector.Cursor) {
	var isBare bool
	switch node := at.Node().(type) {
	case *ast.UnaryExpr:
		_, isBare = node.X.(*ast.CompositeLit)
	case *ast.CallExpr:
		isBare = f.Callee(node) == types.Universe.Lookup("new")
	case *ast.CompositeLit:
		if m := t.MockOf(f.Pkg.TypeOf(node)); t.owns(m) && parentEdge(at) != edge.UnaryExpr_X {
			f.Block(m, node, "it is made without a controller and used by value, so a stub could not refuse its calls")
		}
	}
	if !isBare || !t.owns(t.MockOf(f.Pkg.TypeOf(at.Node().(ast.Expr)))) {
		return
	}
	expr := at.Node().(ast.Expr)
	if isAssertion(at) {
		return
	}
	test, option := f.Stub("NoTest", expr.Pos()), "MustAnswer"
	if running, ok := f.LastingTest(at, f.RootOf(core.TargetOf(at))); ok {
		test, option = running, "Fatal"
	}
	f.ReplaceNode(expr, f.NewStub(f.Pkg.TypeOf(expr), test, expr.Pos(), option))
}

// isAssertion reports whether a value is that of "var _ Store = value".
func isAssertion(value inspector.Cursor) bool {
	spec, ok := value.Parent().Node().(*ast.ValueSpec)
	return ok && len(spec.Names) == 1 && spec.Names[0].Name == "_"
}

// rewriteTypeName rewrites the type of a recorder, gomock.Matcher and gomock.TestReporter.
func (t *translation) rewriteTypeName(f *core.File, at inspector.Cursor, id *ast.Ident) {
	name, ok := f.Pkg.Uses[id].(*types.TypeName)
	if !ok {
		return
	}
	node := qualified(at).Node()
	switch m := t.Owner(name); {
	case t.owns(m) && isRecorder(name):
		f.ReplaceNode(node, f.StubName(m, id.Pos()))
	case isGomock(name) && name.Name() == "Matcher" && !t.keepsMatchers:
		// A project's own matchers and the runtime's have no method in common.
		f.ReplaceNode(node, "any")
	case t.controllers.retypesReporters && isReporter(name.Type()) && isTypeOfParam(qualified(at)):
		f.ReplaceNode(node, f.Imported("testing", "testing", "TB", id.Pos()))
	}
}

func isTypeOfParam(at inspector.Cursor) bool {
	return parentEdge(at) == edge.Field_Type && parentEdge(at.Parent().Parent()) == edge.FuncType_Params
}

// qualified returns the selector of which an identifier is the last part, or else the identifier.
func qualified(id inspector.Cursor) inspector.Cursor {
	if parentEdge(id) == edge.SelectorExpr_Sel {
		return id.Parent()
	}
	return id
}

func parentEdge(at inspector.Cursor) edge.Kind {
	kind, _ := at.ParentEdge()
	return kind
}

func isRecorder(name *types.TypeName) bool {
	return strings.HasSuffix(name.Name(), "Recorder") && hasField(name.Type(), "mock")
}

func hasField(t types.Type, name string) bool {
	fields, ok := t.Underlying().(*types.Struct)
	return ok && fields.NumFields() > 0 && fields.Field(0).Name() == name
}

func isGomock(obj types.Object) bool {
	if obj == nil || obj.Pkg() == nil {
		return false
	}
	return obj.Pkg().Path() == "go.uber.org/mock/gomock" || obj.Pkg().Path() == "github.com/golang/mock/gomock"
}

// gomockFunc returns the name of the func of package gomock that an expression calls, or "".
func gomockFunc(f *core.File, expr ast.Node) string {
	call, ok := expr.(*ast.CallExpr)
	if !ok {
		return ""
	}
	if fn, ok := f.Callee(call).(*types.Func); ok && isGomock(fn) && fn.Signature().Recv() == nil {
		return fn.Name()
	}
	return ""
}

// pointsTo reports whether a type is a pointer to a type of package gomock.
func pointsTo(t types.Type, name string) bool {
	pointer, ok := types.Unalias(t).(*types.Pointer)
	if !ok {
		return false
	}
	elem := typecheck.TypeName(types.Unalias(pointer.Elem()))
	return elem != nil && isGomock(elem) && elem.Name() == name
}

// statementOf returns the statement around a node above which others can be put without changing
// when, or how often, the node is evaluated.
func statementOf(at inspector.Cursor) (statement inspector.Cursor, ok bool) {
	for around := range at.Enclosing() {
		switch around.Node().(type) {
		case *ast.ExprStmt, *ast.AssignStmt, *ast.ReturnStmt, *ast.DeclStmt:
			return around, core.IsInList(around)
		case ast.Stmt, *ast.BinaryExpr:
			return around, false
		}
	}
	return at, false
}

// hoist declares a variable for some text above the statement around a node, and returns its name.
func (t *translation) hoist(f *core.File, at inspector.Cursor, base, text string) (name string, ok bool) {
	statement, ok := statementOf(at)
	if !ok {
		return "", false
	}
	block := statement.Parent().Node()
	for n := 1; name == "" || t.hoisted[hoistedName{block, name}]; n++ {
		name = base
		if n > 1 {
			name += strconv.Itoa(n)
		}
		name = f.FreeName(name, statement.Node().Pos(), block)
	}
	t.hoisted[hoistedName{block, name}] = true
	t.before[statement.Node()] = append(t.before[statement.Node()], name+" := "+text)
	return name, true
}

// isStable reports whether an expression will have the same value if it is evaluated later.
func (t *translation) isStable(f *core.File, expr ast.Expr) bool {
	isWrite := func(m core.Mention) bool {
		assignment, ok := m.At.Parent().Node().(*ast.AssignStmt)
		isReassigned := ok && assignment.Tok != token.DEFINE && parentEdge(m.At) == edge.AssignStmt_Lhs
		_, isLoopVariable := m.At.Parent().Node().(*ast.RangeStmt)
		return isReassigned || isLoopVariable || parentEdge(m.At) == edge.IncDecStmt_X
	}
	for n := range ast.Preorder(expr) {
		id, _ := n.(*ast.Ident)
		if v, ok := f.Pkg.Uses[id].(*types.Var); ok && slices.ContainsFunc(t.Mentions(v), isWrite) {
			return false
		}
	}
	return !f.HasEffect(expr)
}

// variableOf returns the variable or field that an expression names, or nil.
func variableOf(f *core.File, expr ast.Expr) *types.Var {
	switch ast.Unparen(expr).(type) {
	case *ast.Ident, *ast.SelectorExpr:
		v, _ := f.Pkg.ObjectOf(rewrite.NameOf(expr)).(*types.Var)
		return v
	}
	return nil
}
