package workspace

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/version"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/autostub/autostub/internal/model"
)

// Module is a main module: one that is being synced, or that shares a go.work with one.
type Module struct {
	Dir, Path string
	GoVersion string // such as go1.22
	// Digest changes with every file that decides what the module's imports mean.
	Digest string

	file     *modfile.File
	fileName string    // go.mod, or what -modfile puts in its place
	work     *workFile // nil unless a go.work that applies uses the module
	vendor   string    // the vendor folder in force, or empty
}

// ModuleOf returns the module around a folder, or nil outside any.
func (w *Workspace) ModuleOf(dir string) (*Module, error) {
	top := w.moduleDir(dir)
	if top == "" {
		return nil, nil
	}
	return w.moduleAt(top)
}

// Owns reports whether a folder, which need not exist, is in m and not in a module nested in it.
func (w *Workspace) Owns(m *Module, dir string) bool { return w.moduleDir(dir) == m.Dir }

// FolderAmong returns the place that an import path has in one of the modules, or "". The longest
// module path wins: example.com/app/client has example.com/app/client/stub, wherever its folder is.
func (w *Workspace) FolderAmong(modules []*Module, importPath string) string {
	best, longest := "", 0
	for _, m := range modules {
		dir := m.Folder(importPath)
		if dir != "" && len(m.Path) > longest && w.Owns(m, dir) {
			best, longest = dir, len(m.Path)
		}
	}
	return best
}

func (w *Workspace) moduleDir(dir string) string { return w.above(dir, "go.mod") }

// moduleAt returns the module whose go.mod is in dir.
func (w *Workspace) moduleAt(dir string) (*Module, error) {
	found := w.modules.Get(dir, func() result[*Module] {
		m, err := w.loadModule(dir)
		return result[*Module]{m, err}
	})
	return found.value, found.err
}

func (w *Workspace) loadModule(dir string) (*Module, error) {
	work, err := w.workFileAbove(dir)
	if err != nil {
		return nil, err
	}
	inWorkspace := work != nil && work.uses(w.files.Resolve(dir))
	fileName := filepath.Join(dir, "go.mod")
	// -modfile is for the module that the go command runs in, and a workspace refuses it.
	if other := w.Toolchain().flag("modfile"); other != "" && !inWorkspace && dir == w.moduleDir(w.dir) {
		fileName = Absolute(dir, other)
	}
	m, err := w.readModule(dir, fileName)
	if err != nil {
		return nil, err
	}
	if inWorkspace {
		m.work = work
		m.Digest += work.digest
	}
	w.chooseVendor(m)
	return m, nil
}

// readModule reads a go.mod by itself, without regard to workspaces and vendor folders.
func (w *Workspace) readModule(dir, fileName string) (*Module, error) {
	text, err := w.Read(fileName)
	if err != nil {
		return nil, Unreadable(fileName, err)
	}
	file, err := modfile.Parse(fileName, []byte(text), nil)
	if err != nil {
		// A newer Go may have directives that we do not know.
		file, err = modfile.ParseLax(fileName, []byte(text), nil)
	}
	if err != nil {
		return nil, syntaxError(fileName, err)
	}
	if file.Module == nil {
		return nil, model.NewNote(model.Error, "bad-module-file", model.Place{Path: fileName, Line: 1}, "the module line is missing")
	}
	m := &Module{Dir: dir, Path: file.Module.Mod.Path, GoVersion: "go1.16", Digest: dir + digest(text), file: file, fileName: fileName}
	if file.Go != nil {
		m.GoVersion = version.Lang("go" + file.Go.Version)
	}
	return m, nil
}

// chooseVendor follows the go command. A -mod flag decides. Without one, a vendor folder counts if
// the go line is 1.14 or later, and it was made for the mode in force: "go work vendor" for a
// workspace, and "go mod vendor" for a single module.
func (w *Workspace) chooseVendor(m *Module) {
	top, goLine := m.Dir, m.file.Go
	if m.work != nil {
		top, goLine = m.work.dir, m.work.goLine
	}
	vendor := filepath.Join(top, "vendor")
	if !isFolder(w.files, vendor) {
		return
	}
	list, _ := w.Read(filepath.Join(vendor, "modules.txt"))
	isRecent := goLine != nil && version.Compare("go"+goLine.Version, "go1.14") >= 0
	fitsMode := strings.HasPrefix(list, "## workspace") == (m.work != nil)
	inForce := isRecent && fitsMode
	if mode := w.Toolchain().flag("mod"); mode != "" {
		inForce = mode == "vendor"
	}
	if inForce {
		m.vendor = vendor
		m.Digest += digest(list)
	}
}

