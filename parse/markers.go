package parse

import (
	"go/ast"
	"go/token"
	"regexp"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// anchor is the syntax that a marker stands above.
type anchor struct {
	node     ast.Node
	doc      *ast.CommentGroup
	nested   bool         // in a group or an interface
	trailing bool         // a comment follows it on its last line
	group    *ast.GenDecl // that it is a spec of
	before   ast.Spec     // the spec before it in the group
	brace    token.Pos    // the end of the interface that it is a method of
}

// with adds the comments of a spec or an interface's method. At the top level they are the group's.
func (a anchor) with(doc, trailing *ast.CommentGroup) anchor {
	if a.nested {
		a.doc, a.trailing = doc, trailing != nil
	}
	return a
}

// findMarkers collects the marker comments that have a line to themselves.
func (x *indexer) findMarkers() {
	text := x.tree.Text
	for _, group := range x.tree.Comments {
		for _, comment := range group.List {
			id := stubfile.MarkerID(comment.Text)
			if id == "" || strings.Contains(id, ".") { // only stubs have ids with a dot
				continue
			}
			at := x.position(comment.Pos())
			start := lineStart(text, at.Offset)
			if !isBlank(text[start:at.Offset]) {
				continue
			}
			if x.markers == nil {
				x.markers = map[*ast.Comment]*model.Marker{}
			}
			x.markers[comment] = &model.Marker{ID: id, Start: start, End: lineEnd(text, start), Line: at.Line, Column: at.Column}
			x.Markers = append(x.Markers, x.markers[comment])
		}
	}
}

// markersOf returns the markers above a declaration, and whether the ignore marker is among its
// comments. That covers a whole group, whereas an id above a group counts only for a single spec.
func (x *indexer) markersOf(at anchor) (markers []*model.Marker, ignored bool) {
	scan := func(doc *ast.CommentGroup, takeMarkers bool) {
		if doc == nil {
			return
		}
		for _, comment := range doc.List {
			ignored = ignored || stubfile.IsIgnoreMarker(comment.Text)
			if marker := x.markers[comment]; marker != nil && takeMarkers {
				markers = append(markers, marker)
			}
		}
	}
	if at.group != nil {
		scan(at.group.Doc, len(at.group.Specs) == 1)
	}
	scan(at.doc, true)
	return markers, ignored
}

// site works out how a marker would go above a declaration.
func (x *indexer) site(at anchor) model.Site {
	text := x.tree.Text
	offset := x.tree.Offset(at.node.Pos())
	start := lineStart(text, offset)
	codeBefore := strings.TrimLeft(text[start:offset], " \t")
	site := model.Site{Offset: start, Indent: text[start : offset-len(codeBefore)]}
	switch {
	case codeBefore != "":
		site.Offset, site.Inline, site.Fragile = offset, true, true
		if at.nested {
			site.Indent += "\t"
		}
		if at.brace.IsValid() && x.tree.Line(at.brace) == x.tree.Line(at.node.End()) {
			site.Brace = x.tree.Offset(at.brace)
		}
	case at.doc == nil:
		lineAbove := text[lineStart(text, max(start-1, 0)):start]
		site.Fragile = x.isFragile(at, lineAbove)
	default:
		last := at.doc.List[len(at.doc.List)-1]
		if strings.HasPrefix(last.Text, "//line ") {
			site.Offset = lineStart(text, x.tree.Offset(last.Pos())) // it numbers the very next line
		}
		site.Spacer = !at.nested && endsInProse(at.doc)
	}
	return site
}

// isFragile reports whether gofmt would react to a comment between a declaration that has none
// and the line above: with a blank line at the top level, and in a group by aligning anew.
func (x *indexer) isFragile(at anchor, above string) bool {
	switch {
	case isBlank(above):
		return false
	case !at.nested:
		return true
	case at.before != nil && (x.isOneLine(at.before) || declaresInterface(at.before)):
		return true // an interface counts however long it is, since a marker can make it longer
	}
	hasCommentAbove := strings.Contains(above, "//") || strings.Contains(above, "/*")
	return hasCommentAbove && (at.trailing || at.group != nil)
}

func (x *indexer) isOneLine(node ast.Node) bool {
	return x.tree.Line(node.Pos()) == x.tree.Line(node.End())
}

func declaresInterface(spec ast.Spec) bool {
	typeSpec, ok := spec.(*ast.TypeSpec)
	if ok {
		_, ok = ast.Unparen(typeSpec.Type).(*ast.InterfaceType)
	}
	return ok
}

// directive matches the comments that gofmt keeps below the prose of a doc comment.
var directive = regexp.MustCompile(`^//(line |extern |export |[a-z0-9]+:[a-z0-9])`)

// endsInProse reports whether gofmt wants an empty comment line between a doc comment and a marker.
func endsInProse(doc *ast.CommentGroup) bool {
	for _, comment := range doc.List {
		if !strings.HasPrefix(comment.Text, "//") {
			return false
		}
	}
	last := doc.List[len(doc.List)-1].Text
	return strings.HasPrefix(last, "// ") || !directive.MatchString(last)
}

func isBlank(text string) bool { return strings.TrimLeft(text, " \t\r\n") == "" }

func lineStart(text string, offset int) int { return strings.LastIndexByte(text[:offset], '\n') + 1 }

// lineEnd returns the offset after the line's end.
func lineEnd(text string, offset int) int {
	if i := strings.IndexByte(text[offset:], '\n'); i >= 0 {
		return offset + i + 1
	}
	return len(text)
}
