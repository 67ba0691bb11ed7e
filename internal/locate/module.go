// Package locate finds modules, workspaces and the folders of imported packages. It never
// downloads anything and never changes a go.mod.
package locate

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/version"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/mod/modfile"

	"github.com/autostub/autostub/internal/model"
)

// Module is a main module: one that is being synced, or that shares a workspace with one.
type Module struct {
	Dir, Path string
	GoVersion string // such as go1.22
	// Digest changes with every file that decides what the module's imports mean.
	Digest string

	file      *modfile.File
	workspace *workspace
	vendor    string // the vendor folder in force, or empty
}

type workspace struct {
	dir     string
	members []*Module
	digest  string
}

// Locator answers for one run. It is safe for concurrent use.
type Locator struct {
	toolchain func() toolchain

	mu         sync.Mutex
	workspaces map[string]*workspace
	listed     map[listing]string
}

// New starts to ask the go command about itself, as it runs in dir.
func New(dir string) *Locator {
	l := &Locator{
		toolchain:  sync.OnceValue(func() toolchain { return findToolchain(dir) }),
		workspaces: map[string]*workspace{},
		listed:     map[listing]string{},
	}
	go l.toolchain()
	return l
}

// Above gives the nearest folder, from dir upwards, that has a file of this name.
func Above(dir, name string) string {
	for {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && !info.IsDir() {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return ""
		}
		dir = parent
	}
}

// Module reads the module whose go.mod is in dir.
func (l *Locator) Module(dir string) (*Module, error) {
	m, err := readModule(dir)
	if err != nil {
		return nil, err
	}
	work, err := l.workspaceAbove(dir)
	if err != nil {
		return nil, err
	}
	top := dir
	if work.has(dir) {
		m.workspace, top = work, work.dir
		m.Digest += work.digest
	}
	if list, err := os.ReadFile(filepath.Join(top, "vendor", "modules.txt")); err == nil {
		m.vendor = filepath.Join(top, "vendor")
		m.Digest += digest(list)
	}
	return m, nil
}

func readModule(dir string) (*Module, error) {
	name := filepath.Join(dir, "go.mod")
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	file, err := modfile.Parse(name, data, nil)
	if err != nil {
		// A newer Go may have directives that we do not know.
		if file, err = modfile.ParseLax(name, data, nil); err != nil {
			return nil, placed(name, err)
		}
	}
	if file.Module == nil {
		return nil, model.Notef(model.Error, model.Place{Path: name, Line: 1}, "the module line is missing")
	}
	m := &Module{Dir: dir, Path: file.Module.Mod.Path, GoVersion: "go1.16", Digest: dir + digest(data), file: file}
	if file.Go != nil {
		m.GoVersion = version.Lang("go" + file.Go.Version)
	}
	return m, nil
}

func (l *Locator) workspaceAbove(dir string) (*workspace, error) {
	name := os.Getenv("GOWORK")
	if name == "" || name == "auto" {
		if dir = Above(dir, "go.work"); dir == "" {
			return nil, nil
		}
		name = filepath.Join(dir, "go.work")
	}
	if name == "off" {
		return nil, nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if work := l.workspaces[name]; work != nil {
		return work, nil
	}
	work, err := readWorkspace(name)
	l.workspaces[name] = work
	return work, err
}

func readWorkspace(name string) (*workspace, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	file, err := modfile.ParseWork(name, data, nil)
	if err != nil {
		return nil, placed(name, err)
	}
	work := &workspace{dir: filepath.Dir(name)}
	for _, use := range file.Use {
		// A member that cannot be read is reported if the walk comes to it.
		if member, err := readModule(absolute(work.dir, use.Path)); err == nil {
			work.members = append(work.members, member)
			data = append(data, member.Digest...)
		}
	}
	work.digest = digest(data)
	return work, nil
}

func (w *workspace) has(dir string) bool {
	return w != nil && slices.ContainsFunc(w.members, func(m *Module) bool { return m.Dir == dir })
}

// SharesWorkspace reports whether the module in dir is in the workspace that applies to m.
func (l *Locator) SharesWorkspace(m *Module, dir string) bool {
	work, _ := l.workspaceAbove(m.Dir)
	return work.has(dir)
}

// WorkspaceReaches reports whether a module of the workspace that applies to m is in or below dir.
func (l *Locator) WorkspaceReaches(m *Module, dir string) bool {
	work, _ := l.workspaceAbove(m.Dir)
	return work != nil && slices.ContainsFunc(work.members, func(member *Module) bool { return Within(dir, member.Dir) })
}

// ImportPath gives the import path of a folder of the module.
func (m *Module) ImportPath(dir string) string {
	return path.Join(m.Path, filepath.ToSlash(strings.TrimPrefix(dir, m.Dir)))
}

// Folder gives the place that an import path would have in the module, or "" if it has none.
func (m *Module) Folder(importPath string) string {
	return folderIn(m.Dir, m.Path, importPath)
}

// Provides reports whether an import path lies in the module, in its workspace, or in a module that it requires.
func (m *Module) Provides(importPath string) bool {
	inMain := func(main *Module) bool { return main.Folder(importPath) != "" }
	return inMain(m) || m.workspace != nil && slices.ContainsFunc(m.workspace.members, inMain) ||
		slices.ContainsFunc(m.file.Require, func(r *modfile.Require) bool { return folderIn(".", r.Mod.Path, importPath) != "" })
}

// Ignores reports whether an ignore line of go.mod names the folder.
func (m *Module) Ignores(dir string) bool {
	rel := filepath.ToSlash(strings.TrimPrefix(dir, m.Dir))
	return slices.ContainsFunc(m.file.Ignore, func(ignore *modfile.Ignore) bool {
		pattern := "/" + path.Clean(ignore.Path)
		return rel == pattern || !strings.HasPrefix(ignore.Path, "./") && strings.HasSuffix(rel, pattern)
	})
}

func folderIn(dir, modulePath, importPath string) string {
	rest, ok := strings.CutPrefix(importPath, modulePath)
	if !ok || rest != "" && rest[0] != '/' {
		return ""
	}
	return filepath.Join(dir, rest)
}

func absolute(base, name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(base, name)
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

func placed(name string, err error) error {
	var list modfile.ErrorList
	if !errors.As(err, &list) || len(list) == 0 {
		return model.Notef(model.Error, model.Place{Path: name}, "%v", err)
	}
	return model.Notef(model.Error, model.Place{Path: name, Line: list[0].Pos.Line, Column: list[0].Pos.LineRune}, "%v", list[0].Err)
}
