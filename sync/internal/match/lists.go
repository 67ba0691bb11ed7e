package match

import (
	"cmp"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// byListPosition deals with the markers above a list of names, as in "var a, b". They belong to the
// whole list, so only its position tells a new name's own.
//
// The names that stay cut the old and the new list into gaps. Where a gap has as many new names as
// old ones, they pair in order; the stubs in any other gap go to the archive. From "Pizza, Soup" to
// "Bread, Pizza, Stew", Stew takes the stub of Soup, and Bread is new.
func (x *identifier) byListPosition() {
	x.inList = map[*model.Decl]bool{}
	for _, list := range x.markedLists() {
		hasOneName := len(list) == 1
		if hasOneName && len(list[0].Markers) == 1 {
			continue
		}
		free := x.freeStubs(list)
		if hasOneName && len(free) < 2 {
			continue // the other markers are strays
		}
		for _, d := range list {
			x.inList[d] = true
		}
		x.pairGaps(list, free)
		x.claimUnusedMarkers(list)
	}
}

// markedLists groups the vars and consts that share their markers.
func (x *identifier) markedLists() [][]*model.Decl {
	var lists [][]*model.Decl
	var last *model.Marker
	for _, d := range x.group {
		if !isValue(d.Kind) || len(d.Markers) == 0 {
			continue
		}
		if d.Markers[0] != last {
			lists = append(lists, nil)
			last = d.Markers[0]
		}
		lists[len(lists)-1] = append(lists[len(lists)-1], d)
	}
	return lists
}

// freeStubs returns the stubs of a list's markers whose names are gone, in their old order.
func (x *identifier) freeStubs(list []*model.Decl) []subject {
	var free []subject
	for _, marker := range list[0].Markers {
		olds := x.byID[marker.ID]
		if len(olds) == 0 || x.decls[marker.ID] != nil || !isValue(olds[0].Kind) {
			continue
		}
		if !x.hasFreeNamesake(olds[0]) {
			free = append(free, olds[0])
		}
	}
	slices.SortStableFunc(free, func(a, b subject) int { return cmp.Compare(a.Line, b.Line) })
	return free
}

func (x *identifier) hasFreeNamesake(old subject) bool {
	return slices.ContainsFunc(x.group, func(d *model.Decl) bool { return nameOf(d) == old.name && x.ids[d] == "" })
}

func (x *identifier) pairGaps(list []*model.Decl, free []subject) {
	var keptLines []int // of the stubs whose names stay
	newNames := make([][]*model.Decl, len(list)+1)
	added := 0
	for _, d := range list {
		namesakes := filter(x.byName[nameOf(d)], subject.IsLive)
		if len(namesakes) > 0 {
			keptLines = append(keptLines, namesakes[0].Line)
		} else if x.ids[d] == "" {
			gap := len(keptLines)
			newNames[gap] = append(newNames[gap], d)
			added++
		}
	}
	slices.Sort(keptLines)
	oldNames := make([][]subject, len(list)+1)
	for _, old := range free {
		gap, _ := slices.BinarySearch(keptLines, old.Line)
		oldNames[gap] = append(oldNames[gap], old)
	}
	isOnlyChange := added == 1 && len(free) == 1
	for gap, olds := range oldNames {
		if len(olds) != len(newNames[gap]) {
			continue
		}
		for i, d := range newNames[gap] {
			x.claim(d, olds[i].ID)
			if !isOnlyChange {
				note := guess(d, "%s is taken for the new name of %s, by its position in the list alone: check its stub", d.Name, olds[i].SourceName)
				x.notes = append(x.notes, note)
			}
		}
	}
}

// claimUnusedMarkers hands out, in order, the markers that no stub has, as after a stub file was deleted.
func (x *identifier) claimUnusedMarkers(list []*model.Decl) {
	for _, d := range list {
		if len(x.byName[nameOf(d)]) > 0 {
			continue
		}
		for _, marker := range d.Markers {
			if len(x.byID[marker.ID]) == 0 && x.areFree(d, marker.ID) {
				x.claim(d, marker.ID)
			}
		}
	}
}
