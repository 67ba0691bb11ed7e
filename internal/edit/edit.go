// Package edit changes the text of Go files: by byte ranges, and in their imports. It keeps the way
// in which a file was saved, and prints a change as a unified diff.
package edit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unsafe"
)

// Edit replaces the bytes from Start up to End.
type Edit struct {
	Start, End int
	New        string
}

// Apply returns a text with edits made, which may come in any order. Insertions at one place keep
// their order, and go before a replacement that starts there. Edits that overlap are an error.
func Apply(text string, edits []Edit) (string, error) {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	size, done := len(text), 0
	for _, e := range edits {
		if e.Start < 0 || e.End < e.Start || e.End > len(text) {
			return "", fmt.Errorf("an edit of bytes %d to %d lies outside a text of %d", e.Start, e.End, len(text))
		}
		if e.Start < done {
			return "", fmt.Errorf("two edits overlap at byte %d", e.Start)
		}
		size += len(e.New) - (e.End - e.Start)
		done = e.End
	}

	var out strings.Builder
	out.Grow(size)
	done = 0
	for _, e := range edits {
		out.WriteString(text[done:e.Start])
		out.WriteString(e.New)
		done = e.End
	}
	out.WriteString(text[done:])
	return out.String(), nil
}

// Bytes spares a run a second copy of every file. The result is never nil, and must not be written to.
func Bytes(text string) []byte {
	if text == "" {
		return []byte{}
	}
	return unsafe.Slice(unsafe.StringData(text), len(text))
}
