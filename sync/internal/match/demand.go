package match

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// place settles which stubs a package gets, and where they and the person's code go.
func place(inv *inventory, ids *Identities) selection {
	pkg := inv.pkg
	if !pkg.Settings.OnDemand && pkg.Other == nil {
		return selection{pkg: pkg, view: pkg}
	}
	p := newPlacer(inv, ids)
	if pkg.Settings.OnDemand {
		p.followAsks()
		p.keepEdits()
	} else {
		p.wantAllMirrored()
	}
	p.placeTheRest()
	return selection{pkg: pkg, view: pkg, places: p.places}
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

	// These are by the name that code uses.
	oldStubs map[string][]*OldStub
	helpers  map[string][]*OwnCode
	newStubs map[string][]*model.Decl

	helperUsers map[*OwnCode]model.Placement // a set: where each helper is needed
}

func newPlacer(inv *inventory, ids *Identities) *placer {
	p := &placer{
		router: newRouter(inv, ids),
		inv:    inv,
		places: &places{
			stubs: map[string]model.Placement{},
			files: map[*model.StubFile]model.Placement{},
			code:  map[*OwnCode]model.Placement{},
		},
		decls:       map[string][]*model.Decl{},
		stubsOf:     map[string][]*OldStub{},
		methods:     map[string][]*OwnCode{},
		oldStubs:    map[string][]*OldStub{},
		helpers:     map[string][]*OwnCode{},
		newStubs:    map[string][]*model.Decl{},
		helperUsers: map[*OwnCode]model.Placement{},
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
	for _, ask := range inv.pkg.Asks {
		p.newStubs[ask.Name] = append(p.newStubs[ask.Name], ask.Decls...)
	}
	return p
}

func (p *placer) addOldStub(old *OldStub) {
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

// followAsks places what the project's code asks for.
func (p *placer) followAsks() {
	for _, ask := range p.pkg.Asks {
		if !ask.Internal {
			p.need(ask.Name, ask.Where)
		}
	}
	// The users of a stub that has come from another package still name it there.
	for _, old := range p.inv.stubs {
		if old.From == p.pkg || old.Owner != "" || !old.IsLive() {
			continue
		}
		for _, ask := range old.From.Asks {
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
		isUnknown := p.pkg.AsksIncomplete || old.From.AsksIncomplete || p.ids.frozen[name]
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
		if p.placeNow(from, f) == place && p.places.stubs[name]&p.follow(name, place, p.places) == 0 {
			p.want(name, place)
		}
	}
	for _, old := range p.inv.stubs {
		if isGenerated(old) && p.holdsEdit(old) {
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
		return p.follow(name, p.placeNow(from, f), p.places)&samePackageAs(place) != 0
	}
	if place == 0 {
		return
	}
	for _, old := range p.stubsOf[name] {
		if !old.Edited() || !goesThere(old.From, old.File) || p.staysInArchive(old) {
			continue
		}
		p.followNames(old.Body, place)
		p.followNames(old.ValueType, place)
		for _, field := range old.Fields {
			p.followNames(field.Code, place)
		}
	}
	for _, method := range p.methods[name] {
		if goesThere(method.From, method.File) {
			p.followNames(method.Code, place)
		}
	}
}

// staysInArchive reports whether a stub is of a method that its type no longer has.
func (p *placer) staysInArchive(old *OldStub) bool {
	if old.Kind != model.Method || p.ids.Decl(old.DeclID()) != nil {
		return false
	}
	return !slices.ContainsFunc(p.decls[p.subjects[old]], func(d *model.Decl) bool {
		isFuncType := d.Signature != nil
		return isFuncType || d.Frozen || slices.ContainsFunc(d.Members, func(m *model.Member) bool { return m.Name == old.Name })
	})
}

func (p *placer) followNames(code *model.Code, place model.Placement) {
	if code == nil {
		return
	}
	for _, ref := range code.Refs {
		if ref.Kind == model.Free || ref.Kind == model.Selected {
			p.need(ref.Name, place)
		}
	}
}

// needHelper notes that code in a place uses a helper. If the helper is in the other package, what
// it needs is placed once it is known whether it moves.
func (p *placer) needHelper(helper *OwnCode, place model.Placement) {
	if p.helperUsers[helper]&place != 0 {
		return
	}
	p.helperUsers[helper] |= place
	if p.isInPackageOf(helper.From, helper.File, place) {
		p.followNames(helper.Code, place)
	}
}

// placeTheRest places the files and the person's code. A helper may need more stubs where it goes,
// which can move others, so it repeats until nothing changes. Each round only adds places.
func (p *placer) placeTheRest() {
	for before := -1; before != p.size(); {
		before = p.size()
		p.placeFiles()
		for _, code := range p.inv.code {
			place := p.placeOfCode(code)
			p.places.code[code] = place
			if code.Entry == nil && p.stubTypeOf(code) == "" {
				p.followNames(code.Code, place)
			}
		}
	}
}

// size grows whenever a stub or a helper is needed in one more place.
func (p *placer) size() int {
	size := 0
	for _, places := range p.places.stubs {
		size += int(places)
	}
	for _, places := range p.helperUsers {
		size += int(places)
	}
	return size
}

func (p *placer) placeFiles() {
	stubsIn := map[*model.StubFile][]*OldStub{}
	origins := map[*model.StubFile]*model.Package{}
	for _, f := range p.inv.files {
		origins[f] = p.pkg
	}
	for _, old := range p.inv.stubs {
		origins[old.File] = old.From
		if old.IsLive() {
			stubsIn[old.File] = append(stubsIn[old.File], old)
		}
	}
	for _, code := range p.inv.code {
		origins[code.File] = code.From
	}
	for f, from := range origins {
		p.places.files[f] = p.ofFile(p.placeNow(from, f), stubsIn[f], p.places)
	}
}

// placeOfCode sends a method with its stub type. Any other code goes with its file, unless its users
// could not see it there.
func (p *placer) placeOfCode(code *OwnCode) model.Placement {
	now := p.placeNow(code.From, code.File)
	if name := p.stubTypeOf(code); name != "" {
		return p.follow(name, now, p.places)
	}
	withFile := p.places.files[code.File]
	users := p.helperUsers[code]
	if users&samePackageAs(withFile) != 0 {
		return widest(withFile | users&samePackageAs(withFile))
	}
	if users != 0 {
		return widest(users)
	}
	return withFile
}
