package match

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// inventory is what a package's stub files hold.
type inventory struct {
	pkg     *model.Package
	stubs   []*OldStub
	code    []*OwnCode
	entries []*OldEntry
	files   []*model.StubFile

	hasCrossPackageMoves bool
}

// OldStub is a stub as the run found it: in a stub file, in an archive, or without its marker.
type OldStub struct {
	*model.Stub
	From *model.Package
	// ID is the id that the stub is known by, which is not always that of the marker above it. It is
	// empty if the stub has none.
	ID string
	// SourceName is the name of the declaration or method that it was made from.
	SourceName string
	// AsCode is set if it has no marker. It remains this code of the person's unless a new stub takes it.
	AsCode *OwnCode
}

// IsLive reports whether the stub is a marked one, outside the archive.
func (o *OldStub) IsLive() bool { return o.Entry == nil && o.AsCode == nil }

// IsPromoted reports whether the stub is of a method that its type does not declare.
func (o *OldStub) IsPromoted() bool { return strings.Contains(o.ID, ".") }

// DeclID returns the id less that of a promoted method's type.
func (o *OldStub) DeclID() string { return lastPart(o.ID) }

func lastPart(id string) string { return id[strings.LastIndexByte(id, '.')+1:] }

// FullName returns Name, or Type.Method.
func (o *OldStub) FullName() string { return model.Qualified(o.Owner, o.Name) }

// Place returns where the stub is on disk.
func (o *OldStub) Place() model.Place { return model.Place{Path: o.File.Path, Line: o.Line, Column: 1} }

// formerName returns the name that the stub's declaration had, if its type has not been renamed.
func (o *OldStub) formerName() Name {
	return Name{Owner: stubfile.SourceName(o.Owner, o.File.Suffix), Name: o.SourceName}
}

// OwnCode is a person's declaration or comment.
type OwnCode struct {
	*model.Chunk
	From  *model.Package
	Entry *OldEntry // if it is in the archive
	// After is the stub that it follows, if it stands among them.
	After *model.Stub
}

// OldEntry is an archive entry as the run found it.
type OldEntry struct {
	*model.Entry
	From *model.Package
	File *model.StubFile
}

// HoldsEdit reports whether the entry has a person's work that can come back by itself.
func (e *OldEntry) HoldsEdit() bool { return e.Chunk != nil || e.Stub != nil && e.Stub.Edited() }

// ImportPathOf returns the import path of the package that one of a package's stub files is in.
func ImportPathOf(pkg *model.Package, f *model.StubFile) string {
	if dir := filepath.Dir(f.Path); dir != pkg.Dir {
		return path.Join(pkg.Path, filepath.Base(dir))
	}
	return pkg.Path
}

// takeInventory lists what the stub files hold. Spare copies come last, so that they lose every tie.
func takeInventory(pkg *model.Package) *inventory {
	inv := &inventory{pkg: pkg}
	originals := filter(pkg.StubFiles, func(f *model.StubFile) bool { return !f.Spare })
	spares := filter(pkg.StubFiles, func(f *model.StubFile) bool { return f.Spare })
	inv.files = append(originals, spares...)
	for _, f := range inv.files {
		inv.addFile(f)
	}
	for _, old := range inv.stubs {
		// Vars have no generated prologue, so their name must show that they are stubs.
		looksGenerated := old.Shaped || isValue(old.Kind) && old.Name != old.SourceName
		if old.AsCode != nil && looksGenerated {
			inv.recoverID(old)
		}
	}
	return inv
}

// recoverID recognises a stub that has lost its marker, where its declaration is not mirrored any
// more. No new stub will take it, and it must not stay as the person's code.
func (inv *inventory) recoverID(old *OldStub) {
	for d := range inv.pkg.Decls {
		if nameOf(d) != old.formerName() || isMirrored(d) || len(d.Markers) == 0 {
			continue
		}
		id := d.Markers[0].ID
		// The two sides of a conflict may each have the stub, so a twin with the id is no rival.
		isRival := func(other *OldStub) bool {
			isTwin := other.Entry == nil && other.FullName() == old.FullName()
			return other.ID == id && !isTwin
		}
		if !slices.ContainsFunc(inv.stubs, isRival) {
			inv.code = slices.DeleteFunc(inv.code, func(code *OwnCode) bool { return code == old.AsCode })
			old.AsCode, old.ID = nil, id
			return
		}
	}
}

