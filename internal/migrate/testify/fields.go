package testify

import (
	"go/ast"
	"go/types"
	"math"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/migrate/core"
)

// planField converts the uses of the fields Calls, ExpectedCalls and Mock. One that it passes over is
// left as an obstacle.
func (c *converter) planField(n node) {
	name := n.Node().(*ast.SelectorExpr).Sel.Name
	if !slices.Contains([]string{"Calls", "ExpectedCalls", "Mock"}, name) {
		return
	}
	m, receiver := c.member(n)
	switch {
	case m == nil:
	case isCleared(n):
		c.planReset(n, m, receiver, name)
	case name == "Calls" && c.planRecords(n, m, receiver):
		c.later(n, func() { n.replace(n.file.Stub("Calls", n.pos()) + "(" + c.pointerTo(receiver) + ")") })
	}
}

// isCleared reports whether a statement sets a field to nil or to an empty literal.
func isCleared(field node) bool {
	assign, ok := field.Parent().Node().(*ast.AssignStmt)
	if !ok || !field.is(edge.AssignStmt_Lhs) || len(assign.Lhs) != 1 {
		return false
	}
	literal, isLiteral := assign.Rhs[0].(*ast.CompositeLit)
	return isLiteral && len(literal.Elts) == 0 || field.file.Pkg.Types[assign.Rhs[0]].IsNil()
}

func (c *converter) planReset(field node, m *core.Mock, receiver node, name string) {
	statement := field.parent()
	reset := map[string]string{"Calls": "ResetCalls", "ExpectedCalls": "ResetRules", "Mock": "Reset"}[name]
	if name == "Calls" {
		hasCounts := slices.ContainsFunc(c.chains, func(ch *chain) bool {
			isQueued := ch.mock == m && (ch.isCounted() || c.mayBeVerified(m, ch.receiver))
			return isQueued && c.mayShare(receiver, ch.receiver)
		})
		if hasCounts && !clearsRulesToo(statement, receiver) {
			field.block(m, "stub.ResetCalls would also start the counts of the rules again, where testify keeps them")
		}
	}
	c.later(statement, func() { statement.replace(field.file.Stub(reset, field.pos()) + "(" + c.pointerTo(receiver) + ")") })
}

func clearsRulesToo(statement, receiver node) bool {
	block, ok := statement.Parent().Node().(*ast.BlockStmt)
	if !ok {
		return false
	}
	i := statement.index()
	return slices.ContainsFunc(block.List[max(i-1, 0):min(i+2, len(block.List))], func(other ast.Stmt) bool {
		assign, ok := other.(*ast.AssignStmt)
		spellings := []string{receiver.text() + ".ExpectedCalls", receiver.text() + ".Mock.ExpectedCalls"}
		return ok && slices.Contains(spellings, statement.file.Text(assign.Lhs[0]))
	})
}

// planRecords converts what is read of a list of calls, and reports whether that is all its use.
func (c *converter) planRecords(list node, m *core.Mock, receiver node) bool {
	switch kind, _ := list.ParentEdge(); kind {
	case edge.CallExpr_Args:
		return list.parent().isBuiltin("len") || slices.Contains([]string{"Len", "Empty", "NotEmpty"}, assertionAround(list))
	case edge.IndexExpr_X:
		return c.planRecord(list.parent(), m, receiver)
	case edge.RangeStmt_X:
		loop := list.Parent().Node().(*ast.RangeStmt)
		return loop.Value == nil || c.planUses(list.parent().child(edge.RangeStmt_Value), func(n node) bool { return c.planRecord(n, m, receiver) })
	}
	return c.planVariable(list, func(n node) bool { return c.planRecords(n, m, receiver) })
}

// planVariable follows a value into the new variable that it is assigned to.
func (c *converter) planVariable(value node, plan func(node) bool) bool {
	if !value.is(edge.AssignStmt_Rhs) {
		return false
	}
	name, _ := assignedTo(value)
	return c.planUses(name, plan)
}

func (c *converter) planUses(name node, plan func(node) bool) bool {
	v := name.variable()
	if v == nil || v.Pos() != name.pos() {
		return false
	}
	return !slices.ContainsFunc(c.mentions(v), func(n node) bool { return n != name && !plan(n) })
}

func (c *converter) planRecord(record node, m *core.Mock, receiver node) bool {
	selector, ok := record.Parent().Node().(*ast.SelectorExpr)
	if !ok {
		return c.planVariable(record, func(n node) bool { return c.planRecord(n, m, receiver) })
	}
	if selector.Sel.Name == "Method" {
		return !m.IsFunc
	}
	if selector.Sel.Name != "Arguments" {
		return false
	}
	args := record.parent()
	c.later(args, func() { args.file.ReplaceNode(selector.Sel, "Args") })
	return c.planArguments(args, c.firstUnrolled(m, receiver))
}

// firstUnrolled returns the lowest index at which testify's list of arguments may differ from that
// of a record, which has the variadic arguments as one slice.
func (c *converter) firstUnrolled(m *core.Mock, receiver node) int {
	first := math.MaxInt
	sel := selection{mock: m, receiver: receiver}
	for _, method := range m.Methods {
		signature := c.signature(sel, method)
		// Only a method with a rule can have been called.
		if signature.Variadic() && passingIn(sel, method) == unrolled && c.mayHaveRule(sel, method) {
			first = min(first, signature.Params().Len()-1)
		}
	}
	return first
}

// planArguments converts the reads of a call's arguments, and reports whether all are below a limit.
func (c *converter) planArguments(args node, limit int) bool {
	r, ok := readOf(args)
	if !ok {
		return c.planVariable(args, func(n node) bool { return c.planArguments(n, limit) })
	}
	isError := r.as != nil && types.IsInterface(r.as) // Error also takes nil, which an assertion does not
	c.later(r.node, func() {
		text := args.text() + "[" + strconv.Itoa(r.index) + "]"
		if r.as != nil {
			text += ".(" + r.as.String() + ")"
		}
		r.replace(text)
	})
	return r.index < limit && !isError
}
