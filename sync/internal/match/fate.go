package match

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// Fate is what a run does with an item of a stub file. Each item gets exactly one.
type Fate uint8

// The fates.
const (
	Kept     Fate = iota + 1 // it stays with the same name in the same file
	Moved                    // it gets another name, type or file, or leaves the archive
	Archived                 // it goes to the archive, or stays there
	Dropped                  // it holds nothing of a person's, or the person has asked to erase it
)

// EntryMatch is what becomes of an archive entry.
type EntryMatch struct {
	*OldEntry
	Fate Fate // Moved, Archived or Dropped
	// Superseded is set if its declaration is back, but with a newer edit.
	Superseded bool
}

// IsPristine reports whether the entry holds a stub that nobody has edited.
func (e *OldEntry) IsPristine() bool { return e.Stub != nil && !e.Stub.Edited() }

// settleFates gives each old stub and each archive entry its fate.
func (p *pairer) settleFates(entries []*OldEntry, clean bool) {
	keepsPristine := p.keepsPristine()
	byEntry := make(map[*model.Entry]*EntryMatch, len(entries))
	for _, entry := range entries {
		e := &EntryMatch{OldEntry: entry, Fate: Archived}
		if clean || entry.IsPristine() && !keepsPristine(entry.File) {
			e.Fate = Dropped
		}
		byEntry[entry.Entry] = e
		p.Entries = append(p.Entries, e)
	}
	unwanted := p.unwantedNames()
	for _, old := range p.OldStubs {
		if old.To == nil {
			p.explainUnmatched(old, unwanted)
		}
		switch e := byEntry[old.Entry]; {
		case e != nil:
			old.Fate = e.settle(old.To != nil && !old.Superseded, old.Superseded)
		case old.Superseded:
			old.Fate = Archived
		case old.To != nil:
			old.Fate = p.keptOrMoved(old)
		case old.Edited() || keepsPristine(old.File) && !p.isLeftOut(old, unwanted):
			old.Fate = Archived
		default:
			old.Fate = Dropped
		}
	}
	for _, c := range p.OwnCode {
		if c.Entry != nil {
			c.Fate = byEntry[c.Entry.Entry].settle(c.Fate == Moved, c.Superseded)
		}
	}
}

// explainUnmatched records what the later steps need to know of a stub that no new one takes.
func (p *pairer) explainUnmatched(old *StubMatch, unwanted map[Name]bool) {
	if IsType(old.Kind) && old.IsLive() {
		p.goneTypes[stubType{old.From, old.Name}] = old
	}
	d := p.declWithID(old.ID)
	if d != nil {
		old.Skipped = d.Skipped
	}
	if !p.Settings.OnDemand {
		return
	}
	if old.Owner != "" {
		// A method goes with its type, whose uses are all that can need a warning.
		old.Unasked = unwanted[Name{Name: old.Subject.Owner}]
	} else {
		old.Unasked = d != nil && !p.selection.isPlacedHere(d)
	}
}

// GoneType returns the old stub type with a name, if no new one takes it.
func (t *Target) GoneType(from *model.Package, name string) *StubMatch {
	return t.goneTypes[stubType{from, name}]
}

// settle returns the fate of an entry, once its content has been matched.
func (e *EntryMatch) settle(returns, superseded bool) Fate {
	e.Superseded = superseded
	if returns {
		e.Fate = Moved
	}
	return e.Fate
}

// keepsPristine returns a test of whether a file's archive takes stubs that nobody has edited. On
// demand, they must not keep a file alive when its last stub goes.
func (p *pairer) keepsPristine() func(*model.StubFile) bool {
	archivesAll := p.Settings.Archive == model.AllStubs
	if !p.Settings.OnDemand {
		return func(*model.StubFile) bool { return archivesAll }
	}
	hasStubs := map[string]bool{}
	for _, s := range p.Stubs {
		hasStubs[s.Source.Path] = true
	}
	return func(f *model.StubFile) bool { return archivesAll && hasStubs[f.Source] }
}

func (p *pairer) keptOrMoved(old *StubMatch) Fate {
	s := old.To
	if s.Frozen {
		return Kept
	}
	inSameFile := old.File.Source == s.Source.Path && filepath.Dir(old.File.Path) == p.Home.Dir
	onSameType := s.Owner == nil || s.Owner.Decl.Name == old.formerName().Owner
	if inSameFile && onSameType && s.hasNameOf(old) {
		return Kept
	}
	return Moved
}

// unwantedNames returns the declarations that are there but get no stub, if some old stub is left over.
func (p *pairer) unwantedNames() map[Name]bool {
	if !slices.ContainsFunc(p.OldStubs, func(old *StubMatch) bool { return old.To == nil && old.IsLive() }) {
		return nil
	}
	names := map[Name]bool{}
	for d := range p.Decls {
		if !p.selection.wants(d) {
			names[nameOf(d)] = true
		}
	}
	return names
}

// isLeftOut reports whether a stub's declaration is still there, and only has no stub now.
func (p *pairer) isLeftOut(old *StubMatch, unwanted map[Name]bool) bool {
	if source := p.sources[old.File.Source]; source != nil && !source.Mirrored {
		return true
	}
	if p.ids.Decl(old.ID) != nil || unwanted[old.Subject] {
		return true
	}
	if old.IsPromoted() {
		family := p.Families[old.Subject.Owner]
		return unwanted[Name{Name: old.Subject.Owner}] || family != nil && family.HasMember(old.Name)
	}
	// The reader lists no values of a kind that the settings leave out.
	return isValue(old.Kind) && p.Declared[old.SourceName] && p.Settings.Kinds&old.Kind == 0
}

// IsGuess reports whether an edit comes back from the archive to a declaration that only has its
// name. Another may have taken that name while the edit was away.
func (t *Target) IsGuess(old *StubMatch) bool {
	if old.Entry == nil || old.Fate != Moved || !old.Rule.ByName {
		return false
	}
	if old.To.Decl != nil {
		return true
	}
	// Nobody here can rename the method of a dependency, or the Call of a func type.
	isInModule := func(d *model.Decl) bool { return strings.HasPrefix(d.File.Path, t.ModuleDir) }
	return old.To.Member != nil && slices.ContainsFunc(old.To.Member.Origins, isInModule)
}
