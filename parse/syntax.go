package parse

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/conflict"
	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/outline"
)

// maxNesting is far above real code, and far below where formatting turns slow.
const maxNesting = 1000

// syntaxTree is a parsed file with its text.
type syntaxTree struct {
	*ast.File
	text  string
	lines *token.File
}

func parseGo(path, text string) (*syntaxTree, *model.Note) {
	if at := outline.TooDeep(text, maxNesting); at >= 0 {
		return nil, new(model.Notef(model.Error, placeOf(path, text, at), "brackets are nested more than %d deep", maxNesting))
	}
	fset := token.NewFileSet()
	// The parser only reads the bytes, and would copy a string.
	syntax, err := parser.ParseFile(fset, path, gotext.Bytes(text), parser.ParseComments|parser.SkipObjectResolution)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		// The offset is not led astray by //line directives.
		first := slices.MinFunc(list, func(a, b *scanner.Error) int { return a.Pos.Offset - b.Pos.Offset })
		return nil, new(model.Notef(model.Error, placeOf(path, text, first.Pos.Offset), "%s", explain(first, text)))
	}
	return &syntaxTree{syntax, text, fset.File(syntax.FileStart)}, nil
}

func explain(err *scanner.Error, text string) string {
	if conflict.Mark(text[lineStart(text, err.Pos.Offset):]) != 0 {
		return "a git conflict is not resolved"
	}
	if isBlank(text) {
		return "the file is empty, which Go does not allow: delete it, or finish saving it"
	}
	if strings.Contains(text, "\r") && !strings.Contains(text, "\n") {
		return "the lines end in CR alone, which Go does not take for a line end"
	}
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		return "the file is UTF-16, and Go source must be UTF-8"
	}
	return err.Msg
}

func placeOf(path, text string, offset int) model.Place {
	offset = min(offset, len(text))
	return model.Place{Path: path, Line: 1 + strings.Count(text[:offset], "\n"), Column: 1 + offset - lineStart(text, offset)}
}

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
