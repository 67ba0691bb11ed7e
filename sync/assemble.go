package sync

import (
	"bytes"
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// assemble joins the packages' results into one plan.
func (r *run) assemble() *model.Plan {
	plan := &model.Plan{Notes: slices.Concat(r.Notes, r.Uses.Notes), Folders: slices.Clone(r.Folders)}
	runtimes := map[string]bool{}
	var imports []model.Dependency
	for _, summary := range r.Settled {
		addSummary(plan, summary, runtimes)
		imports = append(imports, summary.Imports...)
	}
	// An edit on its way between two packages must not be dropped by the one that did not fail.
	strandsEdits := slices.ContainsFunc(r.planners, func(p *planner) bool { return p.abroad && p.result.failed })
	var stubChanges, sourceChanges []model.Change
	var moves []move
	complete := true
	for _, p := range r.planners {
		if p.Broken || p.result.failed || p.abroad && strandsEdits {
			complete = false
			plan.Notes = append(plan.Notes, p.Notes...)
			plan.Notes = append(plan.Notes, slices.DeleteFunc(p.result.notes, func(n model.Note) bool { return n.Level != model.Error })...)
			plan.Folders = append(plan.Folders, p.Inputs...)
			for _, f := range p.StubFiles {
				if len(r.Uses.InStubFiles[f.Path]) > 0 {
					plan.Notes = append(plan.Notes, model.Notef(model.Warning, model.Place{Path: f.Path},
						"your code here uses stubs that were renamed, and cannot follow while its package is left as it is"))
				}
			}
			continue
		}
		summary := p.summary()
		addSummary(plan, summary, runtimes)
		imports = append(imports, summary.Imports...)
		if len(p.result.stubChanges)+len(p.result.sourceChanges) == 0 && p.Inputs != nil && !p.abroad && !p.obliged {
			plan.InStep = append(plan.InStep, summary)
		}
		stubChanges, sourceChanges = append(stubChanges, p.result.stubChanges...), append(sourceChanges, p.result.sourceChanges...)
		moves, plan.Renames = append(moves, p.moves...), append(plan.Renames, p.result.renames...)
		plan.Reshapes = append(plan.Reshapes, p.result.reshapes...)
		addCounts(&plan.Counts, p.result.counts)
	}
	written, erased := r.planRuntimes(plan, runtimes, complete)
	tests, sourceChanges := r.withTestChanges(sourceChanges)
	kept, deleted := r.inSafeOrder(stubChanges, moves)
	plan.Changes = slices.Concat(written, tests, kept, sourceChanges, deleted, erased)

	plan.Notes = model.SortNotes(append(plan.Notes, importCycles(imports)...))
	slices.SortStableFunc(plan.Status, func(a, b model.Status) int { return cmp.Or(a.Compare(b.Place), cmp.Compare(a.Name, b.Name)) })
	slices.Sort(plan.Matched)
	slices.Sort(plan.Folders)
	plan.Folders = slices.Compact(plan.Folders)
	return plan
}

func (p *planner) summary() *model.Summary {
	s := &model.Summary{
		Dir: p.Dir, Context: p.Context, Notes: slices.Concat(p.Notes, p.result.notes), Status: p.result.status,
		Stubs: p.result.counts.Stubs, Inputs: p.Inputs, HostsStubs: p.HostsStubs, HoldsEdits: p.result.holdsEdits,
	}
	s.Imports = append(sourceImports(p.Package), p.result.imports...)
	if p.result.usesRuntime || p.ImportsRuntime {
		s.Runtime = p.Runtime
	}
	for _, src := range p.Sources {
		if src.Mirrored {
			s.Matched = append(s.Matched, src.Path)
		}
	}
	return s
}

func addSummary(plan *model.Plan, s *model.Summary, runtimes map[string]bool) {
	plan.Notes, plan.Status = append(plan.Notes, s.Notes...), append(plan.Status, s.Status...)
	plan.Matched, plan.Folders = append(plan.Matched, s.Matched...), append(plan.Folders, s.Inputs...)
	if plan.Counts.Stubs += s.Stubs; s.Stubs > 0 {
		plan.Counts.Packages++
	}
	runtimes[s.Runtime] = true
}

func addCounts(sum *model.Counts, c model.Counts) {
	sum.Added += c.Added
	sum.Renamed += c.Renamed
	sum.Archived += c.Archived
	sum.Returned += c.Returned
	sum.Erased += c.Erased
}

// withTestChanges gives the changes that follow renames, and the other changes to sources. A file
// that has both was read with its renames made, so its one change can go on from there.
func (r *run) withTestChanges(sourceChanges []model.Change) (tests, sources []model.Change) {
	tests = slices.Clone(r.Uses.Changes)
	return tests, slices.DeleteFunc(sourceChanges, func(c model.Change) bool {
		i := slices.IndexFunc(tests, func(test model.Change) bool { return test.Path == c.Path })
		if i >= 0 && bytes.Equal(tests[i].New, c.Old) {
			tests[i].New = c.New
		}
		return i >= 0
	})
}

// inSafeOrder writes an edit to its new file before it takes it out of the old one. A file that
// both gains and loses an edit has no such place in the order, so it gets a spare copy.
func (r *run) inSafeOrder(changes []model.Change, moves []move) (kept, deleted []model.Change) {
	gains, loses, exists := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, m := range moves {
		if m.from.Path != m.to.path {
			gains[m.to.path], loses[m.from.Path] = true, true
		}
	}
	for _, change := range changes {
		exists[change.Path] = true
	}
	created, erased := map[string]bool{}, map[string]bool{}
	for _, change := range changes {
		key := strings.ToLower(change.Path)
		created[key], erased[key] = created[key] || change.Old == nil, erased[key] || change.New == nil
	}
	spare := func(path string) string {
		dir, name := filepath.Split(path)
		for name = "." + name; exists[dir+name+model.SpareSuffix]; {
			name += "_"
		}
		return dir + name + model.SpareSuffix
	}
	var respelled, gaining, both, losing []model.Change
	for _, change := range changes {
		// Where the disk ignores case, Store_stub.go must go before store_stub.go can come.
		changesCase := created[strings.ToLower(change.Path)] && erased[strings.ToLower(change.Path)]
		change.Precious = change.Precious || loses[change.Path] || changesCase
		switch {
		case change.New == nil && changesCase:
			change.Spare = spare(change.Path)
			respelled = append(respelled, change)
		case change.New == nil:
			deleted = append(deleted, change)
		case !loses[change.Path]:
			gaining = append(gaining, change)
		case !gains[change.Path]:
			losing = append(losing, change)
		default:
			change.Spare = spare(change.Path)
			both = append(both, change)
		}
	}
	// Only the precious ones are written one by one, so they stay together.
	slices.SortStableFunc(gaining, func(a, b model.Change) int {
		return cmp.Or(compareBools(a.Precious, b.Precious), strings.Compare(a.Path, b.Path))
	})
	return slices.Concat(respelled, gaining, both, losing), deleted
}

// compareBools puts false before true.
func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}
