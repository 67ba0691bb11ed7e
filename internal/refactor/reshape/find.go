package reshape

import (
	"cmp"
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

var (
	errShared  = errors.New("it also serves a hook that does not change so")
	errEscapes = errors.New("its uses cannot be traced from here")
)

// usesIn returns the uses of the targets in a file. One that lies inside another comes first.
func (p *pass) usesIn(f *rewrite.File) []*use {
	var uses []*use
	finders := []func(*rewrite.File, ast.Node, []ast.Node) *use{p.hookUse, p.hookType, p.funcUse, p.override, p.recordArgs}
	inspectFocus(f.File, func(n ast.Node, stack []ast.Node) {
		for _, find := range finders {
			if u := find(f, n, stack); u != nil {
				u.end = cmp.Or(u.end, n.End())
				u.stack = append(slices.Clone(stack), n)
				uses = append(uses, u)
			}
		}
	})
	slices.SortStableFunc(uses, func(a, b *use) int { return cmp.Compare(a.end, b.end) })
	return uses
}

// hookUse finds what is done with an expression that yields a target's hook.
func (p *pass) hookUse(f *rewrite.File, n ast.Node, stack []ast.Node) *use {
	expr, ok := n.(ast.Expr)
	if !ok || !isHookType(f.Pkg.Types[expr].Type) {
		return nil
	}
	h := p.flow.hookOf(f, expr, 0)
	if h.target == nil || p.flow.followed[expr] {
		return nil
	}
	switch parent := stack[len(stack)-1].(type) {
	case *ast.ExprStmt, *ast.ParenExpr:
		return nil
	case *ast.AssignStmt:
		if slices.Contains(parent.Lhs, expr) {
			return nil
		}
	case *ast.SelectorExpr:
		return p.link(f, h, parent, stack[len(stack)-2])
	}
	return p.newUse(f, h.target, expr.Pos(), "hook", nil).refuse(errEscapes)
}

// link finds the use in one link of a chain, such as .With(…).
func (p *pass) link(f *rewrite.File, h hook, selector *ast.SelectorExpr, outer ast.Node) *use {
	name := selector.Sel.Name
	follow := linkFollowers[name]
	if follow == nil {
		return nil
	}
	u := p.newUse(f, h.target, selector.Sel.Pos(), name, h.signature())
	u.hook = h
	call, isCalled := outer.(*ast.CallExpr)
	switch {
	case !u.concerns(name):
		return nil
	case !isCalled || call.Fun != selector:
		return u.refuse(errEscapes)
	case h.isShared:
		return u.refuse(errShared)
	case u.signature == nil:
		return u.refuse(rewrite.ErrUnknownType)
	}
	u.end = call.End()
	u.rewrite = func(u *use) error { return follow(u, call) }
	return u
}

// linkFollowers holds the fields of a hook whose calls depend on the signature.
var linkFollowers = map[string]func(*use, *ast.CallExpr) error{
	"With":   (*use).followWith,
	"Match":  (*use).followMatch,
	"Return": (*use).followReturn,
	"Args":   (*use).followArgs,
	"When":   (*use).followObserver,
	"Run":    (*use).followObserver,
	"Do":     (*use).followAnswer,
}

// concerns reports whether the change reaches a field of the hook.
func (u *use) concerns(field string) bool {
	params, results := !u.change.Params.IsIdentity(), !u.change.Results.IsIdentity()
	switch field {
	case "Return":
		return results
	case "Do":
		return params || results
	case "Args":
		return params || isWide(u.change.Old) != isWide(u.change.New)
	}
	return params
}

// hookType finds the spelled type of a variable, field, parameter or result that holds a target's hook.
func (p *pass) hookType(f *rewrite.File, n ast.Node, _ []ast.Node) *use {
	var names []*ast.Ident
	var spelled ast.Expr
	switch n := n.(type) {
	case *ast.Field:
		names, spelled = n.Names, n.Type
	case *ast.ValueSpec:
		names, spelled = n.Names, n.Type
	}
	if spelled == nil || !isHookType(f.Pkg.TypeOf(spelled)) {
		return nil
	}
	held := []hook{p.flow.holds[spelled.Pos()]} // an unnamed holder has the position of its type
	if len(names) > 0 {
		held = nil
	}
	for _, name := range names {
		held = append(held, p.flow.holds[name.Pos()])
	}
	i := slices.IndexFunc(held, func(h hook) bool { return h.target != nil })
	if i < 0 || sameType(f.Pkg.TypeOf(spelled), held[i].typ) {
		return nil
	}
	u := p.newUse(f, held[i].target, spelled.Pos(), "hook's type", nil)
	if slices.ContainsFunc(held, func(other hook) bool { return !held[i].changesLike(other) }) {
		return u.refuse(errShared)
	}
	u.rewrite = func(u *use) error {
		text, err := u.Spell(types.Unalias(held[i].typ), spelled.Pos())
		u.replace(spelled, text)
		return err
	}
	return u
}

// funcUse finds the calls of a stub and of stub.Replace, and the mentions of a hook that lead nowhere.
func (p *pass) funcUse(f *rewrite.File, n ast.Node, stack []ast.Node) *use {
	id, ok := n.(*ast.Ident)
	if !ok {
		return nil
	}
	obj, call := f.Pkg.Uses[id], callOf(id, stack)
	if obj == nil {
		return p.untypedHook(f, id, stack)
	}
	if t := p.find(p.hooks, obj); t != nil {
		return p.lostHook(f, t, id, call)
	}
	if call == nil {
		return nil
	}
	if isFromRuntime(obj, "Replace") {
		return p.replacement(f, call)
	}
	return p.stubCall(f, id, call)
}

// lostHook names a mention of a target's hook that yields no hook to follow.
func (p *pass) lostHook(f *rewrite.File, t *target, id *ast.Ident, call *ast.CallExpr) *use {
	u := p.newUse(f, t, id.Pos(), id.Name, nil)
	switch {
	case call == nil:
		return u.refuse(errEscapes)
	case !isHookType(f.Pkg.TypeOf(call)):
		return u.refuse(rewrite.ErrUnknownType)
	}
	return nil
}

// untypedHook names what is spelled like a target's hook, on a value whose type is not known.
func (p *pass) untypedHook(f *rewrite.File, id *ast.Ident, stack []ast.Node) *use {
	selector, ok := stack[len(stack)-1].(*ast.SelectorExpr)
	if !ok || selector.Sel != id || p.hooks[id.Name] == nil {
		return nil
	}
	if f.Pkg.Qualifier(f.File, selector) != nil || typecheck.IsValid(f.Pkg.TypeOf(selector.X)) {
		return nil
	}
	return p.newUse(f, p.hooks[id.Name][0], id.Pos(), id.Name, nil).refuse(rewrite.ErrUnknownType)
}

// callOf returns the call that an identifier names the func of, or nil.
func callOf(id *ast.Ident, stack []ast.Node) *ast.CallExpr {
	for _, outer := range slices.Backward(stack) {
		if call, ok := outer.(*ast.CallExpr); ok && rewrite.NameOf(call.Fun) == id {
			return call
		}
		if expr, ok := outer.(ast.Expr); !ok || rewrite.NameOf(expr) != id {
			break
		}
	}
	return nil
}

func (p *pass) stubCall(f *rewrite.File, id *ast.Ident, call *ast.CallExpr) *use {
	obj := f.Pkg.Uses[id]
	t, sig := p.find(p.stubs, obj), signatureOf(f.Pkg.TypeOf(call.Fun))
	if t == nil {
		t, sig = p.overridden(obj, 0)
	}
	if t == nil || sig == nil || p.changeFor(f, t).KeepsPositions() {
		return nil
	}
	u := p.newUse(f, t, id.Pos(), "call", sig)
	u.end = call.End()
	u.rewrite = func(u *use) error { return u.followCall(call) }
	return u
}

// replacement finds the stand-in in stub.Replace(t, target, standIn).
func (p *pass) replacement(f *rewrite.File, call *ast.CallExpr) *use {
	const arguments = 3
	if len(call.Args) != arguments {
		return nil
	}
	replaced, standIn := call.Args[1], call.Args[2]
	obj := f.Pkg.Uses[rewrite.NameOf(replaced)]
	t, sig := cmp.Or(p.mirroring(obj), p.find(p.stubs, obj)), signatureOf(f.Pkg.TypeOf(replaced))
	if t == nil || sig == nil || p.changeFor(f, t).KeepsPositions() {
		return nil
	}
	u := p.newUse(f, t, standIn.Pos(), "stand-in", sig)
	u.end = call.End()
	u.rewrite = func(u *use) error {
		params := u.params()
		if isMethodExpression(f, replaced) {
			params = params.withReceiver()
		}
		return u.followFuncValue(standIn, params, true)
	}
	return u
}

func isMethodExpression(f *rewrite.File, expr ast.Expr) bool {
	selector, _ := ast.Unparen(expr).(*ast.SelectorExpr)
	selection := f.Pkg.Selections[selector]
	return selection != nil && selection.Kind() == types.MethodExpr
}

// override finds a person's method that hides a target.
func (p *pass) override(f *rewrite.File, n ast.Node, _ []ast.Node) *use {
	fn, ok := n.(*ast.FuncDecl)
	if !ok {
		return nil
	}
	t, sig := p.overriddenBy(f, fn)
	if t == nil || p.changeFor(f, t).KeepsPositions() {
		return nil
	}
	u := p.newUse(f, t, fn.Name.Pos(), "method", sig)
	u.rewrite = func(u *use) error { return u.followOverride(fn) }
	return u
}

func (p *pass) overriddenBy(f *rewrite.File, fn *ast.FuncDecl) (*target, *types.Signature) {
	isStub := f.IsStub() && typecheck.IsMarked(fn)
	if isStub || fn.Recv == nil || fn.Body == nil {
		return nil, nil
	}
	return p.overridden(f.Pkg.Defs[fn.Name], 0)
}

func (p *pass) newUse(f *rewrite.File, t *target, pos token.Pos, what string, sig *types.Signature) *use {
	return &use{File: f, pass: p, target: t, change: p.changeFor(f, t), signature: sig, pos: pos, what: what}
}
