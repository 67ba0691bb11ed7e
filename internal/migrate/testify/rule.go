package testify

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/migrate/core"
)

func (c *converter) planChain(ch *chain) {
	if ch.continues != nil {
		c.checkContinuation(ch)
	} else {
		c.planMatchers(ch.selection)
	}
	if link, ok := ch.last("Run"); ok && !c.isTyped(link) {
		c.planRun(ch, link)
	}
	c.later(ch.outer, func() {
		ch.outer.replace(c.earlierRules(ch) + c.forEachMethod(ch.selection, ch.outer, func(method string) string {
			return c.rule(ch, method)
		}))
	})
}

// isTyped reports whether a link is one of the generated ones behind EXPECT().
func (c *converter) isTyped(link node) bool {
	return c.Owner(link.file.Callee(link.call())) != nil
}

// earlierRules returns the statements for the rules that a chain makes before its last On.
func (c *converter) earlierRules(ch *chain) string {
	inner, _ := ch.start.method()
	if ch.continues != nil || c.chainAt[inner.Node()] == nil {
		return ""
	}
	_, next := ch.outer.methodCall()
	if !ch.outer.isStatement() && next != "On" || ch.receiver.file.HasEffect(ch.receiver.expr()) {
		ch.start.block(ch.mock, "this expression makes several rules: give each a statement of its own")
	}
	return inner.text() + "\n" + ch.outer.indent()
}

// rule returns the text of a chain: the selection, the side effects, the answer and the count.
func (c *converter) rule(ch *chain, method string) string {
	signature := c.signature(ch.selection, method)
	var text string
	if ch.continues != nil {
		text = ch.base.text()
	} else {
		selected, whyNever := c.selected(ch.selection, method)
		if whyNever != "" {
			ch.outer.file.Explain(ch.outer.pos(), "This rule matched no call under testify either: "+whyNever+".")
		}
		text = selected
	}
	c.dropReplacedLinks(ch)
	count := c.countLink(ch, method)
	links := c.effects(ch, signature) + c.answer(ch, method, signature, count != "") + count
	return c.ordered(ch, signature, text, links)
}

func (c *converter) dropReplacedLinks(ch *chain) {
	for _, names := range [][]string{{"Return", "RunAndReturn"}, {"Run"}, {"Once", "Twice", "Times"}, {"After"}, {"WaitUntil"}, {"Panic"}} {
		last, _ := ch.last(names...)
		for _, link := range ch.links {
			if _, name := link.method(); link != last && slices.Contains(names, name) {
				c.drop(ch.mock, link.args()...)
			}
		}
	}
}

// drop notes that values are left out.
func (c *converter) drop(m *core.Mock, values ...node) {
	for _, value := range values {
		if value.libraryFunc() == "" && value.file.HasEffect(value.expr()) {
			value.block(m, "testify ignores this value, but working it out may have an effect: delete it")
		}
		value.file.Drop(value.Node())
	}
}

// countLink returns the link for a rule's count, or "" if a standing rule does the same.
func (c *converter) countLink(ch *chain, method string) string {
	f, at := ch.outer.file, ch.outer.pos()
	// Maybe does not excuse a rule with a count: AssertExpectations wants all of its calls.
	if link, ok := ch.count(); ok {
		return c.exactCount(ch, link)
	}
	queue := func(count string) string {
		separator := "."
		if link, ok := ch.last("Maybe"); ok {
			separator = dot(link)
		}
		return separator + "Queue(" + f.Stub(count, at) + ")"
	}
	if ch.continues != nil {
		if ch.has("Maybe") && !slices.ContainsFunc(ch.continues, (*chain).isCounted) {
			return queue("Maybe")
		}
		return ""
	}

	isWanted := !ch.has("Maybe") && c.mayBeVerified(ch.mock, ch.receiver)
	isOldest := c.runsOncePerMock(ch.receiver)
	needsQueue := ch.has("Maybe", "NotBefore") || ch.outer.is(edge.CallExpr_Args) || ch.isKept()
	isAlone := isOldest && !needsQueue
	for rival := range c.rivals(ch, method) {
		isInSameFunc := rival.outer.decl() == ch.outer.decl() && c.runsOncePerMock(rival.receiver)
		isInSameFunc = isInSameFunc && rootOf(rival.receiver).variable() == rootOf(ch.receiver).variable()
		isEarlier := rival.start.Node().End() < ch.start.Node().End()
		// Queued rules come before standing ones, so those that are older keep their turn.
		keepsItsTurn := isInSameFunc && isEarlier && rival.isCounted()
		isAlone = isAlone && keepsItsTurn && !isWanted
		isOldest = isOldest && isInSameFunc && !isEarlier
	}
	switch {
	case isAlone:
		return ""
	case !isWanted:
		return queue("Maybe")
	case isOldest || ch.isKept() || slices.ContainsFunc(ch.args, c.mayHaveEffect):
		return ".Queue(" + f.Stub("AtLeast", at) + "(1))"
	}
	// AssertExpectations is content with a matching call that an older rule took, and so is Expect.
	// It shows each call to the matchers, though, so those must have no effects.
	return queue("Maybe") + ".Expect()"
}

