// Package rewrite collects the edits to a type-checked file. It spells types as the file must,
// and mends the imports and variables that the edits leave unused.
package rewrite

import (
	"go/ast"
	"go/token"
	"slices"
	"sort"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// File is a file with its pending edits.
//
// Code that is edited may be moved too, as when the values of a call are swapped and one of them
// holds another such call. So edit the inner code first: [File.Text] returns it as edited, and a
// later edit that covers it takes its place.
type File struct {
	*typecheck.File
	Pkg typecheck.Package

	program *typecheck.Program
	edits   []edit.Edit // sorted
	undo    []replaced
	added   []addedImport
	dropped []ast.Node
}

// New returns a file without edits. Pkg is the package that it was checked in.
func New(program *typecheck.Program, pkg typecheck.Package, f *typecheck.File) *File {
	return &File{File: f, Pkg: pkg, program: program}
}

// Original returns the text between two positions, without edits.
func (f *File) Original(start, end token.Pos) string {
	return f.File.Text()[f.program.Offset(start):f.program.Offset(end)]
}

// Text returns the text of a node, with the edits inside it made.
func (f *File) Text(node ast.Node) string { return f.TextIn(SpanOf(node)) }

// TextIn returns the text of a span, with the edits inside it made.
func (f *File) TextIn(span Span) string {
	start, end := f.program.Offset(span.Start), f.program.Offset(span.End)
	from, to := f.within(start, end)
	var out strings.Builder
	for _, e := range f.edits[from:to] {
		out.WriteString(f.File.Text()[start:max(start, e.Start)])
		out.WriteString(e.New)
		start = e.End
	}
	return out.String() + f.File.Text()[start:end]
}

// within returns the range of the edits that lie inside a range of the text. An insertion at
// either end lies outside.
func (f *File) within(start, end int) (from, to int) {
	from = sort.Search(len(f.edits), func(i int) bool { return f.edits[i].Start >= start && f.edits[i].End > start })
	for to = from; to < len(f.edits); to++ {
		if e := f.edits[to]; e.End > end || e.Start == end {
			break
		}
	}
	return from, to
}

// Replace puts text in place of a range, and of the edits inside it. Line breaks in it are "\n".
func (f *File) Replace(start, end token.Pos, text string) {
	e := edit.Edit{Start: f.program.Offset(start), End: f.program.Offset(end), New: text}
	from, to := f.within(e.Start, e.End)
	f.splice(from, to, e)
}

// Prepend inserts text at a position, before what was inserted there already.
func (f *File) Prepend(at token.Pos, text string) {
	offset := f.program.Offset(at)
	first := sort.Search(len(f.edits), func(i int) bool { return f.edits[i].Start >= offset })
	f.splice(first, first, edit.Edit{Start: offset, End: offset, New: text})
}

// splice puts an edit in place of a range of the edits.
func (f *File) splice(from, to int, e edit.Edit) {
	if edit.StyleOf(f.File.Text()).CRLF {
		e.New = strings.ReplaceAll(edit.Plain(e.New), "\n", "\r\n")
	}
	f.undo = append(f.undo, replaced{from, slices.Clone(f.edits[from:to])})
	f.edits = slices.Replace(f.edits, from, to, e)
}

// replaced is what the edit at an index has taken the place of.
type replaced struct {
	index int
	edits []edit.Edit
}

// Try calls a func, and takes its edits back if it returns an error.
func (f *File) Try(change func() error) error {
	steps, dropped := len(f.undo), len(f.dropped)
	err := change()
	if err != nil {
		for _, step := range slices.Backward(f.undo[steps:]) {
			f.edits = slices.Replace(f.edits, step.index, step.index+1, step.edits...)
		}
		f.undo, f.dropped = f.undo[:steps], f.dropped[:dropped]
	}
	return err
}

// Drop notes that an edit leaves a node out, so that what only it used can be mended.
func (f *File) Drop(node ast.Node) { f.dropped = append(f.dropped, node) }

// IsDropped reports whether a position lies in a node that was dropped.
func (f *File) IsDropped(pos token.Pos) bool {
	return slices.ContainsFunc(f.dropped, func(node ast.Node) bool { return contains(node, pos) })
}

func contains(node ast.Node, pos token.Pos) bool { return node.Pos() <= pos && pos < node.End() }

// IndentAt returns the white space that starts the line of a position.
func (f *File) IndentAt(pos token.Pos) string {
	before := f.File.Text()[:f.program.Offset(pos)]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// StartsLine reports whether only white space precedes a position on its line.
func (f *File) StartsLine(pos token.Pos) bool {
	return f.program.Place(pos).Column == len(f.IndentAt(pos))+1
}

// Separator returns what goes between the statement at a position and a new one beside it.
func (f *File) Separator(pos token.Pos) string {
	if !f.StartsLine(pos) {
		return "; "
	}
	return "\n" + f.IndentAt(pos)
}

// restOfLine returns what follows a position on its line, up to the "\n".
func (f *File) restOfLine(pos token.Pos) string {
	rest, _, _ := strings.Cut(f.File.Text()[f.program.Offset(pos):], "\n")
	return rest
}

// EndOfStatement returns where a new statement can follow one: after its comment, if it has one.
func (f *File) EndOfStatement(statement ast.Node) token.Pos {
	rest := strings.TrimSuffix(f.restOfLine(statement.End()), "\r")
	if f.StartsLine(statement.Pos()) && strings.HasPrefix(strings.TrimSpace(rest), "//") {
		return statement.End() + token.Pos(len(rest))
	}
	return statement.End()
}

// Finish returns the file's new text, formatted if the old one was.
func (f *File) Finish() (string, error) {
	old := f.File.Text()
	if len(f.edits) == 0 {
		return old, nil
	}
	f.mendVariables()
	text, err := edit.Apply(old, f.edits)
	if err != nil {
		return "", err
	}
	text, err = f.mendImports(text)
	if err != nil {
		return "", err
	}
	return edit.KeepFormatted(old, text), nil
}

// Place returns where a position of the old text is.
func (f *File) Place(pos token.Pos) model.Place { return f.program.Place(pos) }
