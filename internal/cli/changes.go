package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// The actions, as --json spells them. A "d" puts each in the past.
const (
	create = "create"
	update = "update"
	erase  = "delete"
)

func action(change model.Change) string {
	switch {
	case change.Old == nil:
		return create
	case change.New == nil:
		return erase
	}
	return update
}

// fileChange is what a report needs to know of a change.
type fileChange struct{ path, action string }

// changesOfPlan returns the changes in the order of their paths.
func changesOfPlan(plan *model.Plan) []fileChange {
	var changes []fileChange
	for _, change := range byPath(plan.Changes) {
		changes = append(changes, fileChange{change.Path, action(change)})
	}
	return changes
}

// changesOfRun returns the changes in the order of their paths.
func changesOfRun(run model.Run) []fileChange {
	var changes []fileChange
	for action, paths := range map[string][]string{create: run.Created, update: run.Updated, erase: run.Deleted} {
		for _, path := range paths {
			changes = append(changes, fileChange{path, action})
		}
	}
	slices.SortFunc(changes, func(a, b fileChange) int { return strings.Compare(a.path, b.path) })
	return changes
}

func byPath(changes []model.Change) []model.Change {
	return slices.SortedStableFunc(slices.Values(changes), func(a, b model.Change) int { return strings.Compare(a.Path, b.Path) })
}

// nameChanges returns "created a.go; updated b.go, c.go, d.go and 2 more". It names the files of
// the runtime last, since they would crowd out those that a person cares about.
func (s *session) nameChanges(cfg *model.Config, changes []fileChange) string {
	const mostNames = 3
	names := map[string][]string{}
	for _, change := range runtimeLast(cfg, changes) {
		names[change.action] = append(names[change.action], s.display(change.path))
	}
	var parts []string
	for _, action := range []string{create, update, erase} {
		all := names[action]
		if len(all) == 0 {
			continue
		}
		part := action + "d " + strings.Join(all[:min(len(all), mostNames)], ", ")
		if len(all) > mostNames {
			part += fmt.Sprintf(" and %d more", len(all)-mostNames)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}

// runtimeLast goes by the path, since the history does not have the text of a file that a run created.
func runtimeLast(cfg *model.Config, changes []fileChange) []fileChange {
	folder := "/" + cfg.SettingsFor(cfg.Dir).Runtime + "/"
	var others, ofRuntime []fileChange
	for _, change := range changes {
		if strings.Contains(filepath.ToSlash(change.path), folder) {
			ofRuntime = append(ofRuntime, change)
		} else {
			others = append(others, change)
		}
	}
	return append(others, ofRuntime...)
}
