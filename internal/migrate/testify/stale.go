package testify

import (
	"go/ast"
	"slices"
)

// planNoSuchMethod handles a rule or a check that names a method which the mock does not have, as
// happens once a method is renamed. If that could never fail a test, a comment takes its place.
func (c *converter) planNoSuchMethod(sel selection, name string) {
	whole, values, isIdle := sel.start, sel.start.args(), false
	switch _, callee := sel.start.method(); callee {
	case "On":
		links := linksAfter(sel.start)
		ch := chain{links: links}
		isIdle = !c.mayBeVerified(sel.mock, sel.receiver) || ch.has("Maybe") && !ch.isCounted()
		for _, link := range links {
			whole, values = link, append(values, link.args()...)
		}
	case "AssertNotCalled":
		isIdle = true
	case "AssertNumberOfCalls":
		isIdle = sel.args[0].text() == "0"
	}
	hasEffect := func(value node) bool { return value.libraryFunc() == "" && value.file.HasEffect(value.expr()) }
	before, _ := sel.start.method()
	_, followsRule := before.Node().(*ast.CallExpr)
	canGo := whole.isStatement() && !followsRule && !slices.ContainsFunc(values, hasEffect)
	if !isIdle || !canGo || sel.methodName.constant() == nil {
		sel.methodName.block(sel.mock, "it has no method %s", name)
		return
	}
	if c.idle[whole.Node()] {
		return // a chain is read more than once
	}
	c.idle[whole.Node()] = true
	c.later(whole, func() {
		whole.file.Drop(whole.Node())
		text := "// " + sel.mock.Name + " has no method " + name + ", so what was said about it here had no effect."
		if !whole.file.StartsLine(whole.pos()) {
			text += "\n"
		}
		whole.replace(text)
	})
}

// linksAfter returns the calls such as Return and Once that follow a call of On.
func linksAfter(start node) []node {
	var links []node
	for link, name := start.methodCall(); slices.Contains(linkNames, name); link, name = link.methodCall() {
		links = append(links, link)
	}
	return links
}
