package parse

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/gofile"
)

// syntaxTree is a parsed file with its text.
type syntaxTree struct {
	*ast.File
	text  string
	lines *token.File
}

func parseGo(path, text string) (*syntaxTree, *model.Note) {
	tree, problem := gofile.Parse(path, text)
	if problem != nil {
		return nil, problem
	}
	return &syntaxTree{tree.File, text, tree.Lines}, nil
}

const maxNesting = gofile.MaxNesting

var placeOf = gofile.PlaceOf

func lineStart(text string, offset int) int {
	return strings.LastIndexByte(text[:min(offset, len(text))], '\n') + 1
}

// lineEnd gives the offset after the line's end.
func lineEnd(text string, offset int) int {
	if i := strings.IndexByte(text[offset:], '\n'); i >= 0 {
		return offset + i + 1
	}
	return len(text)
}

func (t *syntaxTree) offset(pos token.Pos) int { return t.lines.Offset(pos) }

func (t *syntaxTree) position(pos token.Pos) token.Position { return t.lines.PositionFor(pos, false) }

func (t *syntaxTree) line(pos token.Pos) int { return t.position(pos).Line }

func (t *syntaxTree) textOf(node ast.Node) string {
	return t.text[t.offset(node.Pos()):t.offset(node.End())]
}
