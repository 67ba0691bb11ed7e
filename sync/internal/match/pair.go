package match

import (
	"cmp"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// StubMatch is what becomes of an old stub.
type StubMatch struct {
	*OldStub
	// Subject is the declaration that its name speaks of, under its type's present name.
	Subject Name
	To      *Stub // nil if no new stub takes it
	Rule    *Rule // by which To does; nil for a frozen stub
	// Superseded is set if To has a better version, which lacks something of this one.
	Superseded bool
	Fate       Fate

	// These say why no new stub takes it, if its declaration is still there.
	Unasked bool   // stubs are on demand, and nothing asks for this one
	Skipped string // why the declaration cannot be mirrored
}

// pairer builds one Target.
type pairer struct {
	*Target
	ids     *Identities
	index   idIndex
	sources map[string]*model.Source
}

// pair lists the wanted stubs, and settles what becomes of each old item. Types come first, since
// the fields that a person has added to one decide which methods it can have.
func pair(part part, ids *Identities, index idIndex, clean bool) *Target {
	view := part.selection.view
	p := &pairer{ids: ids, index: index, sources: SourcesByPath(view)}
	p.Target = &Target{
		Package:   view,
		Families:  map[string]*Family{},
		OldStubs:  make([]*StubMatch, len(part.stubs)),
		OldFiles:  part.files,
		selection: part.selection,
		goneTypes: map[stubType]*StubMatch{},
		byDecl:    make(map[*model.Decl]*Stub, len(ids.ids)),
	}
	matches := make([]StubMatch, len(part.stubs))
	for i, old := range part.stubs {
		matches[i] = StubMatch{OldStub: old, Subject: ids.subjectOf(old)}
		p.OldStubs[i] = &matches[i]
	}
	p.listTypes()
	p.keepFrozen()
	p.offer(IsType)
	for _, s := range p.Stubs {
		if !s.Frozen {
			mergeFields(s)
		}
	}
	p.listOthers()
	p.offer(isNoType)
	p.matchOwnCode(part.code)
	p.settleFates(part.entries, clean)
	return p.Target
}

// offer offers each old stub of some kinds to a new one, which then chooses among its candidates.
func (p *pairer) offer(kinds func(model.Kind) bool) {
	var offered, leftovers []*StubMatch
	sharers := p.markerSharers()
	for _, old := range p.OldStubs {
		if !kinds(old.Kind) || old.To != nil {
			continue
		}
		s, rule := p.stubByID(old)
		sharer := sharers[markedName{old.ID, old.Subject}]
		isNamesake := s != nil && s.Decl != nil && nameOf(s.Decl) == old.Subject
		if sharer != nil && !isNamesake && compatible(old.Kind, sharer.Kind) {
			s, rule = sharer, markerAndName
		}
		if s != nil {
			p.propose(old, s, rule)
			offered = append(offered, old)
		} else if old.IsPromoted() || p.ids.Decl(old.ID) == nil {
			leftovers = append(leftovers, old)
		}
	}
	offered = append(offered, p.pairLeftovers(leftovers)...)
	for _, old := range offered {
		if old.To.Old == nil {
			chooseOld(old.To)
		}
	}
}

type markedName struct {
	marker string
	name   Name
}

// markerSharers returns the stubs of the declarations whose marker has gone to another one as its id.
// Such a declaration may have an old stub of its own. Say one branch adds Cache.Len, and the other
// renames Cache to Repo and declares a new Cache with a Len: both methods get the same marker.
func (p *pairer) markerSharers() map[markedName]*Stub {
	sharers := map[markedName]*Stub{}
	for _, s := range p.Stubs {
		if s.Decl == nil || s.Frozen || p.byDecl[s.Decl] != s {
			continue
		}
		for _, marker := range s.Decl.Markers {
			if marker.ID != p.ids.ID(s.Decl) && p.ids.Decl(marker.ID) != nil {
				sharers[markedName{marker.ID, nameOf(s.Decl)}] = s
			}
		}
	}
	return sharers
}

func (p *pairer) propose(old *StubMatch, s *Stub, rule *Rule) {
	old.To, old.Rule = s, rule
	if old.From.Dir != p.Dir {
		old.Rule = otherPackage
	}
	s.Candidates = append(s.Candidates, old)
	if s.Member != nil {
		if s.Owner.Promoted == nil {
			s.Owner.Promoted = map[string]*Stub{}
		}
		s.Owner.Promoted[s.MethodName] = s
	}
}

// stubByID returns the new stub that an old one's id leads to, if any, and the rule that says so.
func (p *pairer) stubByID(old *StubMatch) (*Stub, *Rule) {
	if old.ID == "" {
		return nil, nil
	}
	own := p.stubOfDecl(old)
	if old.Kind != model.Method || own != nil && own.Decl.Owner == old.Subject.Owner {
		return own, cmp.Or(p.ids.rules[old.DeclID()], leftover)
	}
	for _, rule := range Rules {
		if rule.pair == nil {
			continue
		}
		if s := rule.pair(p, old); s != nil {
			return s, rule
		}
	}
	return nil, nil
}

// declWithID returns the declaration with an id, as the target's Home needs it.
func (p *pairer) declWithID(id string) *model.Decl {
	d := p.ids.Decl(id)
	if d != nil && p.selection.isOther() {
		return d.Twin
	}
	return d
}

// stubOfDecl returns the stub of the declaration that has an old stub's id, if that can take it.
func (p *pairer) stubOfDecl(old *StubMatch) *Stub {
	s := p.byDecl[p.declWithID(old.DeclID())]
	if s == nil || s.Frozen || !compatible(old.Kind, s.Kind) {
		return nil
	}
	return s
}

// inheritedMethod keeps a method on its old type, if it has only moved into an embedded one.
func (p *pairer) inheritedMethod(old *StubMatch) *Stub {
	hasID := func(d *model.Decl) bool { return p.index.hasID(p.ids, d, old.DeclID()) }
	for _, owner := range p.ownersOf(old) {
		for _, m := range owner.Decl.Members {
			if slices.ContainsFunc(m.Origins, hasID) && p.CanPromote(owner, m) {
				return owner.Inherit(m)
			}
		}
	}
	return nil
}

// stubWithID follows a method to another type. An edit of an inherited method is about the outer
// type, so it does not follow.
func (p *pairer) stubWithID(old *StubMatch) *Stub {
	if old.IsPromoted() {
		return nil
	}
	return p.stubOfDecl(old)
}

// ownersOf returns the stub types that an old method may be on, the likeliest first.
func (p *pairer) ownersOf(old *StubMatch) []*Stub {
	family := p.Families[old.Subject.Owner]
	if family == nil {
		return nil
	}
	if ownerID, _, isPromoted := strings.Cut(old.ID, "."); isPromoted {
		if owner := p.byDecl[p.declWithID(ownerID)]; owner != nil && owner.Family == family {
			return []*Stub{owner}
		}
	}
	return sameFileFirst(family.Variants, old)
}

func sameFileFirst(stubs []*Stub, old *StubMatch) []*Stub {
	i := slices.IndexFunc(stubs, func(s *Stub) bool { return s.Source.Path == old.File.Source })
	if i <= 0 {
		return stubs
	}
	return slices.Concat(stubs[i:i+1], stubs[:i], stubs[i+1:])
}
