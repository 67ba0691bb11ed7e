package stubfile

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// span is a range of a file's text.
type span struct{ start, end token.Pos }

func spanOf(node ast.Node) span { return span{node.Pos(), node.End()} }

func (s span) holds(c *ast.Comment) bool { return s.start <= c.Pos() && c.Pos() < s.end }

// within returns those of some spans that end inside s.
func (s span) within(spans []span) []span {
	return slices.DeleteFunc(spans, func(other span) bool { return other.end <= s.start || other.end > s.end })
}

// less returns the parts of s that lie outside the cuts, in order.
func (s span) less(cuts []span) []span {
	slices.SortFunc(cuts, func(a, b span) int { return int(a.start - b.start) })
	var parts []span
	from := s.start
	for _, cut := range cuts {
		if cut.start > from {
			parts = append(parts, span{from, cut.start})
		}
		from = max(from, cut.end)
	}
	if s.end > from {
		parts = append(parts, span{from, s.end})
	}
	return parts
}

// excerpt is a text made of a prefix and of parts of a file.
type excerpt struct {
	prefix string
	parts  []span
}

// offset returns where a position of the file is in the text, or -1.
func (e excerpt) offset(pos token.Pos) int {
	at := len(e.prefix)
	for _, part := range e.parts {
		if part.start <= pos && pos < part.end {
			return at + int(pos-part.start)
		}
		at += int(part.end - part.start)
	}
	return -1
}

// code returns the text of a span less the cuts, with what the walker found in it.
func (w *walker) code(prefix string, whole span, cuts ...span) *model.Code {
	e := excerpt{prefix, whole.less(cuts)}
	text := prefix
	for _, part := range e.parts {
		text += w.textOf(part)
	}
	code := &model.Code{Text: strings.TrimRight(text, " \t\n"), Locals: w.locals, Imports: w.file.Imports}
	for _, use := range w.uses {
		if ref := w.ref(use, e); ref.Start >= 0 {
			code.Refs = append(code.Refs, ref)
		}
	}
	slices.SortFunc(code.Refs, func(a, b model.Ref) int { return a.Start - b.Start })
	for _, statement := range w.returns {
		ret := model.Return{Start: e.offset(statement.Pos())}
		for _, value := range statement.Results {
			ret.Values = append(ret.Values, [2]int{e.offset(value.Pos()), e.offset(value.End()-1) + 1})
		}
		if ret.Start >= 0 {
			code.Returns = append(code.Returns, ret)
		}
	}
	for _, b := range w.variables {
		variable := model.Variable{Name: b.variable.Name, Start: e.offset(b.variable.Pos())}
		for _, pos := range b.reads {
			variable.Reads = append(variable.Reads, e.offset(pos))
		}
		code.Variables = append(code.Variables, variable)
	}
	return code
}

func (w *walker) ref(u use, in excerpt) model.Ref {
	ref := model.Ref{Kind: u.kind, Name: u.ident.Name, Start: in.offset(u.ident.Pos()), Offset: -1}
	model.Private(&ref).On = u.on
	if w.onDisk != nil {
		ref.Offset = w.onDisk(w.tree.Offset(u.ident.Pos()))
	}
	if u.member != nil {
		ref.Member, ref.MemberStart = u.member.Name, in.offset(u.member.Pos())
	}
	return ref
}
