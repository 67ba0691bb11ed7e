package parse

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/read"
)

type runtimeSetting struct {
	module *locate.Module
	value  string
}

func (s runtimeSetting) isImportPath() bool {
	return !locate.LooksStandard(s.value) || strings.HasPrefix(s.value, s.module.Path+"/")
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
	for _, f := range l.walked {
		known := slices.ContainsFunc(l.project.Runtimes, func(r *model.Runtime) bool { return locate.Within(r.Dir, f.dir) })
		if !f.isRuntime || known || f.module == nil {
			continue
		}
		runtime := byDir[f.dir]
		if runtime == nil {
			runtime = l.readRuntime(f.dir, f.path)
			// Packages that the run does not cover may still use it.
			runtime.Stale = locate.Within(l.cfg.Dir, f.module.Dir)
		}
		delete(byDir, f.dir)
		l.project.Runtimes = append(l.project.Runtimes, runtime)
	}
	for _, runtime := range byDir {
		l.project.Runtimes = append(l.project.Runtimes, runtime)
	}
	slices.SortFunc(l.project.Runtimes, func(a, b *model.Runtime) int { return strings.Compare(a.Dir, b.Dir) })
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
