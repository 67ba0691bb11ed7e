package stubfile

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

type span struct{ start, end token.Pos }

func spanOf(node ast.Node) span { return span{node.Pos(), node.End()} }

func (s span) holds(c *ast.Comment) bool { return s.start <= c.Pos() && c.Pos() < s.end }

// within returns those of some spans that end inside s.
func (s span) within(spans []span) []span {
	return slices.DeleteFunc(spans, func(other span) bool { return other.end <= s.start || other.end > s.end })
}

// code returns the text of a span less the cuts, with the identifiers that the walker found in it.
func (w *walker) code(prefix string, whole span, cuts ...span) *model.Code {
	slices.SortFunc(cuts, func(a, b span) int { return int(a.start - b.start) })
	var kept []span
	for _, cut := range append(cuts, span{whole.end, whole.end}) {
		if cut.start > whole.start {
			kept = append(kept, span{whole.start, cut.start})
		}
		whole.start = max(whole.start, cut.end)
	}
	text := prefix
	for _, part := range kept {
		text += w.textOf(part)
	}
	// place returns the offset in text of a position, or -1.
	place := func(pos token.Pos) int {
		at := len(prefix)
		for _, part := range kept {
			if part.start <= pos && pos < part.end {
				return at + int(pos-part.start)
			}
			at += int(part.end - part.start)
		}
		return -1
	}
	code := &model.Code{Text: strings.TrimRight(text, " \t\n"), Locals: w.locals, Imports: w.file.Imports}
	for _, use := range w.uses {
		if ref := w.ref(use, place); ref.Start >= 0 {
			code.Refs = append(code.Refs, ref)
		}
	}
	slices.SortFunc(code.Refs, func(a, b model.Ref) int { return a.Start - b.Start })
	for _, statement := range w.returns {
		ret := model.Return{Start: place(statement.Pos())}
		for _, value := range statement.Results {
			ret.Values = append(ret.Values, [2]int{place(value.Pos()), place(value.End()-1) + 1})
		}
		code.Returns = append(code.Returns, ret)
	}
	for _, b := range w.variables {
		variable := model.Variable{Name: b.variable.Name, Start: place(b.variable.Pos())}
		for _, pos := range b.reads {
			variable.Reads = append(variable.Reads, place(pos))
		}
		code.Variables = append(code.Variables, variable)
	}
	return code
}

func (w *walker) ref(u use, place func(token.Pos) int) model.Ref {
	ref := model.Ref{Kind: u.kind, Name: u.ident.Name, Start: place(u.ident.Pos()), Offset: -1}
	if w.onDisk != nil {
		ref.Offset = w.onDisk(w.tree.Offset(u.ident.Pos()))
	}
	if u.member != nil {
		ref.Member, ref.MemberStart = u.member.Name, place(u.member.Pos())
	}
	return ref
}
