package reshape

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
)

// receivers is the variables that take the values of a call.
type receivers struct {
	names     []ast.Expr
	statement ast.Node  // an *ast.AssignStmt or an *ast.ValueSpec
	defineAt  token.Pos // of the :=, if it has one
}

// receiversOf returns the variables on the left of a call that is the whole right side.
func receiversOf(parent ast.Node) (receivers, bool) {
	switch parent := parent.(type) {
	case *ast.AssignStmt:
		r := receivers{names: parent.Lhs, statement: parent}
		if parent.Tok == token.DEFINE {
			r.defineAt = parent.TokPos
		}
		return r, len(parent.Rhs) == 1 && (parent.Tok == token.DEFINE || parent.Tok == token.ASSIGN)
	case *ast.ValueSpec:
		r := receivers{statement: parent}
		for _, name := range parent.Names {
			r.names = append(r.names, name)
		}
		return r, len(parent.Values) == 1 && parent.Type == nil
	}
	return receivers{}, false
}

// around returns the node that a call stands in, and the one around that.
func (u *use) around(call *ast.CallExpr) (parent, outer ast.Node) {
	i := slices.Index(u.stack, ast.Node(call))
	return u.stack[i-1], u.stack[max(i-2, 0)]
}

// followArgs rewrites the variables in `ctx, id := hook.Args(0)`.
func (u *use) followArgs(call *ast.CallExpr) error {
	s := u.params()
	parent, outer := u.around(call)
	if _, isUnused := parent.(*ast.ExprStmt); isUnused {
		return nil
	}
	r, ok := receiversOf(parent)
	switch {
	case isWide(u.change.Old) || isWide(u.change.New):
		return u.refuseArgs()
	case !ok:
		return u.followOperand(call, s)
	}
	if s.Unclear && len(r.names) == len(s.old) {
		s.Unclear = slices.ContainsFunc(s.Removed, func(j int) bool { return !isBlank(r.names[j]) })
	}
	if pending, err := u.areReceiversPending(r, s); !pending {
		return err
	}
	for _, j := range s.Removed {
		if !isBlank(r.names[j]) {
			return fmt.Errorf("it reads %s, which is removed", describe(s.old[j]))
		}
	}
	if len(s.now) == 0 {
		u.replaceRange(r.statement.Pos(), call.Pos(), "")
		return nil
	}

	items := make([]rewrite.Item, len(s.now))
	for i, j := range s.From {
		items[i] = rewrite.Item{Text: "_", From: j}
		if j < 0 {
			continue
		}
		name, err := u.adaptReceiver(r, outer, s, i)
		if err != nil {
			return err
		}
		items[i].Text = name
	}
	u.relist(rewrite.ListOf(r.names[0].Pos(), r.names[len(r.names)-1].End(), r.names), items)
	return nil
}

func (u *use) refuseArgs() error {
	u.isAmbiguous = true
	return errors.New("its values do not go straight into variables")
}

// followOperand rewrites an Args whose one value is used in place. Once there are more, it moves to a
// statement of its own:
//
//	is.That(t, hook.Args(0), ada)    _, user := hook.Args(0)
//	                                 is.That(t, user, ada)
func (u *use) followOperand(call *ast.CallExpr, s side) error {
	i := s.To(0)
	keepsItsOne := len(s.old) == 1 && i >= 0
	if !keepsItsOne || s.check() != nil {
		return u.refuseArgs()
	}
	parent, _ := u.around(call)
	selector, _ := parent.(*ast.SelectorExpr)
	readsField := selector != nil && isField(s.types[i], u.Pkg.Package, selector.Sel.Name)
	keepsMeaning := s.Fits[i] == signature.Same || changesPointer(s.Fits[i]) && readsField
	if !keepsMeaning {
		return u.refuseArgs()
	}
	if len(s.now) == 1 {
		return nil
	}
	statement := u.statementAround(call)
	if statement == nil || !u.comesFirst(call, statement) {
		return u.refuseArgs()
	}
	// A call that has nothing else in its list may take several values, as in t.Log(hook.Args(0)).
	if outer, isArgument := parent.(*ast.CallExpr); isArgument && len(outer.Args) == 1 {
		u.isAmbiguous = true
	}
	if ret, isReturned := parent.(*ast.ReturnStmt); isReturned && len(ret.Results) == 1 {
		u.isAmbiguous = true
	}
	names := slices.Repeat([]string{"_"}, len(s.now))
	names[i] = "arg"
	if wanted := s.now[i].Name; wanted != "" && wanted != "_" {
		names[i] = wanted
	}
	names[i] = u.freshName(names[i])
	u.insertBefore(statement, strings.Join(names, ", ")+" := "+u.Text(call))
	u.replace(call, names[i])
	return nil
}

func isField(t types.Type, from *types.Package, name string) bool {
	member, _, _ := types.LookupFieldOrMethod(t, true, from, name)
	_, isVar := member.(*types.Var)
	return isVar
}

func (u *use) areReceiversPending(r receivers, s side) (bool, error) {
	if err := s.check(); err != nil {
		return false, err
	}
	byLength := fitness{old: len(r.names) == len(s.old), new: len(r.names) == len(s.now)}
	return u.isPending(s, byLength, func() fitness {
		// A variable that is declared here takes any type, so only its name can tell.
		var names []string
		for _, name := range r.names {
			names = append(names, u.Text(name))
		}
		byNames := fitness{old: hasNames(names, s.old), new: hasNames(names, s.now)}
		if byNames.old != byNames.new {
			return byNames
		}
		return byLength
	})
}

// adaptReceiver returns the variable for the new position i. If that has a near type, the old
// variable is declared from it in the next statement.
func (u *use) adaptReceiver(r receivers, outer ast.Node, s side, i int) (string, error) {
	name := r.names[s.From[i]]
	if s.Fits[i] == signature.Same || isBlank(name) {
		return u.Text(name), nil
	}
	id, _ := name.(*ast.Ident)
	isDeclaredHere := u.Pkg.Defs[id] != nil
	if !isDeclaredHere && sameType(u.Pkg.TypeOf(name), s.types[i]) {
		return u.Text(name), nil
	}
	if isDeclaredHere && len(s.old) == len(s.now) {
		u.isAmbiguous = true
	}
	canDeclare := isDeclaredHere && r.defineAt.IsValid() && rewrite.IsStatementList(outer)
	if s.Fits[i] == signature.Retyped || !canDeclare {
		return "", retyped(s, i)
	}
	if u.takesEitherType(u.Pkg.Defs[id], s.Fits[i], outer) {
		return id.Name, nil
	}
	holder, statement := u.adapter(id, s, i)
	u.insert(u.EndOfStatement(r.statement), u.Separator(r.statement.Pos())+statement)
	return holder, nil
}

func isBlank(expr ast.Expr) bool {
	id, ok := expr.(*ast.Ident)
	return ok && id.Name == "_"
}
