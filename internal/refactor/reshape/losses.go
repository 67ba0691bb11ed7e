package reshape

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// A removed position takes its values along. These notes say where that may matter to the test.

// noteDroppedErrors warns where a test gave an error that can no longer be returned.
func (u *use) noteDroppedErrors(v valueList) {
	for _, j := range v.Removed {
		if value := v.values[j]; v.old[j].Type.IsError() && !u.Pkg.Standalone(value).IsNil() {
			u.note(model.Warning, codeDropped, value.Pos(), "%s no longer returns an error, so %s is dropped here: check what this test is for",
				u.target, types.ExprString(value))
		}
	}
}

// ruleKey is what two selections of calls have in common if they are alike.
type ruleKey struct {
	fn           ast.Node
	hook, values string
}

// noteWider tells of a With or Match that selects more calls, now that it has lost a value.
func (u *use) noteWider(call *ast.CallExpr, v valueList, items []rewrite.Item) {
	if u.isAlike(call, items) {
		u.note(model.Warning, codeAlike, u.pos,
			"%s has lost the parameter that told this %s from an earlier one: both now select the same calls", u.target, u.what)
		return
	}
	i := slices.IndexFunc(v.Removed, func(j int) bool {
		values := v.oldValues(j)
		isWildcard := len(values) == 1 && u.matcherName(values[0]) == "Any"
		return !isWildcard && !v.old[j].Type.IsContext()
	})
	if i < 0 {
		return
	}
	// A check that a call never comes was about that very value. Other rules most likely still hold.
	level := model.Info
	if u.forbidsCalls(call) {
		level = model.Warning
	}
	u.note(level, codeDropped, u.pos, "%s has lost %s, so this %s now selects calls whatever that would have been",
		u.target, describe(v.old[v.Removed[i]]), u.what)
}

// isAlike reports whether a selection differed from an earlier one of its func only by removed values.
func (u *use) isAlike(call *ast.CallExpr, items []rewrite.Item) bool {
	key := ruleKey{hook: u.hook.root}
	for _, outer := range u.stack {
		switch outer.(type) {
		case *ast.FuncDecl, *ast.FuncLit:
			key.fn = outer
		}
	}
	for _, item := range items {
		key.values += item.Text + ","
	}
	values := u.Original(call.Lparen, call.Rparen)
	earlier, seen := u.pass.rules[key]
	if !seen {
		u.pass.rules[key] = values
	}
	return seen && earlier != values
}

// forbidsCalls reports whether the statement around a link has stub.Never or stub.AtMost after it.
func (u *use) forbidsCalls(call *ast.CallExpr) bool {
	for _, outer := range slices.Backward(u.stack) {
		if _, isStatement := outer.(ast.Stmt); !isStatement {
			continue
		}
		for n := range ast.Preorder(outer) {
			id, _ := n.(*ast.Ident)
			check := u.Pkg.Uses[id]
			isLimit := check != nil && (check.Name() == "Never" || check.Name() == "AtMost")
			if isLimit && id.Pos() > call.End() && isInRuntime(check) {
				return true
			}
		}
		break
	}
	return false
}
