package gofile

import (
	"go/parser"
	"go/token"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/workspace/outline"
)

// A file is large because it has long lists: of declarations, of statements, of the elements of a
// literal. The items of a list parse each by itself. So a run of them can be parsed alone, and then
// be replaced by a short stand-in:
//
//	var table = []int{1, 2, 3, 4, 5}   // the file
//	var _ = T{1, 2, 3,}                // a run
//	var table = []int{0: 0, 4, 5}      // what is left
//
// A stand-in parses only in a list that could hold every run of its kind. If the kind was guessed
// wrongly, what is left does not parse.

// listKind is a way to parse a run of items.
type listKind struct {
	open, separator string // as tokens; the file itself has no opening one
	before, after   string
	standIn         string
}

var listKinds = []listKind{
	{"", ";", "", "", "package p; var _ int\n"},
	{"{", ",", "package p; var _ = T{", "}", "0: 0,"},
	{"{", ";", "package p; func _() {", "}", "goto _\n"},
	{"{", ";", "package p; func _() { switch {", "}}", "case 0, 0:\n"},
	{"(", ";", "package p; var (", ")", "_ = 0\n"},
	{"(", ";", "package p; const (", ")", "_\n"},
}

// openList is a bracket that has not been closed yet.
type openList struct {
	open  string
	start int // of its items in the text that is left
	// A separator at which one run did not parse is not tried again.
	failedAtComma, failedAtLineEnd bool
}

// ParsesInPieces reports whether a file is sure to parse, while it holds the syntax of only about
// size bytes at a time. If it reports false, only [Parse] can tell.
func ParsesInPieces(text string, size int) bool {
	if outline.TooDeep(text, MaxNesting) >= 0 {
		return false
	}
	var left []byte
	copied := 0
	lists := []openList{{}}
	for end, word := range outline.Tokens(text) {
		list := &lists[len(lists)-1]
		length := len(left) + end - copied
		switch word {
		case "(", "[", "{":
			lists = append(lists, openList{open: word, start: length})
		case ")", "]", "}":
			lists = lists[:max(len(lists)-1, 1)]
		case ",", ";":
			failed := &list.failedAtComma
			if word == ";" {
				failed = &list.failedAtLineEnd
			}
			isInHeader := text[end-1] == ';' // as in "for i := 0;"
			if length-list.start < size || *failed || isInHeader {
				continue
			}
			left, copied = append(left, text[copied:end]...), end
			standIn := standInFor(left[list.start:], list.open, word)
			if standIn == "" {
				*failed = true
			} else {
				left = append(left[:list.start], standIn...)
			}
		}
	}
	return parses(string(left) + text[copied:])
}

// standInFor returns "" if a run of items does not parse as any kind of list.
func standInFor(run []byte, open, separator string) string {
	for _, kind := range listKinds {
		if kind.open == open && kind.separator == separator && parses(kind.before+string(run)+kind.after) {
			return kind.standIn
		}
	}
	return ""
}

func parses(text string) bool {
	_, err := parser.ParseFile(token.NewFileSet(), "", edit.Bytes(text), parser.SkipObjectResolution)
	return err == nil
}
