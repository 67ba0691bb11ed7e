package match

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// inOwnPackage is the set of the two places that are one package.
const inOwnPackage = model.InTest | model.InPackage

// selection says which stubs a package gets, and where, as one of its views sees it.
type selection struct {
	pkg  *model.Package
	view *model.Package // pkg, or its Other
	// places is nil if all that is mirrored simply goes to the package's Home.
	places *places
	notes  []model.Note
}

// places holds where everything goes.
type places struct {
	stubs map[string]model.Placement // a set, by the name of a top-level declaration
	files map[*model.StubFile]model.Placement
	code  map[*OwnCode]model.Placement
	// moves holds a place in the package that a declaration's old stubs move to, by its name.
	moves map[string]model.Placement
}

func (s selection) isOther() bool { return s.view != s.pkg }

// reach returns the places that a view writes to.
func reach(view *model.Package) model.Placement {
	if view.Home.Dir != view.Dir {
		return model.InSubPackage
	}
	return inOwnPackage
}

// placeOf returns where one of a package's stub files is.
func placeOf(pkg *model.Package, f *model.StubFile) model.Placement {
	switch {
	case filepath.Dir(f.Path) != pkg.Dir:
		return model.InSubPackage
	case strings.HasSuffix(strings.TrimRight(strings.TrimSuffix(f.Path, model.SpareSuffix), "_"), "_test.go"):
		return model.InTest
	}
	return model.InPackage
}

// topLevelName returns the name that decides where a declaration's stub goes: a method follows its type.
func topLevelName(d *model.Decl) string { return cmp.Or(d.Owner, d.Name) }

// wants reports whether a declaration of the view gets a stub there.
func (s selection) wants(d *model.Decl) bool { return d.Mirrored && s.isPlacedHere(d) }

func (s selection) isPlacedHere(d *model.Decl) bool {
	return s.places == nil || s.places.stubs[topLevelName(d)]&reach(s.view) != 0
}

// wantsAnywhere reports whether a declaration of any view gets a stub in one of them.
func (s selection) wantsAnywhere(d *model.Decl) bool {
	return isMirrored(d) && (s.places == nil || s.places.stubs[topLevelName(d)] != 0)
}

// isSkipped reports whether a declaration of the view should have a stub there, but cannot.
func (s selection) isSkipped(d *model.Decl) bool {
	if s.pkg.Settings.OnDemand {
		return d.Skipped != "" && s.isPlacedHere(d)
	}
	if s.isOther() {
		return d.Skipped != "" && d.Owner != "" && s.isPlacedHere(d) // the first view names the rest
	}
	return d.Skipped != "" && !isMirrored(d)
}

func (s selection) isDueMarker(d *model.Decl) bool {
	canBeMarked := d.File.Markable && !d.Site.Fragile
	return s.pkg.Settings.Markers == model.AllStubs && canBeMarked && s.wantsAnywhere(d)
}

// inTest reports whether the view's stub of a top-level declaration goes to a test file.
func (s selection) inTest(name string) bool {
	return s.places != nil && s.places.stubs[name]&reach(s.view) == model.InTest
}

func (s selection) fileInTest(f *model.StubFile) bool {
	return s.places != nil && s.isTestHere(s.places.files[f])
}

func (s selection) codeInTest(code *OwnCode) bool {
	return s.places != nil && s.isTestHere(s.places.code[code])
}

// isTestHere reports whether what has a place goes to a test file, if it ends up in this view. What
// comes from the sub-package then stays out of the release build, as it was.
func (s selection) isTestHere(place model.Placement) bool {
	return reach(s.view) == inOwnPackage && place != model.InPackage
}

// part is the share of an inventory that goes to one view.
type part struct {
	*inventory
	selection selection
}

// split shares an inventory out among the views of its package.
func (s selection) split(inv *inventory, ids *Identities) []part {
	if s.pkg.Other == nil {
		return []part{{inv, s}}
	}
	routes := newRouter(inv, ids)
	var parts []part
	for _, view := range s.pkg.Views() {
		share := &inventory{pkg: view}
		isHere := func(place model.Placement) bool { return place&reach(view) != 0 }
		takesCode := func(code *OwnCode) bool { return isHere(s.places.code[code]) }
		takesStub := func(old *OldStub) bool {
			if old.AsCode != nil {
				return takesCode(old.AsCode)
			}
			return isHere(routes.ofStub(old, s.places))
		}
		share.addPart(inv, false, takesStub, takesCode)
		for _, e := range inv.entries {
			if e.Stub == nil && e.Chunk == nil && isHere(s.places.files[e.File]) {
				share.entries = append(share.entries, e)
			}
		}
		share.files = filter(inv.files, func(f *model.StubFile) bool { return isHere(s.places.files[f]) })
		parts = append(parts, part{share, selection{pkg: s.pkg, view: view, places: s.places}})
	}
	return parts
}
