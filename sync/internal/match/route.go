package match

import (
	"cmp"

	"github.com/autostub/autostub/internal/model"
)

// router finds the place that an old item goes to, once the places of the stubs are known.
type router struct {
	pkg *model.Package
	ids *Identities
	// subjects holds the top-level declaration that each old stub goes with, by name.
	subjects map[*OldStub]string
	// present holds where each such declaration has a stub now.
	present map[string]model.Placement
}

func newRouter(inv *inventory, ids *Identities) *router {
	r := &router{pkg: inv.pkg, ids: ids, subjects: map[*OldStub]string{}, present: map[string]model.Placement{}}
	types := map[string][]*model.Decl{}
	for d := range inv.pkg.Decls {
		if IsType(d.Kind) {
			types[d.Name] = append(types[d.Name], d)
		}
	}
	for _, old := range inv.stubs {
		name := r.subjectOf(old, types)
		r.subjects[old] = name
		if old.IsLive() {
			r.present[name] |= r.placeNow(old.From, old.File)
		}
	}
	return r
}

// subjectOf returns the name of the top-level declaration that an old stub will be offered to, or
// one of whose methods it will.
func (r *router) subjectOf(old *OldStub, types map[string][]*model.Decl) string {
	name := r.ids.subjectOf(old)
	d := r.ids.Decl(old.ID)
	if d == nil {
		return cmp.Or(name.Owner, name.Name)
	}
	for _, owner := range types[name.Owner] {
		if hasMethod(owner, d) {
			return name.Owner
		}
	}
	return topLevelName(d)
}

// placeNow returns where a file is, or the nearest place that the package can write to.
func (r *router) placeNow(from *model.Package, f *model.StubFile) model.Placement {
	place := placeOf(from, f)
	if place == model.InSubPackage && reach(r.pkg) == inOwnPackage && r.pkg.Other == nil {
		return model.InPackage
	}
	if place == model.InPackage && reach(r.pkg) == model.InSubPackage {
		return model.InSubPackage
	}
	return place
}

// ofStub returns the place that an old stub goes to.
func (r *router) ofStub(old *OldStub, p *places) model.Placement {
	return r.follow(r.subjects[old], r.placeNow(old.From, old.File), p)
}

// follow returns the place for something that goes with a declaration's stub, and is at a place now.
// It stays in its package if the stub does. Otherwise it moves to the other one, unless that has
// its own stub already, which tests may rely on.
func (r *router) follow(name string, now model.Placement, p *places) model.Placement {
	wanted := p.stubs[name]
	if to := p.moves[name]; to != 0 {
		return widest(cmp.Or(wanted&samePackageAs(to), to))
	}
	if here := wanted & samePackageAs(now); here != 0 {
		return widest(here)
	}
	isTaken := r.pkg.Settings.OnDemand && r.present[name]&^samePackageAs(now) != 0
	if wanted == 0 || isTaken {
		return now
	}
	return widest(wanted)
}

// ofFile returns where the comments, imports and helpers of a file go. They stay while one of its
// stubs does, or if all its stubs go away. Otherwise they follow the stubs.
func (r *router) ofFile(now model.Placement, stubs []*OldStub, p *places) model.Placement {
	var destinations model.Placement
	for _, old := range stubs {
		place := r.ofStub(old, p)
		destinations |= place & p.stubs[r.subjects[old]]
	}
	if destinations == 0 || destinations&now != 0 {
		return now
	}
	// Outside on-demand mode, the sub-package is the rule and a test file the exception.
	if !r.pkg.Settings.OnDemand && destinations&model.InSubPackage != 0 {
		return model.InSubPackage
	}
	return widest(destinations)
}

// samePackageAs returns the places that are in one package with a place.
func samePackageAs(place model.Placement) model.Placement {
	if place == model.InSubPackage {
		return model.InSubPackage
	}
	return inOwnPackage
}

// widest picks one place of a set. An ordinary file serves the package's tests too.
func widest(places model.Placement) model.Placement {
	switch {
	case places&model.InPackage != 0:
		return model.InPackage
	case places&model.InTest != 0:
		return model.InTest
	}
	return places
}
