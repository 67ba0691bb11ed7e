package sync

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/emit"
)

// inSafeOrder orders the changes to stub files so that a run may be killed after any of them: an
// edit is written to its new file before it is taken out of the old one.
//
// Two kinds of file have no such place in the order, and get a spare copy. One both gains and loses
// an edit. The other gets a name that differs only in case: where the disk ignores that,
// Store_stub.go must go before store_stub.go can come.
func inSafeOrder(changes []model.Change, files []*emit.File) (writes, deletions []model.Change) {
	gains, loses := transfers(files)
	changesCase := namesThatChangeCase(changes)
	isChanged := make(map[string]bool, len(changes))
	for _, change := range changes {
		isChanged[change.Path] = true
	}
	var makingWay, generated, gaining, exchanging, losing []model.Change
	for _, change := range changes {
		respelled := changesCase[strings.ToLower(change.Path)]
		change.Precious = change.Precious || loses[change.Path] || respelled
		switch {
		case change.New == nil && respelled:
			change.Spare = sparePath(change.Path, isChanged)
			makingWay = append(makingWay, change)
		case change.New == nil:
			deletions = append(deletions, change)
		case !change.Precious:
			generated = append(generated, change) // only the precious ones are written one by one
		case !loses[change.Path]:
			gaining = append(gaining, change)
		case !gains[change.Path]:
			losing = append(losing, change)
		default:
			change.Spare = sparePath(change.Path, isChanged)
			exchanging = append(exchanging, change)
		}
	}
	slices.SortFunc(generated, byPath)
	slices.SortFunc(gaining, byPath)
	return slices.Concat(makingWay, generated, gaining, exchanging, losing), deletions
}

func byPath(a, b model.Change) int { return strings.Compare(a.Path, b.Path) }

// transfers returns the paths of the files that get a person's work from another, and of those that give it.
func transfers(files []*emit.File) (gains, loses map[string]bool) {
	gains, loses = map[string]bool{}, map[string]bool{}
	for _, f := range files {
		for _, from := range f.TakesFrom {
			if from.Path != f.Path {
				gains[f.Path] = true
				loses[from.Path] = true
			}
		}
	}
	return gains, loses
}

// namesThatChangeCase returns, in lower case, the paths that are both deleted and created.
func namesThatChangeCase(changes []model.Change) map[string]bool {
	deleted := map[string]bool{}
	for _, change := range changes {
		if change.New == nil {
			deleted[strings.ToLower(change.Path)] = true
		}
	}
	both := map[string]bool{}
	for _, change := range changes {
		if key := strings.ToLower(change.Path); change.Old == nil && deleted[key] {
			both[key] = true
		}
	}
	return both
}

// sparePath avoids the spares that an earlier run has left, which this one reads and then deletes.
func sparePath(path string, isChanged map[string]bool) string {
	dir, name := filepath.Split(path)
	name = "." + name
	for isChanged[dir+name+model.SpareSuffix] {
		name += "_"
	}
	return dir + name + model.SpareSuffix
}
