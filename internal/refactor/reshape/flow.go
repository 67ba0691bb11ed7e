package reshape

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// hook is a value that comes from a target's hook.
type hook struct {
	target *target
	typ    types.Type // the new one, whatever the variables on its way are declared as
	root   string     // the call that it comes from, as in store.OnGet()
	// isShared is set if a variable on its way may hold another hook too, which does not change so.
	isShared bool
}

// flow knows which hook each variable, field, parameter and result holds. Those are holders. A holder
// goes by its position, which is the same in every check of its package.
//
// The analysis ignores the order of statements: a holder holds all that is ever assigned to it.
type flow struct {
	*search
	moves    []move
	holds    map[token.Pos]hook
	followed map[ast.Expr]bool // the expressions that go into a holder, or where their type does not matter
}

// move says that a holder gets the value of an expression, or else of another holder.
type move struct {
	to     token.Pos
	file   *rewrite.File
	expr   ast.Expr
	result int // of a call with several
	from   token.Pos
}

func newFlow(s *search, files []*rewrite.File) *flow {
	fl := &flow{search: s, holds: map[token.Pos]hook{}, followed: map[ast.Expr]bool{}}
	for _, f := range files {
		inspectFocus(f.File, func(n ast.Node, stack []ast.Node) { fl.addMoves(f, n, stack) })
	}
	fl.repeat(fl.spread)
	fl.repeat(fl.markShared)
	return fl
}

// repeat applies a step to all the moves, until it reports no news.
func (fl *flow) repeat(step func(move) bool) {
	for news := true; news; {
		news = false
		for _, m := range fl.moves {
			news = step(m) || news
		}
	}
}

func (fl *flow) spread(m move) bool {
	moved := fl.moved(m)
	if fl.holds[m.to].target != nil || moved.target == nil {
		return false
	}
	fl.holds[m.to] = moved
	return true
}

func (fl *flow) markShared(m move) bool {
	held := fl.holds[m.to]
	if held.target == nil || held.isShared || held.changesLike(fl.moved(m)) {
		return false
	}
	held.isShared = true
	fl.holds[m.to] = held
	return true
}

func (h hook) changesLike(other hook) bool {
	if other.target == nil || other.isShared {
		return false
	}
	a, b := h.target.Change, other.target.Change
	return a.Old.String() == b.Old.String() && a.New.String() == b.New.String()
}

func (fl *flow) moved(m move) hook {
	if m.expr == nil {
		return fl.holds[m.from]
	}
	return fl.hookOf(m.file, m.expr, m.result)
}

// hookOf returns the hook that an expression yields as one of its results. Its target is nil if
// that is no target's hook.
func (fl *flow) hookOf(f *rewrite.File, expr ast.Expr, result int) hook {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident, *ast.SelectorExpr:
		if v, ok := f.Pkg.Uses[rewrite.NameOf(expr)].(*types.Var); ok {
			return fl.holds[v.Pos()]
		}
	case *ast.CallExpr:
		return fl.hookOfCall(f, expr, result)
	}
	return hook{}
}

func (fl *flow) hookOfCall(f *rewrite.File, call *ast.CallExpr, result int) hook {
	sig := signatureOf(f.Pkg.TypeOf(call.Fun))
	if sig == nil || result >= sig.Results().Len() || !isHookType(sig.Results().At(result).Type()) {
		return hook{}
	}
	returned := sig.Results().At(result)
	if t := fl.find(fl.hooks, rewrite.Callee(f.Pkg, call)); t != nil {
		return hook{target: t, typ: returned.Type(), root: types.ExprString(call)}
	}
	if isAtCall(f, call) {
		return fl.hookOf(f, call.Args[0], 0)
	}
	if link, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && isHookType(f.Pkg.TypeOf(link.X)) {
		return fl.hookOf(f, link.X, 0)
	}
	return fl.holds[returned.Pos()]
}

func (fl *flow) addMoves(f *rewrite.File, n ast.Node, stack []ast.Node) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		var holders []types.Object
		for _, left := range n.Lhs {
			holders = append(holders, holderNamed(f, left))
		}
		fl.assignAll(f, holders, n.Rhs)
	case *ast.ValueSpec:
		var holders []types.Object
		for _, name := range n.Names {
			holders = append(holders, f.Pkg.Defs[name])
		}
		fl.assignAll(f, holders, n.Values)
	case *ast.ReturnStmt:
		var holders []types.Object
		if sig := enclosingSignature(f, stack); sig != nil {
			for result := range sig.Results().Variables() {
				holders = append(holders, result)
			}
		}
		fl.assignAll(f, holders, n.Results)
	case *ast.CallExpr:
		fl.addArguments(f, n)
	case *ast.CompositeLit:
		fl.addFields(f, n)
	}
}

