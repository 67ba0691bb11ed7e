package match

import (
	"cmp"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// followAsks places what the project's code asks for.
func (p *placer) followAsks() {
	for i, ask := range model.Private(p.pkg).Asks {
		if !ask.Internal && !p.refused[i] {
			p.need(ask.Name, ask.Where)
		}
	}
	// The users of a stub that has come from another package still name it there.
	for _, old := range p.inv.stubs {
		if old.From == p.pkg || old.Owner != "" || !old.IsLive() {
			continue
		}
		for _, ask := range model.Private(old.From).Asks {
			if !ask.Internal && (ask.Name == old.Name || ask.Name == old.Hook.Name) {
				p.want(p.subjects[old], p.seenFromOutside(ask.Where))
			}
		}
	}
}

// seenFromOutside returns the place that serves another package's code, which used this place there.
func (p *placer) seenFromOutside(place model.Placement) model.Placement {
	if place == model.InSubPackage && p.pkg.Other != nil {
		return model.InSubPackage
	}
	return model.InPackage
}

// keepEdits leaves a stub that nobody asks for where it is, if it holds a person's work, or if the
// run cannot tell. One that is only asked for in another place now moves there instead.
func (p *placer) keepEdits() {
	for _, old := range p.inv.stubs {
		name := p.subjects[old]
		now := p.placeNow(old.From, old.File)
		isUnknown := model.Private(p.pkg).AsksIncomplete || model.Private(old.From).AsksIncomplete || p.ids.frozen[name]
		if isGenerated(old) && isUnknown {
			p.want(name, now)
		}
	}
	// Those in ordinary files go first, since what they need serves the tests too.
	p.keepEditsIn(model.InPackage)
	p.keepEditsIn(model.InTest)
	p.keepEditsIn(model.InSubPackage)
}

func (p *placer) keepEditsIn(place model.Placement) {
	keep := func(name string, from *model.Package, f *model.StubFile) {
		if p.placeNow(from, f) != place {
			return
		}
		p.want(name, p.follow(name, place, p.places))
	}
	for _, old := range p.inv.stubs {
		if isGenerated(old) && p.holdsEdit(old) && !p.endsInArchive(old) {
			keep(p.subjects[old], old.From, old.File)
		}
	}
	for _, code := range p.inv.code {
		if name := p.stubTypeOf(code); name != "" && code.Entry == nil {
			keep(name, code.From, code.File)
		}
	}
}

// holdsEdit passes over a var that copies its source, which an IDE has renamed in the stub too.
func (p *placer) holdsEdit(old *OldStub) bool {
	if old.CopyOf != "" && old.CopyOf == p.subjects[old] {
		return old.Doc != "" || old.Trailing != ""
	}
	return old.Edited()
}

// need places what a name stands for. An old stub keeps its name's users after a rename, since they
// have not followed yet.
func (p *placer) need(name string, place model.Placement) {
	olds := p.oldStubs[name]
	if nearby := filter(olds, func(old *OldStub) bool { return p.isInPackageOf(old.From, old.File, place) }); len(nearby) > 0 {
		olds = nearby
	}
	for _, old := range olds {
		p.want(p.subjects[old], place)
	}
	if len(olds) > 0 {
		return
	}
	for _, helper := range p.helpers[name] {
		p.needHelper(helper, place)
	}
	for _, d := range p.newStubs[name] {
		p.want(topLevelName(d), place)
	}
}

func (p *placer) isInPackageOf(from *model.Package, f *model.StubFile, place model.Placement) bool {
	return p.placeNow(from, f)&samePackageAs(place) != 0
}

// want gives a top-level declaration a stub in a place, with all that the stub needs.
func (p *placer) want(name string, place model.Placement) {
	isFixed := !p.pkg.Settings.OnDemand
	if isFixed || len(p.decls[name]) == 0 || p.places.stubs[name]&place != 0 {
		return
	}
	p.places.stubs[name] |= place
	for _, d := range p.decls[name] {
		embeds := d.Embeds
		if place == model.InSubPackage && d.Twin != nil {
			embeds = d.Twin.Embeds
		}
		for _, embed := range embeds {
			p.want(embed.Variants[0].Name, place)
		}
	}
	if p.ids.frozen[name] {
		for _, old := range p.stubsOf[name] {
			for _, field := range old.Embedded {
				p.need(field, place)
			}
		}
	}
	p.followCodeOf(name, place)
}

// followCodeOf places what the person's code in a declaration's stub needs, if that goes to a place.
func (p *placer) followCodeOf(name string, place model.Placement) {
	goesThere := func(from *model.Package, f *model.StubFile) bool {
		return cmp.Or(p.places.moves[name], p.placeNow(from, f))&samePackageAs(place) != 0
	}
	if place == 0 {
		return
	}
	for _, old := range p.stubsOf[name] {
		if !old.Edited() || !goesThere(old.From, old.File) || p.endsInArchive(old) {
			continue
		}
		for _, code := range ownCodeOf(old) {
			p.followNames(code, place)
		}
	}
	for _, method := range p.methods[name] {
		if goesThere(method.From, method.File) {
			p.followNames(method.Code, place)
		}
	}
}

// endsInArchive reports whether a stub is of a method that its type's stub will not have.
func (p *placer) endsInArchive(old *OldStub) bool {
	if old.Kind != model.Method {
		return false
	}
	if d := p.ids.Decl(old.ID); d != nil {
		return !isMirrored(d) && !p.ids.IsFrozen(d)
	}
	return !slices.ContainsFunc(p.decls[p.subjects[old]], func(typ *model.Decl) bool {
		isFuncType := typ.Signature != nil
		return isFuncType || typ.Frozen || slices.ContainsFunc(typ.Members, func(m *model.Member) bool { return p.mayTake(m, old) })
	})
}

// mayTake reports whether a member may get the stub of a method whose own declaration is gone, or
// that its type only inherits.
func (p *placer) mayTake(m *model.Member, old *OldStub) bool {
	hasItsID := func(d *model.Decl) bool { return p.ids.ID(d) == old.DeclID() || markerWithID(d, old.DeclID()) != nil }
	hasOwnStub := func(d *model.Decl) bool { return p.ids.Marker(d) != nil && p.liveIDs[p.ids.ID(d)] }
	switch {
	case !m.Wanted:
		return false
	case old.ID == "":
		return m.Name == old.Name
	case slices.ContainsFunc(m.Origins, hasItsID):
		return true
	case m.Own:
		return m.Name == old.Name && !slices.ContainsFunc(m.Origins, hasOwnStub)
	}
	return m.Name == old.Name && !markersDiffer(m, old)
}

func (p *placer) followNames(code *model.Code, place model.Placement) {
	for _, name := range freeNames(code) {
		p.need(name, place)
	}
}
