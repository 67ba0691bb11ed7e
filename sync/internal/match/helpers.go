package match

import "github.com/autostub/autostub/internal/model"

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
// could not see it there, or it could not see what it uses.
func (p *placer) placeOfCode(code *OwnCode) model.Placement {
	now := p.placeNow(code.From, code.File)
	if name := p.stubTypeOf(code); name != "" {
		return p.follow(name, now, p.places)
	}
	withFile := p.places.files[code.File]
	if p.lostByMove(code.From, code.File, withFile, code.Code) != "" {
		withFile = now
	}
	users := p.helperUsers[code]
	if users&samePackageAs(withFile) != 0 {
		return widest(withFile | users&samePackageAs(withFile))
	}
	if users != 0 {
		return widest(users)
	}
	return withFile
}
