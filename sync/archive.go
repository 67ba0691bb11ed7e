package sync

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/render"
)

// layOutArchive archives what has no place any more, and keeps the entries that do not come back.
func (p *planner) layOutArchive() {
	entries := make(map[*model.Entry]*oldEntry, len(p.entries))
	for _, e := range p.entries {
		entries[e.Entry] = e
	}
	var fresh []*oldStub
	for _, old := range p.olds {
		switch e := entries[old.Entry]; {
		case e != nil && old.taker != nil:
			e.returned, e.outdated = !old.lost, old.lost
		case e == nil && (old.own == nil || old.taker != nil):
			fresh = append(fresh, old)
		}
	}
	p.keepEntries()
	exists := p.existingNames()
	for _, old := range fresh {
		p.archiveIfNeeded(old, exists)
	}
	for _, old := range p.oldFiles {
		for _, altered := range old.Altered {
			f := p.successor(old)
			if p.addEntry(f, old, model.Entry{ID: cmp.Or(altered.ID, "hook"), Name: altered.Name, Reason: model.Replaced, Text: altered.Text}, old.Imports) {
				f.warnOfEntry("%s is autostub's to write; your version goes to the archive", altered.Name)
			}
		}
	}
}

func (p *planner) keepEntries() {
	seen := map[[3]string]bool{}
	for _, e := range p.entries {
		pristine := e.Stub != nil && !e.Stub.Edited()
		key := [3]string{e.ID, string(e.Reason), e.Text}
		switch {
		case e.returned:
			p.result.counts.Returned++
		case p.run.options.Clean || pristine && p.Settings.Archive != model.AllStubs:
			p.result.counts.Erased++
		case !seen[key]:
			seen[key] = true
			p.keepEntry(e, pristine)
		}
	}
}

func (p *planner) keepEntry(e *oldEntry, pristine bool) {
	kept := *e.Entry
	if e.outdated {
		kept.Reason, kept.Owner = model.Replaced, ""
	}
	if kept.Reason != model.Replaced {
		p.updateName(&kept, e.from, e.file)
	}
	f := p.successor(e.file)
	if f.archive = append(f.archive, &kept); !pristine {
		p.moved(e.file, f)
	}
	p.result.holdsEdits = p.result.holdsEdits || holdsEdit(e.Entry)
	p.result.status = append(p.result.status, model.Status{
		Place: model.Place{Path: e.file.Path, Line: e.Line, Column: 1}, State: model.Archived, Name: e.Name, Detail: e.Time,
	})
}

// updateName keeps an entry's name in step with its type and with the suffix, so that it can still
// come back by name. The entry of a method whose type goes gets the type's id.
func (p *planner) updateName(entry *model.Entry, from *planner, f *model.StubFile) {
	name, method, isMethod := strings.Cut(entry.Name, ".")
	if isMethod && entry.Owner == "" {
		if gone := p.goneType(from, name); gone != nil {
			entry.Owner = gone.id
		} else if now := p.renamed[oldName{from: from, name: name}]; now != "" {
			entry.Name = now + "." + method
			return
		}
	}
	if f.Suffix != p.Settings.Suffix {
		entry.Name = model.SourceName(name, f.Suffix) + p.Settings.Suffix + entry.Name[len(name):]
	}
}

// goneType gives the old stub type with a name, if this run finds no declaration for it.
func (p *planner) goneType(from *planner, name string) *oldStub {
	if p.goneTypes == nil {
		p.goneTypes = map[oldName]*oldStub{}
		for _, old := range p.olds {
			if isType(old.Kind) && old.live() && old.taker == nil {
				p.goneTypes[oldName{from: old.from, name: old.Name}] = old
			}
		}
	}
	return p.goneTypes[oldName{from: from, name: name}]
}

// existingNames gives the names that are still declared, if some old stub is left over.
func (p *planner) existingNames() map[declName]bool {
	exists := map[declName]bool{}
	if slices.ContainsFunc(p.olds, func(old *oldStub) bool { return old.taker == nil && old.live() }) {
		for d := range p.decls {
			exists[nameOf(d)] = exists[nameOf(d)] || !d.Mirrored
		}
	}
	return exists
}

