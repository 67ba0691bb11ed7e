package sync

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"
)

// edit replaces a range of a text.
type edit struct {
	start, end int
	text       string
}

// splice applies edits that do not overlap. Those at one place keep their order.
func splice(text string, edits []edit) []byte {
	slices.SortStableFunc(edits, func(a, b edit) int { return a.start - b.start })
	size := len(text)
	for _, e := range edits {
		size += len(e.text)
	}
	out, done := make([]byte, 0, size), 0
	for _, e := range edits {
		out = append(append(out, text[done:max(e.start, done)]...), e.text...)
		done = max(e.end, done)
	}
	return append(out, text[done:]...)
}

const byteOrderMark = "\uFEFF"

// style is how a file was saved.
type style struct{ marked, crlf bool }

func styleOf(text string) style {
	end := strings.IndexByte(text, '\n')
	return style{marked: strings.HasPrefix(text, byteOrderMark), crlf: end > 0 && text[end-1] == '\r'}
}

func plain(text string) string {
	return strings.ReplaceAll(strings.TrimPrefix(text, byteOrderMark), "\r\n", "\n")
}

func (s style) apply(text []byte) []byte {
	if s.crlf {
		text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	if s.marked {
		text = append([]byte(byteOrderMark), text...)
	}
	return text
}

// bytesOf spares a run a second copy of every file. Nothing writes to a change's bytes.
func bytesOf(text string) []byte {
	if text == "" {
		return []byte{}
	}
	return unsafe.Slice(unsafe.StringData(text), len(text))
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// indexWord gives the offset of the first word in a text that starts like this and is no
// selector's right side, or -1. With a dot at its end, it finds a qualifier.
func indexWord(text, word string) int {
	for from := 0; ; from++ {
		i := strings.Index(text[from:], word)
		if i < 0 {
			return -1
		}
		from += i
		before, _ := utf8.DecodeLastRuneInString(text[:from])
		after, _ := utf8.DecodeRuneInString(text[from+len(word):])
		selected := before == '.' && !strings.HasSuffix(text[:from], "...")
		if !isWordRune(before) && !selected && (strings.HasSuffix(word, ".") || !isWordRune(after)) {
			return from
		}
	}
}
