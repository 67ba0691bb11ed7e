package match

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/carry"
)

// byMarkerAlone deals with the markers whose stub has another name. That is a rename, unless the
// marker has slid onto a neighbour.
func (x *identifier) byMarkerAlone() {
	unmarked := map[Name]*model.Decl{}
	carriers := map[string][]*model.Decl{} // the declarations below each marker id
	for _, d := range x.group {
		if len(d.Markers) == 0 && unmarked[nameOf(d)] == nil && len(x.byName[nameOf(d)]) > 0 {
			unmarked[nameOf(d)] = d
		}
		for _, marker := range d.Markers {
			carriers[marker.ID] = append(carriers[marker.ID], d)
		}
	}
	for _, d := range x.group {
		if x.inList[d] {
			continue
		}
		// The marker right above a declaration is the likeliest to be its own.
		for _, marker := range slices.Backward(d.Markers) {
			if x.decls[marker.ID] != nil {
				continue
			}
			olds := x.byID[marker.ID]
			switch {
			case len(olds) == 0:
				if x.ids[d] == "" {
					x.claim(d, marker.ID)
				}
			case x.mayHaveSlid(olds[0], unmarked[olds[0].name]):
				x.settleSlide(olds[0], marker, d, unmarked[olds[0].name])
			case x.isRename(olds[0], d, carriers):
				x.claim(d, marker.ID)
				x.warnOfRivals(olds[0], d, carriers)
			}
		}
	}
}

// mayHaveSlid reports whether a declaration with a stub's name, but without its marker, could take it.
func (x *identifier) mayHaveSlid(old subject, namesake *model.Decl) bool {
	return namesake != nil && x.canTake(namesake, old) && old.IsLive()
}

func (x *identifier) canTake(d *model.Decl, old subject) bool {
	return x.ids[d] == "" && compatible(old.Kind, d.Kind)
}

// settleSlide lets the old name keep the stub, unless only the marked declaration resembles it.
func (x *identifier) settleSlide(old subject, marker *model.Marker, marked, namesake *model.Decl) {
	keeper, other := namesake, marked
	if x.canTake(marked, old) && x.resembles(old, marked) && !x.resembles(old, namesake) {
		keeper, other = marked, namesake
	}
	x.claim(keeper, marker.ID)
	at := model.Place{Path: marked.File.Path, Line: marker.Line, Column: marker.Column}
	note := model.NewNote(model.Warning, "marker-slid", at, "the marker of %s is on %s now; the stub goes to %s, not to %s",
		namesake.FullName(), marked.FullName(), keeper.FullName(), other.FullName())
	x.notes = append(x.notes, note.Through(marker.Line+1, 1))
}

// isRename reports whether a declaration below a stub's marker is that stub's. One that never had a
// marker may instead have come under that of a deleted neighbour, and then has a stub of its own.
func (x *identifier) isRename(old subject, d *model.Decl, carriers map[string][]*model.Decl) bool {
	if !x.canTake(d, old) {
		return false
	}
	for _, own := range x.byName[nameOf(d)] {
		if !own.IsLive() || len(carriers[own.ID]) > 0 || x.decls[own.ID] != nil {
			continue
		}
		likeOld, likeOwn := x.resembles(old, d), x.resembles(own, d)
		if likeOld != likeOwn {
			return likeOld
		}
		wouldHaveHadMarker := x.pkg.Settings.Markers == model.AllStubs && !d.Compact
		return wouldHaveHadMarker
	}
	return true
}

