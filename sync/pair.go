package sync

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/autostub/autostub/internal/model"
)

// pair offers each old stub of some kinds to a new one: by id, and failing that by name.
func (p *planner) pair(kinds func(model.Kind) bool) {
	var left []*oldStub
	var taken []*stub
	offer := func(old *oldStub, s *stub) {
		if old.taker, s.rivals = s, append(s.rivals, old); len(s.rivals) == 1 {
			taken = append(taken, s)
		}
	}
	for _, old := range p.olds {
		if !kinds(old.Kind) || old.taker != nil {
			continue
		}
		if s := p.stubByID(old); s != nil {
			offer(old, s)
		} else if old.promoted() || p.claims[old.id] == nil {
			left = append(left, old)
		}
	}
	slices.SortStableFunc(left, func(a, b *oldStub) int { return cmp.Compare(a.rank(), b.rank()) })
	var named map[string][]*stub
	if len(left) > 0 {
		named = p.topLevelByName()
	}
	for _, old := range left {
		if s := p.stubByName(old, named); s != nil && p.admits(s, old) {
			offer(old, s)
		}
	}
	for _, s := range taken {
		s.chooseOld()
	}
}

// rank orders old stubs by how much they are to be believed.
func (o *oldStub) rank() int {
	switch {
	case o.Entry != nil:
		return 3
	case o.File.Spare:
		return 2
	case o.own != nil:
		return 1
	}
	return 0
}

func (p *planner) stubByID(old *oldStub) *stub {
	if old.id == "" {
		return nil
	}
	own := p.byDecl[p.claims[old.ownID()]]
	if own != nil && (own.frozen || !compatible(old.Kind, own.kind)) {
		own = nil
	}
	if old.Kind != model.Method || own != nil && own.decl.Owner == old.key.owner {
		return own
	}
	// A method that has moved into an embedded type is still its old type's too.
	for _, owner := range p.ownersOf(old) {
		for _, m := range owner.decl.Members {
			if slices.ContainsFunc(m.Origins, func(d *model.Decl) bool { return p.hasID(d, old.ownID()) }) && p.canPromote(owner, m) {
				return p.promotedMethod(owner, m)
			}
		}
	}
	if old.promoted() {
		return nil
	}
	return own
}

// hasID also answers for a declaration of another package. That needs a marker, present or due: its
// id is otherwise known only while its package is planned, which depends on the cache.
func (p *planner) hasID(d *model.Decl, id string) bool {
	if home := p.run.bySource[d.File]; home != nil && home.ids[d] != "" && (home == p || len(d.Markers) > 0 || home.alwaysMarks(d)) {
		return home.ids[d] == id
	}
	return len(d.Markers) > 0 && d.Markers[0].ID == id
}

// ownersOf gives the stub types that an old method may be on, the likeliest first.
func (p *planner) ownersOf(old *oldStub) []*stub {
	f := p.families[old.key.owner]
	if f == nil {
		return nil
	}
	if ownerID, _, promoted := strings.Cut(old.id, "."); promoted {
		if owner := p.byDecl[p.claims[ownerID]]; owner != nil && owner.family == f {
			return []*stub{owner}
		}
	}
	return nearestFirst(f.variants, old)
}

func nearestFirst(stubs []*stub, old *oldStub) []*stub {
	if i := slices.IndexFunc(stubs, func(s *stub) bool { return s.source.Path == old.File.Source }); i > 0 {
		return slices.Concat(stubs[i:i+1], stubs[:i], stubs[i+1:])
	}
	return stubs
}

func (p *planner) topLevelByName() map[string][]*stub {
	named := map[string][]*stub{}
	for _, s := range p.stubs {
		if s.owner == nil && !s.frozen {
			named[s.decl.Name] = append(named[s.decl.Name], s)
		}
	}
	return named
}

func (p *planner) stubByName(old *oldStub, named map[string][]*stub) *stub {
	if old.Kind != model.Method {
		return first(nearestFirst(named[old.key.name], old), func(s *stub) bool { return compatible(s.kind, old.Kind) })
	}
	owners := p.ownersOf(old)
	var methods []*stub
	for _, owner := range owners {
		for _, method := range owner.methods {
			if method.name == old.Name {
				methods = append(methods, method)
			}
		}
	}
	if len(methods) > 0 {
		return nearestFirst(methods, old)[0]
	}
	for _, owner := range owners {
		if m := first(owner.decl.Members, func(m *model.Member) bool { return m.Name == old.Name }); m != nil && p.canPromote(owner, m) {
			return p.promotedMethod(owner, m)
		}
	}
	return nil
}

