package reshape

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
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
		return u.checkFuncValue(value, params, withResults)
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
	if params.InPlace() || !isOnlyReordered(params) {
		return nil
	}
	// After a swap the types do not tell, but the names of its parameters may.
	var names []string
	for param := range sig.Params().Variables() {
		names = append(names, param.Name())
	}
	if hasNames(names, params.now) {
		return nil
	}
	u.isAmbiguous = true
	return errNoLiteral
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

// function is a func literal or a method.
type function struct {
	typ  *ast.FuncType
	body *ast.BlockStmt
	// addedNames names the new parameters, by position. Without it they are blank.
	addedNames map[int]string
}

// variable is a parameter or a result as a function declares it.
type variable struct {
	name *ast.Ident // nil if it has none
	typ  ast.Expr
	span rewrite.Span
}

func variablesOf(list *ast.FieldList) []variable {
	if list == nil {
		return nil
	}
	var variables []variable
	for _, field := range list.List {
		if len(field.Names) == 0 {
			variables = append(variables, variable{typ: field.Type, span: rewrite.SpanOf(field.Type)})
		}
		for i, name := range field.Names {
			v := variable{name: name, typ: field.Type, span: rewrite.SpanOf(name)}
			if i == len(field.Names)-1 {
				v.span.End = field.Type.End()
			}
			variables = append(variables, v)
		}
	}
	return variables
}

func (v variable) nameText() string {
	if v.name == nil {
		return ""
	}
	return v.name.Name
}

// isUsed reports whether a function's body mentions a variable, outside the code that is dropped.
func (u *use) isUsed(v variable) bool {
	obj := u.Pkg.Defs[v.name]
	if obj == nil || obj.Name() == "_" {
		return false
	}
	reads, writes := u.Mentions(obj)
	return reads+writes > 0
}

// arePending reports whether the parameters or results that a function declares have yet to follow.
func (u *use) arePending(variables []variable, s side) (bool, error) {
	if err := s.check(); err != nil {
		return false, err
	}
	isVariadic := false
	var names []string
	for _, v := range variables {
		_, isVariadic = v.typ.(*ast.Ellipsis)
		names = append(names, v.nameText())
	}
	byLength := fitness{
		old: len(variables) == len(s.old) && isVariadic == s.wasVariadic,
		new: len(variables) == len(s.now) && isVariadic == s.isVariadic,
	}
	mayHave := func(v variable, t types.Type) bool {
		declared := u.Pkg.TypeOf(v.typ)
		return rewrite.HasInvalid(declared) || rewrite.HasInvalid(t) || sameType(declared, t)
	}
	return u.isPending(s, byLength, func() fitness {
		fit := fitness{old: true, new: slices.EqualFunc(variables, s.types, mayHave)}
		for i, j := range s.From {
			fit.old = fit.old && (s.Fits[i] != signature.Same || mayHave(variables[j], s.types[i]))
		}
		byNames := fitness{old: hasNames(names, s.old), new: hasNames(names, s.now)}
		if fit.old && fit.new && byNames.old != byNames.new {
			return byNames
		}
		return fit
	})
}

// fitOf returns what is left to do for a variable that goes to the new position i.
func (u *use) fitOf(v variable, s side, i int) signature.Fit {
	if sameType(u.Pkg.TypeOf(v.typ), s.types[i]) {
		return signature.Same
	}
	return s.Fits[i]
}

func (u *use) followParams(fn function, s side) error {
	variables := variablesOf(fn.typ.Params)
	if pending, err := u.arePending(variables, s); !pending {
		return err
	}
	for _, j := range s.Removed {
		if u.isUsed(variables[j]) {
			return fmt.Errorf("it uses %s, which is removed", variables[j].name.Name)
		}
		u.Drop(variables[j].typ)
	}
	declared, err := u.redeclare(fn, variables, s)
	if err != nil {
		return err
	}
	for i, j := range s.From {
		if j < 0 || u.fitOf(variables[j], s, i) == signature.Same || !u.isUsed(variables[j]) {
			continue
		}
		if declared[i].name, err = u.adaptParam(fn, variables[j].name, s, i); err != nil {
			return err
		}
	}
	list := rewrite.List{Span: rewrite.Span{Start: fn.typ.Params.Opening + 1, End: fn.typ.Params.Closing}, Items: spansOf(variables)}
	u.relist(list, itemsOf(declared, hasGroups(fn.typ.Params)))
	return nil
}