func (p *planner) archiveIfNeeded(old *oldStub, unmirrored map[declName]bool) {
	name := old.fullName()
	if s := old.taker; s != nil {
		switch f := p.fileOf(s.source); {
		case s.frozen:
		case old.lost && p.archiveStub(f, old, model.Replaced):
			f.warnOfEntry("%s had two different edits; this one goes to the archive", name)
		case old.Altered:
			p.archiveAltered(f, old)
		}
		return
	}
	f := p.successor(old.File)
	if old.Altered {
		p.archiveAltered(f, old)
	}
	if !old.Edited() && (p.Settings.Archive != model.AllStubs || p.leftOut(old, unmirrored)) {
		p.note(model.Detail, old.place(), "%s is dropped: it has no edits, and mirrors nothing any more", name)
		return
	}
	if !p.archiveStub(f, old, model.Gone) {
		return
	}
	why := "mirrors nothing any more"
	if d := p.claims[old.id]; d != nil && d.Skipped != "" {
		why = "cannot be mirrored for now, because " + d.Skipped
	}
	if old.Edited() {
		f.warnOfEntry("%s %s; it goes to the archive, with your edit", name, why)
	} else if p.goneType(old.from, old.Owner) == nil {
		f.warnOfEntry("%s %s; it goes to the archive", name, why)
	}
}

func (p *planner) archiveAltered(f *outFile, old *oldStub) {
	if p.archiveStub(f, old, model.Replaced) {
		f.warnOfEntry("you changed a part of %s that is autostub's to write; your version goes to the archive", old.fullName())
	}
}

// leftOut reports whether a stub's declaration is still there, and only has no stub now.
func (p *planner) leftOut(old *oldStub, unmirrored map[declName]bool) bool {
	src := p.sources[old.File.Source]
	return src != nil && !src.Mirrored || p.claims[old.id] != nil || unmirrored[old.key] ||
		old.promoted() && (unmirrored[declName{name: old.key.owner}] || p.families[old.key.owner] != nil && p.families[old.key.owner].taken[old.Name]) ||
		compatible(old.Kind, model.Var) && p.Declared[old.key.name] && p.Settings.Kinds&old.Kind == 0
}

// archiveStub leaves out a prologue that nobody changed: it is written anew if the stub comes back.
func (p *planner) archiveStub(f *outFile, old *oldStub, reason model.Reason) bool {
	text := old.Whole
	if !old.Altered || reason == model.Gone {
		text = text[:old.Prologue[0]] + text[old.Prologue[1]:]
	}
	if old.Doc != "" {
		text = old.Doc + "\n" + text
	}
	entry := model.Entry{ID: old.id, Name: old.fullName(), Reason: reason, Text: text}
	if old.id == "" {
		entry.ID = p.idOf(old.taker)
	}
	if reason == model.Gone {
		p.updateName(&entry, old.from, old.File)
	}
	if !old.Edited() && !old.Altered {
		return p.addEntry(f, nil, entry, nil)
	}
	return p.addEntry(f, old.File, entry, old.Imports())
}

func (p *planner) archiveOwnCode(f *outFile, own *ownCode, reason model.Reason) {
	entry := model.Entry{ID: "yours", Name: model.Qualified(own.Owner, cmp.Or(append(slices.Clip(own.Names), "_")...)), Reason: reason, Text: own.Code.Text}
	why := "is declared twice; this version"
	if own.goesWith != nil {
		entry.ID, entry.Owner, why = own.goesWith.id, own.goesWith.id, "has lost its type, and"
		p.updateName(&entry, own.from, own.File)
	}
	if p.addEntry(f, own.File, entry, own.Code.Imports) {
		f.warnOfEntry("your %s %s goes to the archive", entry.Name, why)
	}
}

// addEntry reports whether the entry is a new one. It comes from a file only if it has a person's work.
func (p *planner) addEntry(f *outFile, from *model.StubFile, entry model.Entry, imports []*model.Import) bool {
	if from != nil {
		p.moved(from, f)
	}
	if slices.ContainsFunc(f.archive, func(e *model.Entry) bool { return e.ID == entry.ID && e.Reason == entry.Reason && e.Text == entry.Text }) {
		return false
	}
	entry.Time = p.run.options.Now.UTC().Format(time.RFC3339)
	for _, imp := range importsIn(entry.Text, imports) {
		entry.Imports = append(entry.Imports, render.ImportSpec(imp))
	}
	f.archive = append(f.archive, &entry)
	p.result.counts.Archived++
	return true
}

// importsIn gives the imports that a text may use.
func importsIn(text string, imports []*model.Import) (used []*model.Import) {
	for _, imp := range imports {
		if imp.Name == "." || indexWord(text, imp.Name+".") >= 0 {
			used = append(used, imp)
		}
	}
	return used
}
