package sync

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// moveNotesOnUses makes the notes on uses of stubs point into the files as the plan leaves them. They
// were made from the files as they are, and the plan may put imports or markers above them.
func moveNotesOnUses(plan *model.Plan, uses model.Uses) {
	ofRenames := map[model.Note]bool{}
	for _, note := range uses.Notes {
		ofRenames[note] = true
	}
	var onUses, others []model.Note
	for _, note := range plan.Notes {
		if ofRenames[note] || note.Code == "no-such-stub" || note.Code == "missing-import" {
			onUses = append(onUses, note)
		} else {
			others = append(others, note)
		}
	}
	if len(onUses) > 0 {
		rewrite.MoveNotes(onUses, plan.Changes)
		plan.Notes = model.SortNotes(slices.Concat(others, onUses))
	}
}
