package reshape

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
)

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
	// If it ignores the removed parameters, it does not matter whether they are among the new ones.
	if s.Unclear && len(variables) == len(s.old) {
		s.Unclear = slices.ContainsFunc(s.Removed, func(j int) bool { return u.isUsed(variables[j]) })
	}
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
		declared[i].name, err = u.adaptParam(fn, variables[j].name, s, i)
		if err != nil {
			return err
		}
	}
	u.noteForwarding(fn, variables, s)
	list := rewrite.List{Span: rewrite.Span{Start: fn.typ.Params.Opening + 1, End: fn.typ.Params.Closing}, Items: spansOf(variables)}
	u.relist(list, itemsOf(declared, hasGroups(fn.typ.Params)))
	return nil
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
		} else {
			d.typ, err = u.spellPosition(s, i)
		}
		if err != nil {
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
