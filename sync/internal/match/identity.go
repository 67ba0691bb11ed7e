package match

import (
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// Identities says which id each declaration of a package has. A declaration and its twin are one.
type Identities struct {
	ids    map[*model.Decl]string
	decls  map[string]*model.Decl // by id
	rules  map[string]*Rule       // by id; there is none for an invented one
	frozen frozenTypes
	types  stubTypes
	notes  []model.Note
}

// ID returns a declaration's id, or "" if it needs none.
func (x *Identities) ID(d *model.Decl) string {
	if id := x.ids[d]; id != "" || d.Twin == nil {
		return id
	}
	return x.ids[d.Twin]
}

// Decl returns the declaration with an id, or nil. Of twins, it returns that of the first Package.
func (x *Identities) Decl(id string) *model.Decl { return x.decls[id] }

// Marker returns the marker that holds a declaration's id, or nil.
func (x *Identities) Marker(d *model.Decl) *model.Marker { return markerWithID(d, x.ID(d)) }

// IsFrozen reports whether a declaration's stub stays as it is, since its type cannot be worked out.
func (x *Identities) IsFrozen(d *model.Decl) bool { return x.frozen.holds(d) }

// identify settles the id of each declaration. Types come first, since methods are known by theirs.
func identify(inv *inventory) *Identities {
	x := &Identities{
		ids:    make(map[*model.Decl]string, len(inv.stubs)),
		decls:  make(map[string]*model.Decl, len(inv.stubs)),
		rules:  make(map[string]*Rule, len(inv.stubs)),
		frozen: findFrozenTypes(inv),
	}
	var types, others []*model.Decl
	for d := range inv.pkg.Decls {
		if IsType(d.Kind) {
			types = append(types, d)
		} else {
			others = append(others, d)
		}
	}
	newIdentifier(x, inv, types, IsType).applyRules()
	x.types = x.traceTypes(inv)
	newIdentifier(x, inv, others, isNoType).applyRules()
	x.inventIDs(inv)
	return x
}

func isNoType(kind model.Kind) bool { return !IsType(kind) }

// subject is an old stub with the name that its declaration would have if it had not been renamed.
type subject struct {
	*OldStub
	name   Name
	frozen frozenTypes
}

// identifier applies the rules to one group of declarations: the types, or all the others.
type identifier struct {
	*Identities
	pkg    *model.Package
	group  []*model.Decl
	byID   map[string][]subject
	byName map[Name][]subject

	rule   *Rule                // the one being applied
	inList map[*model.Decl]bool // those whose markers only their position can explain
}

func newIdentifier(ids *Identities, inv *inventory, group []*model.Decl, inGroup func(model.Kind) bool) *identifier {
	x := &identifier{
		Identities: ids,
		pkg:        inv.pkg,
		group:      group,
		byID:       make(map[string][]subject, len(inv.stubs)),
		byName:     make(map[Name][]subject, len(group)),
	}
	subjects := make([]subject, len(inv.stubs))
	for i, old := range inv.stubs {
		if old.ID == "" || old.IsPromoted() {
			continue
		}
		subjects[i] = subject{OldStub: old, frozen: ids.frozen}
		if old.Kind != model.Method || inGroup(old.Kind) {
			subjects[i].name = ids.subjectOf(old)
		}
		x.byID[old.ID] = appendElement(x.byID[old.ID], subjects, i)
		if name := subjects[i].name; inGroup(old.Kind) {
			x.byName[name] = appendElement(x.byName[name], subjects, i)
		}
	}
	return x
}

// appendElement appends all[i] to a list. Most lists get no second element, and need no memory of their own.
func appendElement[T any](list, all []T, i int) []T {
	if list == nil {
		return all[i : i+1 : i+1]
	}
	return append(list, all[i])
}

func (x *identifier) applyRules() {
	for _, rule := range Rules {
		if rule.identify != nil && slices.ContainsFunc(x.group, x.isUnsettled) {
			x.rule = rule
			rule.identify(x)
		}
	}
	x.warnOfSwaps()
}

// isUnsettled reports whether a rule could still find something to do for a declaration. In most
// packages, the first rule leaves nothing.
func (x *identifier) isUnsettled(d *model.Decl) bool {
	if x.ids[d] != "" {
		return len(d.Markers) > 1
	}
	return len(d.Markers) > 0 || len(x.byName[nameOf(d)]) > 0 || x.sharesMarkerOfInterface(d)
}

// areFree reports whether neither a declaration nor an id has been matched yet.
func (x *Identities) areFree(d *model.Decl, id string) bool {
	return x.ids[d] == "" && x.decls[id] == nil
}

func (x *identifier) claim(d *model.Decl, id string) {
	x.ids[d] = id
	x.decls[id] = d
	x.rules[id] = x.rule
}

// byMarker returns a rule that gives declarations the id of their marker, if its stub meets the conditions.
func byMarker(conditions ...condition) func(*identifier) {
	return func(x *identifier) {
		for _, d := range x.group {
			if x.ids[d] != "" {
				continue
			}
			for _, marker := range d.Markers {
				for _, old := range x.byID[marker.ID] {
					if x.areFree(d, marker.ID) && allHold(conditions, d, old) {
						x.claim(d, marker.ID)
					}
				}
			}
		}
	}
}

// byName returns a rule that gives declarations the id of a stub with their name that meets the
// conditions. Of several in the archive, the latest counts.
func byName(conditions ...condition) func(*identifier) {
	return func(x *identifier) {
		for _, d := range x.group {
			if x.ids[d] != "" {
				continue
			}
			var best *OldStub
			for _, old := range x.byName[nameOf(d)] {
				isBetter := best == nil || isArchivedLater(old.OldStub, best)
				if isBetter && x.areFree(d, old.ID) && allHold(conditions, d, old) {
					best = old.OldStub
				}
			}
			if best != nil {
				x.claim(d, best.ID)
			}
		}
	}
}

func isArchivedLater(a, b *OldStub) bool {
	return a.Entry != nil && b.Entry != nil && a.Entry.Time > b.Entry.Time
}

// inventIDs hashes the place and name, so that two branches give a new declaration the same id.
func (x *Identities) inventIDs(inv *inventory) {
	lacksID := func(d *model.Decl) bool { return isMirrored(d) && x.ids[d] == "" }
	if !slices.ContainsFunc(inv.pkg.Sources, func(src *model.Source) bool { return slices.ContainsFunc(src.Decls, lacksID) }) {
		return
	}
	used := make(map[string]bool, len(inv.stubs))
	for _, old := range inv.stubs {
		used[old.ID] = true
	}
	for _, entry := range inv.entries {
		used[entry.ID] = true
	}
	for _, src := range inv.pkg.Sources {
		for _, marker := range src.Markers {
			used[marker.ID] = true
		}
	}
	for _, src := range inv.pkg.Sources {
		place := filepath.ToSlash(strings.TrimPrefix(src.Path, inv.pkg.ModuleDir))
		for _, d := range src.Decls {
			for salt := 0; lacksID(d); salt++ {
				sum := sha256.Sum256([]byte(place + " " + d.FullName() + " " + strconv.Itoa(salt)))
				id := hex.EncodeToString(sum[:4])
				if !used[id] && x.decls[id] == nil {
					x.ids[d] = id
					x.decls[id] = d
				}
			}
		}
	}
}

// idIndex answers for the ids of all packages, since a method may be inherited from another one.
type idIndex map[*model.Source]indexedPackage

type indexedPackage struct {
	ids       *Identities
	selection selection
}

func newIDIndex(packages []*model.Package, identities []*Identities, selections []selection) idIndex {
	index := idIndex{}
	for i, pkg := range packages {
		for _, view := range pkg.Views() {
			for _, src := range view.Sources {
				index[src] = indexedPackage{identities[i], selections[i]}
			}
		}
	}
	return index
}

// hasID reports whether a declaration has an id, as the package with the given identities sees it.
// One in another package needs a marker, present or due: its id is otherwise known only while its
// package is planned, which depends on the cache.
func (index idIndex) hasID(asker *Identities, d *model.Decl, id string) bool {
	home, isPlanned := index[d.File]
	if isPlanned && home.ids.ID(d) != "" {
		if home.ids == asker || len(d.Markers) > 0 || home.selection.isDueMarker(d) {
			return home.ids.ID(d) == id
		}
	}
	return len(d.Markers) > 0 && d.Markers[0].ID == id
}
