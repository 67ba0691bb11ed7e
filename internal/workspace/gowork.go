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
	used    []string  // the folders of its use lines, without symbolic links
	members []*Module // those that can be read, the longest path first
	digest  string
}

func (f *workFile) uses(dir string) bool { return slices.Contains(f.used, dir) }

// workFileAbove returns the go.work that the go command would take in dir, or nil.
func (w *Workspace) workFileAbove(dir string) (*workFile, error) {
	name := w.toolchain().WorkSetting
	switch name {
	case "off":
		return nil, nil
	case "", "auto":
		top := above(w.files, dir, "go.work")
		if top == "" {
			return nil, nil
		}
		name = filepath.Join(top, "go.work")
	}
	found := w.workFiles.Get(name, func() result[*workFile] {
		work, err := w.readWorkFile(absolute(w.dir, name))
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
		dir := w.files.Resolve(absolute(work.dir, use.Path))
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
