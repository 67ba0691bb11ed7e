package reshape

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
)

// followObserver rewrites the func of When or Run, whose results are not the method's.
func (u *use) followObserver(call *ast.CallExpr) error {
	if len(call.Args) != 1 {
		return nil
	}
	return u.followFuncValue(call.Args[0], u.params(), false)
}

// followAnswer rewrites the func of Do.
func (u *use) followAnswer(call *ast.CallExpr) error {
	if len(call.Args) != 1 {
		return nil
	}
	return u.followFuncValue(call.Args[0], u.params(), true)
}

func (u *use) followFuncValue(value ast.Expr, params side, withResults bool) error {
	literal, isLiteral := ast.Unparen(value).(*ast.FuncLit)
	if !isLiteral {
		literal = u.literalIn(value)
		u.literal = literal
	}
	switch {
	case literal == nil:
		return u.checkFuncValue(value, params, withResults)
	case u.pass.literals[literal]:
		return errFits // it has followed with an earlier use of its variable
	case !isLiteral:
		u.pos = literal.Pos() // this is the text that follows, and whose history counts
	}
	fn := function{typ: literal.Type, body: literal.Body}
	if withResults {
		// The results go first: a value that they drop may be the last read of a parameter.
		if err := u.followResults(fn); err != nil {
			return err
		}
	}
	return u.followParams(fn, params)
}

// literalIn returns the func literal that a local variable is declared with. It returns nil unless
// the variable is only ever given to links like this one, so that the literal can change for all.
func (u *use) literalIn(value ast.Expr) *ast.FuncLit {
	id, _ := value.(*ast.Ident)
	variable := u.Pkg.Uses[id]
	if variable == nil {
		return nil
	}
	var literal *ast.FuncLit
	isShared := false
	ast.PreorderStack(u.stack[0], nil, func(n ast.Node, stack []ast.Node) bool {
		mention, _ := n.(*ast.Ident)
		switch {
		case mention == nil || mention == id:
		case u.Pkg.Defs[mention] == variable:
			literal = literalDefinedBy(stack[len(stack)-1])
		case mention.Name == id.Name && u.Pkg.Resolve(u.File.File, mention) == variable:
			isShared = isShared || !u.isLikeLink(stack[len(stack)-1])
		}
		return true
	})
	if isShared {
		return nil
	}
	return literal
}

// literalDefinedBy returns the literal of a statement such as find := func(…) {…}, or nil.
func literalDefinedBy(n ast.Node) *ast.FuncLit {
	statement, ok := n.(*ast.AssignStmt)
	if !ok || statement.Tok != token.DEFINE || len(statement.Rhs) != 1 {
		return nil
	}
	literal, _ := statement.Rhs[0].(*ast.FuncLit)
	return literal
}

// isLikeLink reports whether a node calls the same field as this use, of a hook that changes alike.
func (u *use) isLikeLink(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	if !ok || u.hook.target == nil {
		return false
	}
	link, ok := call.Fun.(*ast.SelectorExpr)
	return ok && link.Sel.Name == u.what && u.hook.changesLike(u.pass.flow.hookOf(u.File, link.X, 0))
}

var errNoLiteral = errors.New("its func is declared elsewhere")

// checkFuncValue accepts a func that is not written in place, if it has changed along with the stub.
func (u *use) checkFuncValue(value ast.Expr, params side, withResults bool) error {
	sig := signatureOf(u.Pkg.TypeOf(value))
	if sig == nil {
		return rewrite.ErrUnknownType
	}
	fits := slices.EqualFunc(typesOf(sig.Params()), params.types, sameType)
	if withResults {
		fits = fits && slices.EqualFunc(typesOf(sig.Results()), u.results().types, sameType)
	}
	if !fits {
		return errNoLiteral
	}
	// After a swap the types do not tell, but the names may.
	hasFollowed := func(s side, declared *types.Tuple) bool { return !s.isSwap() || hasNames(namesOf(declared), s.now) }
	if hasFollowed(params, sig.Params()) && (!withResults || hasFollowed(u.results(), sig.Results())) {
		return nil
	}
	u.isAmbiguous = true
	return errNoLiteral
}

func namesOf(tuple *types.Tuple) []string {
	var names []string
	for v := range tuple.Variables() {
		names = append(names, v.Name())
	}
	return names
}

// noteForwarding warns where a func passes swapped parameters on, in their old order, to a func
// that may have changed with the stub. Such a call still compiles:
//
//	OnSend().Do(func(subject, to string) error { return real.Send(to, subject) })
func (u *use) noteForwarding(fn function, variables []variable, s side) {
	if !s.isSwap() {
		return
	}
	isVariable := func(arg ast.Expr, v variable) bool {
		id, _ := arg.(*ast.Ident)
		return id != nil && v.name != nil && u.Pkg.Uses[id] == u.Pkg.Defs[v.name]
	}
	for n := range ast.Preorder(fn.body) {
		call, ok := n.(*ast.CallExpr)
		if !ok || !slices.EqualFunc(call.Args, variables, isVariable) || u.isStubCall(call) {
			continue
		}
		sig := signatureOf(u.Pkg.TypeOf(call.Fun))
		takesSame := sig != nil && slices.EqualFunc(typesOf(sig.Params()), s.types, sameType)
		if takesSame && !hasNames(namesOf(sig.Params()), s.old) {
			u.note(model.Warning, codeLeft, call.Pos(),
				"%s has its parameters in a new order, and this call passes them on in the old one: check it", u.target)
		}
	}
}

// hasNames reports whether those of a list that have a name have the name of their position.
func hasNames(names []string, params []signature.Param) bool {
	matches := 0
	for i, name := range names {
		switch {
		case name == "" || name == "_":
		case i < len(params) && name == params[i].Name:
			matches++
		default:
			return false
		}
	}
	return matches > 0
}

func (u *use) followOverride(method *ast.FuncDecl) error {
	fn := function{typ: method.Type, body: method.Body, addedNames: u.forwardedNames(method)}
	err := u.followResults(fn)
	if err == nil {
		err = u.followParams(fn, u.params())
	}
	if errors.Is(err, errFitsNeither) {
		return errFits // it only shares the stub's name, and never stood in for it
	}
	return err
}
