package parse

import (
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
)

// runtimeSetting is a value of the key "runtime", in one module.
type runtimeSetting struct {
	module *workspace.Module
	value  string
}

// runtimePlace is where a setting puts the runtime.
type runtimePlace struct {
	importPath string
	dir        string // empty if the setting is an import path, which any module may provide
}

// runtimeFor returns the import path of the runtime that a setting names.
func (l *loader) runtimeFor(module *workspace.Module, value string) string {
	setting := runtimeSetting{module, value}
	place, known := l.runtimes[setting]
	if known || value == "" {
		return place.importPath
	}
	place.importPath, place.dir = l.ws.Runtime(module, value)
	if !module.Provides(place.importPath) {
		l.addNote(model.NewNote(model.Warning, "runtime-not-provided", model.Place{Path: filepath.Join(module.Dir, "go.mod")},
			"no required module provides the runtime, so the stubs will not compile: run \"go get %s\"", place.importPath))
	}
	l.runtimes[setting] = place
	return place.importPath
}

// readNamedRuntimes returns the runtimes that the settings name, by folder.
func (l *loader) readNamedRuntimes() map[string]*model.Runtime {
	byDir := map[string]*model.Runtime{}
	for _, place := range l.runtimes {
		if place.dir == "" {
			place.dir = l.ws.FolderAmong(l.modules, place.importPath)
		}
		if place.dir == "" || byDir[place.dir] != nil || l.ws.IsOccupied(place.dir) {
			continue
		}
		byDir[place.dir] = l.readRuntime(place)
	}
	return byDir
}

// findRuntimes lists the runtimes that the settings name, and the copies that none names any more.
func (l *loader) findRuntimes() {
	byDir := maps.Clone(l.namedRuntimes)
	for _, runtime := range byDir {
		runtime.Shared = l.demand != nil && l.demand.UsedOutside(runtime.Path)
		cached := model.Private(runtime)
		cached.InStep = l.ws.Recall(cached.Summary.Dir, cached.Summary.Context) != nil
	}
	for _, place := range l.formerRuntimes() {
		isPartOf := func(known string) bool { return workspace.Within(known, place.dir) }
		if place.dir == "" || slices.ContainsFunc(slices.Collect(maps.Keys(byDir)), isPartOf) {
			continue
		}
		if runtime := l.readRuntime(place); runtime.Revision > 0 {
			runtime.Former = true
			runtime.Shared = l.hasUnwalkedUser(l.cfg.Root, runtime)
			byDir[place.dir] = runtime
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(byDir)) {
		l.project.Runtimes = append(l.project.Runtimes, byDir[dir])
	}
}

// formerRuntimes returns the places that may be a runtime's, outer folders first. The imports of
// stub files tell of one that the walk does not reach.
func (l *loader) formerRuntimes() []runtimePlace {
	var places []runtimePlace
	for _, f := range l.walked {
		if f.isRuntime && f.module != nil {
			places = append(places, runtimePlace{f.path, f.dir})
		}
	}
	for _, pkg := range l.project.Packages {
		for _, f := range pkg.StubFiles {
			for _, imp := range f.Imports {
				if strings.TrimRight(imp.Name, "_") == "stub" && imp.Path != pkg.Runtime {
					places = append(places, runtimePlace{imp.Path, l.ws.FolderAmong(l.modules, imp.Path)})
				}
			}
		}
	}
	slices.SortFunc(places, func(a, b runtimePlace) int { return strings.Compare(a.dir, b.dir) })
	return slices.Compact(places)
}

// hasUnwalkedUser reports whether a stub file in or below dir, which the run does not cover, imports a runtime.
func (l *loader) hasUnwalkedUser(dir string, runtime *model.Runtime) bool {
	isWalked := l.folders[dir] != nil && l.folders[dir].settings != nil
	entries, _ := l.ws.List(dir)
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		name := entry.Name()
		if entry.IsDir() {
			// A run with -i may have synced a folder that starts with an underscore.
			isSearched := name[0] == '_' || !workspace.SkipsFolder(name)
			return isSearched && l.hasUnwalkedUser(filepath.Join(dir, name), runtime)
		}
		if isWalked || !workspace.IsInput(entry) {
			return false
		}
		text, _ := l.ws.Read(filepath.Join(dir, name))
		return stubfile.ReadHead(text).Header != nil && strings.Contains(text, strconv.Quote(runtime.Path))
	})
}

func (l *loader) readRuntime(place runtimePlace) *model.Runtime {
	runtime := &model.Runtime{Dir: place.dir, Path: place.importPath, Files: map[string]string{}, Others: map[string]bool{}}
	dirs := l.readRuntimeFolder(runtime, ".")
	// The folder is also a package, which has a summary of its own under the plain name.
	model.Private(runtime).Summary = &model.Summary{Dir: place.dir + " (runtime)", Inputs: dirs, Context: fmt.Sprint(place.importPath, dirs)}
	return runtime
}

// readRuntimeFolder adds the Go files in and below a folder, which is given by its slash path in the runtime.
// It returns the folders that it listed.
func (l *loader) readRuntimeFolder(runtime *model.Runtime, rel string) []string {
	dir := filepath.Join(runtime.Dir, rel)
	dirs := []string{dir}
	entries, _ := l.ws.List(dir)
	for _, entry := range entries {
		name := path.Join(rel, entry.Name())
		if entry.IsDir() {
			dirs = append(dirs, l.readRuntimeFolder(runtime, name)...)
		}
		if !workspace.IsInput(entry) {
			continue
		}
		text, _ := l.ws.Read(filepath.Join(runtime.Dir, name))
		if revision := stubfile.ReadHead(text).Runtime; revision > 0 {
			runtime.Files[name] = text
			runtime.Revision = max(runtime.Revision, revision)
		} else {
			runtime.Others[name] = true
		}
	}
	return dirs
}
