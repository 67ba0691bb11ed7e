package model

import (
	"cmp"
	"fmt"
	"slices"
)

// Plan is all that a run would do and say. Its paths are absolute.
type Plan struct {
	Changes []Change // in the order in which it is safe to write them
	Notes   []Note   // sorted by place
	Renames []Rename
	Status  []Status // sorted by place
	Counts  Counts
	Matched []string // the mirrored source files, for the first backup
	Folders []string // the folders whose Go files the result depends on, less the immutable ones
	// InStep sums up the packages that were read and need no change, for a later run to recall.
	InStep []*Summary

	private privatePlan
}

// Change replaces a file. Old is nil for a new file, and New is nil for a deleted one.
type Change struct {
	Path     string
	Old, New []byte

	// Precious marks a file that holds a person's work, which must be on the disk before its rename.
	Precious bool
	// Spare, if set, is a path that must hold Old from before the first change until after the
	// last. Files that exchange edits have no safe order without it; the next sync reads a
	// spare that a kill left behind.
	Spare string
}

// Counts sums a plan up.
type Counts struct {
	Packages, Stubs                            int // as they are after the run
	Added, Renamed, Archived, Returned, Erased int // stubs, in this run; Erased are archive entries
	// UsesFollowed and UsesLeft count the lines with uses of changed stubs: those that the run rewrites, and
	// those that need a person.
	UsesFollowed, UsesLeft int
}

// Place is a position in a file. Line and Column start at 1, and are 0 when they do not apply.
type Place struct {
	Path         string
	Line, Column int
}

// String returns path:line:col, less the parts that do not apply.
func (p Place) String() string {
	if p.Line == 0 {
		return p.Path
	}
	return fmt.Sprintf("%s:%d:%d", p.Path, p.Line, max(p.Column, 1))
}

// Compare orders places by path, line and column.
func (p Place) Compare(q Place) int {
	return cmp.Or(cmp.Compare(p.Path, q.Path), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
}

// Level is how much a note matters.
type Level uint8

// The levels, by rising weight.
const (
	Detail  Level = iota // shown with --verbose, such as a skipped declaration
	Info                 // shown unless -q
	Warning              // needs a person's eye
	Error                // part of the work was not done: exit status 2
)

// Note is a message about a place. It is also the error type for bad input.
type Note struct {
	Place
	Level Level
	Text  string
	// Code names the kind of note for programs, as in "stub-archived". Unlike Text, it never changes.
	Code string
	// EndLine and EndColumn are the position just past what the note is about. They are 0 if the
	// note is about a point, or a whole file.
	EndLine, EndColumn int
}

func (n Note) Error() string {
	if n.Path == "" {
		return n.Text
	}
	return n.String() + ": " + n.Text
}

// NewNote returns a note with a code, which is lower-case words joined by hyphens.
func NewNote(level Level, code string, at Place, format string, args ...any) Note {
	return Note{Place: at, Level: level, Code: code, Text: fmt.Sprintf(format, args...)}
}

// Through returns the note with a range that ends just before a line and column.
func (n Note) Through(line, column int) Note {
	n.EndLine, n.EndColumn = line, column
	return n
}

// Spanning returns the note with a range that covers a word, which starts at the note's place.
func (n Note) Spanning(word string) Note {
	return n.Through(n.Line, n.Column+len(word))
}

// SortNotes puts notes in the order of their places, and drops repeats.
func SortNotes(notes []Note) []Note {
	slices.SortFunc(notes, func(a, b Note) int { return cmp.Or(a.Compare(b.Place), cmp.Compare(a.Text, b.Text)) })
	return slices.CompactFunc(notes, func(a, b Note) bool { return a.Place == b.Place && a.Text == b.Text && a.Level == b.Level })
}

// State is what "autostub status" says of a stub.
type State string

// The states that are worth listing.
const (
	Edited   State = "edited"
	Archived State = "archived"
	Skipped  State = "skipped"
)

// Status is one line of "autostub status". Its place is in the file as it is on disk.
type Status struct {
	Place
	State  State
	Name   string
	Detail string // why it was skipped, or when it was archived
}
