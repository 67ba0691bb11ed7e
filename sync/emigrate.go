package sync

import (
	"cmp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// arrival is a marked declaration whose package has no stub for it.
type arrival struct {
	to   *planner
	decl *model.Decl
}

// departures says which package each part of a package's stub files goes to.
type departures struct {
	stubs   map[*oldStub]*planner
	types   map[string]*planner // by the stub's name
	files   map[*model.StubFile]*planner
	orphans map[*model.Entry]*planner
}

// withType gives the package that a method goes to with its type. The entry is nil outside the archive.
func (d departures) withType(owner string, entry *model.Entry) *planner {
	return cmp.Or(d.orphans[entry], d.types[presentName(owner, entry)])
}

// emigrate hands stubs over to the package that their marker has moved to.
func (r *run) emigrate() {
	arrivals := map[string]arrival{}
	for _, p := range r.planners {
		if !p.Broken {
			p.listArrivals(arrivals)
		}
	}
	for _, p := range r.planners {
		if !p.Broken && len(arrivals) > 0 {
			p.sendAbroad(arrivals)
		}
	}
}

func (p *planner) listArrivals(arrivals map[string]arrival) {
	known := make(map[string]bool, len(p.olds))
	for _, old := range p.olds {
		// What is in the archive is older than a stub that comes with its marker.
		if old.Entry == nil {
			known[old.id] = true
		}
	}
	for d := range p.decls {
		for _, marker := range d.Markers {
			if _, claimed := arrivals[marker.ID]; d.Mirrored && !known[marker.ID] && !claimed {
				arrivals[marker.ID] = arrival{p, d}
			}
		}
	}
}

func (p *planner) sendAbroad(arrivals map[string]arrival) {
	markers, unmarked := map[string]bool{}, map[declName]bool{}
	for d := range p.decls {
		for _, marker := range d.Markers {
			markers[marker.ID] = true
		}
		unmarked[nameOf(d)] = len(d.Markers) == 0
	}
	// A package whose archives hold no edit may not have been read, so they never count.
	archivesCount := slices.ContainsFunc(p.entries, func(e *oldEntry) bool { return holdsEdit(e.Entry) })
	d := departures{stubs: map[*oldStub]*planner{}, types: map[string]*planner{}, orphans: p.orphansThatFollow(arrivals, markers, unmarked)}
	for _, old := range p.olds {
		name := declName{model.SourceName(old.Owner, old.File.Suffix), old.key.name}
		at, found := arrivals[old.id]
		if !found || old.from != p || markers[old.id] || unmarked[name] || old.Entry != nil && !archivesCount {
			continue
		}
		if compatible(old.Kind, at.decl.Kind) && !p.stillInherits(old, at.decl) {
			if d.stubs[old] = at.to; isType(old.Kind) {
				d.types[presentName(old.Name, old.Entry)] = at.to
			}
		}
	}
	if len(d.stubs)+len(d.orphans) == 0 {
		return
	}
	for _, old := range p.olds {
		if old.Owner != "" && d.stubs[old] == nil && old.from == p && (old.promoted() || !markers[old.id]) {
			d.stubs[old] = d.withType(old.Owner, old.Entry)
		}
	}
	d.files = p.filesThatFollow(d.stubs, markers)
	for _, old := range p.olds {
		if d.stubs[old] == nil && old.Entry == nil {
			d.stubs[old] = d.files[old.File]
		}
	}
	for _, to := range p.run.planners {
		if to != p {
			p.send(to, d)
		}
	}
}

// orphansThatFollow finds the archived edits of methods whose type is back in another package. The
// type's own stub cannot lead them there if it was dropped as unedited.
func (p *planner) orphansThatFollow(arrivals map[string]arrival, markers map[string]bool, unmarked map[declName]bool) map[*model.Entry]*planner {
	orphans := map[*model.Entry]*planner{}
	for _, e := range p.entries {
		at, found := arrivals[e.Owner]
		owner := declName{name: model.SourceName(presentName("", e.Entry), e.file.Suffix)}
		if found && e.from == p && holdsEdit(e.Entry) && isType(at.decl.Kind) && !markers[e.Owner] && !unmarked[owner] {
			orphans[e.Entry] = at.to
		}
	}
	return orphans
}

// presentName gives the name of a stub's type. In an archive, the text may have an older one than the entry.
func presentName(name string, entry *model.Entry) string {
	if entry != nil {
		name, _, _ = strings.Cut(entry.Name, ".")
	}
	return name
}

// stillInherits reports whether a method has only moved into a type that its old type embeds.
func (p *planner) stillInherits(old *oldStub, method *model.Decl) bool {
	if old.Kind != model.Method {
		return false
	}
	oldType := first(p.olds, func(o *oldStub) bool { return o.Owner == "" && o.Name == old.Owner && o.live() })
	for d := range p.decls {
		same := d.Name == model.SourceName(old.Owner, old.File.Suffix) ||
			oldType != nil && slices.ContainsFunc(d.Markers, func(m *model.Marker) bool { return m.ID == oldType.id })
		if same && slices.ContainsFunc(d.Members, func(m *model.Member) bool { return slices.Contains(m.Origins, method) }) {
			return true
		}
	}
	return false
}

// filesThatFollow finds the stub files whose source file has moved to another package as a whole:
// each stub has its marker there, or else its name.
func (p *planner) filesThatFollow(goes map[*oldStub]*planner, markers map[string]bool) map[*model.StubFile]*planner {
	files := map[*model.StubFile]*planner{}
	for _, old := range p.olds {
		if to := goes[old]; to != nil && old.live() && p.sources[old.File.Source] == nil {
			files[old.File] = to
		}
	}
	for _, old := range p.olds {
		to, name := files[old.File], cmp.Or(model.SourceName(old.Owner, old.File.Suffix), old.key.name)
		if to != nil && old.live() && goes[old] != to && (goes[old] != nil || markers[old.id] || p.Declared[name] || !to.Declared[name]) {
			delete(files, old.File)
		}
	}
	return files
}

// destinationOf sends a person's code with its type, or else with its file, unless its type stays.
func (p *planner) destinationOf(own *ownCode, d departures) *planner {
	switch {
	case own.from != p:
		return nil
	case own.entry != nil:
		return d.withType(own.Owner, own.entry.Entry)
	case own.Owner != "" && p.Declared[model.SourceName(own.Owner, own.File.Suffix)]:
		return d.withType(own.Owner, nil)
	}
	return cmp.Or(d.withType(own.Owner, nil), d.files[own.File])
}

func (p *planner) send(to *planner, d departures) {
	olds := take(&p.olds, func(old *oldStub) bool { return d.stubs[old] == to })
	chunks := take(&p.chunks, func(own *ownCode) bool { return p.destinationOf(own, d) == to })
	if len(olds)+len(chunks) == 0 {
		return
	}
	entries := take(&p.entries, func(e *oldEntry) bool {
		return slices.ContainsFunc(olds, func(old *oldStub) bool { return old.Entry == e.Entry }) ||
			slices.ContainsFunc(chunks, func(own *ownCode) bool { return own.entry == e })
	})
	to.olds, to.chunks, to.entries = append(to.olds, olds...), append(to.chunks, chunks...), append(to.entries, entries...)
	// The rest of an archive stays, where its declarations may still come back by name.
	take(&p.oldFiles, func(f *model.StubFile) bool {
		if d.files[f] != to {
			return false
		}
		to.oldFiles = append(to.oldFiles, f)
		return !slices.ContainsFunc(p.entries, func(e *oldEntry) bool { return e.file == f }) &&
			!slices.ContainsFunc(p.chunks, func(own *ownCode) bool { return own.File == f })
	})
	p.abroad, to.abroad = true, true
}

// holdsEdit reports whether an entry has a person's work that can come back by itself.
func holdsEdit(e *model.Entry) bool { return e.Chunk != nil || e.Stub != nil && e.Stub.Edited() }
