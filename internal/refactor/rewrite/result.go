package rewrite

import (
	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// Result is what one pass over the tests comes to. Its places are in the old texts.
type Result struct {
	Changes  []model.Change
	Followed []model.Place
	Notes    []model.Note
}

// Add takes a file's new text, or the error of making it, with the places that it changes. If the
// text cannot be written, each of those gets a warning with this code.
func (r *Result) Add(f *typecheck.File, text string, err error, places []model.Place, code string) {
	var why string
	switch {
	case err != nil:
		why = "the result would not be valid: " + err.Error()
	case text == f.Text():
		return
	case f.Linked:
		why = "the file is a symbolic link"
	default:
		r.Changes = append(r.Changes, model.Change{Path: f.Path, Old: edit.Bytes(f.Text()), New: edit.Bytes(text), Precious: true})
		r.Followed = append(r.Followed, places...)
		return
	}
	for _, place := range places {
		r.Notes = append(r.Notes, model.NewNote(model.Warning, code, place, "this has to follow a change, but is left as it is: %s", why))
	}
}

// MoveNotes gives notes the lines and columns that their places have once changes are made.
func MoveNotes(notes []model.Note, changes []model.Change) {
	byPath := map[string][]*model.Note{}
	for i := range notes {
		byPath[notes[i].Path] = append(byPath[notes[i].Path], &notes[i])
	}
	for _, change := range changes {
		if len(byPath[change.Path]) == 0 || change.New == nil {
			continue
		}
		moved := edit.NewPlaceMap(string(change.Old), string(change.New))
		for _, note := range byPath[change.Path] {
			note.Line, note.Column = moved.Find(note.Line, note.Column)
			note.EndLine, note.EndColumn = moved.Find(note.EndLine, note.EndColumn)
		}
	}
}
