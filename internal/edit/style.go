package edit

import (
	"bytes"
	"go/format"
	"strings"
)

// ByteOrderMark is legal at the very start of a Go file, and nowhere else.
const ByteOrderMark = "\uFEFF"

// Style is how a file was saved.
type Style struct {
	Marked bool // it starts with a byte order mark
	CRLF   bool
}

// StyleOf goes by a text's first line.
func StyleOf(text string) Style {
	end := strings.IndexByte(text, '\n')
	return Style{Marked: strings.HasPrefix(text, ByteOrderMark), CRLF: end > 0 && text[end-1] == '\r'}
}

// Plain returns a text with LF line ends and no byte order mark.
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
func KeepFormatted(old, edited string) string {
	style := StyleOf(old)
	clean, err := format.Source(Bytes(Plain(old)))
	if err != nil || string(style.Apply(clean)) != old {
		return edited
	}
	formatted, err := format.Source(Bytes(Plain(edited)))
	if err != nil {
		return edited
	}
	return string(style.Apply(formatted))
}
