package emit

import (
	"go/token"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/sync/internal/carry"
	"github.com/autostub/autostub/sync/internal/words"
)

// warning is a note on a file whose lines are not known yet. It belongs to the first use of its word
// after the anchor or, without a word, to the anchor's line. For a marker, that is the line below it.
type warning struct {
	carry.Warning
	anchor string
}

func (w *writer) warn(anchor, code, text string) {
	w.warnings = append(w.warnings, warning{anchor: anchor, Warning: carry.Warning{Code: code, Text: text}})
}

func (w *writer) allWarnings() []warning {
	for _, onEntry := range w.archive.Warnings {
		w.warn(stubfile.EntryLine(onEntry.Entry), onEntry.Code, onEntry.Text)
	}
	return w.warnings
}

// placeWarnings turns a file's warnings into notes, now that its text is known.
func placeWarnings(path string, file []byte, warnings []warning) []model.Note {
	if len(warnings) == 0 {
		return nil
	}
	text := string(file)
	directives := directiveOffsets(text)
	lines := token.NewFileSet().AddFile(path, -1, len(file))
	lines.SetLinesForContent(file)
	notes := make([]model.Note, len(warnings))
	for i, w := range warnings {
		anchor, isDirective := directives[w.anchor]
		if !isDirective {
			anchor = max(strings.Index(text, w.anchor), 0)
		}
		offset, subject := w.locate(text, anchor)
		position := lines.Position(lines.Pos(offset))
		at := model.Place{Path: path, Line: position.Line, Column: position.Column}
		notes[i] = model.NewNote(model.Warning, w.Code, at, "%s", w.Text).Spanning(subject)
	}
	return notes
}

// locate returns what a warning is about, and its offset, once its anchor has been found.
func (w warning) locate(text string, anchor int) (offset int, subject string) {
	if stubfile.MarkerID(strings.TrimSpace(w.anchor)) != "" {
		anchor += len(w.anchor)
	}
	if w.Word == "" {
		start := strings.LastIndexByte(text[:anchor], '\n') + 1
		line, _, _ := strings.Cut(text[start:], "\n")
		return start, line
	}
	i := words.Index(text[anchor:], w.Word)
	if i < 0 {
		return anchor, ""
	}
	subject = strings.Trim(w.Word, ".")
	return anchor + i + strings.Index(w.Word, subject), subject
}

// directiveOffsets spares a file with thousands of warnings a search for each.
func directiveOffsets(text string) map[string]int {
	offsets := map[string]int{}
	offset := 0
	for line := range strings.Lines(text) {
		if _, seen := offsets[line]; !seen && stubfile.HasDirective(line) {
			offsets[line] = offset
		}
		offset += len(line)
	}
	return offsets
}
