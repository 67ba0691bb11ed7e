package testify

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// planAssertion converts the methods of testify that check a mock.
func (c *converter) planAssertion(n node) {
	if n.libraryFunc() == "AssertExpectationsForObjects" {
		c.planVerifyAll(n)
		return
	}
	_, name := n.method()
	if name != "Test" && !strings.HasPrefix(name, "Assert") {
		return
	}
	m, receiver := c.member(n.child(edge.CallExpr_Fun))
	if m == nil {
		return
	}
	whole, ok := wholeAssertion(n)
	if !ok {
		n.block(m, "the result of %s is used, and the check of a stub has none", name)
		return
	}
	test := n.args()[0]
	if name != "Test" && !core.IsTest(test.typ()) || isOwnTest(test) {
		test.block(m, "this reports to a stand-in for the test, and a stub reports to the test that made it")
		return
	}
	dropTests := func() {
		n.file.Drop(test.Node())
		for _, arg := range whole.args() {
			if whole != n && arg != n {
				n.file.Drop(arg.Node())
			}
		}
	}
	switch name {
	case "Test":
		if n.isStatement() {
			c.later(n.parent(), func() { n.file.Delete(n.Parent().Node()) })
		}
	case "AssertExpectations":
		c.later(whole, func() {
			dropTests()
			whole.replace(n.file.Stub("Verify", n.pos()) + "(" + c.pointerTo(receiver) + ")")
		})
	default:
		sel, ok := c.selectByName(selection{mock: m, receiver: receiver, start: n}, n.args()[1:])
		if ok {
			c.planCheck(sel, whole, name)
			c.later(whole, dropTests)
		}
	}
}

// isOwnTest reports whether a test is one that the code makes, as &testing.T{} is, to catch a failure.
func isOwnTest(test node) bool {
	_, isLiteral := rootOf(test).Node().(*ast.CompositeLit)
	return isLiteral || test.isBuiltin("new")
}

// wholeAssertion returns the call that an assertion is the point of: itself, or an assert.True around it.
func wholeAssertion(n node) (node, bool) {
	if assertionAround(n) == "True" {
		n = n.parent()
	}
	return n, n.is(edge.ExprStmt_X) || n.is(edge.DeferStmt_Call)
}

func (c *converter) planCheck(sel selection, whole node, name string) {
	f := whole.file
	if name == "AssertNumberOfCalls" {
		c.later(whole, func() {
			whole.replace(c.forEachMethod(sel, whole, func(method string) string {
				hook := core.Operand(sel.receiver.expr(), sel.receiver.text()) + "." + sel.mock.Hook(method)
				return hook + "().Called(" + countOf(sel.args[0]) + ")"
			}))
		})
		return
	}
	c.planMatchers(sel)
	c.later(whole, func() {
		whole.replace(c.forEachMethod(sel, whole, func(method string) string {
			selected, whyNever := c.selected(sel, method)
			switch {
			case name == "AssertCalled":
				return selected + ".Called()"
			case whyNever != "" && len(sel.args) == 0 && !c.mayHaveRule(sel, method):
				// Any call fails for want of a rule, so saying what was meant changes nothing.
				selected = core.Operand(sel.receiver.expr(), sel.receiver.text()) + "." + sel.mock.Hook(method) + "()"
			case whyNever != "":
				f.Explain(whole.pos(), "This check could not fail under testify either: "+whyNever+".")
			}
			return selected + ".Called(" + f.Stub("Never", whole.pos()) + ")"
		}))
	})
}

func (c *converter) mayHaveRule(sel selection, method string) bool {
	return slices.ContainsFunc(c.byMethod[methodOf{sel.mock, method}], func(ch *chain) bool {
		return c.mayShare(sel.receiver, ch.receiver)
	})
}

func countOf(n node) string {
	switch n.text() {
	case "0":
		return n.file.Stub("Never", n.pos())
	case "1":
		return n.file.Stub("Once", n.pos())
	}
	return n.file.Stub("Times", n.pos()) + "(" + n.text() + ")"
}

// verifiedObject returns the converted mock that an argument of AssertExpectationsForObjects is or embeds.
func (c *converter) verifiedObject(arg node) (*core.Mock, node) {
	if address, ok := arg.Node().(*ast.UnaryExpr); ok && address.Op == token.AND {
		if m, receiver := c.embeddedMock(arg.child(edge.UnaryExpr_X)); m != nil {
			return m, receiver
		}
	}
	for _, t := range append([]types.Type{arg.typ()}, typecheck.Embedded(arg.typ())...) {
		if m := c.MockOf(t); c.owns(m) {
			return m, arg
		}
	}
	return nil, node{}
}

func (c *converter) planVerifyAll(n node) {
	var converted, kept []node
	var first *core.Mock
	for _, arg := range n.args()[1:] {
		m, receiver := c.verifiedObject(arg)
		switch {
		case m != nil:
			converted, first = append(converted, receiver), m
		case n.call().Ellipsis.IsValid() || types.IsInterface(arg.typ()):
			// A stub would compile here, and fail when the test runs.
			c.blockAll(arg, "it is not known which mocks are verified here: name them one by one")
		default:
			kept = append(kept, arg)
		}
	}
	if first == nil {
		return
	}
	whole, ok := wholeAssertion(n)
	if !ok || len(kept) > 0 && !n.isStatement() {
		n.block(first, "the check of a stub needs a statement of its own")
		return
	}
	c.later(whole, func() {
		var stubs, others []string
		for _, receiver := range converted {
			stubs = append(stubs, c.pointerTo(receiver))
		}
		for _, arg := range kept {
			others = append(others, arg.text())
		}
		text := n.file.Stub("Verify", n.pos()) + "(" + strings.Join(stubs, ", ") + ")"
		if len(kept) > 0 {
			text += "\n" + n.indent() + n.child(edge.CallExpr_Fun).text() + "(" + n.args()[0].text() + ", " + strings.Join(others, ", ") + ")"
		} else {
			n.file.Drop(n.call().Args[0])
		}
		whole.replace(text)
	})
}
