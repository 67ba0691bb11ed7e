package parse

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/generated"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// readFunc takes autostub's lines out of a function, and keeps the rest as its body.
func (s *stubReader) readFunc(stub *model.Stub, fn *ast.FuncDecl, comments []*ast.Comment) (shaped bool) {
	s.readSignature(stub, fn)
	body := span{fn.Body.Lbrace + 1, fn.Body.Rbrace}
	statements := slices.Clone(fn.Body.List)
	var cuts []span
	if i := slices.IndexFunc(statements, generated.IsPrologue); i >= 0 {
		prologue := spanOf(statements[i])
		stub.Altered = !isExactPrologue(statements[i].(*ast.IfStmt), stub) || slices.ContainsFunc(comments, prologue.holds)
		comments = slices.DeleteFunc(slices.Clone(comments), prologue.holds)
		cuts = append(cuts, s.wholeLines(prologue))
		stub.Prologue = [2]int{int(cuts[0].start - fn.Pos()), int(cuts[0].end - fn.Pos())}
		stub.Label = labelOf(statements[i])
		statements = slices.Delete(statements, i, i+1)
	}
	if len(comments) > 0 && !body.holds(comments[0]) {
		stub.Altered = true
		comments = slices.DeleteFunc(slices.Clone(comments), func(c *ast.Comment) bool { return !body.holds(c) })
	}
	hasZero := false
	if i := slices.IndexFunc(statements, generated.IsZeroLine); i >= 0 {
		line := spanOf(statements[i])
		if id := s.idCommentAfter(line.end, comments, stub.ID); id != nil {
			line.end = id.End()
			comments = slices.DeleteFunc(slices.Clone(comments), spanOf(id).holds)
		}
		cuts = append(cuts, s.wholeLines(line))
		statements, hasZero = slices.Delete(statements, i, i+1), true
	}
	if i := slices.IndexFunc(comments, func(c *ast.Comment) bool { return isZeroComment(c, stub.ID) }); i >= 0 {
		cuts = append(cuts, s.wholeLines(spanOf(comments[i])))
		comments, hasZero = slices.Delete(slices.Clone(comments), i, i+1), true
	}
	leftovers := s.idCommentSpans(comments, stub.ID)
	comments = s.withoutIDComment(comments, stub.ID, false)
	endsBare := len(statements) > 0 && returnsResults(statements[len(statements)-1], stub.Results)
	if hasZero && len(comments) == 0 && (len(statements) == 0 || len(statements) == 1 && endsBare) {
		return true
	}
	// A person who typed a return above the Zero line, or in its place, would be left with unreachable code.
	wasGenerated := len(cuts)+len(leftovers) > 0
	if n := len(statements); endsBare && n > 1 && wasGenerated && terminates(statements[n-2]) {
		leftovers = append(leftovers, s.wholeLines(spanOf(statements[n-1])))
	}
	cuts = append(cuts, leftovers...)
	dropFromWhole(stub, fn.Pos(), leftovers)
	w := s.walker()
	w.function(fn.Recv, fn.Type, statements, true)
	stub.Body, stub.Open = w.code("", body, cuts...), !endsTerminated(statements)
	return len(cuts) > 0
}

func (s *stubReader) readSignature(stub *model.Stub, fn *ast.FuncDecl) {
	stub.Kind, stub.Name, stub.TypeParams = model.Func, fn.Name.Name, goast.FieldNames(fn.Type.TypeParams)
	if stub.Owner = goast.ReceiverType(fn); stub.Owner != "" {
		stub.Kind, stub.Receiver, stub.TypeParams = model.Method, goast.FieldNames(fn.Recv)[0], goast.ReceiverParams(fn.Recv.List[0].Type)
	}
	stub.Params, stub.Results = s.fields(fn.Type.Params), s.fields(fn.Type.Results)
}

func (s *stubReader) fields(list *ast.FieldList) []model.Field {
	if list.NumFields() == 0 {
		return nil
	}
	fields := make([]model.Field, 0, list.NumFields())
	goast.EachField(list, func(name string, field *ast.Field) {
		fields = append(fields, model.Field{Name: name, Type: s.tree.textOf(field.Type)})
	})
	return fields
}

// wholeLines widens a span to its lines if nothing else is on them, and else over the blanks
// and the semicolon that go with it.
func (s *stubReader) wholeLines(at span) span {
	text := s.tree.text
	before := text[:s.tree.offset(at.start)]
	after := text[s.tree.offset(at.end):]
	left, right := strings.TrimRight(before, " \t"), strings.TrimLeft(after, " \t;")
	startsLine, endsLine := strings.HasSuffix(left, "\n"), strings.HasPrefix(right, "\n")
	if startsLine && endsLine {
		right = right[1:]
	}
	if endsLine {
		at.start -= token.Pos(len(before) - len(left))
	}
	at.end += token.Pos(len(after) - len(right))
	return at
}

// label gives the method or func that a call of the runtime is about.
func label(call *ast.CallExpr) string {
	if target, ok := call.Fun.(*ast.SelectorExpr).X.(*ast.CallExpr); ok {
		return goast.IdentName(target.Args[0])
	}
	if len(call.Args) == 0 {
		return ""
	}
	name, _ := stringValue(call.Args[0])
	return name
}

func labelOf(prologue ast.Stmt) string { return label(generated.FindRuntimeCall(prologue, "Call")) }

// isExactPrologue allows any method name in it, since an IDE's rename leaves the old one.
func isExactPrologue(branch *ast.IfStmt, stub *model.Stub) bool {
	answer, receiver := generated.MethodCall(branch.Cond, "Answer")
	call := generated.RuntimeCall(receiver, "Call")
	if call == nil || branch.Init != nil || branch.Else != nil || len(branch.Body.List) != 1 || !returnsResults(branch.Body.List[0], stub.Results) {
		return false
	}
	args := call.Args
	if _, onField := call.Fun.(*ast.SelectorExpr).X.(*ast.SelectorExpr); onField {
		if label(call) == "" {
			return false
		}
		args = args[1:]
	}
	return slices.EqualFunc(args, stub.Params, func(arg ast.Expr, param model.Field) bool { return goast.IdentName(arg) == param.Name }) &&
		slices.EqualFunc(answer.Args, stub.Results, func(arg ast.Expr, result model.Field) bool { return addressOf(arg) == result.Name })
}

func addressOf(expr ast.Expr) string {
	if unary, ok := expr.(*ast.UnaryExpr); ok && unary.Op == token.AND {
		return goast.IdentName(unary.X)
	}
	return ""
}

// isZeroComment reports whether a comment is that of a pristine body without a Zero line.
func isZeroComment(c *ast.Comment, id string) bool {
	name, ok := strings.CutPrefix(strings.TrimSpace(c.Text), model.ZeroComment)
	name, after, hasComment := strings.Cut(name, " ")
	if hasComment && after != stubfile.IDComment(id) && !stubfile.LooksLikeIDComment(after) {
		return false
	}
	return ok && token.IsIdentifier(strings.Replace(name, ".", "", 1))
}

// returnsResults reports whether a statement is a bare return, or what a formatter makes of one.
func returnsResults(statement ast.Stmt, results []model.Field) bool {
	ret, ok := statement.(*ast.ReturnStmt)
	return ok && (len(ret.Results) == 0 ||
		slices.EqualFunc(ret.Results, results, func(value ast.Expr, result model.Field) bool {
			return goast.IdentName(value) == result.Name && result.Name != ""
		}))
}
