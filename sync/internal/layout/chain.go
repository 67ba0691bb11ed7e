package layout

import (
	"maps"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// In a chain of embedded types, most members of a link are those of the link before:
//
//	type A interface{ X() }      // X
//	type B interface{ A; Y() }   // Y X
//	type C interface{ B; Z() }   // Z Y X
//
// To check X for every link would take time with the square of the chain's length. But B's stub
// gets X by embedding, with nothing to declare: X is settled. C's list ends in the very same member,
// so X is settled for C too, unless C hides its hook.

// extendChain returns what a type inherits from its one embedded stub, and how many of its last
// members are settled. It returns nil if the type must be worked out in full.
func (e *embedder) extendChain(s *Stub) (inherited *selectees, settled int) {
	hasEdits := len(s.Promoted)+len(s.Family.Own) > 0
	if len(s.Embeds) != 1 || !s.seesAllOf(s.Embeds[0]) || hasEdits {
		return nil, 0
	}
	inner := e.StubOf(s.Embeds[0].Variants[0])
	link := e.complete(inner)
	members, innerMembers := s.Decl.Members, inner.Decl.Members
	settled = commonEnd(members, innerMembers[len(innerMembers)-link.settled:])
	members, innerMembers = members[:len(members)-settled], innerMembers[:len(innerMembers)-settled]

	// Each of the other members is looked for link by link, which must not cost more than a copy.
	const lookupsPerCopy = 4
	if settled == 0 || len(members)*link.links > lookupsPerCopy*len(s.Decl.Members) {
		return nil, 0
	}
	// The inner stub inherits no surplus, so only what differs between the two types can be one.
	suspects := map[string]selectee{}
	for name, found := range link.byName {
		if found.depth == 0 {
			suspects[name] = found
		}
	}
	for _, m := range innerMembers {
		suspects[m.Name], _ = link.find(m.Name)
	}
	if len(surplus(members, suspects)) > 0 {
		return nil, 0
	}
	return link.above(), settled
}

// commonEnd returns the length of the end that two lists share.
func commonEnd(a, b []*model.Member) int {
	n := 0
	for n < len(a) && n < len(b) && a[len(a)-1-n] == b[len(b)-1-n] {
		n++
	}
	return n
}

// mayHideHook reports whether one of a type's own names is, on any embedded stub, the hook of a
// method that the type does not declare.
func (e *embedder) mayHideHook(s *Stub) bool {
	declared := make(map[string]bool, len(s.Declares))
	for _, method := range s.Declares {
		declared[method.Name] = true
	}
	names := slices.Collect(maps.Keys(s.TypeNames.taken))
	for _, embed := range s.Embeds {
		names = append(names, e.StubOf(embed.Variants[0]).Name)
	}
	for _, name := range names {
		if slices.ContainsFunc(e.hooked[name], func(method string) bool { return !declared[method] }) {
			return true
		}
	}
	return false
}

// noteHook records a method of an embedded stub, for mayHideHook.
func (e *embedder) noteHook(method *Stub) {
	if !slices.Contains(e.hooked[method.Hook], method.Name) {
		e.hooked[method.Hook] = append(e.hooked[method.Hook], method.Name)
	}
}