// ImportPath returns the import path of a folder of the module.
func (m *Module) ImportPath(dir string) string {
	return path.Join(m.Path, filepath.ToSlash(strings.TrimPrefix(dir, m.Dir)))
}

// Contains reports whether an import path is the module's path, or continues it.
func (m *Module) Contains(importPath string) bool { return isBelow(m.Path, importPath) }

// Folder returns the place that an import path would have in the module, or "" if it has none.
func (m *Module) Folder(importPath string) string {
	if !m.Contains(importPath) {
		return ""
	}
	return filepath.Join(m.Dir, strings.TrimPrefix(importPath, m.Path))
}

// mainModules returns the modules whose packages m uses in place, the longest path first.
func (m *Module) mainModules() []*Module {
	if m.work != nil {
		return m.work.members
	}
	return []*Module{m}
}

func (m *Module) isMain(importPath string) bool {
	return slices.ContainsFunc(m.mainModules(), func(main *Module) bool { return main.Contains(importPath) })
}

// Provides reports whether an import path lies in the module, in its workspace, or in a module that it requires.
func (m *Module) Provides(importPath string) bool {
	return m.isMain(importPath) || len(m.requirementsFor(importPath)) > 0
}

// requirementsFor returns the required modules that an import path may lie in, the longest path first.
func (m *Module) requirementsFor(importPath string) []*modfile.Require {
	var found []*modfile.Require
	for _, require := range m.file.Require {
		if isBelow(require.Mod.Path, importPath) {
			found = append(found, require)
		}
	}
	slices.SortStableFunc(found, func(a, b *modfile.Require) int { return len(b.Mod.Path) - len(a.Mod.Path) })
	return found
}

// Untidy reports whether importing a package from outside the standard library leaves the go.mod
// untidy, because that lists the package's module as indirect, or not at all. The place is that
// of the requirement.
func (m *Module) Untidy(importPath string) (at model.Place, untidy bool) {
	required := m.requirementsFor(importPath)
	if len(required) == 0 {
		return model.Place{Path: m.fileName}, !m.isMain(importPath)
	}
	start := required[0].Syntax.Start
	isOwn := m.Contains(importPath) && len(m.Path) > len(required[0].Mod.Path)
	return model.Place{Path: m.fileName, Line: start.Line, Column: start.LineRune}, required[0].Indirect && !isOwn
}

// ignores reports whether an ignore line of go.mod names the folder. "./docs" names one folder,
// and "docs" every folder of that name.
func (m *Module) ignores(dir string) bool {
	rel := filepath.ToSlash(strings.TrimPrefix(dir, m.Dir))
	return slices.ContainsFunc(m.file.Ignore, func(ignore *modfile.Ignore) bool {
		pattern := path.Clean("/" + ignore.Path)
		if strings.HasPrefix(ignore.Path, "./") {
			return rel == pattern
		}
		return strings.HasSuffix(rel, pattern)
	})
}

// isBelow reports whether an import path is a module's path, or continues it.
func isBelow(modulePath, importPath string) bool {
	rest, ok := strings.CutPrefix(importPath, modulePath)
	return ok && (rest == "" || rest[0] == '/')
}

func digest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// syntaxError turns the first error in a go.mod or go.work into a note.
func syntaxError(fileName string, err error) error {
	at := model.Place{Path: fileName}
	if list, ok := errors.AsType[modfile.ErrorList](err); ok && len(list) > 0 {
		at.Line, at.Column = list[0].Pos.Line, list[0].Pos.LineRune
		err = list[0].Err
	}
	return model.NewNote(model.Error, "bad-module-file", at, "%v", err)
}
