package sync

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/emit"
)

// assemble joins the outcomes of the packages into one plan. Those in left stay as they are.
func assemble(project *model.Project, written, left []*outcome) *model.Plan {
	plan := &model.Plan{Notes: slices.Concat(project.Notes, project.Uses.Notes), Folders: slices.Clone(project.Folders)}
	isComplete := len(written) == len(project.Packages)
	for _, pkg := range project.Packages {
		if pkg.Broken {
			addUntouched(plan, pkg, project.Uses)
		}
	}
	for _, out := range left {
		addUntouched(plan, out.Package.Package, project.Uses)
		if note, isNote := errors.AsType[model.Note](out.failure); isNote {
			plan.Notes = append(plan.Notes, note)
		}
	}

	summaries := slices.Clone(project.Settled)
	var stubChanges, markerChanges []model.Change
	var files []*emit.File
	var reshapes []model.Reshape
	for _, out := range written {
		summary := out.summary()
		summaries = append(summaries, summary)
		if out.isInStep() {
			plan.InStep = append(plan.InStep, summary)
		}
		stubChanges = append(stubChanges, out.stubChanges...)
		markerChanges = append(markerChanges, out.sourceChanges...)
		files = append(files, out.files...)
		plan.Renames = append(plan.Renames, out.renames...)
		reshapes = append(reshapes, out.reshapes...)
		addChanged(&plan.Counts, out.counts)
	}
	model.Private(plan).Reshapes = reshapes
	usedRuntimes := addSummaries(plan, summaries)
	plan.Notes = append(plan.Notes, importCycles(project, summaries)...)

	// Each step leaves what the next one needs, and a build that works wherever that can be had.
	runtimeWrites, runtimeDeletions := planRuntimes(project, plan, usedRuntimes, isComplete)
	testChanges, importFixes := chain(project.Uses.Changes, model.Private(project).ImportFixes)
	testChanges, markerChanges = chain(append(testChanges, importFixes...), markerChanges)
	stubWrites, stubDeletions := inSafeOrder(stubChanges, files)
	plan.Changes = slices.Concat(runtimeWrites, testChanges, stubWrites, markerChanges, stubDeletions, runtimeDeletions)

	plan.Notes = model.SortNotes(plan.Notes)
	slices.SortStableFunc(plan.Status, func(a, b model.Status) int { return cmp.Or(a.Compare(b.Place), cmp.Compare(a.Name, b.Name)) })
	slices.Sort(plan.Matched)
	slices.Sort(plan.Folders)
	plan.Folders = slices.Compact(plan.Folders)
	return plan
}

// addUntouched adds what there is to say of a package that is left as it is.
func addUntouched(plan *model.Plan, pkg *model.Package, uses model.Uses) {
	plan.Notes = append(plan.Notes, pkg.Notes...)
	plan.Folders = append(plan.Folders, pkg.Inputs...)
	for _, f := range pkg.StubFiles {
		if len(uses.InStubFiles[f.Path]) > 0 {
			plan.Notes = append(plan.Notes, model.NewNote(model.Warning, "uses-left-behind", model.Place{Path: f.Path},
				"your code here uses stubs that were renamed, and cannot follow while its package is left as it is"))
		}
	}
}

// addSummaries returns the import paths of the runtimes that the packages use.
func addSummaries(plan *model.Plan, summaries []*model.Summary) map[string]bool {
	runtimes, inputs := map[string]bool{}, map[string]bool{}
	for _, s := range summaries {
		plan.Notes = append(plan.Notes, s.Notes...)
		plan.Status = append(plan.Status, s.Status...)
		plan.Matched = append(plan.Matched, s.Matched...)
		for _, dir := range s.Inputs {
			inputs[dir] = true
		}
		plan.Counts.Stubs += s.Stubs
		if s.Stubs > 0 {
			plan.Counts.Packages++
		}
		runtimes[s.Runtime] = true
	}
	plan.Folders = slices.AppendSeq(plan.Folders, maps.Keys(inputs))
	return runtimes
}

// chain joins two lists of changes, of which the later was planned on files that had the earlier
// made. A file that is in both gets one change, in the first list.
func chain(earlier, later []model.Change) (first, rest []model.Change) {
	first = slices.Clone(earlier)
	byPath := make(map[string]*model.Change, len(first))
	for i := range first {
		byPath[first[i].Path] = &first[i]
	}
	for _, change := range later {
		before := byPath[change.Path]
		if before == nil {
			rest = append(rest, change)
		} else if bytes.Equal(before.New, change.Old) {
			before.New = change.New
		}
	}
	return first, rest
}
