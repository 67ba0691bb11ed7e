package sync

import (
	"bytes"
	"context"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor"
	"github.com/autostub/autostub/internal/refactor/evidence"
)

// usesLeftBehind returns a warning for each file that [Run] would rewrite or warn of, beyond what a
// plan does. Once the plan is applied, the stub files no longer show what was renamed.
func usesLeftBehind(project *model.Project, plan *model.Plan, options Options) []model.Note {
	if !model.ChangesStubs(plan) || project.Config == nil {
		return nil
	}
	scratch := *plan
	scratch.Changes = slices.Clone(plan.Changes)
	scratch.Notes = slices.Clone(plan.Notes)
	replan := replanner(context.Background(), project, plan, noCache{}, options)
	followed, err := refactor.Follow(project.Config, &scratch, new(evidence.Journal), replan)
	if err != nil {
		return []model.Note{model.NewNote(model.Warning, "uses-left-behind", model.Place{},
			"this plan changes stubs, and leaves any uses of them as they are; looking for those failed: %v", err)}
	}

	planned := make(map[string][]byte, len(plan.Changes))
	for _, change := range plan.Changes {
		planned[change.Path] = change.New
	}
	var notes []model.Note
	isNamed := map[string]bool{}
	warn := func(at model.Place) {
		if !isNamed[at.Path] {
			isNamed[at.Path] = true
			notes = append(notes, model.NewNote(model.Warning, "uses-left-behind", at,
				"this plan changes stubs that are used here, and leaves the uses as they are; sync.Run makes them follow, or names them"))
		}
	}
	for _, change := range followed.Changes {
		text, isPlanned := planned[change.Path]
		if !isPlanned {
			text = change.Old
		}
		if !bytes.Equal(text, change.New) {
			warn(model.Place{Path: change.Path, Line: firstDifference(text, change.New)})
		}
	}
	for _, note := range followed.Notes {
		if note.Level >= model.Warning && !slices.Contains(plan.Notes, note) {
			warn(note.Place)
		}
	}
	return notes
}

// firstDifference returns the number of the first line in which two texts differ.
func firstDifference(a, b []byte) int {
	same := 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	return bytes.Count(a[:same], []byte("\n")) + 1
}
