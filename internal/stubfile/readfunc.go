package stubfile

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// bodyReader takes autostub's lines out of a function's body, one kind after the other.
type bodyReader struct {
	*reader
	stub *model.Stub
	fn   *ast.FuncDecl

	// What is left is the person's.
	statements []ast.Stmt
	own        paragraph

	cuts    []span // the text of what was taken out
	hasZero bool   // it has a Zero line, or the comment of a stub without one
}

// readFunc reads a func or method. What is not autostub's in it becomes its edited body.
func (r *reader) readFunc(stub *model.Stub, fn *ast.FuncDecl, comments paragraph) {
	r.readSignature(stub, fn)
	b := &bodyReader{reader: r, stub: stub, fn: fn, statements: slices.Clone(fn.Body.List), own: comments}
	b.cutPrologue()
	b.dropSignatureComments()
	b.cutZeroLine()
	b.cutZeroComment()
	leftovers := r.idCommentSpans(b.own, stub.ID)
	b.own = r.withoutIDComment(b.own, stub.ID, false)

	stub.Shaped = len(b.cuts)+len(leftovers) > 0
	if b.isPristine() {
		return
	}
	if stub.Shaped && b.endsInUnreachableReturn() {
		leftovers = append(leftovers, r.wholeLines(spanOf(b.statements[len(b.statements)-1])))
	}
	dropFromWhole(stub, fn.Pos(), leftovers)

	w := r.newWalker()
	w.functionBody(fn.Recv, fn.Type, b.statements)
	stub.Body = w.code("", span{fn.Body.Lbrace + 1, fn.Body.Rbrace}, slices.Concat(b.cuts, leftovers)...)
	stub.Open = !endsTerminated(b.statements)
}

func (r *reader) readSignature(stub *model.Stub, fn *ast.FuncDecl) {
	stub.Name, stub.Owner = fn.Name.Name, goast.ReceiverType(fn)
	if stub.Owner == "" {
		stub.Kind = model.Func
		stub.TypeParams = goast.FieldNames(fn.Type.TypeParams)
	} else {
		stub.Kind = model.Method
		stub.Receiver = goast.FieldNames(fn.Recv)[0]
		stub.TypeParams = goast.ReceiverParams(fn.Recv.List[0].Type)
	}
	stub.Params, stub.Results = r.fields(fn.Type.Params), r.fields(fn.Type.Results)
}

func (r *reader) fields(list *ast.FieldList) []model.Field {
	if list.NumFields() == 0 {
		return nil
	}
	fields := make([]model.Field, 0, list.NumFields())
	goast.EachField(list, func(name string, field *ast.Field) {
		fields = append(fields, model.Field{Name: name, Type: r.tree.TextOf(field.Type)})
	})
	return fields
}

func (b *bodyReader) cutPrologue() {
	i := slices.IndexFunc(b.statements, IsPrologue)
	if i < 0 {
		return
	}
	prologue := b.statements[i].(*ast.IfStmt)
	b.stub.Altered = !isExactPrologue(prologue, b.stub) || slices.ContainsFunc(b.own, spanOf(prologue).holds)
	b.stub.Label = labelOf(findRuntimeCall(prologue, "Call"))
	lines := b.wholeLines(spanOf(prologue))
	b.stub.Prologue = [2]int{int(lines.start - b.fn.Pos()), int(lines.end - b.fn.Pos())}

	b.cuts = append(b.cuts, lines)
	b.own = b.own.without(spanOf(prologue))
	b.statements = slices.Delete(b.statements, i, i+1)
}

// dropSignatureComments marks the stub for the archive if it has any, as its signature is written anew.
func (b *bodyReader) dropSignatureComments() {
	inBody := b.own.without(span{b.fn.Pos(), b.fn.Body.Lbrace})
	if len(inBody) < len(b.own) {
		b.stub.Altered = true
	}
	b.own = inBody
}

func (b *bodyReader) cutZeroLine() {
	i := slices.IndexFunc(b.statements, IsZeroLine)
	if i < 0 {
		return
	}
	line := spanOf(b.statements[i])
	if id := b.idCommentAfter(line.end, b.own, b.stub.ID); id != nil {
		line.end = id.End()
		b.own = b.own.without(spanOf(id))
	}
	b.cuts = append(b.cuts, b.wholeLines(line))
	b.statements = slices.Delete(b.statements, i, i+1)
	b.hasZero = true
}

func (b *bodyReader) cutZeroComment() {
	i := slices.IndexFunc(b.own, func(c *ast.Comment) bool { return isZeroComment(c.Text, b.stub.ID) })
	if i < 0 {
		return
	}
	comment := spanOf(b.own[i])
	b.cuts = append(b.cuts, b.wholeLines(comment))
	b.own = b.own.without(comment)
	b.hasZero = true
}

// isPristine reports whether nothing is left but the return that autostub wrote.
func (b *bodyReader) isPristine() bool {
	if !b.hasZero || len(b.own) > 0 || len(b.statements) > 1 {
		return false
	}
	return len(b.statements) == 0 || returnsResults(b.statements[0], b.stub.Results)
}

// endsInUnreachableReturn reports whether autostub's return is left behind one that a person typed
// above the Zero line, or in its place. go vet would reject it.
func (b *bodyReader) endsInUnreachableReturn() bool {
	n := len(b.statements)
	return n > 1 && returnsResults(b.statements[n-1], b.stub.Results) && terminates(b.statements[n-2])
}

// wholeLines widens a span to its lines if nothing else is on them, and else over the blanks
// and the semicolon that go with it.
func (r *reader) wholeLines(at span) span {
	before := r.tree.Between(r.tree.FileStart, at.start)
	after := r.tree.Between(at.end, r.tree.FileEnd)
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
