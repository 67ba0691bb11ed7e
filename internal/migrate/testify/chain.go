package testify

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// selection is a method of a mock and the arguments that are wanted of it.
type selection struct {
	mock     *core.Mock
	receiver node
	start    node // the call of On, of a method of EXPECT(), or of an assertion
	args     []node
	// methods has several names if a variable, methodName, holds one of them.
	methods    []string
	methodName node
}

// chain is an expression that makes a rule, such as m.On("Get", 7).Return(ada).Once(), or one that
// goes on with a rule from elsewhere, such as call.Once().
type chain struct {
	selection
	outer node
	links []node
	// continues holds the chains that may have made the rule, and base is the expression for it.
	continues []*chain
	base      node
	// continuations are the chains that go on with this one.
	continuations []*chain
}

var linkNames = []string{"Return", "RunAndReturn", "Run", "Once", "Twice", "Times", "Maybe", "After", "WaitUntil", "Panic", "NotBefore"}

// last returns the last link that has one of some names, since that replaces the others.
func (ch *chain) last(names ...string) (node, bool) {
	for _, link := range slices.Backward(ch.links) {
		if _, name := link.method(); slices.Contains(names, name) {
			return link, true
		}
	}
	return node{}, false
}

func (ch *chain) has(names ...string) bool {
	_, ok := ch.last(names...)
	return ok
}

// count returns the link that limits the calls. Times(0) sets no limit.
func (ch *chain) count() (node, bool) {
	link, ok := ch.last("Once", "Twice", "Times")
	if !ok || len(link.args()) == 0 {
		return link, ok
	}
	times := link.args()[0].constant()
	return link, times == nil || constant.Sign(times) != 0
}

func (ch *chain) isCounted() bool {
	_, ok := ch.count()
	return ok
}

// isKept reports whether the test keeps the rule as a value, and so may change it later.
func (ch *chain) isKept() bool {
	_, next := ch.outer.methodCall()
	isOrdered := ch.outer.is(edge.CallExpr_Args) && ch.outer.parent().libraryFunc() == "InOrder"
	return !ch.outer.is(edge.ExprStmt_X) && next != "On" && !isOrdered
}

// readChain notes a call that starts a rule.
func (c *converter) readChain(n node) {
	sel, ok := c.startOf(n)
	if !ok {
		return
	}
	ch := &chain{selection: sel}
	c.readLinks(ch, n)
	c.chains = append(c.chains, ch)
	for _, method := range ch.methods {
		key := methodOf{ch.mock, method}
		c.byMethod[key] = append(c.byMethod[key], ch)
	}
}

func (c *converter) startOf(n node) (selection, bool) {
	inner, name := n.method()
	if name == "" {
		return selection{}, false
	}
	if _, before := inner.method(); before == "EXPECT" {
		m, receiver := c.member(inner.child(edge.CallExpr_Fun))
		return selection{mock: m, receiver: receiver, start: n, args: n.args(), methods: []string{name}}, m != nil
	}
	if name != "On" {
		return selection{}, false
	}
	m, receiver := c.member(n.child(edge.CallExpr_Fun))
	if m == nil {
		// m.On("Open").Return(nil).On("Close") makes two rules.
		first, ok := c.firstOf(inner)
		if !ok {
			return selection{}, false
		}
		m, receiver = first.mock, first.receiver
	}
	return c.selectByName(selection{mock: m, receiver: receiver, start: n}, n.args())
}

// firstOf returns what the chain that ends in a call selects.
func (c *converter) firstOf(n node) (selection, bool) {
	for {
		inner, name := n.method()
		if sel, ok := c.startOf(n); ok || !slices.Contains(linkNames, name) {
			return sel, ok
		}
		n = inner
	}
}

// selectByName completes a selection from the name of a method and the arguments after it.
func (c *converter) selectByName(sel selection, args []node) (selection, bool) {
	sel.methodName, sel.args = args[0], args[1:]
	names, ok := c.stringsOf(sel.methodName)
	if !ok {
		sel.methodName.block(sel.mock, "the name of the method is not known until the test runs")
		return sel, false
	}
	for _, name := range names {
		if name == "" && len(names) > 1 {
			continue
		}
		if !slices.Contains(sel.mock.Methods, name) {
			c.planNoSuchMethod(sel, name)
			return sel, false
		}
		sel.methods = append(sel.methods, name)
	}
	return sel, true
}

func (c *converter) readLinks(ch *chain, from node) {
	ch.outer = from
	for {
		// The call of EXPECT() embeds that of testify.
		at := ch.outer
		if selector, ok := at.Parent().Node().(*ast.SelectorExpr); ok && selector.Sel.Name == "Call" {
			at = at.parent()
			ch.outer = at
		}
		link, name := at.methodCall()
		if !slices.Contains(linkNames, name) {
			break
		}
		ch.links = append(ch.links, link)
		ch.outer = link
	}
	c.chainAt[ch.outer.Node()] = ch
	if selector, ok := ch.outer.Parent().Node().(*ast.SelectorExpr); ok && selector.Sel.Name != "On" {
		ch.outer.block(ch.mock, "stubs have nothing like %s", selector.Sel.Name)
	}
}

// isHandle reports whether a type is that of a rule: *mock.Call, or a generated type that embeds it.
func (c *converter) isHandle(t types.Type) bool {
	if t == nil {
		return false
	}
	name := typecheck.TypeName(types.Unalias(t))
	isGenerated := name != nil && c.Owner(name) != nil && strings.HasSuffix(name.Name(), "_Call")
	return isGenerated || core.IsNamed(typecheck.Pointee(t), mockPath, "Call")
}

