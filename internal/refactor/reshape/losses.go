package reshape

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
)

// A removed position takes its values along. These notes say where that may matter to the test.

// noteDroppedFailures warns where a test gave a failure that can no longer be returned: an error,
// or the false of a last result, as in Return(User{}, false).
func (u *use) noteDroppedFailures(v valueList) {
	isAdded := func(fit signature.Fit) bool { return fit == signature.Added }
	for _, j := range v.Removed {
		value, old := u.Pkg.Standalone(v.values[j]), v.old[j].Type
		isLastOfSeveral := j == len(v.old)-1 && (j > 0 || slices.ContainsFunc(v.Fits, isAdded))
		isTrue := value.Value != nil && value.Value.String() == "true"
		var lost string
		switch {
		case old.IsError() && !value.IsNil():
			lost = "an error"
		case old.Text == "bool" && isLastOfSeveral && !isTrue:
			lost = "a bool"
		default:
			continue
		}
		u.note(model.Warning, codeDropped, v.values[j].Pos(), "%s no longer returns %s, so %s is dropped here: check what this test is for",
			u.target, lost, types.ExprString(v.values[j]))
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
		return !u.isWildcard(v.oldValues(j)) && !v.old[j].Type.IsContext()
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

// noteGuessedPairs warns of a parameter that has both a new name and a new type, and so may be
// another one. Most tests would then fail, but a check that a call never comes would pass.
func (u *use) noteGuessedPairs(call *ast.CallExpr, v valueList) {
	for i, j := range v.From {
		isRetyped := j >= 0 && v.Fits[i] != signature.Same
		if isRetyped && isRenamed(v.old[j], v.now[i]) && u.forbidsCalls(call) {
			u.note(model.Warning, codeConverted, u.pos, "in %s, %s is taken to have become %s: check that this %s still means the same",
				u.target, v.old[j].Name, v.now[i].Name, u.what)
		}
	}
}

// isRenamed allows for the trailing underscore that a stub may have given the old name.
func isRenamed(old, now signature.Param) bool {
	name := strings.TrimRight(now.Name, "_")
	return name != "" && name != strings.TrimRight(old.Name, "_")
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

// forbidsCalls reports whether the statement around a link goes on with stub.Never, AtMost or Times(0).
func (u *use) forbidsCalls(call *ast.CallExpr) bool {
	for _, outer := range slices.Backward(u.stack) {
		if _, isStatement := outer.(ast.Stmt); !isStatement {
			continue
		}
		for n := range ast.Preorder(outer) {
			if n.End() > call.End() && u.isUpperLimit(n) {
				return true
			}
		}
		break
	}
	return false
}

func (u *use) isUpperLimit(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.Ident:
		return isFromRuntime(u.Pkg.Uses[n], "Never", "AtMost")
	case *ast.CallExpr:
		startsAtZero := len(n.Args) > 0 && types.ExprString(n.Args[0]) == "0"
		return startsAtZero && isFromRuntime(rewrite.Callee(u.Pkg, n), "Times", "Between")
	}
	return false
}
