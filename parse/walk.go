package parse

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/read"
)

// walk finds the folders that ./... covers, and those of a workspace's other modules.
func (l *loader) walk() error {
	entries, err := l.memory.List(l.cfg.Dir)
	if err != nil {
		return unreadable(l.cfg.Dir, err)
	}
	var module *locate.Module
	if dir := locate.Above(l.cfg.Dir, "go.mod"); dir != "" {
		if module, err = l.locator.Module(dir); err != nil {
			return err
		}
	}
	l.enter(&folder{dir: l.cfg.Dir, module: module}, entries, true)
	l.namePassedOver()
	return nil
}

// namePassedOver keeps a repository with many modules from filling the screen at every run.
func (l *loader) namePassedOver() {
	const mostLines = 3
	if n := len(l.passedOver); n > mostLines {
		var names []string
		for _, dir := range l.passedOver {
			names = append(names, filepath.ToSlash(strings.TrimPrefix(dir, l.cfg.Dir+string(filepath.Separator))))
		}
		l.project.Notes = append(l.project.Notes, model.Notef(model.Info, model.Place{},
			"passed over %d other modules; sync them with -i: %s", n, strings.Join(names, " ")))
		return
	}
	for _, dir := range l.passedOver {
		l.project.Notes = append(l.project.Notes, model.Notef(model.Info, model.Place{Path: dir}, "passed over: it is another module; sync it with -i"))
	}
}

// enter adds a folder and those below it. Where only a workspace's modules may lie below, covered
// is false.
func (l *loader) enter(f *folder, entries []fs.DirEntry, covered bool) {
	if covered {
		l.add(f, entries)
	}
	for _, entry := range entries {
		name := entry.Name()
		if !entry.IsDir() || name[0] == '.' || name[0] == '_' || name == "testdata" {
			continue
		}
		child := &folder{dir: filepath.Join(f.dir, name), module: f.module}
		if !covered && !l.locator.WorkspaceReaches(f.module, child.dir) || f.module != nil && f.module.Ignores(child.dir) {
			continue
		}
		if name == "vendor" && (f.module == nil || f.module.Dir == f.dir) {
			continue
		}
		l.descend(f, child, covered)
	}
}

func (l *loader) descend(parent, f *folder, covered bool) {
	entries, err := l.memory.List(f.dir)
	if err != nil {
		l.fail(unreadable(f.dir, err))
		return
	}
	has := func(name string) bool {
		return slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == name })
	}
	switch {
	case has("firstBackupBeforeAutostub") || has("latestBackup"):
		return
	case has("go.mod") && (f.module == nil || l.locator.SharesWorkspace(f.module, f.dir)):
		if f.module, err = l.locator.Module(f.dir); err != nil {
			l.fail(err)
			return
		}
		covered = true
	case has("go.mod"):
		l.passedOver = append(l.passedOver, f.dir)
		covered = false
	case covered:
		f.parent = parent
		parent.children = append(parent.children, f)
	}
	if filepath.Base(f.dir) == "vendor" && covered {
		l.add(f, entries) // a package may have that name, but what lies below it is vendored
		return
	}
	l.enter(f, entries, covered)
}

func (l *loader) add(f *folder, entries []fs.DirEntry) {
	f.entries = entries
	f.hasGo = slices.ContainsFunc(entries, read.IsInput)
	f.settings = l.cfg.SettingsFor(f.dir)
	if f.module != nil {
		f.path = f.module.ImportPath(f.dir)
		f.runtime = l.runtimeFor(f.module, f.settings.Runtime)
	}
	l.walked = append(l.walked, f)
	l.folders[f.dir] = f
	l.project.Folders = append(l.project.Folders, f.dir)
}

func (l *loader) fail(err error) {
	note := model.Note{Level: model.Error, Text: err.Error()}
	errors.As(err, &note)
	l.project.Notes = append(l.project.Notes, note)
}

func unreadable(path string, err error) model.Note {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return model.Notef(model.Error, model.Place{Path: path}, "cannot be read: %v", err)
}
