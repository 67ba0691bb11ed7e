package testify

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// answer returns the Return or Do of a rule. isQueued says that a count follows.
func (c *converter) answer(ch *chain, method string, signature *types.Signature, isQueued bool) string {
	link, ok := ch.last("Return", "RunAndReturn")
	name := ""
	if ok {
		_, name = link.method()
	}
	switch {
	case name == "RunAndReturn":
		return dot(link) + "Do(" + link.args()[0].text() + ")"
	case signature.Results().Len() == 0:
		if ok {
			c.drop(ch.mock, link.args()...)
		}
		// A standing rule needs an answer.
		if isQueued || ch.continues != nil {
			return ""
		}
		return ".Return()"
	case !ok && ch.has("Panic") && isQueued:
		return ""
	case !ok && (ch.continues != nil || ch.isAnsweredLater()):
		return ""
	case !ok:
		return "." + c.panics(ch, signature, "no results were given for "+method)
	case c.isTyped(link):
		return dot(link) + "Return(" + argsText(link) + ")"
	}
	return dot(link) + c.untypedAnswer(ch, link, signature)
}

func (ch *chain) isAnsweredLater() bool {
	return slices.ContainsFunc(ch.continuations, func(later *chain) bool { return later.has("Return", "RunAndReturn") })
}

func (c *converter) panics(ch *chain, signature *types.Signature, why string) string {
	return ch.outer.file.Panicking(ch.mock, signature, ch.outer.Node(), why)
}

// argsText returns all that is between the parentheses of a call.
func argsText(call node) string {
	items := make([]rewrite.Item, len(call.args()))
	for i, arg := range call.args() {
		items[i] = rewrite.Item{Text: arg.text(), From: i}
	}
	return call.file.Args(call.call(), items)
}

// untypedAnswer converts testify's own Return. The mock takes each value either for a result, or
// for a func that computes that result from the arguments. The first may also compute them all.
func (c *converter) untypedAnswer(ch *chain, link node, signature *types.Signature) string {
	values, results := link.args(), signature.Results()
	if link.call().Ellipsis.IsValid() {
		link.block(ch.mock, "the results are in a slice, so their types are not known: pass them one by one")
		return ""
	}
	if len(values) == 1 && core.IsTuple(values[0].typ()) {
		return "Return(" + values[0].text() + ")"
	}
	if len(values) > 0 && computes(values[0].typ(), signature, results) {
		c.drop(ch.mock, values[1:]...)
		return "Do(" + values[0].text() + ")"
	}
	if len(values) < results.Len() {
		c.drop(ch.mock, values...)
		return c.panics(ch, signature, "too few results were given")
	}
	c.drop(ch.mock, values[results.Len():]...)
	values = values[:results.Len()]

	items := make([]rewrite.Item, len(values))
	var funcs []int
	for i, value := range values {
		only := types.NewTuple(results.At(i))
		if computes(value.typ(), signature, only) {
			funcs = append(funcs, i)
			items[i] = rewrite.Item{Text: value.text(), From: i}
			continue
		}
		if c.mayHoldFunc(value, signature) {
			value.block(ch.mock, "only when the test runs is it known whether this is a result or a func that computes one")
		}
		text, ok := link.file.Result(ch.mock, value.expr(), results.At(i).Type())
		if !ok || !passesAssertion(value, results.At(i).Type()) {
			c.drop(ch.mock, values...)
			return c.panics(ch, signature, fmt.Sprintf("result %d was given with the wrong type", i+1))
		}
		items[i] = rewrite.Item{Text: text, From: i}
	}
	if len(funcs) > 0 {
		return "Do(" + c.joinFuncs(ch, values, items, funcs, signature) + ")"
	}
	return "Return(" + link.file.Args(link.call(), items) + ")"
}

// computes reports whether a type is that of a func from the arguments of a method to some results.
func computes(t types.Type, method *types.Signature, results *types.Tuple) bool {
	return types.Identical(t, types.NewSignatureType(nil, nil, nil, method.Params(), results, method.Variadic()))
}

// mayHoldFunc reports whether a value of interface type may be a func of a method's arguments.
func (c *converter) mayHoldFunc(value node, method *types.Signature) bool {
	return types.IsInterface(value.typ()) && slices.ContainsFunc(c.sources(value), func(source node) bool {
		fn, ok := source.typ().(*types.Signature)
		return ok && types.Identical(fn.Params(), method.Params())
	})
}

// passesAssertion reports whether a value in an `any` can be asserted to a type. Being assignable
// is not enough: a func literal is no iter.Seq there.
func passesAssertion(value node, t types.Type) bool {
	given := value.file.Pkg.Standalone(value.expr())
	if given.IsNil() || types.IsInterface(t) || types.IsInterface(given.Type) {
		return true
	}
	return types.Identical(types.Default(given.Type), t)
}

// joinFuncs returns one func for results of which some are computed by funcs.
func (c *converter) joinFuncs(ch *chain, values []node, items []rewrite.Item, funcs []int, signature *types.Signature) string {
	f := ch.outer.file
	for _, value := range values {
		if !c.isStable(value) {
			value.block(ch.mock, "this value would be worked out at each call, and not once: put it in a variable of its own")
		}
	}
	results := f.Results(ch.mock, signature, ch.outer.Node())
	if text, ok := extendLiteral(ch, values, items, funcs, results); ok {
		return text
	}
	list, names := f.Params(ch.mock, signature, values[0].Parent().Node())
	args := strings.Join(names, ", ")
	if signature.Variadic() {
		args += "..."
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.Text
		if slices.Contains(funcs, i) {
			texts[i] = core.Operand(values[i].expr(), item.Text) + "(" + args + ")"
		}
	}
	indent := "\n" + ch.outer.indent()
	return "func(" + list + ")" + results + " {" + indent + "\treturn " + strings.Join(texts, ", ") + indent + "}"
}

// extendLiteral makes the only func among the results return the others too, if those are constants.
func extendLiteral(ch *chain, values []node, items []rewrite.Item, funcs []int, results string) (string, bool) {
	fn := values[funcs[0]]
	literal, ok := fn.Node().(*ast.FuncLit)
	if !ok || len(ch.methods) > 1 || len(literal.Type.Results.List[0].Names) > 0 {
		return "", false
	}
	for _, value := range values {
		if value != fn && value.constant() == nil && !value.file.Pkg.Standalone(value.expr()).IsNil() {
			return "", false
		}
	}
	for _, statement := range core.Returns(literal) {
		texts := make([]string, len(items))
		for i, item := range items {
			texts[i] = item.Text
		}
		texts[funcs[0]] = fn.file.Text(statement.Results[0])
		fn.file.ReplaceNode(statement.Results[0], strings.Join(texts, ", "))
	}
	fn.file.ReplaceNode(literal.Type.Results, strings.TrimSpace(results))
	return fn.text(), true
}