// rulesOf returns the chains that may have made the rule in an expression, and whether those are all.
func (c *converter) rulesOf(handle node) (chains []*chain, ok bool) {
	ok = true
	seen := map[node]bool{}
	for pending := []node{handle}; len(pending) > 0; pending = pending[1:] {
		for _, source := range c.sources(pending[0]) {
			ch := c.chainAt[source.Node()]
			inner, name := source.method()
			selector, isSelector := source.Node().(*ast.SelectorExpr)
			switch {
			case seen[source]:
			case ch != nil && ch.continues == nil:
				chains = append(chains, ch)
			case slices.Contains(linkNames, name):
				pending = append(pending, inner)
			case isSelector && selector.Sel.Name == "Call":
				pending = append(pending, source.child(edge.SelectorExpr_X))
			default:
				ok = false
			}
			seen[source] = true
		}
	}
	return chains, ok
}

// oneMethod reports whether all chains are for the same method, as a typed hook must be.
func oneMethod(chains []*chain) bool {
	return !slices.ContainsFunc(chains, func(ch *chain) bool {
		return ch.mock != chains[0].mock || len(ch.methods) != 1 || ch.methods[0] != chains[0].methods[0]
	})
}

// readContinuation notes a call on a rule that a variable holds or a helper returns.
func (c *converter) readContinuation(n node) {
	base, name := n.method()
	if name == "" || !c.isHandle(base.typ()) || c.chainAt[base.Node()] != nil {
		return
	}
	if _, ok := c.firstOf(base); ok {
		return
	}
	if inner, before := base.method(); slices.Contains(linkNames, before) && c.isHandle(inner.typ()) {
		return
	}
	if selector, ok := base.Node().(*ast.SelectorExpr); ok && selector.Sel.Name == "Call" {
		base = base.child(edge.SelectorExpr_X)
		if _, isCall := base.Node().(*ast.CallExpr); isCall {
			return
		}
	}
	made, ok := c.rulesOf(base)
	if len(made) == 0 {
		return
	}
	if !ok || !oneMethod(made) {
		for _, ch := range made {
			base.block(ch.mock, "this may be a rule for one of several methods, whose hooks differ in type")
		}
		return
	}
	ch := &chain{selection: made[0].selection, continues: made, base: base}
	c.readLinks(ch, base)
	if len(ch.links) == 0 {
		if name == "On" {
			n.block(ch.mock, "this starts a rule from another rule: start it from the mock")
		}
		return
	}
	c.chains = append(c.chains, ch)
	for _, first := range made {
		first.continuations = append(first.continuations, ch)
	}
}

// planHandleType gives the variables, fields and results that hold a rule the type of its hook.
func (c *converter) planHandleType(star node) {
	if !star.file.Pkg.Types[star.expr()].IsType() || !c.isHandle(star.typ()) {
		return
	}
	var values []node
	switch parent := star.Parent().Node().(type) {
	case *ast.ValueSpec:
		values = []node{star.parent().find(parent.Names[0])}
	case *ast.Field:
		if list := star.parent().parent(); list.is(edge.FuncType_Results) {
			values, _ = returnedBy(list.parent().parent())
		} else if len(parent.Names) > 0 {
			values = []node{star.parent().find(parent.Names[0])}
		}
	}
	var made []*chain
	for _, value := range values {
		chains, _ := c.rulesOf(value)
		made = append(made, chains...)
	}
	if len(made) == 0 || !oneMethod(made) {
		return
	}
	c.later(star, func() {
		first := made[0]
		star.replace(star.file.HookType(first.mock, c.signature(first.selection, first.methods[0]), star.pos()))
	})
}

func (c *converter) signature(sel selection, method string) *types.Signature {
	return c.Signature(c.mockTypeIn(sel.receiver.typ(), sel.mock), method)
}

// mockTypeIn returns the type of the mock that a type is or embeds, or nil.
func (c *converter) mockTypeIn(t types.Type, m *core.Mock) types.Type {
	seen := map[types.Type]bool{}
	for pending := []types.Type{t}; len(pending) > 0; pending = pending[1:] {
		if c.MockOf(pending[0]) == m {
			return pending[0]
		}
		if !seen[pending[0]] {
			seen[pending[0]] = true
			pending = append(pending, typecheck.Embedded(pending[0])...)
		}
	}
	return nil
}

// forEachMethod returns the text for a selection. If a variable names its method, that is a switch
// statement, since each method has a hook of its own.
func (c *converter) forEachMethod(sel selection, whole node, text func(method string) string) string {
	if len(sel.methods) == 1 {
		if sel.methodName.file != nil {
			whole.file.Drop(sel.methodName.Node())
		}
		return text(sel.methods[0])
	}
	if !whole.isStatement() {
		sel.methodName.block(sel.mock, "the name of the method is not known until the test runs")
		return ""
	}
	lines := []string{"switch " + sel.methodName.text() + " {"}
	for _, method := range sel.methods {
		lines = append(lines, "case "+strconv.Quote(method)+":", "\t"+text(method))
	}
	lines = append(lines, "default:", "\tpanic(\"no case for the method \" + "+sel.methodName.text()+")", "}")
	return strings.Join(lines, "\n"+whole.indent())
}

// dot returns the dot before the name of a link, with the line break that follows it.
func dot(link node) string {
	selector := link.call().Fun.(*ast.SelectorExpr)
	if strings.Contains(link.file.Original(selector.X.End(), selector.Sel.Pos()), "\n") {
		return ".\n" + link.file.IndentAt(selector.Sel.Pos())
	}
	return "."
}
