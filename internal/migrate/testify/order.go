package testify

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/workspace/goast"
)

// In testify a rule that comes after another fails its call until the other is satisfied. For an
// earlier rule with a count, stub.Sequence does the same. One without a count would be closed by the
// sequence, where testify goes on accepting its calls. So there the later rule checks that the
// earlier one has been called.

// orderKind is how a rule holds up those that come after it.
type orderKind int

const (
	untilSpent orderKind = iota
	untilCalled
	notAtAll // it is optional
)

func (c *converter) orderKindOf(rule node) (kind orderKind, ok bool) {
	made, ok := c.rulesOf(rule)
	if !ok || len(made) == 0 {
		return 0, false
	}
	var kinds []orderKind
	for _, first := range made {
		all := append([]*chain{first}, first.continuations...)
		switch {
		case first.isCounted():
			kinds = append(kinds, untilSpent)
		case slices.ContainsFunc(all, (*chain).isCounted):
			if ch := c.chainAt[rule.Node()]; ch == nil || !ch.isCounted() {
				return 0, false
			}
			kinds = append(kinds, untilSpent)
		case slices.ContainsFunc(all, func(ch *chain) bool { return ch.has("Maybe") }):
			kinds = append(kinds, notAtAll)
		default:
			kinds = append(kinds, untilCalled)
		}
	}
	return kinds[0], len(slices.Compact(kinds)) == 1
}

// checkNoFallback refuses a sequence if a call that comes too early could go to a newer rule.
// testify fails such a call. Rules that come later in the same order are no way out.
func (c *converter) checkNoFallback(rule node, sameOrder []*chain) {
	made, _ := c.rulesOf(rule)
	for _, ch := range made {
		for rival := range c.rivals(ch, ch.methods[0]) {
			isOlder := rival.outer.decl() == ch.outer.decl() && rival.start.pos() < ch.start.pos()
			if !isOlder && !slices.Contains(sameOrder, rival) {
				rule.block(ch.mock, "a call that is too early for this rule would go to another rule, where testify fails it")
			}
		}
	}
}

// ordered joins the two halves of a rule, with what its NotBefore asks for.
func (c *converter) ordered(ch *chain, signature *types.Signature, selected, links string) string {
	var spent []string
	for _, link := range ch.links {
		if _, name := link.method(); name != "NotBefore" {
			continue
		}
		for _, earlier := range link.args() {
			kind, ok := c.orderKindOf(earlier)
			earlier = withoutCallField(earlier)
			switch {
			case !ok || link.call().Ellipsis.IsValid() || !c.isStable(earlier):
				earlier.block(ch.mock, "it is not known which rule this is, or whether that has a count")
			case kind == untilSpent:
				spent = append(spent, earlier.text())
			case kind == untilCalled:
				selected += dot(link) + c.afterCall(ch, signature, earlier.text())
			default:
				c.drop(ch.mock, earlier)
			}
		}
	}
	text := selected + links
	if len(spent) == 0 {
		return text
	}
	c.checkNoFallback(ch.outer, nil)
	sequence := ch.outer.file.Stub("Sequence", ch.outer.pos())
	if len(spent) == 1 && ch.outer.isStatement() {
		return sequence + "(" + spent[0] + ", " + text + ")"
	}
	return c.sequenceEach(ch, text, spent)
}

// sequenceEach puts a rule after several others, for which it needs a name.
func (c *converter) sequenceEach(ch *chain, rule string, earlier []string) string {
	sequence := ch.outer.file.Stub("Sequence", ch.outer.pos())
	statements := func(name string) (text string) {
		for _, first := range earlier {
			text += "\n" + ch.outer.indent() + sequence + "(" + first + ", " + name + ")"
		}
		return text
	}
	if ch.outer.isStatement() {
		name := c.nameFor(ch.outer, ch.methods[0])
		return name + " := " + rule + statements(name)
	}
	target, ok := assignedTo(ch.outer)
	if !ok || !ch.outer.is(edge.AssignStmt_Rhs) {
		ch.outer.block(ch.mock, "a sequence needs a statement of its own: put this rule in a variable")
		return rule
	}
	statement := ch.outer.parent()
	c.later(statement, func() { statement.file.Append(statement.Node(), statements(target.text())) })
	return rule
}

