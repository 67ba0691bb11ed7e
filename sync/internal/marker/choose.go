// Package marker decides which declarations have a marker, and edits the source files to match.
package marker

import (
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/sync/internal/match"
)

// Choice says which declarations of a project have a marker after the run.
type Choice struct {
	bySource  map[*model.Source]*packageChoice
	byPackage map[*match.Package]*packageChoice
}

type packageChoice struct {
	ids    *match.Identities
	marked map[string]bool // by id
	// keepsMarkerForArchive is set if only an archive, perhaps another package's, needs some marker.
	keepsMarkerForArchive bool
}

// Choose looks at all packages at once, since a method may be inherited from another one.
func Choose(packages []*match.Package) Choice {
	neededByArchives := idsNeededByArchives(packages)
	choices := parallel.Map(packages, func(pkg *match.Package) *packageChoice { return choose(pkg, neededByArchives) })
	c := Choice{bySource: map[*model.Source]*packageChoice{}, byPackage: map[*match.Package]*packageChoice{}}
	for i, pkg := range packages {
		c.byPackage[pkg] = choices[i]
		for _, view := range pkg.Views() {
			for _, src := range view.Sources {
				c.bySource[src] = choices[i]
			}
		}
	}
	return c
}

// DependsOnArchives reports whether a package keeps a marker for an archive that may be another's.
func (c Choice) DependsOnArchives(pkg *match.Package) bool {
	return c.byPackage[pkg].keepsMarkerForArchive
}

// ID returns the id that a stub is written with. That of an inherited method is its type's id, and
// then the id of its declaration if that is marked, else its name.
func (c Choice) ID(s *match.Stub) string {
	switch {
	case s.Frozen:
		return s.Old.ID
	case s.Decl != nil:
		return c.bySource[s.Decl.File].ids.ID(s.Decl)
	case s.Member != nil:
		for _, origin := range s.Member.Origins {
			if id := c.markerID(origin); id != "" {
				return c.ID(s.Owner) + "." + id
			}
		}
	}
	return c.ID(s.Owner) + "." + s.MethodName
}

// markerID returns the id in a declaration's marker after the run, or "" if it has none.
func (c Choice) markerID(d *model.Decl) string {
	pkg := c.bySource[d.File]
	switch {
	case pkg == nil && len(d.Markers) > 0:
		return d.Markers[0].ID
	case pkg != nil && pkg.marked[pkg.ids.ID(d)]:
		return pkg.ids.ID(d)
	}
	return ""
}

// idsNeededByArchives returns the ids of the methods that a waiting edit of an inherited one needs.
// An edit waits in the archive, or in the stub of a type that cannot be worked out just now.
func idsNeededByArchives(packages []*match.Package) map[string]bool {
	ids := map[string]bool{}
	for _, pkg := range packages {
		for _, target := range pkg.Targets {
			for _, old := range target.OldStubs {
				isFrozenEdit := old.To != nil && old.To.Frozen && old.Edited()
				if old.IsPromoted() && (waitsInArchive(old) || isFrozenEdit) {
					ids[old.DeclID()] = true
				}
			}
		}
	}
	return ids
}

// waitsInArchive reports whether an edit is in the archive after the run, from where it can come back.
func waitsInArchive(old *match.StubMatch) bool {
	return old.To == nil && old.Fate == match.Archived && old.Edited()
}

func choose(pkg *match.Package, neededByArchives map[string]bool) *packageChoice {
	ids := pkg.Identities
	c := &packageChoice{ids: ids, marked: make(map[string]bool, len(pkg.Targets[0].Stubs))}
	edits := findEdits(pkg)
	marksAll := pkg.Settings.Markers == model.AllStubs
	for d := range pkg.Decls {
		id := ids.ID(d)
		if id == "" {
			continue
		}
		has := ids.Marker(d) != nil
		var marked bool
		switch {
		case !d.File.Markable || pkg.Settings.Markers == model.NoStubs || ids.IsFrozen(d):
			marked = has
		case pkg.Wants(d):
			keepsMarker := has && marksAll
			marked = edits.live[id] || pkg.IsDueMarker(d) || keepsMarker
		default:
			isOnlySkipped := marksAll && pkg.IsSkipped(d)
			marked = has && (edits.needs(d, id) || isOnlySkipped)
		}
		if has && !marked && neededByArchives[id] {
			marked = true
			c.keepsMarkerForArchive = true
		}
		c.marked[id] = marked
	}
	return c
}

// edits holds the declarations that an edit has to find again after a rename.
type edits struct {
	live, archived map[string]bool // by id
	archivedOwners map[string]bool // the names of the types of archived methods
}

func (e edits) needs(d *model.Decl, id string) bool {
	ownsArchivedMethod := match.IsType(d.Kind) && e.archivedOwners[d.Name]
	return e.live[id] || e.archived[id] || ownsArchivedMethod
}

func findEdits(pkg *match.Package) edits {
	e := edits{live: map[string]bool{}, archived: map[string]bool{}, archivedOwners: map[string]bool{}}
	for _, target := range pkg.Targets {
		for _, s := range target.Stubs {
			e.addStub(s, pkg.Identities)
			for _, inherited := range s.Promoted {
				e.addStub(inherited, pkg.Identities)
			}
		}
		for _, old := range target.OldStubs {
			if waitsInArchive(old) {
				e.archived[old.ID] = true
				e.archivedOwners[old.Subject.Owner] = true
			}
		}
		for _, code := range target.OwnCode {
			switch {
			case code.Fate != match.Archived || code.Superseded:
			case code.Entry != nil:
				e.archived[code.Entry.Owner] = true
			default:
				e.archived[code.OldType.ID] = true
			}
		}
	}
	return e
}

func (e edits) addStub(s *match.Stub, ids *match.Identities) {
	hasOwnMembers := s.Owner == nil && s.Family != nil && len(s.Family.Own)+len(s.OwnFields) > 0
	if !s.IsEdited() && !hasOwnMembers {
		return
	}
	if s.Decl != nil {
		e.live[ids.ID(s.Decl)] = true
	}
	if s.Owner != nil {
		e.live[ids.ID(s.Owner.Decl)] = true
	}
	if s.Member != nil {
		for _, origin := range s.Member.Origins {
			e.live[ids.ID(origin)] = true
		}
	}
}
