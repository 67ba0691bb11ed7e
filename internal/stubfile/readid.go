package stubfile

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
)

// isIDComment reports whether a comment is the one that [idComment] wrote. The stub's own
// id is autostub's anywhere in it, since an edit often leaves it behind. On a line that is still
// pristine, so is any other id: the marker may have been deleted, or the line copied.
func (r *reader) isIDComment(c *ast.Comment, id string, onPristineLine bool) bool {
	text := strings.TrimSpace(c.Text)
	if id != "" && text == idComment(id) {
		return true
	}
	formatHasIDs := r.file.Format > 1
	return onPristineLine && formatHasIDs && looksLikeIDComment(text)
}

// withoutIDComment returns the comments that are the person's.
func (r *reader) withoutIDComment(comments paragraph, id string, onPristineLine bool) paragraph {
	var kept paragraph
	for _, c := range comments {
		if !r.isIDComment(c, id, onPristineLine) {
			kept = append(kept, withoutIDSuffix(c, id))
		}
	}
	return kept
}

// withoutIDSuffix returns the person's part of a comment that was typed in front of the id comment,
// as in "// short // 66d2b7c0".
func withoutIDSuffix(c *ast.Comment, id string) *ast.Comment {
	text, found := strings.CutSuffix(c.Text, " "+idComment(id))
	if !found || id == "" {
		return c
	}
	return &ast.Comment{Slash: c.Slash, Text: text}
}

// idCommentSpans returns the text to cut from an edit in which the id comment was left behind.
func (r *reader) idCommentSpans(comments []*ast.Comment, id string) []span {
	var spans []span
	for _, c := range comments {
		if r.isIDComment(c, id, false) {
			spans = append(spans, r.wholeLines(spanOf(c)))
		} else if own := withoutIDSuffix(c, id); own != c {
			spans = append(spans, span{own.End(), c.End()})
		}
	}
	return spans
}

// dropFromWhole keeps what an edit has left of a pristine body out of the archive. The stub's text
// starts at start. What lies before the end of its prologue stays, so that those offsets hold.
func dropFromWhole(stub *model.Stub, start token.Pos, leftovers []span) {
	var edits []edit.Edit
	for _, leftover := range leftovers {
		if from := int(leftover.start - start); from >= stub.Prologue[1] {
			edits = append(edits, edit.Edit{Start: from, End: int(leftover.end - start)})
		}
	}
	// Two leftovers on one line may overlap. They then stay, which does no harm.
	if whole, err := edit.Apply(stub.Whole, edits); err == nil {
		stub.Whole = whole
	}
}

// idCommentAfter returns the id comment that directly follows a pristine statement, or nil.
func (r *reader) idCommentAfter(end token.Pos, comments []*ast.Comment, id string) *ast.Comment {
	for _, c := range comments {
		if c.Pos() < end {
			continue
		}
		if isSpacing(r.tree.Between(end, c.Pos())) && r.isIDComment(c, id, true) {
			return c
		}
		break
	}
	return nil
}

// isPristineDecl reports whether a declaration has the form of one that autostub ends with an id
// comment: an empty struct, or a var or const that has no value or only copies another.
func isPristineDecl(decl ast.Decl) bool {
	group, ok := decl.(*ast.GenDecl)
	if !ok || len(group.Specs) != 1 {
		return false
	}
	switch spec := group.Specs[0].(type) {
	case *ast.TypeSpec:
		literal, isStruct := spec.Type.(*ast.StructType)
		return isStruct && literal.Fields.NumFields() == 0
	case *ast.ValueSpec:
		if len(spec.Values) == 0 {
			return true
		}
		switch spec.Values[0].(type) {
		case *ast.Ident, *ast.SelectorExpr:
			return true
		}
	}
	return false
}