func (c *converter) exactCount(ch *chain, link node) string {
	switch _, name := link.method(); name {
	case "Once":
		return dot(link) + "Once()"
	case "Twice":
		return dot(link) + "Times(2)"
	}
	times := link.args()[0]
	for _, source := range c.sources(times) {
		if value := source.constant(); value != nil && constant.Sign(value) <= 0 {
			source.block(ch.mock, "Times gets this count, which to testify means any number of calls, and to a stub none")
		}
	}
	return dot(link) + "Times(" + times.text() + ")"
}

// checkContinuation refuses a link that would replace an earlier one of its rule. A stub would keep both.
func (c *converter) checkContinuation(ch *chain) {
	effects := []string{"Run", "After", "WaitUntil", "Panic"}
	for _, names := range [][]string{{"Return", "RunAndReturn"}, effects} {
		link, ok := ch.last(names...)
		if ok && c.repeatsLink(ch, names...) {
			_, name := link.method()
			link.block(ch.mock, "this %s may replace what the rule already has, where a stub would add to it", name)
		}
	}
	others := ch.continues[0].continuations
	isCountedElsewhere := slices.ContainsFunc(others, func(other *chain) bool { return other != ch && other.isCounted() && mayFollow(ch, other) })
	if ch.has("Maybe") && isCountedElsewhere {
		ch.outer.block(ch.mock, "this Maybe would replace the rule's count, where testify keeps that")
	}
	if ch.has("Times") && !ch.isCounted() {
		ch.outer.block(ch.mock, "Times(0) takes the limit off a rule: use Maybe, or no count")
	}
}

func (c *converter) repeatsLink(ch *chain, names ...string) bool {
	if v := rootOf(ch.base).variable(); v != nil {
		loop, ok := ch.outer.enclosing((*ast.ForStmt)(nil), (*ast.RangeStmt)(nil), (*ast.FuncLit)(nil))
		if ok && (v.Pos() < loop.pos() || v.Pos() > loop.Node().End()) {
			return true
		}
	}
	return slices.ContainsFunc(ch.continues, func(first *chain) bool {
		return first.has(names...) || slices.ContainsFunc(first.continuations, func(other *chain) bool {
			return other != ch && other.has(names...) && mayFollow(ch, other)
		})
	})
}

// mayFollow reports whether two continuations may both run for one rule. They do not if each has
// its rule from a call of a helper, or if they are in two branches of one statement.
func mayFollow(a, b *chain) bool {
	isNewRule := func(ch *chain) bool {
		_, isCall := ch.base.Node().(*ast.CallExpr)
		return isCall && ch.outer.is(edge.ExprStmt_X)
	}
	if isNewRule(a) || isNewRule(b) {
		return false
	}
	first, second := a.base.variable(), b.base.variable()
	isLocal := func(v *types.Var) bool { return v != nil && v.Kind() == types.LocalVar }
	if isLocal(first) && isLocal(second) && a.outer.decl() != b.outer.decl() {
		return false
	}
	for around := a.outer; !around.is(edge.File_Decls); around = around.parent() {
		if around.contains(b.outer) {
			_, isIf := around.Node().(*ast.IfStmt)
			return !isIf && !around.is(edge.SwitchStmt_Body)
		}
	}
	return true
}

// effects returns the links for what testify does before it answers: wait, panic, and run a func.
func (c *converter) effects(ch *chain, signature *types.Signature) string {
	f := ch.outer.file
	text := ""
	add := func(link node, before, after string) {
		value := link.args()[0]
		if !c.isStable(value) {
			value.block(ch.mock, "this value would be worked out at each call, and not once: put it in a variable of its own")
		}
		text += dot(link) + "Run(func(" + paramTypes(ch, signature) + ") { " + before + value.text() + after + " })"
	}
	if link, ok := ch.last("WaitUntil"); ok {
		add(link, "<-", "")
	} else if link, ok := ch.last("After"); ok {
		add(link, f.Imported("time", "time", "Sleep", link.pos())+"(", ")")
	}
	if link, ok := ch.last("Panic"); ok {
		add(link, "panic(", ")")
	}
	if link, ok := ch.last("Run"); ok && !c.isRunReplaced(ch, signature) {
		text += dot(link) + "Run(" + c.runFunc(ch, link, signature) + ")"
	}
	return text
}

// isRunReplaced is for a method without results, whose RunAndReturn is a Run.
func (c *converter) isRunReplaced(ch *chain, signature *types.Signature) bool {
	if signature.Results().Len() == 0 && ch.has("RunAndReturn") {
		ch.outer.block(ch.mock, "only one of Run and RunAndReturn runs for a method without results: delete the other")
		return true
	}
	return false
}

func paramTypes(ch *chain, signature *types.Signature) string {
	return ch.outer.file.ParamTypes(ch.mock, signature, ch.outer.Node())
}
