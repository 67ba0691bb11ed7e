// Package emit turns laid-out stub files into text, and checks that the text has all of a person's work.
package emit

import (
	"bytes"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/sync/internal/layout"
)

// Input is what the files of one target are written from.
type Input struct {
	Set *layout.Set
	layout.Options
	// OldFiles are the package's stub files as they are on disk.
	OldFiles []*model.StubFile
	Uses     model.Uses
	Runtimes []*model.Runtime
}

// File is a new stub file, and all that was found out in writing it.
type File struct {
	Path string
	Text []byte // in the style of the file that it replaces
	// TakesFrom holds the old files from which it gets a person's work.
	TakesFrom []*model.StubFile

	Notes       []model.Note
	Status      []model.Status // of the edited stubs
	Counts      model.Counts   // Stubs, Added and Archived
	Imports     []model.Dependency
	UsesRuntime bool

	// These are for [Check].
	holds    layout.Items
	heads    []*model.StubFile
	archive  []*model.Entry
	verbatim []string      // the texts of its frozen stubs
	rebuilt  []*model.Stub // those whose body was carried from an earlier version
}

// Write returns the text of a file. It fails if a person's code no longer parses, or cannot move there.
func Write(in Input, f *layout.File) (*File, error) {
	w := newWriter(in, f)
	text, err := w.content().Text()
	if err != nil {
		return nil, model.NewNote(model.Error, "plan-failed", model.Place{Path: f.Path}, "the package is left as it is, because %v", err)
	}
	if w.stranded != nil {
		return nil, w.stranded
	}
	var predecessor *model.StubFile
	if i := slices.IndexFunc(in.OldFiles, func(old *model.StubFile) bool { return old.Path == f.Path }); i >= 0 {
		predecessor = in.OldFiles[i]
		text = stubfile.KeepLayout(predecessor.Text, text)
	} else if len(f.Replaces) > 0 {
		predecessor = f.Replaces[0]
	}
	out := w.out
	out.Text = text
	if predecessor != nil {
		out.Text = edit.StyleOf(predecessor.Text).Apply(text)
	}
	out.Notes = placeWarnings(f.Path, text, w.allWarnings())
	out.Imports = w.dependencies(text)
	out.TakesFrom = slices.Concat(f.TakesFrom, w.archive.TakesFrom)
	out.Counts.Archived = w.archive.Added
	out.holds.Stubs = append(out.holds.Stubs, w.archive.Holds.Stubs...)
	out.holds.Chunks = slices.Concat(out.holds.Chunks, f.Duplicates, w.archive.Holds.Chunks)
	out.holds.Entries = w.archive.Holds.Entries
	out.heads = f.Replaces
	out.archive = w.archive.Entries
	return out, nil
}

// dependencies returns what the file imports. Nothing can import an external test package, so that
// has no part in a cycle.
func (w *writer) dependencies(text []byte) []model.Dependency {
	if strings.HasSuffix(w.packageName(), "_test") {
		return nil
	}
	var imports []model.Dependency
	for _, quoted := range outline.Imports(stubfile.AboveStubs(text)) {
		path := strings.Trim(quoted, `"`)
		offset := bytes.Index(text, []byte(quoted))
		place := model.Place{
			Path:   w.file.Path,
			Line:   bytes.Count(text[:offset], []byte("\n")) + 1,
			Column: offset - bytes.LastIndexByte(text[:offset], '\n'),
		}
		imports = append(imports, model.Dependency{From: w.pkg.Home.Path, To: path, InStubFile: place, ByHand: w.importedByHand[path]})
	}
	return imports
}

// Changes compares a package's new stub files with its old ones.
func Changes(olds []*model.StubFile, files []*File) []model.Change {
	texts := make(map[string]string, len(olds))
	for _, old := range olds {
		texts[old.Path] = old.Text
	}
	var changes []model.Change
	for _, f := range files {
		change := model.Change{Path: f.Path, New: f.Text, Precious: len(f.TakesFrom) > 0}
		if text, exists := texts[f.Path]; exists {
			change.Old = edit.Bytes(text)
			delete(texts, f.Path)
		}
		if !bytes.Equal(change.Old, change.New) {
			changes = append(changes, change)
		}
	}
	for _, old := range olds {
		if _, isLeft := texts[old.Path]; isLeft {
			changes = append(changes, model.Change{Path: old.Path, Old: edit.Bytes(old.Text)})
			delete(texts, old.Path) // a file in conflict is read as several
		}
	}
	return changes
}
