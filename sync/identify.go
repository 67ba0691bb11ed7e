package sync

import (
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// identifier gives ids to one group of declarations, by the surest evidence first.
type identifier struct {
	*planner
	group  []*model.Decl
	byID   map[string][]*oldStub
	byName map[declName][]*oldStub
}

// identify settles the id of each declaration. Types come first, since methods are known by theirs.
func (p *planner) identify() {
	p.ids, p.claims, p.markerOf = map[*model.Decl]string{}, map[string]*model.Decl{}, map[*model.Decl]*model.Marker{}
	p.freeze()
	var types, others []*model.Decl
	for d := range p.decls {
		if isType(d.Kind) {
			types = append(types, d)
		} else {
			others = append(others, d)
		}
	}
	p.identifyGroup(types, true)
	p.traceOwners()
	p.identifyGroup(others, false)
	p.inventIDs()
}

// freeze lists the types whose stubs stay as they are, and those that only they embed.
func (p *planner) freeze() {
	p.frozen = map[string]bool{}
	mirrored := map[string]bool{}
	for d := range p.decls {
		if d.Frozen {
			p.frozen[d.Name] = true
		} else if d.Mirrored && isType(d.Kind) {
			mirrored[d.Name] = true
		}
	}
	for before := 0; before < len(p.frozen); {
		before = len(p.frozen)
		for _, old := range p.olds {
			for _, field := range old.Embedded {
				if name := model.SourceName(field, old.File.Suffix); p.frozen[old.key.name] && !mirrored[name] && p.Declared[name] {
					p.frozen[name] = true
				}
			}
		}
	}
}

func (p *planner) isFrozen(d *model.Decl) bool {
	return !d.Mirrored && (d.Kind == model.Method && p.frozen[d.Owner] || isType(d.Kind) && p.frozen[d.Name])
}

func (p *planner) identifyGroup(group []*model.Decl, types bool) {
	x := &identifier{planner: p, group: group, byID: map[string][]*oldStub{}, byName: map[declName][]*oldStub{}}
	for _, old := range p.olds {
		if old.id == "" || old.promoted() {
			continue
		}
		if x.byID[old.id] = append(x.byID[old.id], old); isType(old.Kind) == types {
			x.byName[old.key] = append(x.byName[old.key], old)
		}
	}
	x.byMarker(func(d *model.Decl, old *oldStub) bool { return old.key == nameOf(d) && old.File.Source == d.File.Path })
	x.byMarker(func(d *model.Decl, old *oldStub) bool { return old.key == nameOf(d) })
	x.settleRenames()
	x.byOldName(func(d *model.Decl, old *oldStub) bool { return old.live() && old.File.Source == d.File.Path })
	x.byOldName(func(d *model.Decl, old *oldStub) bool { return old.live() && (d.Mirrored || p.isFrozen(d)) })
	x.byOldName(func(d *model.Decl, old *oldStub) bool {
		return d.Mirrored && old.Edited() && old.File.Source == d.File.Path
	})
	x.byOldName(func(d *model.Decl, old *oldStub) bool { return d.Mirrored && old.Edited() })
	x.byOldName(func(d *model.Decl, _ *oldStub) bool { return d.Mirrored })
}

// open reports whether a declaration and an id are both still free.
func (p *planner) open(d *model.Decl, id string) bool { return p.ids[d] == "" && p.claims[id] == nil }

func (p *planner) claim(d *model.Decl, id string) {
	p.ids[d], p.claims[id] = id, d
	if marker := first(d.Markers, func(m *model.Marker) bool { return m.ID == id }); marker != nil {
		p.markerOf[d] = marker
	}
}

// byMarker gives declarations the id of their marker, where its stub passes a test.
func (x *identifier) byMarker(test func(*model.Decl, *oldStub) bool) {
	for _, d := range x.group {
		for _, marker := range d.Markers {
			fits := func(old *oldStub) bool { return compatible(old.Kind, d.Kind) && test(d, old) }
			if x.open(d, marker.ID) && slices.ContainsFunc(x.byID[marker.ID], fits) {
				x.claim(d, marker.ID)
			}
		}
	}
}

// byOldName gives declarations the id of a stub with their name that passes a test. Of several in
// the archive, the latest counts.
func (x *identifier) byOldName(test func(*model.Decl, *oldStub) bool) {
	for _, d := range x.group {
		var best *oldStub
		for _, old := range x.byName[nameOf(d)] {
			later := best == nil || best.Entry != nil && old.Entry != nil && old.Entry.Time > best.Entry.Time
			if later && x.open(d, old.id) && compatible(old.Kind, d.Kind) && test(d, old) {
				best = old
			}
		}
		if best != nil {
			x.claim(d, best.id)
		}
	}
}

// settleRenames deals with the markers whose stub has another name. That is a rename, unless the
// marker has slid onto a neighbour.
func (x *identifier) settleRenames() {
	unmarked, marked := map[declName]*model.Decl{}, map[string]bool{}
	for _, d := range slices.Backward(x.group) {
		if len(d.Markers) == 0 && len(x.byName[nameOf(d)]) > 0 {
			unmarked[nameOf(d)] = d
		}
		for _, marker := range d.Markers {
			marked[marker.ID] = true
		}
	}
	inList := x.settleLists()
	for _, d := range x.group {
		if inList[d] {
			continue
		}
		// The marker right above a declaration is the likeliest to be its own.
		for _, marker := range x.nearestFirst(d) {
			olds := x.byID[marker.ID]
			if len(olds) == 0 && x.open(d, marker.ID) {
				x.claim(d, marker.ID)
			} else if len(olds) > 0 && x.claims[marker.ID] == nil {
				old := olds[0]
				x.settleRename(d, marker, old, unmarked[old.key], marked)
			}
		}
	}
}

// nearestFirst leaves the markers of a spec with several names in order: there is one for each name.
func (x *identifier) nearestFirst(d *model.Decl) []*model.Marker {
	if len(d.Markers) < 2 || compatible(d.Kind, model.Var) {
		return d.Markers
	}
	markers := slices.Clone(d.Markers)
	slices.Reverse(markers)
	return markers
}

func (x *identifier) settleRename(d *model.Decl, marker *model.Marker, old *oldStub, namesake *model.Decl, marked map[string]bool) {
	at := model.Place{Path: d.File.Path, Line: marker.Line, Column: marker.Column}
	canTake := x.ids[d] == "" && compatible(old.Kind, d.Kind)
	if namesake != nil && x.ids[namesake] == "" && compatible(old.Kind, namesake.Kind) && old.live() {
		keeper, other := namesake, d
		if canTake && x.resembles(old, d) && !x.resembles(old, namesake) {
			keeper, other = d, namesake
		}
		x.claim(keeper, marker.ID)
		x.note(model.Warning, at, "the marker of %s is on %s now; the stub goes to %s, not to %s",
			namesake.FullName(), d.FullName(), keeper.FullName(), other.FullName())
		return
	}
	// A declaration that never had a marker may have come under that of a deleted neighbour.
	own := first(x.byName[nameOf(d)], func(o *oldStub) bool { return o.live() && !marked[o.id] && x.claims[o.id] == nil })
	if own != nil && canTake {
		if asOwn, asOld := x.resembles(own, d), x.resembles(old, d); asOwn != asOld {
			canTake = asOld
		} else {
			canTake = x.Settings.Markers == model.AllStubs && !d.Compact
		}
	}
	if canTake {
		x.claim(d, marker.ID)
	}
}

// resembles reports whether a declaration has a stub's signature, or a type the methods of a stub.
func (x *identifier) resembles(old *oldStub, d *model.Decl) bool {
	if isType(d.Kind) {
		for method := range x.decls {
			for _, marker := range method.Markers {
				if olds := x.byID[marker.ID]; method.Owner == d.Name && len(olds) > 0 && olds[0].Owner == old.Name {
					return true
				}
			}
		}
		return false
	}
	return d.Signature != nil && slices.Equal(oldKeys(old.Params), newKeys(d.Signature.Params, d.Signature.Variadic)) &&
		slices.Equal(oldKeys(old.Results), newKeys(d.Signature.Results, false))
}

// inventIDs hashes the place and name, so that two branches give a new declaration the same id.
func (p *planner) inventIDs() {
	used := map[string]bool{}
	for _, old := range p.olds {
		used[old.id] = true
	}
	for _, entry := range p.entries {
		used[entry.ID] = true
	}
	for _, src := range p.Sources {
		for _, marker := range src.Markers {
			used[marker.ID] = true
		}
	}
	for _, src := range p.Sources {
		place := filepath.ToSlash(strings.TrimPrefix(src.Path, p.ModuleDir))
		for _, d := range src.Decls {
			for salt := 0; d.Mirrored && p.ids[d] == ""; salt++ {
				sum := sha256.Sum256([]byte(place + " " + d.FullName() + " " + strconv.Itoa(salt)))
				if id := hex.EncodeToString(sum[:4]); !used[id] && p.claims[id] == nil {
					p.claim(d, id)
				}
			}
		}
	}
}
