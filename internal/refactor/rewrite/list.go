package rewrite

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/autostub/autostub/internal/edit"
)

// Span is a range of a file.
type Span struct{ Start, End token.Pos }

// SpanOf returns the span of a node.
func SpanOf(node ast.Node) Span { return Span{node.Pos(), node.End()} }

// ListOf returns the list of expressions between two positions.
func ListOf(start, end token.Pos, exprs []ast.Expr) List {
	list := List{Span: Span{start, end}}
	for _, expr := range exprs {
		list.Items = append(list.Items, SpanOf(expr))
	}
	return list
}

// List is a comma-separated list in a file.
type List struct {
	// Span is the text between its brackets. Without brackets, it runs from the first item to the last.
	Span
	Items []Span
}

// Item is an element of a rewritten list.
type Item struct {
	Text string
	From int // the old item whose comments and line break it takes, or -1
}

// Relist returns the text of a list's span with other items. Comments stay with their items, and
// those of a removed item stay in the list. A list with one item on each line remains so.
func (f *File) Relist(list List, items []Item) string {
	layout := f.layoutOf(list)
	kept := map[int]bool{}
	for _, item := range items {
		kept[item.From] = true
	}
	var orphans []string
	for i, old := range layout.items {
		if !kept[i] {
			orphans = append(orphans, old.before...)
			orphans = append(orphans, old.after...)
		}
	}
	orphans = append(orphans, layout.closing...)
	if layout.onePerLine && len(items) > 0 {
		return layout.lines(items, orphans)
	}
	return layout.running(items, orphans)
}

// listLayout is the comments and line breaks of a list.
type listLayout struct {
	items       []itemLayout
	closing     []string // the comments on lines of their own after the last item
	opening     []string // the comments on the line of the opening bracket
	indent      string   // of a line that starts with an item
	startsBelow bool     // the first item starts a line
	endsBelow   bool     // the closing bracket does
	closeIndent string
	onePerLine  bool
}

type itemLayout struct {
	before, after []string // comments
	endsLine      bool
}

func (f *File) layoutOf(list List) listLayout {
	layout := listLayout{items: make([]itemLayout, len(list.Items)), closeIndent: f.IndentAt(list.End)}
	layout.indent = f.IndentAt(list.Start) + "\t"
	breaks := 0
	for i, start := 0, list.Start; i <= len(list.Items); i++ {
		end := list.End
		if i < len(list.Items) {
			end = list.Items[i].Start
		}
		gap := readGap(edit.Plain(f.Original(start, end)))
		if gap.breaks {
			breaks++
		}
		switch {
		case i > 0:
			layout.items[i-1].after, layout.items[i-1].endsLine = gap.trailing, gap.breaks
		case gap.breaks:
			layout.startsBelow, layout.opening = true, gap.trailing
		default:
			gap.leading = append(gap.trailing, gap.leading...)
		}
		if i == len(list.Items) {
			layout.closing, layout.endsBelow = gap.leading, gap.breaks
			break
		}
		layout.items[i].before = gap.leading
		if gap.breaks {
			layout.indent = f.IndentAt(end)
		}
		start = list.Items[i].End
	}
	layout.onePerLine = breaks == len(list.Items)+1
	return layout
}

// gap is the text between two items.
type gap struct {
	trailing, leading []string // the comments of the item before, and of the one after
	breaks            bool
}

func readGap(text string) gap {
	var g gap
	var sinceComma []string
	afterComma := false
	for text != "" {
		length := 1
		switch {
		case strings.HasPrefix(text, "//"):
			length = strings.IndexByte(text+"\n", '\n')
		case strings.HasPrefix(text, "/*"):
			length = strings.Index(text, "*/") + len("*/")
		case text[0] == ',':
			afterComma = true
		case text[0] == '\n' && !g.breaks:
			g.breaks = true
			g.trailing, sinceComma = append(g.trailing, sinceComma...), nil
		}
		switch comment := text[:length]; {
		case length == 1:
		case afterComma || g.breaks:
			sinceComma = append(sinceComma, comment)
		default:
			g.trailing = append(g.trailing, comment)
		}
		text = text[length:]
	}
	g.leading = sinceComma
	return g
}

func (l listLayout) of(item Item) itemLayout {
	if item.From < 0 {
		return itemLayout{}
	}
	return l.items[item.From]
}

// lines writes one item on each line.
func (l listLayout) lines(items []Item, orphans []string) string {
	text := spaced(l.opening)
	for _, item := range items {
		for _, comment := range l.of(item).before {
			text += "\n" + l.indent + comment
		}
		text += "\n" + l.indent + item.Text + "," + spaced(l.of(item).after)
	}
	for _, comment := range orphans {
		text += "\n" + l.indent + comment
	}
	return text + "\n" + l.closeIndent
}

// running writes the items one after the other, and breaks the line where it was broken.
func (l listLayout) running(items []Item, orphans []string) string {
	if len(items) == 0 {
		return strings.Join(asBlocks(append(l.opening, orphans...)), " ")
	}
	text := ""
	if l.startsBelow {
		text = spaced(l.opening) + "\n" + l.indent
	}
	for i, item := range items {
		old := l.of(item)
		for _, comment := range asBlocks(old.before) {
			text += comment + " "
		}
		text += item.Text
		isLast := i == len(items)-1
		switch {
		case isLast && l.endsBelow:
			text += spaced(asBlocks(orphans)) + "," + spaced(old.after) + "\n" + l.closeIndent
		case isLast:
			text += spaced(asBlocks(old.after)) + spaced(asBlocks(orphans))
		case old.endsLine && (item.From < len(l.items)-1 || len(old.after) > 0):
			text += "," + spaced(old.after) + "\n" + l.indent
		default:
			text += spaced(old.after) + ", "
		}
	}
	return text
}

// asBlocks turns line comments into block comments, which code can follow.
func asBlocks(comments []string) []string {
	blocks := make([]string, len(comments))
	for i, comment := range comments {
		blocks[i] = comment
		if text, isLine := strings.CutPrefix(comment, "//"); isLine {
			blocks[i] = "/* " + strings.ReplaceAll(strings.TrimSpace(text), "*/", "* /") + " */"
		}
	}
	return blocks
}

// spaced returns each comment with a space before it.
func spaced(comments []string) string {
	if len(comments) == 0 {
		return ""
	}
	return " " + strings.Join(comments, " ")
}
