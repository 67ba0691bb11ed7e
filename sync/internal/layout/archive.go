package layout

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/sync/internal/match"
	"github.com/autostub/autostub/sync/internal/words"
)

// Archive is the archive of a new stub file.
type Archive struct {
	Entries  []*model.Entry
	Warnings []EntryWarning
	Added    int // the number of entries that are new
	// TakesFrom holds the old files from which it gets a person's work.
	TakesFrom []*model.StubFile
	// Holds lists the old items that the entries stand for.
	Holds Items

	now   string
	known map[entryKey]bool
}

// Items lists parts of old stub files.
type Items struct {
	Stubs   []*model.Stub
	Chunks  []*model.Chunk
	Entries []*model.Entry
}

// Clone returns a copy that can be added to.
func (items Items) Clone() Items {
	return Items{slices.Clip(items.Stubs), slices.Clip(items.Chunks), slices.Clip(items.Entries)}
}

// EntryWarning is a note on a new entry, whose line is not known yet.
type EntryWarning struct {
	Entry      *model.Entry
	Code, Text string
}

// entryKey is the same for two entries that say the same.
type entryKey struct {
	id, text string
	reason   model.Reason
}

func keyOf(entry *model.Entry) entryKey { return entryKey{entry.ID, entry.Text, entry.Reason} }

func newArchive(now time.Time) Archive {
	return Archive{now: now.UTC().Format(time.RFC3339), known: map[entryKey]bool{}}
}

// Clone returns a copy that can be added to.
func (a Archive) Clone() Archive {
	a.Entries = slices.Clip(a.Entries)
	a.Warnings = slices.Clip(a.Warnings)
	a.TakesFrom = slices.Clip(a.TakesFrom)
	a.Holds = a.Holds.Clone()
	a.known = maps.Clone(a.known)
	return a
}

// Add adds a new entry with the imports that its text may use, and reports whether the archive did
// not have it yet. The file that it comes from is nil if it holds nothing of a person's.
func (a *Archive) Add(entry model.Entry, from *model.StubFile, imports []*model.Import) bool {
	a.takeFrom(from)
	if a.known[keyOf(&entry)] {
		return false
	}
	entry.Time = a.now
	for _, imp := range ImportsIn(entry.Text, imports) {
		entry.Imports = append(entry.Imports, stubfile.ImportSpec(imp))
	}
	a.append(&entry)
	a.Added++
	return true
}

// AddReplaced adds a version of a stub that has lost its place to another, as [Archive.Add] does.
func (a *Archive) AddReplaced(old *match.StubMatch, id string) bool {
	return a.addStub(old, entryOf(old, id, model.Replaced))
}

// entryOf leaves out a prologue that nobody changed: it is written anew if the stub comes back.
func entryOf(old *match.StubMatch, id string, reason model.Reason) model.Entry {
	entry := model.Entry{ID: id, Name: old.FullName(), Reason: reason, Text: old.Whole}
	if !old.Altered || entry.Reason == model.Gone {
		entry.Text = old.Whole[:old.Prologue[0]] + old.Whole[old.Prologue[1]:]
	}
	if old.Doc != "" {
		entry.Text = old.Doc + "\n" + entry.Text
	}
	return entry
}

func (a *Archive) addStub(old *match.StubMatch, entry model.Entry) bool {
	a.Holds.Stubs = append(a.Holds.Stubs, old.Stub)
	if !old.Edited() && !old.Altered {
		return a.Add(entry, nil, nil)
	}
	return a.Add(entry, old.File, old.Imports())
}

func (a *Archive) append(entry *model.Entry) {
	a.Entries = append(a.Entries, entry)
	a.known[keyOf(entry)] = true
}

func (a *Archive) takeFrom(f *model.StubFile) {
	if f != nil && !slices.Contains(a.TakesFrom, f) {
		a.TakesFrom = append(a.TakesFrom, f)
	}
}

// warn adds a warning on the entry that was added last.
func (a *Archive) warn(code, format string, args ...any) {
	a.Warnings = append(a.Warnings, EntryWarning{Entry: a.Entries[len(a.Entries)-1], Code: code, Text: fmt.Sprintf(format, args...)})
}

// ImportsIn returns the imports that a text may use.
func ImportsIn(text string, imports []*model.Import) []*model.Import {
	var used []*model.Import
	for _, imp := range imports {
		if imp.Name == "." || words.Index(text, imp.Name+".") >= 0 {
			used = append(used, imp)
		}
	}
	return used
}