// admits reports whether an old stub is one for a declaration with which it shares only a name.
func (p *planner) admits(s *stub, old *oldStub) bool {
	switch {
	case old.own != nil && s.owner != nil:
		// Two methods cannot have one name, but a person may override an inherited one.
		return s.member == nil || old.Shaped
	case old.own != nil && slices.ContainsFunc(s.rivals, old.isTwin):
		return true
	case old.own != nil && (old.Name == old.key.name && old.File.Suffix != "" || !old.Shaped && !p.missesStub(s)):
		return false
	case s.member != nil && old.promoted() && old.ownID() != old.Name && isMarkerID(old.ownID()) &&
		slices.ContainsFunc(s.member.Origins, func(d *model.Decl) bool { return len(d.Markers) > 0 }):
		return false // the two markers tell them apart
	case s.member != nil && !slices.ContainsFunc(s.rivals, func(o *oldStub) bool { return o.Edited() }):
		return true
	}
	return len(s.rivals) == 0 || slices.ContainsFunc(s.rivals, old.isTwin)
}

// isTwin reports whether two stubs are versions of one, as on the two sides of a conflict: they have
// one name in one file, or one id in the archive.
func (o *oldStub) isTwin(other *oldStub) bool {
	if o.Entry != nil || other.Entry != nil {
		return o.Entry != nil && other.Entry != nil && o.id == other.id
	}
	return o.Name == other.Name && o.File.Source == other.File.Source
}

// isMarkerID tells an id from the name of a method that an IDE has since renamed in the stub.
func isMarkerID(text string) bool {
	return len(text) == 8 && strings.Trim(text, "0123456789abcdef") == ""
}

// missesStub reports whether a declaration may have had a stub that is not there now.
func (p *planner) missesStub(s *stub) bool {
	return len(s.rivals) == 0 && (p.markerOf[s.decl] != nil || p.Settings.Markers != model.AllStubs || s.decl.Site.Fragile)
}

// chooseOld lets an edit beat a pristine stub, and of two edits the one that is most at home.
func (s *stub) chooseOld() {
	s.old = slices.MinFunc(s.rivals, func(a, b *oldStub) int {
		return cmp.Or(
			compareBools(s.isEdit(b), s.isEdit(a)),
			cmp.Compare(a.rank(), b.rank()),
			compareBools(s.isNamed(b), s.isNamed(a)),
			compareBools(b.File.Source == s.source.Path, a.File.Source == s.source.Path),
		)
	})
	for _, old := range s.rivals {
		if old.own != nil {
			old.own.adopted = true
		}
		old.lost = old != s.old && s.isEdit(old) && !sameEdit(old.Stub, s.old.Stub)
	}
}

func (s *stub) isNamed(old *oldStub) bool {
	return old.key.name == s.name || s.decl != nil && old.key.name == s.decl.Name
}

// sameEdit reports whether b says all that a says. A type's fields are merged one by one.
func sameEdit(a, b *model.Stub) bool {
	covered := func(mine, theirs string) bool { return mine == "" || sameText(mine, theirs) }
	return covered(a.Doc, b.Doc) && covered(a.Trailing, b.Trailing) &&
		(a.Body == nil || b.Body != nil && sameText(a.Body.Text, b.Body.Text)) &&
		(a.ValueType == nil || b.ValueType != nil && sameText(a.ValueType.Text, b.ValueType.Text))
}

// sameText ignores the white space that gofmt may change, unless that could be part of a string.
func sameText(a, b string) bool {
	if strings.ContainsAny(a, "\"`'") {
		return strings.TrimSpace(a) == strings.TrimSpace(b)
	}
	return slices.Equal(strings.FieldsFunc(a, unicode.IsSpace), strings.FieldsFunc(b, unicode.IsSpace))
}

// ownField is a field that a person added to a stub type, or a comment among its fields.
type ownField struct {
	*model.Chunk
	old *oldStub
}

// gatherFields merges the person's fields from all versions of a type. A version with a field
// that does not fit goes to the archive.
func (p *planner) gatherFields(s *stub) {
	if s.old == nil {
		return
	}
	for i, old := range slices.Concat([]*oldStub{s.old}, s.rivals) {
		if i > 0 && old == s.old {
			continue
		}
		earlier := s.ownFields
		for _, field := range old.Fields {
			if slices.ContainsFunc(earlier, func(f ownField) bool { return sameText(f.Code.Text, field.Code.Text) }) {
				continue
			}
			if slices.ContainsFunc(earlier, func(f ownField) bool { return overlap(f.Names, field.Names) }) {
				old.lost = true
				continue
			}
			s.ownFields = append(s.ownFields, ownField{field, old})
			for _, name := range field.Names {
				s.family.own[name] = true
			}
		}
	}
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}