func (inv *inventory) addFile(f *model.StubFile) {
	displaced := inv.displacedStubs(f)
	originals := labelledStubs(f)
	chunks := slices.Clone(f.Chunks)
	for _, s := range f.Stubs {
		switch real := displaced[s]; {
		case real != nil:
			inv.addStub(real.AsStub, s.ID)
			chunks[slices.Index(chunks, real)] = s.AsChunk
		case inv.isCopy(s, originals[s.ID]):
			chunks = append(chunks, s.AsChunk)
		default:
			inv.addStub(s, s.ID)
		}
	}
	for _, chunk := range chunks {
		code := &OwnCode{Chunk: chunk, From: inv.pkg, After: chunk.After}
		if real := displaced[chunk.After]; real != nil {
			code.After = real.AsStub
		}
		inv.code = append(inv.code, code)
		if chunk.AsStub != nil {
			inv.addStub(chunk.AsStub, "").AsCode = code
		}
	}
	for _, entry := range f.Archive {
		old := &OldEntry{Entry: entry, From: inv.pkg, File: f}
		inv.entries = append(inv.entries, old)
		if entry.Stub != nil {
			inv.addStub(entry.Stub, entry.ID)
		} else if entry.Chunk != nil {
			inv.code = append(inv.code, &OwnCode{Chunk: entry.Chunk, From: inv.pkg, Entry: old})
		}
	}
}

func (inv *inventory) addStub(s *model.Stub, id string) *OldStub {
	old := &OldStub{Stub: s, From: inv.pkg, ID: id, SourceName: sourceName(s)}
	inv.stubs = append(inv.stubs, old)
	return old
}

// sourceName goes by an archive entry's first line, which keeps up with the suffix. Its text does not.
func sourceName(s *model.Stub) string {
	switch {
	case s.Kind == model.Method:
		return s.Name
	case s.Entry != nil:
		return stubfile.SourceName(s.Entry.Name, s.File.Suffix)
	}
	return stubfile.SourceName(s.Name, s.File.Suffix)
}

// displacedStubs finds the helpers that were typed between a marker and its stub. The reader takes
// such a helper for the stub, and the stub for a helper. It returns the real stub for each.
func (inv *inventory) displacedStubs(f *model.StubFile) map[*model.Stub]*model.Chunk {
	displaced := map[*model.Stub]*model.Chunk{}
	for _, chunk := range f.Chunks {
		helper := chunk.After
		couldBeHelper := helper != nil && helper.AsChunk != nil
		if chunk.AsStub == nil || !couldBeHelper || displaced[helper] != nil {
			continue
		}
		wanted := inv.markedName(helper.ID)
		if sourceName(chunk.AsStub) == wanted && sourceName(helper) != wanted {
			displaced[helper] = chunk
		}
	}
	return displaced
}

// labelledStubs returns, by id, the stubs whose prologue shows that they are no helpers. It is only
// needed for a file in which some stub may be one.
func labelledStubs(f *model.StubFile) map[string]*model.Stub {
	if !slices.ContainsFunc(f.Stubs, func(s *model.Stub) bool { return s.AsChunk != nil }) {
		return nil
	}
	stubs := map[string]*model.Stub{}
	for _, s := range f.Stubs {
		if s.AsChunk == nil && s.Label != "" {
			stubs[s.ID] = s
		}
	}
	return stubs
}

// isCopy reports whether a helper was begun as a copy of a stub, marker and all, which still stands
// in the same file under the right name.
func (inv *inventory) isCopy(s, original *model.Stub) bool {
	if s.AsChunk == nil || original == nil {
		return false
	}
	return original.Name != s.Name && sourceName(original) == inv.markedName(s.ID)
}

// markedName returns the name of the method or declaration that a stub's id stands for.
func (inv *inventory) markedName(id string) string {
	id = lastPart(id)
	for d := range inv.pkg.Decls {
		if markerWithID(d, id) != nil {
			return d.Name
		}
	}
	return id
}

func markerWithID(d *model.Decl, id string) *model.Marker {
	return find(d.Markers, func(m *model.Marker) bool { return m.ID == id })
}

// typeNameIn returns the name of a stub's type. In an archive, the text may have an older one than
// the entry, which is nil outside the archive.
func typeNameIn(entry *model.Entry, name string) string {
	if entry != nil {
		name, _, _ = strings.Cut(entry.Name, ".")
	}
	return name
}
