package config

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tailscale/hujson"

	"github.com/autostub/autostub/internal/model"
)

// Limits on autostub.json. A real one is a few hundred bytes, and nests four deep at most.
const (
	maxSize  = 1 << 20
	maxDepth = 32
)

// parseJSON returns the top-level value of a file.
func parseJSON(path string, data []byte) (value, error) {
	if len(data) > maxSize {
		return value{}, failf(model.Place{Path: path}, "is larger than the limit of %d MiB", maxSize>>20)
	}
	t, err := decodeText(path, data)
	if err != nil {
		return value{}, err
	}
	// An empty file does not stand for the defaults: it is also what a save looks like half way.
	if t.isBlank() {
		return value{}, failf(t.place(0), "the file is empty; write {} for the defaults")
	}
	if err := t.checkDepth(); err != nil {
		return value{}, err
	}
	// The parser wants a line comment to end in a newline.
	root, err := hujson.Parse(append(t.data, '\n'))
	if err != nil {
		return value{}, t.syntaxError(err)
	}
	return value{text: t, json: root}, nil
}

// checkDepth keeps the parser, which is recursive, from a file that would take it long.
func (t *text) checkDepth() error {
	if bytes.Count(t.data, []byte("["))+bytes.Count(t.data, []byte("{")) <= maxDepth {
		return nil
	}
	// Strings and comments are matched only so that the brackets in them are not.
	tokens := regexp.MustCompile(`(?s)"(?:[^"\\]|\\.)*"?|//[^\n]*|/\*.*?(?:\*/|$)|[\[\]{}]`)
	depth := 0
	for _, span := range tokens.FindAllIndex(t.data, -1) {
		switch t.data[span[0]] {
		case '[', '{':
			depth++
			if depth > maxDepth {
				return failf(t.place(span[0]), "nested deeper than the limit of %d", maxDepth)
			}
		case ']', '}':
			depth--
		}
	}
	return nil
}

// syntaxError turns the parser's error, which has its position only as text, into a note.
func (t *text) syntaxError(err error) error {
	parts := regexp.MustCompile(`(?s)^hujson: line (\d+), column (\d+): (.*)`).FindStringSubmatch(err.Error())
	if parts == nil {
		return failf(t.place(0), "invalid JSON: %v", err)
	}
	line, _ := strconv.Atoi(parts[1])
	column, _ := strconv.Atoi(parts[2])
	at := model.Place{Path: t.path, Line: line, Column: column}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		end := t.place(len(bytes.TrimRight(t.data, " \t\n")))
		return failf(end, "invalid JSON: the file ends too soon; close every brace, bracket, quote and comment")
	}
	rest := bytes.SplitN(t.data, []byte("\n"), line+1)[line-1][column-1:]
	return failf(at, "invalid JSON: %s", explain(parts[3], string(rest)))
}

// explain words a syntax error for the usual slips, given the rest of the line from its place.
func explain(problem, rest string) string {
	first, _ := utf8.DecodeRuneInString(rest)
	literal, badLiteral := strings.CutPrefix(problem, "invalid literal: ")
	switch {
	case strings.HasPrefix(rest, "<<<<<<<"):
		return "a git conflict is not resolved"
	case strings.HasPrefix(rest, "```"):
		return "remove the Markdown fence"
	case strings.ContainsRune("'`‘’“”„", first):
		return `strings take straight double quotes (")`
	case first == '#':
		return "comments start with //"
	case !badLiteral:
		return problem
	case first != '"':
		return clip(literal) + " needs double quotes; only true, false and null go without"
	case strings.Contains(literal, "\n"):
		return `the string does not end on its line; a backslash before a quote is written \\`
	case strings.Contains(literal, `\`):
		return `a backslash in a string is written \\, as in "\\.go$"; paths can use /`
	}
	return "the string holds a tab or another control character"
}
