package sync

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// oldStub is a stub as the run found it: in a stub file, in an archive, or without its marker.
type oldStub struct {
	*model.Stub
	from *planner
	id   string   // empty if it has no marker
	own  *ownCode // if it has none: what it remains unless a stub adopts it
	key  declName // the declaration that its name speaks of, under its type's present name

	taker *stub
	lost  bool // its taker has a better version
}

// declName names a declaration within its package.
type declName struct{ owner, name string }

func nameOf(d *model.Decl) declName { return declName{d.Owner, d.Name} }

// live reports whether the stub is a marked one, outside the archive.
func (o *oldStub) live() bool { return o.Entry == nil && o.own == nil }

// ownID gives the id of the declaration itself. The id of a promoted method has its type's before that.
func (o *oldStub) ownID() string { return o.id[strings.LastIndexByte(o.id, '.')+1:] }

func (o *oldStub) promoted() bool { return strings.Contains(o.id, ".") }

func (o *oldStub) fullName() string { return model.Qualified(o.Owner, o.Name) }

func (o *oldStub) place() model.Place { return model.Place{Path: o.File.Path, Line: o.Line, Column: 1} }

// ownCode is a person's declaration or comment.
type ownCode struct {
	*model.Chunk
	from    *planner
	entry   *oldEntry // if it is in the archive
	after   *model.Stub
	adopted bool // it turned out to be a stub

	// These are set for a method on a stub type.
	family    *family
	ownerStub *oldStub
	goesWith  *oldStub // the type's old stub, if it has no new one
}

// oldEntry is an archive entry as the run found it.
type oldEntry struct {
	*model.Entry
	from     *planner
	file     *model.StubFile
	returned bool
	outdated bool // its declaration is back, but with a newer edit
}

// takeStock lists what the stub files hold. Spare copies come last, so that they lose every tie.
func (p *planner) takeStock() {
	p.sources = make(map[string]*model.Source, len(p.Sources))
	for _, src := range p.Sources {
		p.sources[src.Path] = src
	}
	for _, spare := range []bool{false, true} {
		for _, f := range p.StubFiles {
			if f.Spare == spare {
				p.oldFiles = append(p.oldFiles, f)
				p.takeFile(f)
			}
		}
	}
	for _, old := range p.olds {
		// A value has no shape, so its name must do.
		if old.own != nil && (old.Shaped || compatible(old.Kind, model.Var) && old.Name != old.key.name) {
			p.recoverID(old)
		}
	}
}

// recoverID knows a stub that has lost its marker by its shape and name, where its declaration is
// not mirrored any more. No new stub will adopt it, and it must not stay as the person's code.
func (p *planner) recoverID(old *oldStub) {
	name := declName{model.SourceName(old.Owner, old.File.Suffix), old.key.name}
	for d := range p.decls {
		if nameOf(d) == name && !d.Mirrored && len(d.Markers) > 0 && first(p.olds, func(o *oldStub) bool { return o.id == d.Markers[0].ID }) == nil {
			old.own.adopted = true
			old.own, old.id = nil, d.Markers[0].ID
			return
		}
	}
}

func (p *planner) takeFile(f *model.StubFile) {
	slid := p.slidInStubFile(f)
	chunks, ids := slices.Clone(f.Chunks), map[string]*model.Stub{}
	if slices.ContainsFunc(f.Stubs, func(s *model.Stub) bool { return s.AsChunk != nil }) {
		for _, s := range f.Stubs {
			if s.AsChunk == nil && s.Label != "" {
				ids[s.ID] = s
			}
		}
	}
	for _, s := range f.Stubs {
		if chunk := slid[s]; chunk != nil {
			p.addOld(chunk.AsStub, s.ID)
			chunks[slices.Index(chunks, chunk)] = s.AsChunk
		} else if p.isCopy(s, ids) {
			chunks = append(chunks, s.AsChunk)
		} else {
			p.addOld(s, s.ID)
		}
	}
	for _, chunk := range chunks {
		own := &ownCode{Chunk: chunk, from: p, after: chunk.After}
		if real := slid[chunk.After]; real != nil {
			own.after = real.AsStub
		}
		if p.chunks = append(p.chunks, own); chunk.AsStub != nil {
			p.addOld(chunk.AsStub, "").own = own
		}
	}
	for _, entry := range f.Archive {
		old := &oldEntry{Entry: entry, from: p, file: f}
		if p.entries = append(p.entries, old); entry.Stub != nil {
			p.addOld(entry.Stub, entry.ID)
		} else if entry.Chunk != nil {
			p.chunks = append(p.chunks, &ownCode{Chunk: entry.Chunk, from: p, entry: old})
		}
	}
}

func (p *planner) addOld(s *model.Stub, id string) *oldStub {
	old := &oldStub{Stub: s, from: p, id: id, key: declName{name: sourceName(s)}}
	p.olds = append(p.olds, old)
	return old
}

// sourceName goes by an archive entry's first line, which keeps up with the suffix. Its text does not.
func sourceName(s *model.Stub) string {
	if s.Kind == model.Method {
		return s.Name
	} else if s.Entry != nil {
		return model.SourceName(s.Entry.Name, s.File.Suffix)
	}
	return model.SourceName(s.Name, s.File.Suffix)
}

// slidInStubFile finds the helpers that were typed between a marker and its stub, and gives the
// real stub for each.
func (p *planner) slidInStubFile(f *model.StubFile) map[*model.Stub]*model.Chunk {
	slid := map[*model.Stub]*model.Chunk{}
	for _, chunk := range f.Chunks {
		helper := chunk.After
		if chunk.AsStub == nil || helper == nil || helper.AsChunk == nil || slid[helper] != nil {
			continue
		}
		wanted := p.markedName(helper.ID)
		if sourceName(chunk.AsStub) == wanted && sourceName(helper) != wanted {
			slid[helper] = chunk
		}
	}
	return slid
}

// isCopy reports whether a helper was begun as a copy of a stub, marker and all, which still stands
// in the same file under the right name.
func (p *planner) isCopy(s *model.Stub, whole map[string]*model.Stub) bool {
	original := whole[s.ID]
	return s.AsChunk != nil && original != nil && original.Name != s.Name && sourceName(original) == p.markedName(s.ID)
}

// markedName gives the name of the method or declaration that a stub's id stands for.
func (p *planner) markedName(id string) string {
	id = id[strings.LastIndexByte(id, '.')+1:]
	for d := range p.decls {
		if slices.ContainsFunc(d.Markers, func(m *model.Marker) bool { return m.ID == id }) {
			return d.Name
		}
	}
	return id
}

// pathOf gives the import path of the package that one of the package's stub files is in.
func (p *planner) pathOf(f *model.StubFile) string {
	if dir := filepath.Dir(f.Path); dir != p.Dir {
		return path.Join(p.Path, filepath.Base(dir))
	}
	return p.Path
}

// take removes from a list the elements that pass a test, and gives them.
func take[T any](list *[]*T, test func(*T) bool) (taken []*T) {
	*list = slices.DeleteFunc(*list, func(element *T) bool {
		passes := test(element)
		if passes {
			taken = append(taken, element)
		}
		return passes
	})
	return taken
}