func (c *converter) afterCall(ch *chain, signature *types.Signature, earlier string) string {
	return "Run(func(" + paramTypes(ch, signature) + ") { " + earlier + ".Called() })"
}

// nameFor returns a new name for a rule that a statement makes.
func (c *converter) nameFor(n node, method string) string {
	decl := n.decl().Node()
	base := goast.Unexported(method) + "Call"
	name := n.file.FreeName(base, n.pos(), decl)
	for c.newNames[newName{decl, name}] {
		base += "Again"
		name = n.file.FreeName(base, n.pos(), decl)
	}
	c.newNames[newName{decl, name}] = true
	return name
}

type newName struct {
	decl ast.Node
	name string
}

// withoutCallField returns the rule of rule.Call, which is how a rule of EXPECT() becomes a *mock.Call.
func withoutCallField(n node) node {
	if selector, ok := n.Node().(*ast.SelectorExpr); ok && selector.Sel.Name == "Call" {
		if _, isCall := selector.X.(*ast.CallExpr); !isCall {
			return n.child(edge.SelectorExpr_X)
		}
	}
	return n
}

func (c *converter) planInOrder(n node) {
	if n.libraryFunc() != "InOrder" {
		return
	}
	var all []*chain
	var kinds []orderKind
	isKnown := !n.call().Ellipsis.IsValid() && n.isStatement()
	for _, arg := range n.args() {
		made, _ := c.rulesOf(arg)
		kind, ok := c.orderKindOf(arg)
		isKnown = isKnown && ok && oneMethod(made)
		all, kinds = append(all, made...), append(kinds, kind)
	}
	if !isKnown {
		// With no rule of ours in sight, one that gets here by way of a slice does not compile.
		for _, ch := range all {
			n.block(ch.mock, "it is not known which rules are put in order here, or all are not of converted mocks")
		}
		return
	}
	isSequence := !slices.ContainsFunc(kinds[:max(len(kinds)-1, 0)], func(kind orderKind) bool { return kind != untilSpent })
	for i, arg := range n.args() {
		switch {
		case i == 0 || kinds[i-1] != untilSpent:
		case isSequence:
			c.checkNoFallback(arg, all)
		default:
			c.checkNoFallback(arg, nil)
		}
	}
	c.later(n, func() {
		if !isSequence {
			n.replace(c.orderInSteps(n, kinds))
			return
		}
		for _, arg := range n.args() {
			arg.replace(withoutCallField(arg).text())
		}
		n.child(edge.CallExpr_Fun).replace(n.file.Stub("Sequence", n.pos()))
	})
}

// orderInSteps returns a statement for each rule of an InOrder.
func (c *converter) orderInSteps(n node, kinds []orderKind) string {
	var lines []string
	previous := ""
	for i, arg := range n.args() {
		made, _ := c.rulesOf(arg)
		ch := made[0]
		name := withoutCallField(arg).text()
		statement := name
		if i > 0 && kinds[i-1] == untilCalled {
			statement += "." + c.afterCall(ch, c.signature(ch.selection, ch.methods[0]), previous)
		}
		followsSpent := i > 0 && kinds[i-1] == untilSpent
		needsName := followsSpent || i < len(kinds)-1 && kinds[i] != notAtAll
		switch isNew := !c.isStable(arg); {
		case isNew && needsName:
			name = c.nameFor(n, ch.methods[0])
			lines = append(lines, name+" := "+statement)
		case isNew || statement != name:
			lines = append(lines, statement)
		}
		if followsSpent {
			lines = append(lines, n.file.Stub("Sequence", n.pos())+"("+previous+", "+name+")")
		}
		previous = name
	}
	return strings.Join(lines, "\n"+n.indent())
}