// adaptParam lets a body go on using a parameter under its old type. It returns the parameter's new name.
func (u *use) adaptParam(fn function, name *ast.Ident, s side, i int) (string, error) {
	obj, fit := u.Pkg.Defs[name], s.Fits[i]
	isWritten := u.isWrittenTo(obj, fn.body)
	switch {
	case fit == signature.Retyped:
		return "", retyped(s, i)
	case fit == signature.FromPointer && isWritten:
		return "", fmt.Errorf("it writes through %s, which is no longer a pointer", name.Name)
	case fit != signature.Number && !isWritten && u.onlyReadsFields(obj, fn.body):
		return name.Name, nil
	}
	holder, statement := u.adapter(name.Name, s, i)
	first := fn.body.List[0].Pos()
	u.insert(first, statement+u.Separator(first))
	return holder, nil
}

// adapter returns a name for the new value at position i, and the statement that declares the old
// name from it, as in `user := *userPtr`.
func (u *use) adapter(name string, s side, i int) (holder, statement string) {
	switch s.Fits[i] {
	case signature.ToPointer:
		holder = u.freshName(name + "Ptr")
		return holder, name + " := *" + holder
	case signature.FromPointer:
		holder = u.freshName(name + "Value")
		return holder, name + " := &" + holder
	default:
		holder = u.freshName(name + "Arg")
		return holder, name + " := " + s.old[s.From[i]].Type.Text + "(" + holder + ")"
	}
}

// freshName returns a name that the declaration around the use does not have.
func (u *use) freshName(name string) string {
	around := u.stack[0]
	for typecheck.ContainsWord(u.Original(around.Pos(), around.End()), name) {
		name += "_"
	}
	return name
}

// onlyReadsFields reports whether code means the same whether a variable is a struct or points to one.
func (u *use) onlyReadsFields(v types.Object, code ast.Node) bool {
	only := true
	ast.PreorderStack(code, nil, func(n ast.Node, stack []ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && u.Pkg.Uses[id] == v {
			selector, _ := stack[len(stack)-1].(*ast.SelectorExpr)
			selection := u.Pkg.Selections[selector]
			only = only && selection != nil && selection.Kind() == types.FieldVal
		}
		return only
	})
	return only
}

// declaration is a parameter or result of a rewritten function.
type declaration struct {
	name, typ string
	from      int
}

// redeclare returns the variables for the new positions. Those that stay keep their names.
func (u *use) redeclare(fn function, variables []variable, s side) ([]declaration, error) {
	isUnnamed := len(variables) > 0 && variables[0].name == nil
	declared := make([]declaration, len(s.now))
	for i, j := range s.From {
		d := declaration{name: "_", from: j}
		switch {
		case isUnnamed:
			d.name = ""
		case j >= 0:
			d.name = variables[j].name.Name
		case fn.addedNames[i] != "":
			d.name = fn.addedNames[i]
		}
		var err error
		if j >= 0 && u.fitOf(variables[j], s, i) == signature.Same {
			d.typ = u.Text(variables[j].typ)
		} else if d.typ, err = u.spellPosition(s, i); err != nil {
			return nil, err
		}
		declared[i] = d
	}
	return declared, nil
}

func (u *use) spellPosition(s side, i int) (string, error) {
	if list, ok := s.types[i].(*types.Slice); ok && s.isVariadicAt(i) {
		element, err := u.Spell(list.Elem(), u.pos)
		return "..." + element, err
	}
	return u.Spell(s.types[i], u.pos)
}

func spansOf(variables []variable) []rewrite.Span {
	spans := make([]rewrite.Span, len(variables))
	for i, v := range variables {
		spans[i] = v.span
	}
	return spans
}

func hasGroups(list *ast.FieldList) bool {
	return list != nil && slices.ContainsFunc(list.List, func(field *ast.Field) bool { return len(field.Names) > 1 })
}

// itemsOf writes declarations. If grouped is set, neighbours share their type, as in `from, to string`.
func itemsOf(declared []declaration, grouped bool) []rewrite.Item {
	items := make([]rewrite.Item, len(declared))
	for i, d := range declared {
		items[i] = rewrite.Item{Text: d.name + " " + d.typ, From: d.from}
		sharesType := i+1 < len(declared) && declared[i+1].typ == d.typ
		if d.name == "" {
			items[i].Text = d.typ
		} else if grouped && sharesType {
			items[i].Text = d.name
		}
	}
	return items
}
