package sync

import (
	"bytes"
	"context"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
)

// settleDemand adds to a plan what further runs would do, where stubs are on demand and the plan
// itself changes what is asked for. It does so in two ways:
//
//   - It takes a use of a renamed stub to ask for that stub. If the use could not follow the rename,
//     it keeps its old name, and from then on asks for whichever stub has that name, or for none.
//   - An edit that names another package's stub asks for it only while it is not in the archive.
func settleDemand(ctx context.Context, project *model.Project, plan *model.Plan, options Options) (*model.Plan, error) {
	isOnDemand := func(pkg *model.Package) bool { return pkg.Settings.OnDemand }
	if !slices.ContainsFunc(project.Packages, isOnDemand) {
		return plan, nil
	}
	// A stub that is newly asked for may get an edit back from the archive in turn.
	for latest, round := plan, 0; mayChangeDemand(latest) && round < mostRounds; round++ {
		cfg := *project.Config
		cfg.Memory = workspace.WithChanges(cfg.Memory, plan.Changes)
		after, err := load(ctx, &cfg)
		if err != nil {
			return nil, err
		}
		latest = planProject(after, Options{Now: options.Now})
		// A stub that changes its package has uses to follow, which takes a run of its own.
		movesStubs := slices.ContainsFunc(latest.Renames, func(r model.Rename) bool { return r.New != "" })
		if len(latest.Changes) == 0 || movesStubs {
			break
		}
		rewrite.MoveNotes(plan.Notes, latest.Changes)
		plan.Changes = inOneRun(plan.Changes, latest.Changes)
		plan.Counts.Stubs = latest.Counts.Stubs
		plan.Counts.Packages = latest.Counts.Packages
		addChanged(&plan.Counts, latest.Counts)
	}
	return plan, nil
}

// mostRounds bounds a chain of archived edits that ask for each other. The next run takes up the rest.
const mostRounds = 10

func mayChangeDemand(plan *model.Plan) bool {
	return plan.Counts.UsesLeft+plan.Counts.Archived+plan.Counts.Returned > 0
}

// inOneRun joins the changes of two runs. Their order may not be safe together, so each stub file
// that holds a person's work gets a spare copy.
func inOneRun(first, second []model.Change) []model.Change {
	changes, rest := chain(first, second)
	changes = slices.DeleteFunc(append(changes, rest...), func(c model.Change) bool {
		return (c.Old == nil) == (c.New == nil) && bytes.Equal(c.Old, c.New)
	})
	isChanged, isPrecious := map[string]bool{}, map[string]bool{}
	for _, change := range slices.Concat(first, second) {
		isChanged[change.Path] = true
		isPrecious[change.Path] = isPrecious[change.Path] || change.Precious
	}
	for i, change := range changes {
		changes[i].Precious = isPrecious[change.Path]
		if changes[i].Precious && isStubFile(change.Old) {
			changes[i].Spare = sparePath(change.Path, isChanged)
		}
	}
	return changes
}

func isStubFile(text []byte) bool { return stubfile.ReadHead(string(text)).Header != nil }
