package gomock

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// chain is an expression such as m.EXPECT().Get("7").Return(ada).Times(2), which makes a rule. Or it
// continues a rule that the test holds, as call.Return(ada) does.
type chain struct {
	file  *core.File
	top   inspector.Cursor // the whole expression
	base  ast.Expr         // what the first link is selected from
	links []link

	// These are set if base makes a rule.
	mock      *core.Mock
	method    string
	signature *types.Signature
	// continued holds the chains that add to the rule later.
	continued []*chain
}

// link is a call such as .Return(ada), or the field .Call of a typed rule, whose call is nil.
type link struct {
	selector *ast.SelectorExpr
	call     *ast.CallExpr
}

func (l link) name() string { return l.selector.Sel.Name }

func (l link) node() ast.Expr {
	if l.call == nil {
		return l.selector
	}
	return l.call
}

func (l link) isAnswer() bool { return l.name() == "Return" || l.name() == "DoAndReturn" }

func (l link) isCount() bool {
	return slices.Contains([]string{"Times", "AnyTimes", "MinTimes", "MaxTimes"}, l.name())
}

func (c *chain) isRule() bool { return c.mock != nil }

func (c *chain) has(name string) bool {
	return slices.ContainsFunc(c.links, func(l link) bool { return l.name() == name })
}

func (t *translation) findChains() {
	var continuations []*chain
	for _, f := range t.Files {
		inner := map[ast.Node]bool{}
		for at := range f.Root.Preorder((*ast.CallExpr)(nil), (*ast.SelectorExpr)(nil)) {
			if inner[at.Node()] {
				continue
			}
			c := t.readChain(f, at)
			if c == nil {
				t.hasForeignRules = t.hasForeignRules || t.isForeignRule(f, at.Node())
				continue
			}
			t.hasForeignRules = t.hasForeignRules || !c.isRule() && t.isForeignRule(f, c.base)
			t.chains[at.Node()] = c
			inner[c.base] = true
			for _, l := range c.links {
				inner[l.node()], inner[l.selector] = true, true
			}
			if c.isRule() {
				t.rules = append(t.rules, c)
			} else {
				continuations = append(continuations, c)
			}
		}
	}
	for _, c := range continuations {
		for _, rule := range t.sources(c.file, c.base) {
			if rule != foreignRule {
				rule.continued = append(rule.continued, c)
			}
		}
	}
}

// readChain returns the chain that ends in an expression, or nil.
func (t *translation) readChain(f *core.File, top inspector.Cursor) *chain {
	c := &chain{file: f, top: top, base: top.Node().(ast.Expr)}
	for {
		l, ok := t.asLink(f, c.base)
		if !ok {
			break
		}
		c.links = slices.Insert(c.links, 0, l)
		c.base = l.selector.X
	}
	if call, ok := c.base.(*ast.CallExpr); ok {
		t.readRecorderCall(c, call)
	}
	if !c.isRule() && len(c.links) == 0 {
		return nil
	}
	return c
}

func (t *translation) asLink(f *core.File, expr ast.Expr) (l link, ok bool) {
	if call, isCall := expr.(*ast.CallExpr); isCall {
		l.call, expr = call, call.Fun
	}
	l.selector, ok = expr.(*ast.SelectorExpr)
	return l, ok && t.isCallType(f.Pkg.TypeOf(l.selector.X))
}

// foreignRule stands for every rule of a mock that was written by hand, or that a dependency has.
var foreignRule = &chain{mock: &core.Mock{Name: "a mock from elsewhere"}, signature: types.NewSignatureType(nil, nil, nil, nil, nil, false)}

// isForeignRule reports whether a call that is no chain gets a rule from outside the folder's tests.
func (t *translation) isForeignRule(f *core.File, node ast.Node) bool {
	call, ok := node.(*ast.CallExpr)
	if !ok || !t.isCallType(f.Pkg.TypeOf(call)) {
		return false
	}
	callee, ok := f.Callee(call).(*types.Func)
	return ok && t.FileAt(callee.Pos()) == nil
}

// isCallType reports whether a type is *gomock.Call, or a typed mock's wrapper of that.
func (t *translation) isCallType(typ types.Type) bool {
	if typ == nil {
		return false
	}
	if fields, ok := typecheck.Pointee(typ).Underlying().(*types.Struct); ok && fields.NumFields() == 1 && fields.Field(0).Embedded() {
		typ = fields.Field(0).Type()
	}
	return pointsTo(typ, "Call")
}

func (t *translation) readRecorderCall(c *chain, call *ast.CallExpr) {
	selector, ok := call.Fun.(*ast.SelectorExpr)
	method, isMethod := c.file.Callee(call).(*types.Func)
	if !ok || !isMethod || method.Signature().Recv() == nil {
		return
	}
	recorder := method.Signature().Recv().Type()
	m := t.Owner(method)
	if m == nil || m.Translator != Translator || !isRecorder(typecheck.TypeName(recorder)) {
		return
	}
	mockType := typecheck.Pointee(recorder).Underlying().(*types.Struct).Field(0).Type()
	c.mock, c.method, c.signature = m, selector.Sel.Name, t.Signature(mockType, selector.Sel.Name)
}
