package refactor

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/reshape"
	"github.com/autostub/autostub/internal/refactor/rewrite"
)

// followSignatures runs the stages that work on top of the plan, and reports whether they change a stub file.
func (f *follower) followSignatures() (changesStubFiles bool) {
	if len(model.Private(f.plan).Reshapes) == 0 {
		return false
	}
	changesStubFiles = f.add(followTypes(f.after(f.plan.Changes), f.plan))

	if slices.ContainsFunc(model.Private(f.plan).Reshapes, movesPositions) {
		result := reshape.Follow(f.after(f.plan.Changes), f.plan, f.progress)
		changesStubFiles = f.add(result.Result) || changesStubFiles
		f.recordVisited(result.Visited)
	}
	return changesStubFiles
}

// tidy adds to the plan what the next sync would do, so that it finds nothing.
func (f *follower) tidy() error {
	tidied, err := f.replan(f.plan.Changes, model.Uses{})
	if err != nil {
		return err
	}
	rewrite.MoveNotes(f.plan.Notes, tidied.Changes)
	f.plan.Changes = withLater(f.plan.Changes, tidied.Changes)
	return nil
}

func movesPositions(r model.Reshape) bool { return !r.Change.KeepsPositions() }

// add puts the result of a stage into the plan, and reports whether it changes a stub file.
func (f *follower) add(result rewrite.Result) bool {
	f.count(result.Followed, result.Notes)
	rewrite.MoveNotes(f.plan.Notes, result.Changes)
	f.plan.Notes = append(f.plan.Notes, result.Notes...)
	f.plan.Changes = withLater(f.plan.Changes, result.Changes)
	return slices.ContainsFunc(result.Changes, func(c model.Change) bool { return isStubFile(c.Path, string(c.New)) })
}

// recordVisited tells the journal of the files that may use a changed signature. It is given the
// texts that they had before that stage.
func (f *follower) recordVisited(visited map[string]string) {
	changes := map[string]model.Change{}
	for _, change := range f.plan.Changes {
		changes[change.Path] = change
	}
	for path, text := range visited {
		before, after := text, text
		if change, ok := changes[path]; ok {
			before, after = string(change.Old), string(change.New)
		}
		f.record(path, before, after, before == text)
	}
}
