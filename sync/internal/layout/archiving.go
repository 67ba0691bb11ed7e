package layout

import (
	"cmp"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/sync/internal/carry"
	"github.com/autostub/autostub/sync/internal/match"
)

// arrangeArchives keeps the entries that do not come back, and archives what has no place any more.
func (a *arranger) arrangeArchives() {
	for _, e := range a.target.Entries {
		switch e.Fate {
		case match.Moved:
			a.Returned++
		case match.Dropped:
			a.Erased++
		default:
			a.keepEntry(e)
		}
	}
	for _, old := range a.target.OldStubs {
		switch {
		case old.Entry != nil:
		case old.To != nil:
			a.archiveLosingVersion(old)
		default:
			a.archiveUnmatched(old)
		}
	}
	for _, old := range a.target.OldFiles {
		for _, altered := range old.Altered {
			archive := &a.replacementOf(old).Archive
			archive.Holds.Entries = append(archive.Holds.Entries, altered)
			entry := model.Entry{ID: cmp.Or(altered.ID, "hook"), Name: altered.Name, Reason: model.Replaced, Text: altered.Text}
			if archive.Add(entry, old, old.Imports) {
				archive.warn("generated-code-changed", "%s is autostub's to write; your version goes to the archive", altered.Name)
			}
		}
	}
}

// archiveFor returns the archive that an entry goes to: that of f, unless another has the entry
// already. What can come back by itself is kept once, also if a merge has put it in two files.
func (a *arranger) archiveFor(entry *model.Entry, f *File) *Archive {
	if entry.Reason == model.Replaced {
		return &f.Archive
	}
	key := keyOf(entry)
	if a.archivedIn[key] == nil {
		a.archivedIn[key] = f
	}
	return &a.archivedIn[key].Archive
}

func (a *arranger) keepEntry(e *match.EntryMatch) {
	kept := *e.Entry
	if e.Superseded {
		kept.Reason = model.Replaced
		kept.Owner = ""
	}
	if kept.Reason != model.Replaced {
		a.updateName(&kept, e.From, e.File)
	}
	archive := a.archiveFor(&kept, a.replacementOf(e.File))
	archive.Holds.Entries = append(archive.Holds.Entries, e.Entry)
	if !e.IsPristine() {
		archive.takeFrom(e.File)
	}
	if archive.known[keyOf(&kept)] {
		return
	}
	archive.append(&kept)
	a.HoldsEdits = a.HoldsEdits || e.HoldsEdit()
	at := model.Place{Path: e.File.Path, Line: e.Line, Column: 1}
	a.Status = append(a.Status, model.Status{Place: at, State: model.Archived, Name: e.Name, Detail: e.Time})
}

// updateName keeps an entry's name in step with its type and with the suffix, so that it can still
// come back by name. The entry of a method whose type goes gets the type's id.
func (a *arranger) updateName(entry *model.Entry, from *model.Package, f *model.StubFile) {
	name, method, isMethod := strings.Cut(entry.Name, ".")
	if isMethod && entry.Owner == "" {
		gone := a.target.GoneType(from, name)
		renamed := a.Renames.ForCode.Names[carry.OldName{Package: from, Name: name}]
		if gone != nil {
			entry.Owner = gone.ID
		} else if renamed != "" {
			entry.Name = renamed + "." + method
			return
		}
	}
	if suffix := a.target.Settings.Suffix; f.Suffix != suffix {
		entry.Name = stubfile.SourceName(name, f.Suffix) + suffix + entry.Name[len(name):]
	}
}

// archiveLosingVersion archives what the person wrote in a stub that lives on, if it has no place there.
func (a *arranger) archiveLosingVersion(old *match.StubMatch) {
	if old.To.Frozen || !old.Superseded && !old.Altered {
		return
	}
	archive := &a.fileOf(old.To).Archive
	if !old.Superseded {
		a.archiveAltered(archive, old)
	} else if archive.AddReplaced(old, a.idOf(old)) {
		archive.warn("edits-conflict", "%s had two different edits; this one goes to the archive", old.FullName())
	}
}

func (a *arranger) archiveAltered(archive *Archive, old *match.StubMatch) {
	if archive.AddReplaced(old, a.idOf(old)) {
		archive.warn("generated-code-changed",
			"you changed a part of %s that is autostub's to write; your version goes to the archive", old.FullName())
	}
}

// idOf returns an old stub's id or, if it has lost its marker, that of the stub which takes it.
func (a *arranger) idOf(old *match.StubMatch) string {
	if old.ID == "" {
		return a.ID(old.To)
	}
	return old.ID
}

// archiveUnmatched deals with a stub that no new one takes.
func (a *arranger) archiveUnmatched(old *match.StubMatch) {
	f := a.replacementOf(old.File)
	if old.Altered {
		a.archiveAltered(&f.Archive, old)
	}
	name := old.FullName()
	if old.Fate == match.Dropped {
		why := "mirrors nothing any more"
		if old.Unasked {
			why = "nothing asks for it any more"
		}
		a.Notes = append(a.Notes, model.NewNote(model.Detail, "stub-dropped", old.Place(), "%s is dropped: it has no edits, and %s", name, why))
		return
	}
	entry := entryOf(old, old.ID, model.Gone)
	a.updateName(&entry, old.From, old.File)
	archive := a.archiveFor(&entry, f)
	if !archive.addStub(old, entry) {
		return
	}
	why := "mirrors nothing any more"
	if old.Skipped != "" {
		why = "cannot be mirrored for now, because " + old.Skipped
	}
	if old.Edited() {
		archive.warn("edit-archived", "%s %s; it goes to the archive, with your edit", name, why)
	} else if a.target.GoneType(old.From, old.Owner) == nil { // or the type's warning covers it
		archive.warn("stub-archived", "%s %s; it goes to the archive", name, why)
	}
}

// archiveCode archives a person's method whose type goes, or the second of two versions.
func (a *arranger) archiveCode(f *File, code *match.CodeMatch, reason model.Reason) {
	name := model.Qualified(code.Owner, cmp.Or(namesOf(code)[0], "_"))
	entry := model.Entry{ID: "yours", Name: name, Reason: reason, Text: code.Code.Text}
	noteCode, why := "edits-conflict", "is declared twice; this version"
	if reason == model.WithType {
		noteCode, why = "edit-archived", "has lost its type, and"
		entry.ID = code.OldType.ID
		entry.Owner = code.OldType.ID
		a.updateName(&entry, code.From, code.File)
	}
	archive := a.archiveFor(&entry, f)
	archive.Holds.Chunks = append(archive.Holds.Chunks, code.Chunk)
	if archive.Add(entry, code.File, code.Code.Imports) {
		archive.warn(noteCode, "your %s %s goes to the archive", entry.Name, why)
	}
}
