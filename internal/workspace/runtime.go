package workspace

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/workspace/importpath"
)

// Runtime returns the import path of the runtime that a value of the key "runtime" names in a
// module. It also returns the folder, unless the value is an import path, which any module may
// provide. A folder that holds somebody's source gives way to one nearby.
func (w *Workspace) Runtime(m *Module, setting string) (importPath, dir string) {
	if !importpath.LooksStandard(setting) || strings.HasPrefix(setting, m.Path+"/") {
		return setting, ""
	}
	dir = filepath.Join(m.Dir, setting)
	otherName := "autostub"
	if dir != m.Dir && !w.Owns(m, filepath.Dir(dir)) {
		// The folder above, such as internal, is another module. At the top, "autostub" has the backups.
		dir, otherName = filepath.Join(m.Dir, "stubruntime"), "stubruntime_"
	}
	for w.IsOccupied(dir) || Within(m.Dir, dir) && !w.Owns(m, dir) {
		dir = filepath.Join(filepath.Dir(dir), otherName)
		otherName += "_"
	}
	return m.ImportPath(dir), dir
}

// IsOccupied reports whether somebody's source is where the files of a runtime in dir would go. A
// runtime that is there already stays, whatever has been put beside it.
func (w *Workspace) IsOccupied(dir string) bool {
	return w.occupied.Get(dir, func() bool { return w.holdsOthersSource(dir) })
}

func (w *Workspace) holdsOthersSource(dir string) bool {
	for _, part := range []string{dir, filepath.Join(dir, "is")} {
		if paths := w.GoFiles(part); len(paths) > 0 {
			return !slices.ContainsFunc(paths, w.isRuntimeFile)
		}
	}
	return false
}

func (w *Workspace) isRuntimeFile(path string) bool {
	text, _ := w.Read(path)
	return ReadHead(path, text).Kind == RuntimeFile
}
