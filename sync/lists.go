package sync

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// settleLists deals with the markers above a list of names, as in "var a, b". They belong to the
// list, so only a name's position tells which is its own. It returns the names that it dealt with.
func (x *identifier) settleLists() map[*model.Decl]bool {
	lists := map[*model.Marker][]*model.Decl{}
	for _, d := range x.group {
		if compatible(d.Kind, model.Var) && len(d.Markers) > 0 {
			lists[d.Markers[0]] = append(lists[d.Markers[0]], d)
		}
	}
	settled := map[*model.Decl]bool{}
	for _, d := range x.group {
		if len(d.Markers) == 0 || settled[d] {
			continue
		}
		if list := lists[d.Markers[0]]; len(list) > 1 || len(list) == 1 && len(x.freeStubs(d)) > 1 {
			x.settleList(list)
			for _, name := range list {
				settled[name] = true
			}
		}
	}
	return settled
}

func (x *identifier) freeStubs(d *model.Decl) (free []*oldStub) {
	for _, marker := range d.Markers {
		old := first(x.byID[marker.ID], func(o *oldStub) bool { return compatible(o.Kind, d.Kind) })
		if old == nil || x.claims[marker.ID] != nil {
			continue
		}
		if !slices.ContainsFunc(x.group, func(other *model.Decl) bool { return nameOf(other) == old.key && x.ids[other] == "" }) {
			free = append(free, old)
		}
	}
	slices.SortStableFunc(free, func(a, b *oldStub) int { return a.Line - b.Line })
	return free
}

func (x *identifier) settleList(list []*model.Decl) {
	var keptLines []int
	newNames := map[int][]*model.Decl{}
	added := 0
	for _, d := range list {
		if own := first(x.byName[nameOf(d)], (*oldStub).live); own != nil {
			keptLines = append(keptLines, own.Line)
		} else if x.ids[d] == "" {
			newNames[len(keptLines)] = append(newNames[len(keptLines)], d)
			added++
		}
	}
	free := x.freeStubs(list[0])
	oldNames := map[int][]*oldStub{}
	for _, old := range free {
		gap := 0
		for _, line := range keptLines {
			if line < old.Line {
				gap++
			}
		}
		oldNames[gap] = append(oldNames[gap], old)
	}
	for gap, olds := range oldNames {
		for i := 0; len(olds) == len(newNames[gap]) && i < len(olds); i++ {
			d := newNames[gap][i]
			x.claim(d, olds[i].id)
			if added > 1 || len(free) > 1 {
				x.guess(d, "%s is taken for the new name of %s, by its position in the list alone: check its stub", d.Name, olds[i].key.name)
			}
		}
	}
	for _, d := range list {
		for _, marker := range d.Markers {
			if len(x.byID[marker.ID]) == 0 && len(x.byName[nameOf(d)]) == 0 && x.open(d, marker.ID) {
				x.claim(d, marker.ID)
			}
		}
	}
}

func (p *planner) guess(d *model.Decl, format string, args ...any) {
	p.result.notes = append(p.result.notes, model.NewNote(model.Warning, "match-guessed", d.Place(), format, args...).Spanning(d.Name))
}

func (p *planner) byMarkerAlone(old *oldStub, s *stub) bool {
	has := func(d *model.Decl) bool {
		return slices.ContainsFunc(d.Markers, func(m *model.Marker) bool { return m.ID == old.ownID() })
	}
	switch {
	case s.decl != nil:
		return has(s.decl)
	case s.member != nil:
		return slices.ContainsFunc(s.member.Origins, has)
	}
	return true
}
