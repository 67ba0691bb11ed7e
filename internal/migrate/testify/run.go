package testify

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// read is an expression that takes one argument out of a mock.Arguments, such as args.Get(1).(User).
type read struct {
	node
	index int
	// as is the type that it asserts, or nil.
	as types.Type
}

var typedGetters = map[string]types.Type{
	"String": types.Typ[types.String],
	"Int":    types.Typ[types.Int],
	"Bool":   types.Typ[types.Bool],
	"Error":  types.Universe.Lookup("error").Type(),
}

// readOf returns the read around an expression of type mock.Arguments.
func readOf(args node) (read, bool) {
	var r read
	var index node
	call, name := args.methodCall()
	switch {
	case args.is(edge.IndexExpr_X) && !args.parent().is(edge.AssignStmt_Lhs):
		r.node, index = args.parent(), args.parent().child(edge.IndexExpr_Index)
	case (name == "Get" || typedGetters[name] != nil) && len(call.args()) == 1:
		r.node, r.as, index = call, typedGetters[name], call.args()[0]
	default:
		return r, false
	}
	if index.constant() == nil {
		return r, false
	}
	i, _ := constant.Int64Val(constant.ToInt(index.constant()))
	r.index = int(i)
	return r, i >= 0
}

// planRun gives the func literal of an untyped Run the method's parameters, if it reads its
// arguments only one by one. Otherwise runFunc hands them over as before.
func (c *converter) planRun(ch *chain, link node) {
	fn := link.args()[0]
	literal, ok := fn.Node().(*ast.FuncLit)
	if !ok || len(ch.methods) > 1 {
		return
	}
	signature := c.signature(ch.selection, ch.methods[0])
	reads, ok := c.readsIn(fn, signature, passingIn(ch.selection, ch.methods[0]))
	if !ok {
		return
	}
	names := make([]string, signature.Params().Len())
	reads = slices.DeleteFunc(reads, func(r read) bool { return c.takeName(r, fn, signature, names) })
	for _, r := range reads {
		param := min(r.index, len(names)-1)
		if names[param] == "" {
			names[param] = freeParamName(fn, signature, param, names)
		}
		c.planRead(r, names[param], signature, passingIn(ch.selection, ch.methods[0]))
	}
	c.retyped[literal] = true
	c.later(fn, func() {
		isNamed := slices.ContainsFunc(names, func(name string) bool { return name != "" })
		params := make([]string, len(names))
		for i, name := range names {
			params[i] = fn.file.ParamText(ch.mock, signature, i, literal)
			if isNamed {
				params[i] = cmp.Or(name, "_") + " " + params[i]
			}
		}
		fn.file.ReplaceNode(literal.Type.Params, "("+strings.Join(params, ", ")+")")
	})
}

func (c *converter) readsIn(fn node, signature *types.Signature, passed passing) ([]read, bool) {
	var reads []read
	args := fn.typ().(*types.Signature).Params().At(0)
	for _, n := range c.mentions(args) {
		if n.is(edge.Field_Names) {
			continue
		}
		r, ok := readOf(n)
		isOpenEnded := signature.Variadic() && passed == unrolled
		if !ok || r.index >= signature.Params().Len() && !isOpenEnded {
			return nil, false
		}
		reads = append(reads, r)
	}
	return reads, true
}

// takeName makes the `user := args.Get(1).(User)` at the top of a func its parameter.
func (c *converter) takeName(r read, fn node, signature *types.Signature, names []string) bool {
	value := r.node
	if r.as == nil && value.is(edge.TypeAssertExpr_X) {
		value = value.parent()
	}
	assign, ok := value.Parent().Node().(*ast.AssignStmt)
	if !ok || assign.Tok != token.DEFINE || len(assign.Lhs) != 1 {
		return false
	}
	isFixed := r.index < len(names)-1 || r.index == len(names)-1 && !signature.Variadic()
	isAtTop := value.parent().parent().parent() == fn
	if !isFixed || !isAtTop || !types.Identical(value.typ(), signature.Params().At(r.index).Type()) {
		return false
	}
	name := value.parent().find(assign.Lhs[0])
	isUsedBefore := typecheck.ContainsWord(fn.file.Original(fn.pos(), assign.Pos()), name.text())
	if names[r.index] != "" || isUsedBefore || c.isReassigned(name.variable()) {
		return false
	}
	names[r.index] = name.text()
	c.later(value.parent(), func() { fn.file.Delete(assign) })
	return true
}

func freeParamName(fn node, signature *types.Signature, i int, taken []string) string {
	name := signature.Params().At(i).Name()
	if name == "" || strings.HasPrefix(name, "_") {
		name = fmt.Sprint("arg", i)
	}
	for typecheck.ContainsWord(fn.text(), name) || slices.Contains(taken, name) {
		name += "Arg"
	}
	return name
}

// planRead replaces a read by a parameter.
func (c *converter) planRead(r read, name string, signature *types.Signature, passed passing) {
	last := signature.Params().Len() - 1
	t := signature.Params().At(min(r.index, last)).Type()
	if signature.Variadic() && passed == unrolled && r.index >= last {
		name, t = fmt.Sprintf("%s[%d]", name, r.index-last), core.ParamType(signature, r.index)
	}
	whole := r.node
	switch {
	case r.as != nil && types.Identical(r.as, t):
	case r.as != nil:
		name = "any(" + name + ").(" + r.as.String() + ")"
	case r.is(edge.TypeAssertExpr_X) && types.Identical(r.parent().typ(), t):
		whole = r.parent()
	case r.is(edge.CallExpr_Args) || core.IsAny(t):
	case r.is(edge.TypeAssertExpr_X) && canAssert(r.parent().typ(), t):
	default:
		name = "any(" + name + ")"
	}
	c.later(whole, func() { whole.replace(name) })
}

// canAssert reports whether a value of type from can be asserted to a type.
func canAssert(to, from types.Type) bool {
	isOneType := to != nil && !core.IsTuple(to)
	return isOneType && types.IsInterface(from) && types.AssignableTo(to, from)
}

// runFunc returns the func for Run.
func (c *converter) runFunc(ch *chain, link node, signature *types.Signature) string {
	fn := link.args()[0]
	if c.isTyped(link) || c.retyped[fn.Node()] {
		return fn.text()
	}
	list, names := fn.file.Params(ch.mock, signature, fn.Node())
	args := fn.file.Imported(mockPath, "mock", "Arguments", fn.pos()) + "{" + strings.Join(names, ", ") + "}"
	if signature.Variadic() && passingIn(ch.selection, ch.methods[0]) != sliceAlways {
		fn.block(ch.mock, "this func takes the variadic arguments in testify's list: read them one by one, in a func literal")
	}
	if c.isStable(fn) {
		return "func(" + list + ") { " + core.Operand(fn.expr(), fn.text()) + "(" + args + ") }"
	}
	// The func is made once, as before.
	name := fn.file.FreeName("run", fn.pos(), fn.Node())
	typed := "func(" + paramTypes(ch, signature) + ")"
	return "func(" + name + " " + fn.file.Type(ch.mock, fn.typ().Underlying(), fn.pos()) + ") " + typed +
		" { return func(" + list + ") { " + name + "(" + args + ") } }(" + fn.text() + ")"
}

func passingIn(sel selection, method string) passing { return sel.mock.Data.(variadics)[method] }