func holderNamed(f *rewrite.File, left ast.Expr) types.Object {
	switch left := ast.Unparen(left).(type) {
	case *ast.Ident:
		if left.Name == "_" {
			return types.NewVar(token.NoPos, nil, "_", types.NewInterfaceType(nil, nil))
		}
		return f.Pkg.ObjectOf(left)
	case *ast.SelectorExpr:
		return f.Pkg.Uses[left.Sel]
	}
	return nil
}

func (fl *flow) addArguments(f *rewrite.File, call *ast.CallExpr) {
	if isAtCall(f, call) {
		fl.followed[call.Args[0]] = true
		return
	}
	sig := signatureOf(f.Pkg.TypeOf(call.Fun))
	if fn, ok := rewrite.Callee(f.Pkg, call).(*types.Func); ok {
		sig = fn.Origin().Signature() // a type parameter is no holder
	}
	if sig == nil || sig.Params().Len() == 0 {
		return
	}
	last := sig.Params().Len() - 1
	for i, arg := range call.Args {
		param := sig.Params().At(min(i, last))
		if list, ok := param.Type().(*types.Slice); ok && sig.Variadic() && i >= last {
			fl.followed[arg] = isInterface(list.Elem())
		} else {
			fl.assign(f, param, arg, 0)
		}
	}
}

func (fl *flow) addFields(f *rewrite.File, literal *ast.CompositeLit) {
	t := f.Pkg.TypeOf(literal)
	if t == nil {
		return
	}
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	for i, element := range literal.Elts {
		pair, isKeyed := element.(*ast.KeyValueExpr)
		switch t := t.Underlying().(type) {
		case *types.Struct:
			if isKeyed {
				fl.assign(f, f.Pkg.Uses[rewrite.NameOf(pair.Key)], pair.Value, 0)
			} else if i < t.NumFields() {
				fl.assign(f, t.Field(i), element, 0)
			}
		case *types.Slice:
			fl.followed[element] = isInterface(t.Elem())
		}
	}
}

func (fl *flow) assignAll(f *rewrite.File, holders []types.Object, values []ast.Expr) {
	for i, holder := range holders {
		switch len(values) {
		case len(holders):
			fl.assign(f, holder, values[i], 0)
		case 1:
			fl.assign(f, holder, values[0], i)
		}
	}
}

func (fl *flow) assign(f *rewrite.File, holder types.Object, value ast.Expr, result int) {
	switch {
	case holder == nil:
	case isHookType(holder.Type()):
		fl.followed[value] = true
		fl.moves = append(fl.moves, move{to: holder.Pos(), file: f, expr: value, result: result})
	case isInterface(holder.Type()):
		fl.followed[value] = true
	default:
		fl.joinFuncs(signatureOf(holder.Type()), signatureOf(f.Pkg.TypeOf(value)))
	}
}

// joinFuncs links a func with the type that it is stored as, as in a table's field
// `setup func(stub.Hook0x1[int])`: arguments pass into the func, and results out of it.
func (fl *flow) joinFuncs(stored, fn *types.Signature) {
	if stored == nil || fn == nil {
		return
	}
	link := func(from, to *types.Tuple) {
		for i := range min(from.Len(), to.Len()) {
			if isHookType(from.At(i).Type()) && from.At(i).Pos() != to.At(i).Pos() {
				fl.moves = append(fl.moves, move{to: to.At(i).Pos(), from: from.At(i).Pos()})
			}
		}
	}
	link(stored.Params(), fn.Params())
	link(fn.Results(), stored.Results())
}

func enclosingSignature(f *rewrite.File, stack []ast.Node) *types.Signature {
	for i := len(stack) - 1; i >= 0; i-- {
		switch fn := stack[i].(type) {
		case *ast.FuncLit:
			return signatureOf(f.Pkg.TypeOf(fn))
		case *ast.FuncDecl:
			return signatureOf(f.Pkg.TypeOf(fn.Name))
		}
	}
	return nil
}

func signatureOf(t types.Type) *types.Signature {
	if t == nil {
		return nil
	}
	sig, _ := t.Underlying().(*types.Signature)
	return sig
}

func isInterface(t types.Type) bool {
	_, isTypeParam := types.Unalias(t).(*types.TypeParam)
	return types.IsInterface(t) && !isTypeParam
}
