package parse

import (
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/read"
	"github.com/autostub/autostub/internal/workspace/importpath"
)

type runtimeSetting struct {
	module *locate.Module
	value  string
}

func (s runtimeSetting) isImportPath() bool {
	return !importpath.LooksStandard(s.value) || strings.HasPrefix(s.value, s.module.Path+"/")
}

// runtimeFor gives the import path of the runtime that a setting names. A folder that holds
// somebody's source gives way to one beside it.
func (l *loader) runtimeFor(module *locate.Module, value string) string {
	setting := runtimeSetting{module, value}
	importPath, known := l.runtimes[setting]
	if known || value == "" {
		return importPath
	}
	if importPath = value; !setting.isImportPath() {
		importPath = path.Join(module.Path, value)
		for name := "autostub"; l.isOccupied(module.Folder(importPath)); name += "_" {
			importPath = path.Join(path.Dir(importPath), name)
		}
	}
	if !module.Provides(importPath) {
		l.project.Notes = append(l.project.Notes, model.Notef(model.Warning, model.Place{Path: filepath.Join(module.Dir, "go.mod")},
			"no required module provides the runtime, so the stubs will not compile: run \"go get %s\"", importPath))
	}
	l.runtimes[setting] = importPath
	return importPath
}

// isOccupied reports whether somebody's source is where the runtime's files would go. A
// runtime that is there already stays, whatever has been put beside it.
func (l *loader) isOccupied(dir string) bool {
	ours, theirs := l.owners(dir)
	if ours || theirs {
		return !ours
	}
	ours, theirs = l.owners(filepath.Join(dir, "is"))
	return theirs && !ours
}

func (l *loader) owners(dir string) (ours, theirs bool) {
	entries, _ := l.memory.List(dir)
	for _, entry := range entries {
		if !read.IsInput(entry) {
			continue
		}
		text, _ := l.memory.Read(filepath.Join(dir, entry.Name()))
		if readHead(text).runtime > 0 {
			return true, theirs
		}
		theirs = true
	}
	return false, theirs
}

// findRuntimes lists the runtimes that the settings name, and the copies that none names any more.
func (l *loader) findRuntimes() {
	byDir := map[string]*model.Runtime{}
	for _, importPath := range l.runtimes {
		if dir := l.runtimeFolder(importPath); dir != "" && byDir[dir] == nil && !l.isOccupied(dir) {
			byDir[dir] = l.readRuntime(dir, importPath)
		}
	}
	for _, importPath := range l.formerRuntimes() {
		dir := l.runtimeFolder(importPath)
		if dir == "" || slices.ContainsFunc(slices.Collect(maps.Keys(byDir)), func(known string) bool { return locate.Within(known, dir) }) {
			continue
		}
		if runtime := l.readRuntime(dir, importPath); runtime.Revision > 0 {
			runtime.Former, runtime.Shared = true, l.usedOutside(runtime)
			byDir[dir] = runtime
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(byDir)) {
		l.project.Runtimes = append(l.project.Runtimes, byDir[dir])
	}
}

// formerRuntimes gives the import paths that may be a runtime's, outer folders first. The
// imports of stub files tell of one that the walk does not reach.
func (l *loader) formerRuntimes() (paths []string) {
	for _, f := range l.walked {
		if f.isRuntime && f.module != nil {
			paths = append(paths, f.path)
		}
	}
	for _, pkg := range l.project.Packages {
		for _, f := range pkg.StubFiles {
			for _, imp := range f.Imports {
				if strings.TrimRight(imp.Name, "_") == "stub" && imp.Path != pkg.Runtime {
					paths = append(paths, imp.Path)
				}
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// usedOutside reports whether a stub file that the run does not cover imports a runtime.
func (l *loader) usedOutside(runtime *model.Runtime) bool {
	var uses func(dir string) bool
	uses = func(dir string) bool {
		entries, _ := l.memory.List(dir)
		return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
			name := filepath.Join(dir, entry.Name())
			if entry.IsDir() {
				return entry.Name()[0] != '.' && entry.Name() != "testdata" && uses(name)
			}
			if walked := l.folders[dir]; !read.IsInput(entry) || walked != nil && walked.settings != nil {
				return false
			}
			text, _ := l.memory.Read(name)
			return readHead(text).headerLine > 0 && strings.Contains(text, strconv.Quote(runtime.Path))
		})
	}
	return uses(l.cfg.Root)
}

// runtimeFolder gives the folder of an import path if it is in one of the walked modules.
func (l *loader) runtimeFolder(importPath string) string {
	for _, f := range l.walked {
		if f.module == nil || f.parent != nil {
			continue
		}
		if dir := f.module.Folder(importPath); dir != "" && locate.Above(dir, "go.mod") == f.module.Dir {
			return dir
		}
	}
	return ""
}

func (l *loader) readRuntime(dir, importPath string) *model.Runtime {
	runtime := &model.Runtime{Dir: dir, Path: importPath, Files: map[string]string{}, Others: map[string]bool{}}
	var visit func(rel string)
	visit = func(rel string) {
		entries, _ := l.memory.List(filepath.Join(dir, rel))
		for _, entry := range entries {
			name := path.Join(rel, entry.Name())
			if entry.IsDir() {
				visit(name)
			} else if read.IsInput(entry) {
				text, _ := l.memory.Read(filepath.Join(dir, name))
				if revision := readHead(text).runtime; revision > 0 {
					runtime.Files[name] = text
					runtime.Revision = max(runtime.Revision, revision)
				} else {
					runtime.Others[name] = true
				}
			}
		}
	}
	visit(".")
	return runtime
}
