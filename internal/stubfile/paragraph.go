package stubfile

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/autostub/autostub/internal/workspace/gofile"
)

// commentQueue holds the comments that a reader has not passed yet, in order.
type commentQueue []*ast.Comment

// takeBefore passes the comments that start before a position.
func (q *commentQueue) takeBefore(pos token.Pos) paragraph {
	comments := *q
	n := 0
	for n < len(comments) && comments[n].Pos() < pos {
		n++
	}
	*q = comments[n:]
	return paragraph(comments[:n:n])
}

// takeTrailing passes the comments that follow a position on its line.
func (q *commentQueue) takeTrailing(tree *gofile.Tree, pos token.Pos) paragraph {
	for _, c := range *q {
		if !isSpacing(tree.Between(pos, c.Pos())) {
			break
		}
		pos = c.End()
	}
	return q.takeBefore(pos)
}

// isSpacing reports whether a text is all that may stand between code and a comment on its line.
func isSpacing(text string) bool { return strings.Trim(text, " \t;") == "" }

// paragraph is a run of comments, mostly one without a blank line.
type paragraph []*ast.Comment

// paragraphs splits comments at blank lines. The attached one, if any, touches what is at next.
func (r *reader) paragraphs(comments paragraph, next token.Pos) (detached []paragraph, attached paragraph) {
	for i, c := range comments {
		attached = append(attached, c)
		following := next
		if i+1 < len(comments) {
			following = comments[i+1].Pos()
		}
		if following > r.tree.FileEnd || r.hasBlankLine(c.End(), following) {
			detached, attached = append(detached, attached), nil
		}
	}
	return detached, attached
}

func (r *reader) hasBlankLine(from, to token.Pos) bool {
	return strings.Count(r.tree.Between(from, to), "\n") > 1
}

func (p paragraph) text() string {
	lines := make([]string, len(p))
	for i, c := range p {
		lines[i] = c.Text
	}
	return strings.Join(lines, "\n")
}

// endOr returns the end of the last comment, or the given position if there is none.
func (p paragraph) endOr(pos token.Pos) token.Pos {
	if len(p) == 0 {
		return pos
	}
	return p[len(p)-1].End()
}

// trimmed drops the empty comment lines that gofmt puts above directives.
func (p paragraph) trimmed() paragraph {
	for len(p) > 0 && isEmptyComment(p[len(p)-1]) {
		p = p[:len(p)-1]
	}
	return p
}

// fromFirstWord drops the empty comment lines that are left when autostub's sentence is taken out.
func (p paragraph) fromFirstWord() paragraph {
	for len(p) > 0 && isEmptyComment(p[0]) {
		p = p[1:]
	}
	return p
}

// without returns the comments that lie outside a span.
func (p paragraph) without(s span) paragraph {
	var kept paragraph
	for _, c := range p {
		if !s.holds(c) {
			kept = append(kept, c)
		}
	}
	return kept
}

// sentenceOf returns a line comment with one space after its slashes, as gofmt writes it in a doc.
// Otherwise one sync would keep "//Stubs for" as the person's and format it, and the next would drop it.
func sentenceOf(c *ast.Comment) string {
	words, isLine := strings.CutPrefix(c.Text, "//")
	trimmed := strings.TrimSpace(words)
	isSpaced := strings.HasPrefix(words, " ") && words[1:] == trimmed // as most are, which then need no copy
	if !isLine || isSpaced {
		return c.Text
	}
	return "// " + trimmed
}

// isEmptyComment allows blanks, which formatting would drop.
func isEmptyComment(c *ast.Comment) bool { return strings.TrimSpace(c.Text) == "//" }
