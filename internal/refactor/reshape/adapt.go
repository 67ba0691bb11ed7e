package reshape

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/signature"
)

// adaptParam lets a body go on using a parameter under its old type. It returns the parameter's new name.
func (u *use) adaptParam(fn function, name *ast.Ident, s side, i int) (string, error) {
	obj, fit := u.Pkg.Defs[name], s.Fits[i]
	isWritten := u.isWrittenAfter(token.NoPos, obj, fn.body)
	switch {
	case fit == signature.Retyped:
		return "", retyped(s, i)
	case fit == signature.FromPointer && isWritten:
		return "", fmt.Errorf("it writes through %s, which is no longer a pointer", name.Name)
	case !isWritten && u.takesEitherType(obj, fit, fn.body):
		return name.Name, nil
	}
	holder, statement := u.adapter(name, s, i)
	u.insertFirst(fn.body, statement)
	return holder, nil
}

// adapter returns a name for the new value at position i, and the statement that declares the old
// name from it, as in `user := *userPtr`.
func (u *use) adapter(id *ast.Ident, s side, i int) (holder, statement string) {
	name := id.Name
	switch s.Fits[i] {
	case signature.ToPointer:
		holder = u.unusedName(name + "Ptr")
		return holder, name + " := *" + holder
	case signature.FromPointer:
		holder = u.unusedName(name + "Value")
		return holder, name + " := &" + holder
	default:
		u.noteNarrowing(id, s, i)
		holder = u.unusedName(name + "Arg")
		return holder, name + " := " + s.old[s.From[i]].Type.Text + "(" + holder + ")"
	}
}

// insertFirst puts a statement at the start of a body, also before those that other rewrites have put there.
func (u *use) insertFirst(body *ast.BlockStmt, statement string) {
	first := body.List[0].Pos()
	u.Prepend(first, statement+u.Separator(first))
	u.isEdited = true
}

// unusedName returns a name that the declaration around the use does not have.
func (u *use) unusedName(wanted string) string {
	around := u.stack[0]
	text := u.Original(around.Pos(), around.End())
	name := wanted
	for n := 2; typecheck.ContainsWord(text, name) || u.pass.names[freshKey{around, name}]; n++ {
		name = wanted + strconv.Itoa(n)
	}
	return name
}

type freshKey struct {
	decl ast.Node
	name string
}

// freshName is like unusedName, and keeps other rewrites from choosing the same.
func (u *use) freshName(wanted string) string {
	name := u.unusedName(wanted)
	u.pass.names[freshKey{u.stack[0], name}] = true
	return name
}

// takesEitherType reports whether code means the same whether a variable has its old type or a near
// one: it only reads the fields of a struct, or compares a number with small constants.
func (u *use) takesEitherType(v types.Object, fit signature.Fit, code ast.Node) bool {
	isFine := func(parent ast.Node) bool {
		if fit == signature.Number {
			return u.isComparedWithSmallConstant(parent)
		}
		selector, _ := parent.(*ast.SelectorExpr)
		selection := u.Pkg.Selections[selector]
		return selection != nil && selection.Kind() == types.FieldVal
	}
	all := true
	ast.PreorderStack(code, nil, func(n ast.Node, stack []ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && u.Pkg.Uses[id] == v {
			all = all && isFine(stack[len(stack)-1])
		}
		return all
	})
	return all
}
