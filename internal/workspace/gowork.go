package workspace

import (
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"
)

// workFile is a go.work.
type workFile struct {
	dir     string
	goLine  *modfile.Go
	spelled []string  // the folders of its use lines
	used    []string  // the same without symbolic links
	members []*Module // those that can be read, the longest path first
	digest  string
}

func (f *workFile) uses(dir string) bool { return slices.Contains(f.used, dir) }

// MainModuleDirs returns the folders of the modules that the go command builds in place, as it
// spells them: those of the go.work, or else the one around it.
func (w *Workspace) MainModuleDirs() []string {
	if work, _ := w.workFileAbove(w.dir); work != nil {
		return work.spelled
	}
	if dir := w.moduleDir(w.dir); dir != "" {
		return []string{dir}
	}
	return nil
}

// workFileAbove returns the go.work that the go command would take in dir, or nil.
func (w *Workspace) workFileAbove(dir string) (*workFile, error) {
	name := w.Toolchain().WorkSetting
	switch name {
	case "off":
		return nil, nil
	case "", "auto":
		top := w.above(dir, "go.work")
		if top == "" {
			return nil, nil
		}
		name = filepath.Join(top, "go.work")
	}
	found := w.workFiles.Get(name, func() result[*workFile] {
		work, err := w.readWorkFile(Absolute(w.dir, name))
		return result[*workFile]{work, err}
	})
	return found.value, found.err
}

func (w *Workspace) readWorkFile(name string) (*workFile, error) {
	text, err := w.Read(name)
	if err != nil {
		return nil, Unreadable(name, err)
	}
	file, err := modfile.ParseWork(name, []byte(text), nil)
	if err != nil {
		return nil, syntaxError(name, err)
	}
	work := &workFile{dir: filepath.Dir(name), goLine: file.Go}
	for _, use := range file.Use {
		spelled := Absolute(work.dir, use.Path)
		dir := w.files.Resolve(spelled)
		work.spelled = append(work.spelled, spelled)
		work.used = append(work.used, dir)
		// A member that cannot be read is reported if a walk comes to it.
		if member, err := w.readModule(dir, filepath.Join(dir, "go.mod")); err == nil {
			work.members = append(work.members, member)
			text += member.Digest
		}
	}
	slices.SortStableFunc(work.members, func(a, b *Module) int { return len(b.Path) - len(a.Path) })
	work.digest = digest(text)
	return work, nil
}
