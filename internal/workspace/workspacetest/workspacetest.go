// Package workspacetest holds a project in memory, for tests that read and plan without a disk or
// a process.
package workspacetest

import (
	_ "embed"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/tools/txtar"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
)

// standardLibrary stands in for the few standard packages that tests name.
//
//go:embed std.txtar
var standardLibrary string

// Files is a model.Memory for Config.Memory. Its methods that change it must not run while a
// workspace reads it.
type Files struct {
	workspace.Files
	root    string
	texts   map[string]string // by absolute path
	machine *machine
}

// New returns the files of a txtar archive, as if they were in the folder root, which must be
// absolute. A name that starts with $GOROOT/ or $GOMODCACHE/ is in those folders instead.
func New(root, archive string) *Files {
	// Runs share what they read of a toolchain, so each project gets one in a folder of its own.
	home := filepath.Join(filepath.VolumeName(root)+string(filepath.Separator), fmt.Sprint("toolchain", toolchainCount.Add(1)))
	f := &Files{root: root, texts: map[string]string{}, machine: &machine{workspace.Toolchain{
		GOROOT:     filepath.Join(home, "go"),
		GOMODCACHE: filepath.Join(home, "mod"),
		GOVERSION:  runtime.Version(),
	}}}
	for _, text := range []string{standardLibrary, archive} {
		for _, file := range txtar.Parse([]byte(text)).Files {
			f.texts[f.Path(file.Name)] = string(file.Data)
		}
	}
	f.rebuild()
	return f
}

var toolchainCount atomic.Int64

// Path returns the absolute path for a name as an archive spells it.
func (f *Files) Path(name string) string {
	if rest, ok := strings.CutPrefix(name, "$GOROOT/"); ok {
		return filepath.Join(f.machine.toolchain.GOROOT, rest)
	}
	if rest, ok := strings.CutPrefix(name, "$GOMODCACHE/"); ok {
		return filepath.Join(f.machine.toolchain.GOMODCACHE, rest)
	}
	return filepath.Join(f.root, name)
}

// SetGoFlags sets what "go env GOFLAGS" would print.
func (f *Files) SetGoFlags(flags string) { f.machine.toolchain.GOFLAGS = flags }

// Text returns a file's text, or "" if there is no such file.
func (f *Files) Text(name string) string { return f.texts[f.Path(name)] }

// Write adds or replaces a file.
func (f *Files) Write(name, text string) {
	f.texts[f.Path(name)] = text
	f.rebuild()
}

// Remove deletes a file.
func (f *Files) Remove(name string) {
	delete(f.texts, f.Path(name))
	f.rebuild()
}

// Apply makes the changes of a plan.
func (f *Files) Apply(changes []model.Change) {
	for _, change := range changes {
		if change.New == nil {
			delete(f.texts, change.Path)
		} else {
			f.texts[change.Path] = string(change.New)
		}
	}
	f.rebuild()
}

// Archive returns the files in the root folder and below it, sorted by name.
func (f *Files) Archive() *txtar.Archive {
	archive := &txtar.Archive{}
	for _, path := range slices.Sorted(maps.Keys(f.texts)) {
		if name, ok := strings.CutPrefix(path, f.root+string(filepath.Separator)); ok {
			archive.Files = append(archive.Files, txtar.File{Name: filepath.ToSlash(name), Data: []byte(f.texts[path])})
		}
	}
	return archive
}

// rebuild lays all the files, as pending changes, over a machine that has none.
func (f *Files) rebuild() {
	var changes []model.Change
	for path, text := range f.texts {
		changes = append(changes, model.Change{Path: path, New: []byte(text)})
	}
	f.Files = workspace.WithChanges(f.machine, changes)
}

// machine has no files, and a go command that is never run.
type machine struct{ toolchain workspace.Toolchain }

func (*machine) List(string) ([]fs.DirEntry, error)     { return nil, fs.ErrNotExist }
func (*machine) Read(string) (string, error)            { return "", fs.ErrNotExist }
func (*machine) Mode(string) (fs.FileMode, error)       { return 0, fs.ErrNotExist }
func (*machine) Recall(_, _ string) *model.Summary      { return nil }
func (*machine) Resolve(path string) string             { return path }
func (m *machine) Toolchain(string) workspace.Toolchain { return m.toolchain }
