package reshape

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/stubfile"
)

// followResults rewrites the results that a function declares, and its return statements.
func (u *use) followResults(fn function) error {
	s, variables := u.results(), variablesOf(fn.typ.Results)
	if pending, err := u.arePending(variables, s); !pending {
		return err
	}
	s.Fits = slices.Clone(s.Fits)
	for i, j := range s.From {
		if j >= 0 {
			s.Fits[i] = u.fitOf(variables[j], s, i)
		}
	}
	if s.IsIdentity() {
		return nil
	}
	if err := u.followReturns(fn.body, s); err != nil {
		return err
	}
	for j, v := range variables {
		i := s.To(j)
		keepsType := i >= 0 && s.Fits[i] == signature.Same
		// A bare return would give a nil pointer for what was a zero value.
		isReturnedBare := i >= 0 && v.name != nil && hasBareReturn(fn.body)
		if !keepsType && (u.isUsed(v) || isReturnedBare) {
			return fmt.Errorf("it uses its result %s, which changes", v.name.Name)
		}
	}
	fn.addedNames = nil
	declared, err := u.redeclare(fn, variables, s)
	if err != nil {
		return err
	}
	if len(variables) == 0 {
		for i := range declared {
			declared[i].name = ""
		}
	}
	u.replaceResults(fn.typ, variables, declared)
	return nil
}

func (u *use) replaceResults(typ *ast.FuncType, variables []variable, declared []declaration) {
	items := itemsOf(declared, hasGroups(typ.Results))
	var texts []string
	for _, item := range items {
		texts = append(texts, item.Text)
	}
	text := " (" + strings.Join(texts, ", ") + ")"
	switch {
	case len(items) == 0:
		text = ""
	case len(items) == 1 && declared[0].name == "":
		text = " " + texts[0]
	case typ.Results != nil && typ.Results.Opening.IsValid():
		list := rewrite.List{Span: rewrite.Span{Start: typ.Results.Opening + 1, End: typ.Results.Closing}, Items: spansOf(variables)}
		u.relist(list, items)
		return
	}
	u.replaceRange(typ.Params.End(), typ.End(), text)
}

// ownReturns calls visit for the return statements of a body, but not of the func literals in it.
func ownReturns(body *ast.BlockStmt, visit func(*ast.ReturnStmt)) {
	ast.Inspect(body, func(n ast.Node) bool {
		if ret, ok := n.(*ast.ReturnStmt); ok {
			visit(ret)
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !isLiteral
	})
}

func hasBareReturn(body *ast.BlockStmt) bool {
	found := false
	ownReturns(body, func(ret *ast.ReturnStmt) { found = found || len(ret.Results) == 0 })
	return found
}

func (u *use) followReturns(body *ast.BlockStmt, s side) (err error) {
	ownReturns(body, func(ret *ast.ReturnStmt) {
		isByName := len(ret.Results) == 0 && len(s.old) > 0
		if err == nil && !isByName {
			err = u.followReturnStatement(ret, body, s)
		}
	})
	if err != nil || len(s.old) > 0 || !stubfile.FallsThrough(body) {
		return err
	}
	zeros := make([]string, len(s.types))
	for i, t := range s.types {
		zeros[i], err = u.Zero(t, body.Rbrace)
		if err != nil {
			return err
		}
	}
	u.appendStatement(body, "return "+strings.Join(zeros, ", "))
	return nil
}

func (u *use) appendStatement(body *ast.BlockStmt, statement string) {
	switch {
	case u.StartsLine(body.Rbrace):
		u.insert(body.Rbrace, "\t"+statement+"\n"+u.IndentAt(body.Rbrace))
	case len(body.List) == 0:
		u.insert(body.Rbrace, " "+statement+" ")
	default:
		u.insert(body.List[len(body.List)-1].End(), "; "+statement)
	}
}

func (u *use) followReturnStatement(ret *ast.ReturnStmt, body *ast.BlockStmt, s side) error {
	if u.returnsForwardedCall(ret) {
		return nil
	}
	v := valueList{side: s, values: ret.Results, list: rewrite.ListOf(ret.End(), ret.End(), ret.Results), returnedBy: body}
	if len(ret.Results) > 0 {
		v.list.Start = ret.Results[0].Pos()
	}
	v.added = func(i int) (string, error) { return u.Zero(s.types[i], ret.Pos()) }
	// The declared results have shown that the function is pending, whatever its values look like.
	wasAmbiguous := u.isAmbiguous
	items, pending, err := u.followValues(v)
	u.isAmbiguous = wasAmbiguous
	if !pending {
		return err
	}
	u.noteDroppedFailures(v)
	text := strings.TrimSpace("return " + u.Relist(v.list, items))
	isIdle := text == "return" && body.List[len(body.List)-1] == ast.Stmt(ret)
	if isIdle && !slices.ContainsFunc(ret.Results, u.HasEffect) {
		u.DeleteStatement(ret)
	} else {
		u.replace(ret, text)
	}
	return nil
}
