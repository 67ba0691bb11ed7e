package parse

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace"
)

// walk finds the folders to mirror, and the settings of each.
func (l *loader) walk() error {
	tree, err := l.ws.Walk(l.cfg.Dir)
	if err != nil {
		return err
	}
	l.project.Notes = append(l.project.Notes, tree.Problems...)
	addAll := func() {
		for _, found := range tree.Folders {
			l.addWalked(found)
		}
		l.namedRuntimes = l.readNamedRuntimes()
	}
	parallel.Do(addAll, func() { l.openDemand(tree) })
	l.nameOtherModules(tree.OtherModules)
	l.findDemand()
	return nil
}

func (l *loader) addWalked(found *workspace.Folder) {
	f := &folder{
		dir:      found.Dir,
		module:   found.Module,
		entries:  found.Entries,
		hasGo:    slices.ContainsFunc(found.Entries, workspace.IsInput),
		settings: l.cfg.SettingsFor(found.Dir),
	}
	if found.Parent != nil {
		f.parent = l.folders[found.Parent.Dir]
		f.parent.children = append(f.parent.children, f)
	} else if f.module != nil {
		l.modules = append(l.modules, f.module)
	}
	if f.module != nil {
		f.path = f.module.ImportPath(f.dir)
		f.runtime = l.runtimeFor(f.module, f.settings.Runtime)
	}
	l.walked = append(l.walked, f)
	l.folders[f.dir] = f
	l.project.Folders = append(l.project.Folders, f.dir)
}

// nameOtherModules says which nested modules the walk passed over. It keeps a repository with many
// of them from filling the screen at every run.
func (l *loader) nameOtherModules(dirs []string) {
	const mostLines = 3
	if len(dirs) <= mostLines {
		for _, dir := range dirs {
			l.addNote(model.NewNote(model.Info, "other-module", model.Place{Path: dir}, "passed over: it is another module; sync it with -i"))
		}
		return
	}
	var names []string
	for _, dir := range dirs {
		names = append(names, filepath.ToSlash(strings.TrimPrefix(dir, l.cfg.Dir+string(filepath.Separator))))
	}
	l.addNote(model.NewNote(model.Info, "other-module", model.Place{},
		"passed over %d other modules; sync them with -i: %s", len(dirs), strings.Join(names, " ")))
}
