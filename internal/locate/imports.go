package locate

import (
	"go/version"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/autostub/autostub/internal/workspace/importpath"
)

// Near gives the folder of a package where that takes no go command, or else "". The module
// is nil for code outside any.
func (l *Locator) Near(m *Module, importPath string) string {
	if module.CheckImportPath(importPath) != nil {
		return ""
	}
	var candidates []string
	if m != nil {
		candidates = m.localFolders(importPath)
	}
	if importpath.LooksStandard(importPath) {
		candidates = append(candidates, filepath.Join(l.standardRoot(), importPath))
	}
	if i := slices.IndexFunc(candidates, isFolder); i >= 0 {
		return candidates[i]
	}
	// From Go 1.17, a go.mod lists the version in use of every module that the build needs.
	if m != nil && m.workspace == nil && m.vendor == "" && version.Compare(m.GoVersion, "go1.17") >= 0 {
		return l.inRequired(m, importPath)
	}
	return ""
}

// localFolders gives the places in the main modules and the vendor folder, the likeliest first.
func (m *Module) localFolders(importPath string) (dirs []string) {
	mains := []*Module{m}
	if m.workspace != nil {
		mains = m.workspace.members
	}
	for _, main := range mains {
		// A folder below another go.mod belongs to that module, whatever its path suggests.
		if dir := main.Folder(importPath); dir != "" && Above(dir, "go.mod") == main.Dir {
			dirs = append(dirs, dir)
		}
	}
	if m.vendor != "" {
		dirs = append(dirs, filepath.Join(m.vendor, importPath))
	}
	return dirs
}

func (l *Locator) inRequired(m *Module, importPath string) (best string) {
	longest := 0
	for _, require := range m.file.Require {
		if len(require.Mod.Path) <= longest || folderIn(".", require.Mod.Path, importPath) == "" {
			continue
		}
		root := l.rootOf(m, require.Mod)
		if dir := folderIn(root, require.Mod.Path, importPath); root != "" && isFolder(dir) {
			best, longest = dir, len(require.Mod.Path)
		}
	}
	return best
}

func (l *Locator) rootOf(m *Module, required module.Version) string {
	use := required
	for _, replace := range m.file.Replace {
		exact := replace.Old == required
		if exact || replace.Old.Path == required.Path && replace.Old.Version == "" {
			use = replace.New
		}
		if exact {
			break
		}
	}
	if use.Version == "" {
		return absolute(m.Dir, use.Path)
	}
	name, nameErr := module.EscapePath(use.Path)
	release, releaseErr := module.EscapeVersion(use.Version)
	if nameErr != nil || releaseErr != nil {
		return ""
	}
	return filepath.Join(l.toolchain().GOMODCACHE, name+"@"+release)
}

type listing struct{ module, importPath string }

// Find gives the folder of a package, or "" if it is not on this machine. If it has to ask the go
// command, it asks about the others too, since they are likely to be wanted next.
func (l *Locator) Find(m *Module, importPath string, others func() []string) string {
	if dir := l.Near(m, importPath); dir != "" || m == nil || module.CheckImportPath(importPath) != nil {
		return dir
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if dir, asked := l.listed[listing{m.Dir, importPath}]; asked {
		return dir
	}
	var paths []string
	for _, other := range append(others(), importPath) {
		key := listing{m.Dir, other}
		if _, asked := l.listed[key]; !asked && module.CheckImportPath(other) == nil && (other == importPath || l.Near(m, other) == "") {
			l.listed[key] = ""
			paths = append(paths, other)
		}
	}
	for found, dir := range listFolders(m, paths) {
		l.listed[listing{m.Dir, found}] = dir
	}
	return l.listed[listing{m.Dir, importPath}]
}

// Standard reports whether a folder is part of the standard library.
func (l *Locator) Standard(dir string) bool { return Within(l.standardRoot(), dir) }

// StandardVendor gives the folder of a package that the standard library vendors, or "".
func (l *Locator) StandardVendor(importPath string) string {
	if dir := filepath.Join(l.standardRoot(), "vendor", importPath); isFolder(dir) {
		return dir
	}
	return ""
}

// Immutable reports whether a folder changes only with the Go release or a go.mod.
func (l *Locator) Immutable(dir string) bool {
	return l.Standard(dir) || Within(l.toolchain().GOMODCACHE, dir)
}

// Within reports whether a clean path is root or lies below it.
func Within(root, name string) bool {
	rest, ok := strings.CutPrefix(name, strings.TrimSuffix(root, string(filepath.Separator)))
	return ok && root != "" && (rest == "" || os.IsPathSeparator(rest[0]))
}

func isFolder(dir string) bool {
	info, err := os.Stat(dir)
	return err == nil && info.IsDir()
}
