package sync

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal"
	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/render"
)

// planRuntimes writes the runtimes that stubs use, keeps those that are there up to date, and
// erases the former ones. While some package is left as it is, it may still need a former one.
func (r *run) planRuntimes(plan *model.Plan, used map[string]bool, complete bool) (written, erased []model.Change) {
	for _, runtime := range r.Runtimes {
		var files map[string]string
		switch {
		case runtime.Former && (runtime.Shared || !complete):
			continue
		case runtime.Former:
			r.announceRuntime(plan, runtime)
		case runtime.Revision > internal.RuntimeRevision || !used[runtime.Path] && len(runtime.Files) == 0:
			continue
		default:
			files = render.Runtime(runtime.Path)
		}
		for _, name := range slices.Sorted(maps.Keys(files)) {
			change := model.Change{Path: filepath.Join(runtime.Dir, name), New: []byte(files[name])}
			old, exists := runtime.Files[name]
			if exists {
				change.Old, change.New = gotext.Bytes(old), gotext.StyleOf(old).Apply(change.New)
			}
			if runtime.Others[name] {
				plan.Notes = append(plan.Notes, model.Notef(model.Error, model.Place{Path: change.Path},
					"the runtime needs a file of this name, and this one is not autostub's: rename it, or delete it"))
			} else if string(change.New) != old {
				written = append(written, change)
			}
		}
		erased = append(erased, erase(runtime, files)...)
	}
	return written, erased
}

// erase deletes the files of a runtime that are not among the wanted ones.
func erase(runtime *model.Runtime, wanted map[string]string) (changes []model.Change) {
	for _, name := range slices.Sorted(maps.Keys(runtime.Files)) {
		if wanted[name] == "" {
			changes = append(changes, model.Change{Path: filepath.Join(runtime.Dir, name), Old: gotext.Bytes(runtime.Files[name])})
		}
	}
	return changes
}

// announceRuntime sends the tests that import a former runtime to the one that its stubs use now, if any.
func (r *run) announceRuntime(plan *model.Plan, former *model.Runtime) {
	imports := func(f *model.StubFile) bool {
		return slices.ContainsFunc(f.Imports, func(imp *model.Import) bool { return imp.Path == former.Path })
	}
	if pkg := first(r.Packages, func(pkg *model.Package) bool { return pkg.Runtime != "" && slices.ContainsFunc(pkg.StubFiles, imports) }); pkg != nil {
		plan.Renames = append(plan.Renames,
			model.Rename{Dir: former.Dir, Package: former.Path, NewPackage: pkg.Runtime, NewPackageName: "stub"},
			model.Rename{Dir: filepath.Join(former.Dir, "is"), Package: former.Path + "/is", NewPackage: pkg.Runtime + "/is", NewPackageName: "is"})
	} else {
		plan.Renames = append(plan.Renames, model.Rename{Dir: former.Dir, Package: former.Path})
	}
}
