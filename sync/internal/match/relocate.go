package match

import (
	"cmp"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// arrival is a marked declaration whose package has no stub for it.
type arrival struct {
	pkg  *model.Package
	decl *model.Decl
}

// relocate returns the inventories with each item in the package that its marker has moved to.
func relocate(inventories []*inventory) ([]*inventory, map[*model.Package][]model.Note) {
	arrivals := findArrivals(inventories)
	if len(arrivals) == 0 {
		return inventories, nil
	}
	result := make([]*inventory, len(inventories))
	byPackage := make(map[*model.Package]*inventory, len(inventories))
	for i, inv := range inventories {
		result[i] = &inventory{pkg: inv.pkg}
		byPackage[inv.pkg] = result[i]
	}
	notes := map[*model.Package][]model.Note{}
	var leaving []*departures
	for i, inv := range inventories {
		d := findDepartures(inv, arrivals)
		d.addTo(result[i], nil)
		notes[inv.pkg] = d.notes
		if len(d.stubs)+len(d.orphans) > 0 {
			leaving = append(leaving, d)
		}
	}
	// What a package had comes before what it gets, and so wins a tie.
	for _, d := range leaving {
		for _, to := range d.destinations() {
			d.addTo(byPackage[to], to)
			byPackage[to].hasCrossPackageMoves = true
			byPackage[d.from.pkg].hasCrossPackageMoves = true
		}
	}
	return result, notes
}

// findArrivals returns the arrivals by id, in the order of their packages.
func findArrivals(inventories []*inventory) map[string][]arrival {
	arrivals := map[string][]arrival{}
	for _, inv := range inventories {
		known := make(map[string]bool, len(inv.stubs))
		for _, old := range inv.stubs {
			// What is in the archive is older than a stub that comes with its marker.
			if old.Entry == nil {
				known[old.ID] = true
			}
		}
		for d := range inv.pkg.Decls {
			for _, marker := range d.Markers {
				if isMirrored(d) && !known[marker.ID] {
					arrivals[marker.ID] = append(arrivals[marker.ID], arrival{inv.pkg, d})
				}
			}
		}
	}
	return arrivals
}

// departures says which package each item of an inventory goes to. What is not listed stays.
type departures struct {
	from     *inventory
	markers  map[string]bool // the ids that are still in the package's source
	unmarked map[Name]bool   // the declarations there that have no marker

	stubs   map[*OldStub]*model.Package
	types   map[string]*model.Package // by the stub's name
	files   map[*model.StubFile]*model.Package
	orphans map[*model.Entry]*model.Package
	notes   []model.Note
}

func findDepartures(inv *inventory, arrivals map[string][]arrival) *departures {
	d := &departures{
		from:     inv,
		markers:  map[string]bool{},
		unmarked: map[Name]bool{},
		stubs:    map[*OldStub]*model.Package{},
		types:    map[string]*model.Package{},
		files:    map[*model.StubFile]*model.Package{},
		orphans:  map[*model.Entry]*model.Package{},
	}
	for decl := range inv.pkg.Decls {
		for _, marker := range decl.Markers {
			d.markers[marker.ID] = true
		}
		d.unmarked[nameOf(decl)] = len(decl.Markers) == 0
	}
	d.followMarkers(arrivals)
	d.followArchivedOwners(arrivals)
	if len(d.stubs)+len(d.orphans) > 0 {
		d.followTypes()
		d.followFiles()
	}
	return d
}

// followMarkers sends each stub after its marker.
func (d *departures) followMarkers(arrivals map[string][]arrival) {
	// A package whose archives hold no edit may not have been read, so they never count.
	archivesCount := slices.ContainsFunc(d.from.entries, (*OldEntry).HoldsEdit)
	for _, old := range d.from.stubs {
		candidates := arrivals[old.ID]
		if len(candidates) == 0 || old.Entry != nil && !archivesCount {
			continue
		}
		at := candidates[0]
		isStillHere := d.markers[old.ID] || d.unmarked[old.formerName()]
		if isStillHere || !compatible(old.Kind, at.decl.Kind) || d.stillInherits(old, at.decl) {
			continue
		}
		d.stubs[old] = at.pkg
		if IsType(old.Kind) {
			d.types[typeNameIn(old.Entry, old.Name)] = at.pkg
		}
		if other := candidates[len(candidates)-1]; other.pkg != at.pkg && old.Edited() {
			note := guess(at.decl, "the marker of %s is in %s too; the edit goes here, so check its stub", old.FullName(), other.pkg.Path)
			d.notes = append(d.notes, note)
		}
	}
}

// stillInherits reports whether a method has only moved into a type that its old type embeds.
func (d *departures) stillInherits(old *OldStub, method *model.Decl) bool {
	if old.Kind != model.Method {
		return false
	}
	oldType := find(d.from.stubs, func(o *OldStub) bool { return o.Owner == "" && o.Name == old.Owner && o.IsLive() })
	for decl := range d.from.pkg.Decls {
		hasItsMarker := oldType != nil && markerWithID(decl, oldType.ID) != nil
		isOldType := hasItsMarker || decl.Name == old.formerName().Owner
		if isOldType && hasMethod(decl, method) {
			return true
		}
	}
	return false
}

func hasMethod(typ, method *model.Decl) bool {
	return slices.ContainsFunc(typ.Members, func(m *model.Member) bool { return slices.Contains(m.Origins, method) })
}

// followArchivedOwners finds the archived edits of methods whose type is back in another package.
// The type's own stub cannot lead them there if it was dropped as unedited.
func (d *departures) followArchivedOwners(arrivals map[string][]arrival) {
	for _, e := range d.from.entries {
		candidates := arrivals[e.Owner]
		if len(candidates) == 0 || !e.HoldsEdit() || !IsType(candidates[0].decl.Kind) {
			continue
		}
		owner := Name{Name: stubfile.SourceName(typeNameIn(e.Entry, ""), e.File.Suffix)}
		if !d.markers[e.Owner] && !d.unmarked[owner] {
			d.orphans[e.Entry] = candidates[0].pkg
		}
	}
}

// followTypes sends a method with its type, unless its own marker has stayed.
func (d *departures) followTypes() {
	for _, old := range d.from.stubs {
		if old.Owner == "" || d.stubs[old] != nil {
			continue
		}
		if old.IsPromoted() || !d.markers[old.ID] {
			d.stubs[old] = d.withType(old.Owner, old.Entry)
		}
	}
}

// withType returns the package that a method goes to with its type. The entry is nil outside the archive.
func (d *departures) withType(owner string, entry *model.Entry) *model.Package {
	return cmp.Or(d.orphans[entry], d.types[typeNameIn(entry, owner)])
}

// followFiles finds the stub files whose source file has moved to another package as a whole: each
// stub has its marker there, or else its name. Their other stubs go along.
func (d *departures) followFiles() {
	live := filter(d.from.stubs, (*OldStub).IsLive)
	sources := SourcesByPath(d.from.pkg)
	for _, old := range live {
		if to := d.stubs[old]; to != nil && sources[old.File.Source] == nil {
			d.files[old.File] = to
		}
	}
	for _, old := range live {
		if to := d.files[old.File]; to != nil && !d.canFollow(old, to) {
			delete(d.files, old.File)
		}
	}
	for _, old := range d.from.stubs {
		if d.stubs[old] == nil && old.Entry == nil {
			d.stubs[old] = d.files[old.File]
		}
	}
}

// canFollow reports whether a stub goes to a package anyway, or has its name there and only there.
func (d *departures) canFollow(old *OldStub, to *model.Package) bool {
	if d.stubs[old] != nil {
		return d.stubs[old] == to
	}
	name := cmp.Or(old.formerName().Owner, old.SourceName)
	isStillHere := d.markers[old.ID] || d.from.pkg.Declared[name]
	return !isStillHere && to.Declared[name]
}

// destinationOf sends a person's code with its type, or else with its file, unless its type stays.
func (d *departures) destinationOf(code *OwnCode) *model.Package {
	if code.Entry != nil {
		return d.withType(code.Owner, code.Entry.Entry)
	}
	if code.Owner != "" && d.from.pkg.Declared[stubfile.SourceName(code.Owner, code.File.Suffix)] {
		return d.withType(code.Owner, nil)
	}
	return cmp.Or(d.withType(code.Owner, nil), d.files[code.File])
}

// destinations returns the packages that get something, in a fixed order.
func (d *departures) destinations() []*model.Package {
	var packages []*model.Package
	add := func(pkg *model.Package) {
		if pkg != nil && !slices.Contains(packages, pkg) {
			packages = append(packages, pkg)
		}
	}
	for _, old := range d.from.stubs {
		add(d.stubs[old])
	}
	for _, code := range d.from.code {
		add(d.destinationOf(code))
	}
	return packages
}

// addTo adds the items that go to a package to an inventory. With nil, it adds those that stay.
func (d *departures) addTo(inv *inventory, to *model.Package) {
	inv.addPart(d.from, to == nil,
		func(old *OldStub) bool { return d.stubs[old] == to },
		func(code *OwnCode) bool { return d.destinationOf(code) == to },
	)
	for _, f := range d.from.files {
		// The rest of an archive stays, where its declarations may still come back by name.
		if d.files[f] == to || to == nil && inv.holdsPartOf(f) {
			inv.files = append(inv.files, f)
		}
	}
}

// addPart adds the stubs and code of another inventory that pass a test, with their archive
// entries. withRest adds the entries that hold neither.
func (inv *inventory) addPart(from *inventory, withRest bool, takesStub func(*OldStub) bool, takesCode func(*OwnCode) bool) {
	taken := map[*model.Entry]bool{}
	for _, old := range filter(from.stubs, takesStub) {
		inv.stubs = append(inv.stubs, old)
		taken[old.Entry] = true
	}
	for _, code := range filter(from.code, takesCode) {
		inv.code = append(inv.code, code)
		if code.Entry != nil {
			taken[code.Entry.Entry] = true
		}
	}
	for _, e := range from.entries {
		isRest := e.Stub == nil && e.Chunk == nil
		if taken[e.Entry] || withRest && isRest {
			inv.entries = append(inv.entries, e)
		}
	}
}

func (inv *inventory) holdsPartOf(f *model.StubFile) bool {
	return slices.ContainsFunc(inv.entries, func(e *OldEntry) bool { return e.File == f }) ||
		slices.ContainsFunc(inv.code, func(code *OwnCode) bool { return code.File == f })
}

// SourcesByPath indexes a package's source files.
func SourcesByPath(pkg *model.Package) map[string]*model.Source {
	sources := make(map[string]*model.Source, len(pkg.Sources))
	for _, src := range pkg.Sources {
		sources[src.Path] = src
	}
	return sources
}