// warnOfRivals warns if a rename that moves an edit could as well have been another: the marker was
// copied and both names are new, or the declaration has a second marker that nothing else explains.
func (x *identifier) warnOfRivals(old subject, d *model.Decl, carriers map[string][]*model.Decl) {
	for _, other := range carriers[old.ID] {
		if other != d && x.canTake(other, old) && x.holdsEdit(old) {
			x.notes = append(x.notes, guess(d, "%s and %s both have the marker of %s; its edit goes to %s, so check that stub",
				d.FullName(), other.FullName(), old.FullName(), d.FullName()))
		}
	}
	for _, marker := range d.Markers {
		rivals := x.byID[marker.ID]
		if x.decls[marker.ID] != nil || len(rivals) == 0 || !compatible(rivals[0].Kind, d.Kind) {
			continue
		}
		if x.holdsEdit(old) || x.holdsEdit(rivals[0]) {
			x.notes = append(x.notes, guess(d, "%s has the markers of both %s and %s; it gets the stub of the nearer one, %s, so check that stub",
				d.FullName(), rivals[0].FullName(), old.FullName(), old.FullName()))
		}
	}
}

// holdsEdit reports whether the person has edited a stub, or a method of it.
func (x *identifier) holdsEdit(old subject) bool {
	if old.Edited() || !IsType(old.Kind) {
		return old.Edited()
	}
	return slices.ContainsFunc(old.File.Stubs, func(s *model.Stub) bool { return s.Owner == old.Name && s.Edited() })
}

// warnOfSwaps warns where an edit stays with its name, although two declarations without markers
// have exchanged their signatures. They may as well have exchanged their names.
func (x *identifier) warnOfSwaps() {
	changed := map[string][]*model.Decl{} // by owner
	for _, d := range x.group {
		rule := x.rules[x.ids[d]]
		if rule == nil || !rule.ByName || signatureOf(d) == nil {
			continue
		}
		if old := x.stubOf(d); old.Edited() && !x.resembles(old, d) {
			changed[d.Owner] = append(changed[d.Owner], d)
		}
	}
	for _, decls := range changed {
		if len(decls) > mostInSwap {
			continue
		}
		for _, d := range decls {
			x.warnOfSwap(d)
		}
	}
}

// mostInSwap bounds the search for swaps. Where more edited siblings get a new signature at once, as
// when all gain a context, a swap is no likely reading. The number is arbitrary.
const mostInSwap = 16

func (x *identifier) warnOfSwap(d *model.Decl) {
	other := find(x.group, func(other *model.Decl) bool {
		isSibling := other.Owner == d.Owner && len(x.byID[x.ids[other]]) > 0
		return isSibling && x.resembles(x.stubOf(d), other) && x.resembles(x.stubOf(other), d)
	})
	if other != nil {
		x.notes = append(x.notes, guess(d, "%s and %s have exchanged their names or their signatures; without markers, each edit stays with its name",
			d.FullName(), other.FullName()))
	}
}

// stubOf returns the first old stub with the id of a declaration, which must have one.
func (x *identifier) stubOf(d *model.Decl) subject { return x.byID[x.ids[d]][0] }

// resembles reports whether a declaration has a stub's signature, or a type the methods of a stub.
func (x *identifier) resembles(old subject, d *model.Decl) bool {
	if !IsType(d.Kind) {
		return signatureOf(d) != nil && carry.SameSignature(old.Stub, signatureOf(d))
	}
	for method := range x.pkg.Decls {
		if method.Owner != d.Name {
			continue
		}
		for _, marker := range method.Markers {
			if olds := x.byID[marker.ID]; len(olds) > 0 && olds[0].Owner == old.Name {
				return true
			}
		}
	}
	return false
}

// signatureOf returns the signature of a mirrored func or method, and otherwise nil.
func signatureOf(d *model.Decl) *model.Signature {
	switch {
	case IsType(d.Kind):
		return nil
	case d.Signature == nil && d.Twin != nil:
		return d.Twin.Signature
	}
	return d.Signature
}

// guess returns the warning that a declaration's match is not certain.
func guess(d *model.Decl, format string, args ...any) model.Note {
	return model.NewNote(model.Warning, "match-guessed", d.Place(), format, args...).Spanning(d.Name)
}
