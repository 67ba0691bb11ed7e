// Package refactor makes tests, and a person's code in stub files, follow what a plan does to stubs.
//
// It works in stages, each on the files as the one before leaves them:
//
//	folders     imports of a package whose folder was renamed      folders.go
//	names       uses of renamed, moved and dropped stubs           package rename
//	types       names of renamed types that have no stub           types.go
//	signatures  values, callbacks and overrides of changed stubs   package reshape
//
// The first two see the old stub files, since the tests still name those. The others see the new
// ones, which hold the types that the tests must fit.
package refactor

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/evidence"
	"github.com/autostub/autostub/internal/refactor/rename"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/workspace"
)

// Replan plans the project again, as if some changes were made already. Uses holds the renames that
// go with the new plan, on top of those.
type Replan func(made []model.Change, uses model.Uses) (*model.Plan, error)

// Follow returns a plan with the edits added that it calls for in the files under cfg.Root. What
// cannot be followed exactly stays, and gets a warning. It writes nothing: once the plan is applied,
// the caller saves the journal.
func Follow(cfg *model.Config, plan *model.Plan, journal *evidence.Journal, replan Replan) (*model.Plan, error) {
	if !model.ChangesStubs(plan) {
		return plan, nil
	}
	f := &follower{cfg: cfg, plan: plan, replan: replan}
	imports := followFolders(cfg, plan)
	if len(imports.Changes) > 0 {
		// With stubs on demand, the plan did not see the uses behind the old imports.
		replanned, err := replan(imports.Changes, model.Uses{})
		if err != nil {
			return nil, err
		}
		f.plan = replanned
	}
	f.progress = evidence.Begin(cfg, f.plan, journal)
	if err := f.followNames(imports.Changes); err != nil {
		return nil, err
	}
	f.count(imports.Followed, imports.Notes)
	rewrite.MoveNotes(imports.Notes, f.plan.Changes)
	f.plan.Notes = append(f.plan.Notes, imports.Notes...)
	f.plan.Changes = withEarlier(imports.Changes, f.plan.Changes)

	// The planner lays a stub file out in its own way. And on demand, a use that keeps a name which
	// was given up asks for another stub.
	changesStubFiles := f.followSignatures()
	if changesStubFiles || f.progress.HasLeftUses() {
		if err := f.tidy(); err != nil {
			return nil, err
		}
	}
	f.plan.Notes = model.SortNotes(f.plan.Notes)
	f.plan.Counts.UsesFollowed, f.plan.Counts.UsesLeft = countLines(f.followed), countLines(f.left)
	return f.plan, nil
}

// follower is the state of one call of Follow.
type follower struct {
	cfg      *model.Config
	plan     *model.Plan
	replan   Replan
	progress *evidence.Progress

	followed, left []model.Place
}

// after returns the configuration of the project as it is once changes are made.
func (f *follower) after(changes []model.Change) *model.Config {
	cfg := *f.cfg
	cfg.Memory = workspace.WithChanges(cfg.Memory, changes)
	return &cfg
}

// followNames follows the renames, on top of earlier changes. The planner has to see its edits.
func (f *follower) followNames(earlier []model.Change) error {
	renames := slices.DeleteFunc(slices.Clone(f.plan.Renames), func(r model.Rename) bool { return r.Folder })
	if len(renames) == 0 {
		return nil
	}
	uses, followed := rename.Find(f.after(earlier), renames, f.progress)
	f.count(followed, uses.Notes)
	plan, err := f.replan(earlier, uses)
	if err != nil {
		return err
	}
	f.plan = plan
	for _, change := range withEarlier(earlier, uses.Changes) {
		f.record(change.Path, string(change.Old), string(change.New), false)
	}
	return nil
}

func (f *follower) count(followed []model.Place, notes []model.Note) {
	f.followed = append(f.followed, followed...)
	for _, note := range notes {
		if note.Level == model.Warning {
			f.left = append(f.left, note.Place)
		}
	}
}

// countLines counts uses by their lines, since one chain of calls can follow in several ways.
func countLines(places []model.Place) int {
	lines := map[model.Place]bool{}
	for _, place := range places {
		lines[model.Place{Path: place.Path, Line: place.Line}] = true
	}
	return len(lines)
}

// record tells the journal what the run makes of a test. A stub file is no witness to itself.
func (f *follower) record(path, before, after string, onlySignatures bool) {
	if !isStubFile(path, after) {
		f.progress.Record(path, before, after, onlySignatures)
	}
}

func isStubFile(path, text string) bool {
	return workspace.ReadHead(path, text).Kind == workspace.StubFile
}
