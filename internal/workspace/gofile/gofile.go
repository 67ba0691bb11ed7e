// Package gofile parses a whole Go file, and says in plain words why one does not parse.
package gofile

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/git"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/outline"
)

// MaxNesting is far above real code, and far below where formatting turns slow.
const MaxNesting = 1000

// Tree is a parsed file with its text.
type Tree struct {
	*ast.File
	Text  string
	Lines *token.File
}

// Parse parses a file with its comments. If that fails, it returns a note of level Error.
func Parse(path, text string) (*Tree, *model.Note) {
	if at := outline.TooDeep(text, MaxNesting); at >= 0 {
		return nil, new(model.NewNote(model.Error, "too-deep", PlaceOf(path, text, at), "brackets are nested more than %d deep", MaxNesting))
	}
	fset := token.NewFileSet()
	// The parser only reads the bytes, and would copy a string.
	syntax, err := parser.ParseFile(fset, path, edit.Bytes(text), parser.ParseComments|parser.SkipObjectResolution)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		// The offset is not led astray by //line directives.
		first := slices.MinFunc(list, func(a, b *scanner.Error) int { return a.Pos.Offset - b.Pos.Offset })
		return nil, new(model.NewNote(model.Error, "syntax", PlaceOf(path, text, first.Pos.Offset), "%s", explain(first, text)))
	}
	return &Tree{File: syntax, Text: text, Lines: fset.File(syntax.FileStart)}, nil
}

// explain names the cause of a syntax error, where the parser's message would mislead.
func explain(err *scanner.Error, text string) string {
	lineStart := strings.LastIndexByte(text[:min(err.Pos.Offset, len(text))], '\n') + 1
	switch {
	case git.ConflictMark(text[lineStart:]) != 0:
		return "a git conflict is not resolved"
	case strings.TrimLeft(text, " \t\r\n") == "":
		return "the file is empty, which Go does not allow: delete it, or finish saving it"
	case strings.Contains(text, "\r") && !strings.Contains(text, "\n"):
		return "the lines end in CR alone, which Go does not take for a line end"
	case strings.HasPrefix(text, "\xff\xfe"), strings.HasPrefix(text, "\xfe\xff"):
		return "the file is UTF-16, and Go source must be UTF-8"
	}
	return err.Msg
}

// PlaceOf returns the line and column of an offset in a file's text.
func PlaceOf(path, text string, offset int) model.Place {
	before := text[:min(offset, len(text))]
	return model.Place{Path: path, Line: 1 + strings.Count(before, "\n"), Column: len(before) - strings.LastIndexByte(before, '\n')}
}

// Offset returns the byte offset of a position.
func (t *Tree) Offset(pos token.Pos) int { return t.Lines.Offset(pos) }

// Line returns the line of a position, whatever //line directives say.
func (t *Tree) Line(pos token.Pos) int { return t.Lines.PositionFor(pos, false).Line }

// Between returns the text from one position up to another.
func (t *Tree) Between(start, end token.Pos) string { return t.Text[t.Offset(start):t.Offset(end)] }

// TextOf returns the text of a node.
func (t *Tree) TextOf(node ast.Node) string { return t.Between(node.Pos(), node.End()) }
