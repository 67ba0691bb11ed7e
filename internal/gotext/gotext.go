// Package gotext edits the text of a Go file, and keeps the way in which it was saved.
package gotext

import (
	"bytes"
	"go/format"
	"slices"
	"strings"
	"unsafe"
)

// ByteOrderMark is legal at the very start of a Go file, and nowhere else.
const ByteOrderMark = "\uFEFF"

// Edit replaces a range of a text.
type Edit struct {
	Start, End int
	Text       string
}

// Splice applies edits that do not overlap. Those at one place keep their order.
func Splice(text string, edits []Edit) []byte {
	slices.SortStableFunc(edits, func(a, b Edit) int { return a.Start - b.Start })
	size := len(text)
	for _, e := range edits {
		size += len(e.Text)
	}
	out, done := make([]byte, 0, size), 0
	for _, e := range edits {
		out = append(append(out, text[done:max(e.Start, done)]...), e.Text...)
		done = max(e.End, done)
	}
	return append(out, text[done:]...)
}

// Style is how a file was saved.
type Style struct{ Marked, CRLF bool }

// StyleOf goes by a text's first line.
func StyleOf(text string) Style {
	end := strings.IndexByte(text, '\n')
	return Style{Marked: strings.HasPrefix(text, ByteOrderMark), CRLF: end > 0 && text[end-1] == '\r'}
}

// Plain gives a text with LF line ends and no byte order mark.
func Plain(text string) string {
	return strings.ReplaceAll(strings.TrimPrefix(text, ByteOrderMark), "\r\n", "\n")
}

// Apply undoes [Plain].
func (s Style) Apply(text []byte) []byte {
	if s.CRLF {
		text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	if s.Marked {
		text = append([]byte(ByteOrderMark), text...)
	}
	return text
}

// KeepFormatted formats an edited text if the old one was gofmt-clean, whatever its style.
func KeepFormatted(old string, edited []byte) []byte {
	style := StyleOf(old)
	if clean, err := format.Source([]byte(Plain(old))); err != nil || string(style.Apply(clean)) != old {
		return edited
	}
	if formatted, err := format.Source([]byte(Plain(string(edited)))); err == nil {
		return style.Apply(formatted)
	}
	return edited
}

// Bytes spares a run a second copy of every file. The result is never nil, and must not be written to.
func Bytes(text string) []byte {
	if text == "" {
		return []byte{}
	}
	return unsafe.Slice(unsafe.StringData(text), len(text))
}
