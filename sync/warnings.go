package sync

import (
	"fmt"
	"go/token"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// warning is a note on a file whose lines are not known yet. It belongs to the first word after the anchor.
type warning struct{ anchor, word, text string }

func (f *outFile) warn(anchor, word, format string, args ...any) {
	f.warnings = append(f.warnings, warning{anchor, word, fmt.Sprintf(format, args...)})
}

// warnOfEntry points at the archive entry that was added last.
func (f *outFile) warnOfEntry(format string, args ...any) {
	e := f.archive[len(f.archive)-1]
	f.warn("//autostub:archived "+e.ID+" "+e.Time+" "+e.Name+"\n", "", format, args...)
}

// placeWarnings turns a file's warnings into notes, now that its text is known.
func (p *planner) placeWarnings(f *outFile, file []byte) {
	if len(f.warnings) == 0 {
		return
	}
	text := string(file)
	directives := directiveOffsets(text)
	lines := token.NewFileSet().AddFile(f.path, -1, len(file))
	lines.SetLinesForContent(file)
	for _, w := range f.warnings {
		at, isDirective := directives[w.anchor]
		if !isDirective {
			at = max(strings.Index(text, w.anchor), 0)
		}
		position := lines.Position(lines.Pos(w.offset(text, at)))
		p.note(model.Warning, model.Place{Path: f.path, Line: position.Line, Column: position.Column}, "%s", w.text)
	}
}

// offset gives the place of a warning whose anchor has been found.
func (w warning) offset(text string, anchor int) int {
	if strings.HasPrefix(w.anchor, model.MarkerPrefix) {
		anchor += len(w.anchor)
	}
	if w.word == "" {
		return strings.LastIndexByte(text[:anchor], '\n') + 1
	}
	if i := indexWord(text[anchor:], w.word); i >= 0 {
		return anchor + i + len(w.word) - len(strings.TrimPrefix(w.word, "."))
	}
	return anchor
}

// directiveOffsets spares a file with thousands of warnings a search for each.
func directiveOffsets(text string) map[string]int {
	offsets, at := map[string]int{}, 0
	for line := range strings.Lines(text) {
		if _, seen := offsets[line]; !seen && strings.HasPrefix(line, "//autostub:") {
			offsets[line] = at
		}
		at += len(line)
	}
	return offsets
}
