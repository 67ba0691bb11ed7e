package match

import (
	"maps"

	"github.com/autostub/autostub/internal/model"
)

// place settles which stubs a package gets, and where they and the person's code go.
//
// An edit changes its package if its stub is wanted only in the other one. That is known only once
// all demand has spread, yet the edit brings demand of its own: a body that names CacheStub needs that
// stub wherever it goes. So each round takes the moves found so far as given, and looks for more.
func place(inv *inventory, ids *Identities) selection {
	pkg := inv.pkg
	if !pkg.Settings.OnDemand && pkg.Other == nil {
		return selection{pkg: pkg, view: pkg}
	}
	p := newPlacer(inv, ids)
	moves := map[string]model.Placement{}
	var notes []model.Note
	for {
		p.reset(moves)
		if pkg.Settings.OnDemand {
			p.followAsks()
			p.keepEdits()
		} else {
			p.wantAllMirrored()
		}
		p.placeTheRest()
		if more := p.findMoves(); len(more) > 0 {
			maps.Copy(moves, more)
			continue
		}
		refusals := p.refuseAsks()
		if len(refusals) == 0 {
			return selection{pkg: pkg, view: pkg, places: p.places, notes: notes}
		}
		notes = append(notes, refusals...)
		clear(moves)
	}
}

func (p *placer) reset(moves map[string]model.Placement) {
	p.helperUsers = map[*OwnCode]model.Placement{}
	p.places = &places{
		stubs: map[string]model.Placement{},
		files: map[*model.StubFile]model.Placement{},
		code:  map[*OwnCode]model.Placement{},
		moves: moves,
	}
}

// findMoves returns the stubs that change their package, and are not yet known to.
func (p *placer) findMoves() map[string]model.Placement {
	moves := map[string]model.Placement{}
	add := func(name string, from *model.Package, f *model.StubFile) {
		now := p.placeNow(from, f)
		to := p.follow(name, now, p.places)
		if to&samePackageAs(now) == 0 && p.places.moves[name] == 0 {
			moves[name] = to
		}
	}
	for name, olds := range p.stubsOf {
		for _, old := range olds {
			add(name, old.From, old.File)
		}
	}
	for name, methods := range p.methods {
		for _, method := range methods {
			add(name, method.From, method.File)
		}
	}
	return moves
}

// placer spreads demand through a package: a stub needs the stubs that it embeds, and a person's
// code the stubs and helpers that it names, in a place that it can see.
type placer struct {
	*router
	inv    *inventory
	places *places

	decls   map[string][]*model.Decl // the top-level ones, by name
	stubsOf map[string][]*OldStub    // by the name of their subject
	methods map[string][]*OwnCode    // the person's, likewise

	liveIDs map[string]bool // of the old stubs in force

	// These are by the name that code uses.
	oldStubs map[string][]*OldStub
	helpers  map[string][]*OwnCode
	newStubs map[string][]*model.Decl

	helperUsers map[*OwnCode]model.Placement // a set: where each helper is needed
	refused     map[int]bool                 // by index, the asks that would move code out of reach of what it uses
}

func newPlacer(inv *inventory, ids *Identities) *placer {
	p := &placer{
		router:   newRouter(inv, ids),
		inv:      inv,
		decls:    map[string][]*model.Decl{},
		stubsOf:  map[string][]*OldStub{},
		methods:  map[string][]*OwnCode{},
		liveIDs:  map[string]bool{},
		oldStubs: map[string][]*OldStub{},
		helpers:  map[string][]*OwnCode{},
		newStubs: map[string][]*model.Decl{},
		refused:  map[int]bool{},
	}
	for d := range inv.pkg.Decls {
		if d.Owner == "" {
			p.decls[d.Name] = append(p.decls[d.Name], d)
		}
	}
	for _, old := range inv.stubs {
		p.addOldStub(old)
	}
	for _, code := range inv.code {
		p.addOwnCode(code)
	}
	for _, ask := range model.Private(inv.pkg).Asks {
		p.newStubs[ask.Name] = append(p.newStubs[ask.Name], ask.Decls...)
	}
	return p
}

func (p *placer) addOldStub(old *OldStub) {
	if old.IsLive() {
		p.liveIDs[old.ID] = true
	}
	name := p.subjects[old]
	if len(p.decls[name]) == 0 {
		return
	}
	p.stubsOf[name] = append(p.stubsOf[name], old)
	if old.Owner != "" || !isGenerated(old) {
		return
	}
	p.oldStubs[old.Name] = append(p.oldStubs[old.Name], old)
	if old.Hook.Name != "" {
		p.oldStubs[old.Hook.Name] = append(p.oldStubs[old.Hook.Name], old)
	}
}

// isGenerated reports whether an old stub is in force, and surely no helper of the person's.
func isGenerated(old *OldStub) bool { return old.IsLive() || old.AsCode != nil && old.Shaped }

func (p *placer) addOwnCode(code *OwnCode) {
	if name := p.stubTypeOf(code); name != "" {
		p.methods[name] = append(p.methods[name], code)
		return
	}
	if code.Entry != nil {
		return
	}
	if code.Owner != "" {
		// A method on a helper type goes where that does.
		p.helpers[code.Owner] = append(p.helpers[code.Owner], code)
		return
	}
	for _, name := range code.Names {
		p.helpers[name] = append(p.helpers[name], code)
	}
}

// stubTypeOf returns the name of the source type whose stub has a person's method, or "".
func (p *placer) stubTypeOf(code *OwnCode) string {
	if code.Owner == "" {
		return ""
	}
	if name := p.ids.ownerOf(code); len(p.decls[name]) > 0 {
		return name
	}
	return ""
}

// wantAllMirrored puts each stub in the sub-package, or in a test file if that cannot hold it.
func (p *placer) wantAllMirrored() {
	for d := range p.pkg.Decls {
		if d.Mirrored {
			p.places.stubs[topLevelName(d)] |= model.InSubPackage
		}
	}
	for d := range p.pkg.Other.Decls {
		if d.Mirrored {
			p.places.stubs[topLevelName(d)] |= model.InTest
		}
	}
	for name, wanted := range p.places.stubs {
		p.followCodeOf(name, wanted&model.InSubPackage)
		p.followCodeOf(name, wanted&model.InTest)
	}
}
