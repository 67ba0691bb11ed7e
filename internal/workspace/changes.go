package workspace

import (
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// WithChanges returns the files as they will be once the changes are written. A nil base stands
// for the disk. Of several changes to one path, the last counts.
func WithChanges(base model.Memory, changes []model.Change) Files {
	p := &pending{Files: filesOf(base), texts: map[string]*string{}, entries: map[string]map[string]fs.DirEntry{}}
	for _, change := range changes {
		p.texts[change.Path] = nil
		if change.New != nil {
			p.texts[change.Path] = new(string(change.New))
		}
	}
	for path, text := range p.texts {
		if text == nil {
			p.entriesOf(filepath.Dir(path))[filepath.Base(path)] = nil
		} else {
			p.addFile(path)
		}
	}
	return p
}

// WithRewrites is like WithChanges, for the changes that follow renames into tests. Stubs on demand
// are still asked for by the files beneath them, where each name means the stub that had it.
func WithRewrites(base model.Memory, changes []model.Change) Files {
	return rewritten{Files: WithChanges(base, changes), before: filesOf(base)}
}

type rewritten struct {
	Files
	before Files
}

// pending is changes laid over other files.
type pending struct {
	Files
	texts map[string]*string // by path; nil for a deleted file
	// entries holds, by folder and name, the changed files and the folders above them. A deleted
	// file's entry is nil.
	entries map[string]map[string]fs.DirEntry
}

func (p *pending) entriesOf(dir string) map[string]fs.DirEntry {
	if p.entries[dir] == nil {
		p.entries[dir] = map[string]fs.DirEntry{}
	}
	return p.entries[dir]
}

// addFile also adds the folders above a file, any of which may be new.
func (p *pending) addFile(path string) {
	var mode fs.FileMode
	for dir := filepath.Dir(path); dir != path; path, dir = dir, filepath.Dir(dir) {
		name := filepath.Base(path)
		p.entriesOf(dir)[name] = pendingEntry{name, mode}
		mode = fs.ModeDir
	}
}

func (p *pending) List(dir string) ([]fs.DirEntry, error) {
	entries, err := p.Files.List(dir)
	changed := p.entries[dir]
	if changed == nil {
		return entries, err
	}
	byName := maps.Clone(changed)
	for _, entry := range entries {
		// An entry that stays keeps its type: it may be a link.
		if next, isChanged := changed[entry.Name()]; !isChanged || next != nil {
			byName[entry.Name()] = entry
		}
	}
	maps.DeleteFunc(byName, func(_ string, entry fs.DirEntry) bool { return entry == nil })
	byOrder := func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) }
	return slices.SortedFunc(maps.Values(byName), byOrder), nil
}

func (p *pending) Read(path string) (string, error) {
	text, isChanged := p.texts[path]
	switch {
	case !isChanged:
		return p.Files.Read(path)
	case text == nil:
		return "", &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
	}
	return *text, nil
}

func (p *pending) Mode(path string) (fs.FileMode, error) {
	if _, isChanged := p.texts[path]; isChanged {
		_, err := p.Read(path)
		return 0, err
	}
	if p.entries[path] != nil {
		return fs.ModeDir, nil
	}
	return p.Files.Mode(path)
}

// Recall forgets the packages that were planned from a folder with a changed file.
func (p *pending) Recall(dir, context string) *model.Summary {
	summary := p.Files.Recall(dir, context)
	if summary == nil || slices.ContainsFunc(summary.Inputs, p.hasChangedFile) {
		return nil
	}
	return summary
}

func (p *pending) hasChangedFile(dir string) bool {
	for _, entry := range p.entries[dir] {
		if entry == nil || !entry.IsDir() {
			return true
		}
	}
	return false
}

// pendingEntry is a file or folder that is not on the disk yet, and so has no FileInfo.
type pendingEntry struct {
	name string
	mode fs.FileMode
}

func (e pendingEntry) Name() string               { return e.name }
func (e pendingEntry) IsDir() bool                { return e.mode.IsDir() }
func (e pendingEntry) Type() fs.FileMode          { return e.mode }
func (e pendingEntry) Info() (fs.FileInfo, error) { return nil, fs.ErrNotExist }
