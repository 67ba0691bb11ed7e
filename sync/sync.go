// Package sync brings a project's stubs in step with its source.
//
// [Run] does all that the autostub command does. [Plan] is its middle step: it writes nothing and does
// not change the project that it is given, so the same files lead to the same plan.
package sync

import (
	"path/filepath"
	"slices"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/sync/internal/emit"
	"github.com/autostub/autostub/sync/internal/layout"
	"github.com/autostub/autostub/sync/internal/marker"
	"github.com/autostub/autostub/sync/internal/match"
)

// Options are the choices of one run.
type Options struct {
	// Now is the time stamp of what this run archives.
	Now time.Time
	// Clean empties the archives of all but what this run archives.
	Clean bool
}

// Plan works out the changes that bring a project's stubs in step with its source. A package
// that could not be read is left as it is, and has a note of level Error.
//
// The plan leaves tests as they are. If it renames a stub or changes a signature, Plan reads the
// tests, and warns of each file that would have to follow. [Run] rewrites those.
func Plan(project *model.Project, options Options) *model.Plan {
	plan := planProject(project, options)
	plan.Notes = model.SortNotes(append(plan.Notes, usesLeftBehind(project, plan, options)...))
	return plan
}

// planProject runs the steps of planning in order. Each takes the results of the earlier ones, for
// all packages, and changes none of them.
func planProject(project *model.Project, options Options) *model.Plan {
	readable := slices.DeleteFunc(slices.Clone(project.Packages), func(pkg *model.Package) bool { return pkg.Broken })
	matched := match.Project(readable, options.Clean)
	sets := parallel.Map(matched, nameStubs)
	markers := marker.Choose(matched)

	setAt := indexSets(sets)
	outcomes := make([]*outcome, len(matched))
	parallel.Each(len(matched), func(i int) {
		inputs := make([]emit.Input, len(sets[i]))
		for j, set := range sets[i] {
			inputs[j] = emit.Input{
				Set:      set,
				Options:  layout.Options{Renames: layout.ListRenames(set, setAt), ID: markers.ID, Now: options.Now},
				OldFiles: matched[i].StubFiles,
				Uses:     project.Uses,
				Runtimes: project.Runtimes,
			}
		}
		outcomes[i] = planPackage(matched[i], inputs, markers)
	})

	outcomes, left := withoutFailures(outcomes)
	if losses := checkOutcomes(outcomes, options.Clean); len(losses) > 0 {
		return &model.Plan{Notes: model.SortNotes(losses), Folders: project.Folders}
	}
	plan := assemble(project, outcomes, left)
	moveNotesOnUses(plan, project.Uses)
	return plan
}

// nameStubs returns a set of named stubs for each of a package's targets.
func nameStubs(pkg *match.Package) []*layout.Set {
	sets := make([]*layout.Set, len(pkg.Targets))
	for i, target := range pkg.Targets {
		sets[i] = layout.NewSet(target)
	}
	return sets
}

func indexSets(sets [][]*layout.Set) layout.SetFinder {
	type key struct{ sourceDir, stubDir string }
	index := map[key]*layout.Set{}
	for _, set := range slices.Concat(sets...) {
		index[key{set.Target.Dir, set.Target.Home.Dir}] = set
	}
	return func(pkg *model.Package, f *model.StubFile) *layout.Set {
		return index[key{pkg.Dir, filepath.Dir(f.Path)}]
	}
}

// withoutFailures separates the packages that are written from those that are left as they are.
// An edit on its way between two packages must not be dropped by the one that did not fail.
func withoutFailures(outcomes []*outcome) (written, left []*outcome) {
	strandsEdits := slices.ContainsFunc(outcomes, func(out *outcome) bool { return out.HasCrossPackageMoves && out.failure != nil })
	for _, out := range outcomes {
		if out.failure != nil || out.HasCrossPackageMoves && strandsEdits {
			left = append(left, out)
		} else {
			written = append(written, out)
		}
	}
	return written, left
}

// checkOutcomes returns an error for each piece of a person's text that the changes would lose.
func checkOutcomes(outcomes []*outcome, clean bool) []model.Note {
	var olds []*model.StubFile
	var files []*emit.File
	for _, out := range outcomes {
		if len(out.stubChanges) > 0 || out.HasCrossPackageMoves {
			olds = append(olds, out.StubFiles...)
			files = append(files, out.files...)
		}
	}
	return emit.Check(olds, files, clean)
}
