package workspace

import (
	"fmt"
	"go/version"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/autostub/autostub/internal/workspace/importpath"
)

// importKey is an import path as one module sees it.
type importKey struct {
	module *Module
	path   string
}

// Near returns the folder of a package where finding it takes no go command, or else "". The
// module is nil for code outside any, which finds only the standard library.
func (w *Workspace) Near(m *Module, importPath string) string {
	return w.nearFolders.Get(importKey{m, importPath}, func() string {
		if module.CheckImportPath(importPath) != nil {
			return ""
		}
		for _, dir := range w.candidateFolders(m, importPath) {
			if w.hasGoFiles(dir) {
				return dir
			}
		}
		return ""
	})
}

// candidateFolders returns the places where a package may be, in the order in which they count.
func (w *Workspace) candidateFolders(m *Module, importPath string) []string {
	var dirs []string
	if m != nil {
		for _, main := range m.mainModules() {
			// A folder below another go.mod belongs to that module, whatever its path suggests.
			if dir := main.Folder(importPath); dir != "" && w.Owns(main, dir) {
				dirs = append(dirs, dir)
			}
		}
	}
	if root := w.standardRoot(); root != "" && importpath.LooksStandard(importPath) {
		dirs = append(dirs, filepath.Join(root, importPath))
	}
	switch {
	case m == nil:
	case m.vendor != "":
		dirs = append(dirs, filepath.Join(m.vendor, importPath))
	case m.work == nil && version.Compare(m.GoVersion, "go1.17") >= 0:
		// From Go 1.17, a go.mod lists the version in use of every module that the build needs.
		for _, require := range m.requirementsFor(importPath) {
			if root := w.rootOf(m, require.Mod); root != "" {
				dirs = append(dirs, filepath.Join(root, strings.TrimPrefix(importPath, require.Mod.Path)))
			}
		}
	}
	return dirs
}

// hasGoFiles tells a package from a folder that only leads to others, such as "container".
func (w *Workspace) hasGoFiles(dir string) bool {
	entries, _ := w.List(dir)
	return slices.ContainsFunc(entries, IsGoFile)
}

// rootOf returns the folder of a required module, or of what replaces it.
func (w *Workspace) rootOf(m *Module, required module.Version) string {
	inUse := required
	for _, replace := range m.file.Replace {
		if replace.Old == required {
			inUse = replace.New
			break // a line for this very version outranks one for all versions
		}
		if replace.Old == (module.Version{Path: required.Path}) {
			inUse = replace.New
		}
	}
	if inUse.Version == "" {
		return Absolute(m.Dir, inUse.Path)
	}
	name, nameErr := module.EscapePath(inUse.Path)
	release, releaseErr := module.EscapeVersion(inUse.Version)
	if nameErr != nil || releaseErr != nil {
		return ""
	}
	return filepath.Join(w.Toolchain().GOMODCACHE, name+"@"+release)
}

// Find returns the folder of a package, or "" if it is not on this machine. If it has to ask the go
// command, it also asks about the paths that others returns, since each run of that is slow.
// others may be nil.
func (w *Workspace) Find(m *Module, importPath string, others func() []string) string {
	dir := w.Near(m, importPath)
	if dir != "" || m == nil || !w.Toolchain().Runs {
		return dir
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if dir, asked := w.listed[importKey{m, importPath}]; asked {
		return dir
	}
	wanted := []string{importPath}
	if others != nil {
		wanted = append(wanted, others()...)
	}
	var paths []string
	for _, path := range wanted {
		_, asked := w.listed[importKey{m, path}]
		if !asked && module.CheckImportPath(path) == nil && w.Near(m, path) == "" {
			w.listed[importKey{m, path}] = ""
			paths = append(paths, path)
		}
	}
	for path, dir := range listFolders(m, paths) {
		w.listed[importKey{m, path}] = dir
	}
	return w.listed[importKey{m, importPath}]
}

// WhyMissing says what to do about a package that Find does not find.
func (w *Workspace) WhyMissing(m *Module, importPath string) string {
	isRequired := m != nil && len(m.requirementsFor(importPath)) > 0
	switch {
	case m != nil && m.isMain(importPath) && !isRequired:
		return fmt.Sprintf("the module has no package %s", importPath)
	case w.Toolchain().Problem != "":
		return w.Toolchain().Problem
	case importpath.LooksStandard(importPath) && !isRequired:
		return fmt.Sprintf("the standard library of %s has no package %s", w.Toolchain().GOVERSION, importPath)
	case m == nil:
		return `this folder is in no module: run "go mod init"`
	case m.vendor != "" && m.work != nil:
		return fmt.Sprintf(`%s is not vendored: run "go work vendor"`, importPath)
	case m.vendor != "":
		return fmt.Sprintf(`%s is not vendored: run "go mod vendor"`, importPath)
	}
	return fmt.Sprintf(`run "go mod download", or "go get %s"`, importPath)
}

// standardRoot returns the folder of the standard library, or "" if there is no Go on this machine.
func (w *Workspace) standardRoot() string {
	if w.Toolchain().GOROOT == "" {
		return ""
	}
	return filepath.Join(w.Toolchain().GOROOT, "src")
}

// IsStandard reports whether a folder is part of the standard library.
func (w *Workspace) IsStandard(dir string) bool { return Within(w.standardRoot(), dir) }

// StandardVendor returns the folder of a package that the standard library vendors, or "".
func (w *Workspace) StandardVendor(importPath string) string {
	if dir := filepath.Join(w.standardRoot(), "vendor", importPath); w.hasGoFiles(dir) {
		return dir
	}
	return ""
}

// IsImmutable reports whether a folder changes only with the Go release or a go.mod.
func (w *Workspace) IsImmutable(dir string) bool {
	return w.IsStandard(dir) || Within(w.Toolchain().GOMODCACHE, dir)
}

// IsEditable reports whether m uses a folder in place: it is not in the standard library, the
// module cache or m's vendor folder.
func (w *Workspace) IsEditable(m *Module, dir string) bool {
	isVendored := m != nil && Within(m.vendor, dir)
	return !isVendored && !w.IsImmutable(dir)
}
