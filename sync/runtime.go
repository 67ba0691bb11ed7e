package sync

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal"
	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// planRuntimes writes the runtimes that stubs use, keeps those that are there up to date, and
// erases the former ones and, on demand, the unused ones. While some package is left as it is, it may
// still need any.
func planRuntimes(project *model.Project, plan *model.Plan, used map[string]bool, complete bool) (written, erased []model.Change) {
	for _, runtime := range project.Runtimes {
		var files map[string]string
		before := len(written) + len(erased)
		switch {
		case runtime.Former && (runtime.Shared || !complete):
			continue
		case runtime.Former:
			announceRuntime(project, plan, runtime)
		case runtime.Revision > internal.RuntimeRevision || !used[runtime.Path] && len(runtime.Files) == 0:
			continue
		case !used[runtime.Path] && complete && goesWhenUnused(project, runtime):
			// With no files wanted, all are erased.
		case model.Private(runtime).InStep:
			continue // putting its files together would take a tenth of a run that changes nothing
		default:
			files = stubfile.RuntimeFiles(runtime.Path, filesReplacedBy(project, runtime), project.Config.SettingsFor(runtime.Dir).Header)
		}
		for _, name := range slices.Sorted(maps.Keys(files)) {
			change := model.Change{Path: filepath.Join(runtime.Dir, name), New: edit.Bytes(files[name])}
			old, exists := runtime.Files[name]
			if exists {
				change.Old, change.New = edit.Bytes(old), edit.StyleOf(old).Apply(stubfile.KeepLayout(old, change.New))
			}
			if runtime.Others[name] {
				plan.Notes = append(plan.Notes, model.NewNote(model.Error, "runtime-file-taken", model.Place{Path: change.Path},
					"the runtime needs a file of this name, and this one is not autostub's: rename it, or delete it"))
			} else if string(change.New) != old {
				written = append(written, change)
			}
		}
		erased = append(erased, erase(runtime, files)...)
		isInStep := len(written)+len(erased) == before && len(runtime.Others) == 0
		if summary := model.Private(runtime).Summary; isInStep && summary != nil {
			plan.InStep = append(plan.InStep, summary)
		}
	}
	plan.Notes = append(plan.Notes, upgradeNotes(project.Packages, project.Runtimes)...)
	return written, erased
}

// goesWhenUnused reports whether a runtime is there on demand, and the run has seen all its users.
// One that the settings name by its import path may serve modules that are out of sight.
func goesWhenUnused(project *model.Project, runtime *model.Runtime) bool {
	settings := project.Config.SettingsFor(runtime.Dir)
	if !settings.OnDemand || runtime.Shared || settings.Runtime == runtime.Path {
		return false
	}
	return !slices.ContainsFunc(project.Packages, func(pkg *model.Package) bool { return model.Private(pkg).AsksIncomplete })
}

// filesReplacedBy returns the files whose licence comments a runtime takes over: its own, or
// those of the former runtime if it has just moved.
func filesReplacedBy(project *model.Project, runtime *model.Runtime) map[string]string {
	if len(runtime.Files) > 0 {
		return runtime.Files
	}
	for _, other := range project.Runtimes {
		if other.Former && !other.Shared {
			return other.Files
		}
	}
	return nil
}

// upgradeNotes says why files change that nobody has touched, if an older autostub wrote them.
func upgradeNotes(packages []*model.Package, runtimes []*model.Runtime) []model.Note {
	oldest := stubfile.Format
	for _, pkg := range packages {
		for _, f := range pkg.StubFiles {
			if !pkg.Broken {
				oldest = min(oldest, f.Format)
			}
		}
	}
	if oldest < stubfile.Format {
		return []model.Note{model.NewNote(model.Info, "format-upgrade", model.Place{},
			"stub files of format %d need an upgrade to format %d, which a sync does in place: markers, edits and archives stay", oldest, stubfile.Format)}
	}
	for _, runtime := range runtimes {
		if !runtime.Former && len(runtime.Files) > 0 && runtime.Revision < internal.RuntimeRevision {
			return []model.Note{model.NewNote(model.Info, "runtime-upgrade", model.Place{},
				"the runtime of revision %d needs an upgrade to revision %d, which a sync does in place", runtime.Revision, internal.RuntimeRevision)}
		}
	}
	return nil
}

// erase deletes the files of a runtime that are not among the wanted ones.
func erase(runtime *model.Runtime, wanted map[string]string) (changes []model.Change) {
	for _, name := range slices.Sorted(maps.Keys(runtime.Files)) {
		if wanted[name] == "" {
			changes = append(changes, model.Change{Path: filepath.Join(runtime.Dir, name), Old: edit.Bytes(runtime.Files[name])})
		}
	}
	return changes
}

// announceRuntime sends the tests that import a former runtime to the one that its stubs use now, if any.
func announceRuntime(project *model.Project, plan *model.Plan, former *model.Runtime) {
	imports := func(f *model.StubFile) bool {
		return slices.ContainsFunc(f.Imports, func(imp *model.Import) bool { return imp.Path == former.Path })
	}
	i := slices.IndexFunc(project.Packages, func(pkg *model.Package) bool { return pkg.Runtime != "" && slices.ContainsFunc(pkg.StubFiles, imports) })
	if i >= 0 {
		pkg := project.Packages[i]
		plan.Renames = append(plan.Renames,
			model.Rename{Dir: former.Dir, Package: former.Path, NewPackage: pkg.Runtime, NewPackageName: "stub"},
			model.Rename{Dir: filepath.Join(former.Dir, "is"), Package: former.Path + "/is", NewPackage: pkg.Runtime + "/is", NewPackageName: "is"})
	} else {
		plan.Renames = append(plan.Renames, model.Rename{Dir: former.Dir, Package: former.Path})
	}
}
