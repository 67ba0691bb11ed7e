package config

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tailscale/hujson"

	"github.com/autostub/autostub/internal/model"
)

// Limits on autostub.json. A real one is a few hundred bytes, and nests four deep at most.
const (
	maxSize  = 1 << 20
	maxDepth = 32
)

// text is autostub.json as UTF-8 with LF line ends.
type text struct {
	path string
	data []byte
}

func readFile(path string) ([]byte, error) {
	// Opening a named pipe would block.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, cause(err)
	}
	data, err := io.ReadAll(io.LimitReader(file, maxSize+1))
	return data, cause(errors.Join(err, file.Close()))
}

// parseJSON returns the top-level value of a file.
func parseJSON(path string, data []byte) (value, error) {
	if len(data) > maxSize {
		return value{}, failf(model.Place{Path: path}, "is larger than the limit of %d MiB", maxSize>>20)
	}
	t := &text{path: path, data: normalize(data)}
	if err := t.check(); err != nil {
		return value{}, err
	}
	// The parser wants a line comment to end in a newline.
	root, err := hujson.Parse(append(t.data, '\n'))
	if err != nil {
		return value{}, t.syntaxError(err)
	}
	return value{text: t, json: root}, nil
}

// normalize undoes what editors and shells do to a file: UTF-16, byte order marks, CRLF and CR.
func normalize(data []byte) []byte {
	if order := utf16Order(data); order != nil {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		data = []byte(string(utf16.Decode(units)))
	}
	for bom := []byte("\uFEFF"); bytes.HasPrefix(data, bom); {
		data = data[len(bom):]
	}
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
}

// utf16Order returns nil unless data is UTF-16. JSON starts with ASCII, so a zero byte shows the
// order where there is no mark.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2:
		return nil
	case data[0] == 0xFF && data[1] == 0xFE, data[1] == 0:
		return binary.LittleEndian
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0:
		return binary.BigEndian
	}
	return nil
}

// check refuses what the parser would explain badly, or take long over.
func (t *text) check() error {
	// An empty file does not stand for the defaults: it is also what a save looks like half way.
	if len(bytes.TrimSpace(t.data)) == 0 {
		return failf(t.place(0), "the file is empty; write {} for the defaults")
	}
	for i := 0; i < len(t.data); {
		r, size := utf8.DecodeRune(t.data[i:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			return failf(t.place(i), "byte 0x%02X is not UTF-8 text; save the file as UTF-8", t.data[i])
		}
		i += size
	}
	return t.checkDepth()
}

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
			if depth++; depth > maxDepth {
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

// clip shortens text that a message quotes.
func clip(s string) string {
	const most = 60
	if len(s) <= most {
		return s
	}
	return strings.ToValidUTF8(s[:most], "") + "..."
}

func (t *text) place(offset int) model.Place {
	before := t.data[:offset]
	return model.Place{
		Path:   t.path,
		Line:   1 + bytes.Count(before, []byte("\n")),
		Column: offset - bytes.LastIndexByte(before, '\n'),
	}
}
