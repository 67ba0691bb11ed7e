package match

import (
	"cmp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// pairLeftovers offers by name the old stubs that no id explains: those that lost their marker,
// inherited methods without one, and second versions after a merge. It returns those that it offered.
func (p *pairer) pairLeftovers(leftovers []*StubMatch) []*StubMatch {
	if len(leftovers) == 0 {
		return nil
	}
	topLevel := map[string][]*Stub{}
	for _, s := range p.Stubs {
		if s.Owner == nil && !s.Frozen {
			topLevel[s.Decl.Name] = append(topLevel[s.Decl.Name], s)
		}
	}
	slices.SortStableFunc(leftovers, func(a, b *StubMatch) int { return cmp.Compare(a.distrust(), b.distrust()) })
	var offered []*StubMatch
	for _, old := range leftovers {
		var s *Stub
		if old.Kind == model.Method {
			s = p.methodByName(old)
		} else {
			s = find(sameFileFirst(topLevel[old.SourceName], old), func(s *Stub) bool { return compatible(s.Kind, old.Kind) })
		}
		if s != nil && p.admits(s, old) {
			p.propose(old, s, leftover)
			offered = append(offered, old)
		}
	}
	return offered
}

func (p *pairer) methodByName(old *StubMatch) *Stub {
	owners := p.ownersOf(old)
	var methods []*Stub
	for _, owner := range owners {
		methods = append(methods, filter(owner.Methods, func(method *Stub) bool { return method.MethodName == old.Name })...)
	}
	if len(methods) > 0 {
		return sameFileFirst(methods, old)[0]
	}
	for _, owner := range owners {
		if m := owner.member(old.Name); m != nil && p.CanPromote(owner, m) {
			return owner.Inherit(m)
		}
	}
	return nil
}

// admits reports whether an old stub is one for a declaration with which it shares only a name.
func (p *pairer) admits(s *Stub, old *StubMatch) bool {
	hasTwin := slices.ContainsFunc(s.Candidates, old.isTwin)
	if old.AsCode != nil {
		if s.Owner != nil {
			// Two methods cannot have one name, but a person may override an inherited one.
			return s.Member == nil || old.Shaped
		}
		return hasTwin || len(s.Candidates) == 0 && p.isStubWithoutMarker(s, old)
	}
	if s.Member != nil {
		if markersDiffer(s.Member, old.OldStub) {
			return false
		}
		if !slices.ContainsFunc(s.Candidates, func(other *StubMatch) bool { return other.Edited() }) {
			return true
		}
	}
	if old.Edited() && p.isMatchedByMarker(s) {
		// Two markers tell two declarations apart. One branch may have deleted Store, and renamed
		// Cache to Store, while the other has edited the first Store.Len.
		return false
	}
	return hasTwin || len(s.Candidates) == 0
}

// isMatchedByMarker reports whether a stub's declaration has a marker, and an old stub with its id.
func (p *pairer) isMatchedByMarker(s *Stub) bool {
	if s.Decl == nil || p.ids.Marker(s.Decl) == nil {
		return false
	}
	return slices.ContainsFunc(s.Candidates, func(old *StubMatch) bool { return old.ID == p.ids.ID(s.Decl) })
}

// isStubWithoutMarker tells a top-level stub that has lost its marker from a person's helper.
func (p *pairer) isStubWithoutMarker(s *Stub, old *StubMatch) bool {
	lacksSuffix := old.Name == old.SourceName && old.File.Suffix != ""
	if lacksSuffix {
		return false
	}
	// A declaration that should have a marker and has none is new, so it has had no stub.
	mayHaveHadStub := p.ids.Marker(s.Decl) != nil || p.Settings.Markers != model.AllStubs || s.Decl.Site.Fragile
	return old.Shaped || mayHaveHadStub
}

// markersDiffer reports whether an inherited method and an old one each have a marker. Since they
// were not matched by it, they are two methods.
func markersDiffer(m *model.Member, old *OldStub) bool {
	// The last part of the id may also be a name, and an old one if an IDE has renamed the stub.
	id := old.DeclID()
	isMarkerID := len(id) == 8 && strings.Trim(id, "0123456789abcdef") == ""
	if !old.IsPromoted() || id == old.Name || !isMarkerID {
		return false
	}
	return slices.ContainsFunc(m.Origins, func(d *model.Decl) bool { return len(d.Markers) > 0 })
}

// isTwin reports whether two stubs are versions of one, as on the two sides of a conflict: they have
// one name in one file, or one id in the archive.
func (o *StubMatch) isTwin(other *StubMatch) bool {
	if o.Entry != nil || other.Entry != nil {
		return o.Entry != nil && other.Entry != nil && o.ID == other.ID
	}
	return o.Name == other.Name && o.File.Source == other.File.Source
}
