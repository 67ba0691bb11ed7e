package layout

import (
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/platform"
	"github.com/autostub/autostub/sync/internal/match"
)

// selectee is what a selector with some name finds on a stub type, by Go's rules of promotion.
type selectee struct {
	depth     int
	ambiguous bool
	method    *Stub // the method, or the one whose hook it is; nil for a field
	isHook    bool
	byHand    bool // the person wrote it
}

// selectees holds a type's selectors by name.
type selectees map[string]selectee

// embedder simulates Go's promotion of methods on the stub types.
type embedder struct {
	*Set
	isEmbedded map[*model.Decl]bool // by another type of the package
	done       map[*Stub]selectees
	visiting   map[*Stub]bool
}

// completeTypes decides for each stub type what it embeds, and what it must then declare itself in
// order to have the members of its source.
func (set *Set) completeTypes() {
	e := &embedder{Set: set, isEmbedded: map[*model.Decl]bool{}, done: map[*Stub]selectees{}, visiting: map[*Stub]bool{}}
	for d := range set.Target.Decls {
		for _, embed := range d.Embeds {
			for _, inner := range embed.Variants {
				e.isEmbedded[inner] = true
			}
		}
	}
	for _, s := range set.Stubs {
		if s.Kind == model.Concrete && !s.Frozen {
			e.complete(s)
		}
	}
}

// complete completes one type. It returns the type's selectors, if another type embeds it.
func (e *embedder) complete(s *Stub) selectees {
	if found, isDone := e.done[s]; isDone {
		return found
	}
	found := selectees{}
	s.EmbedsSource = mustEmbedSource(s)
	if !s.EmbedsSource {
		e.visiting[s] = true
		found = e.chooseEmbeds(s)
		e.visiting[s] = false
	}
	for _, m := range s.Decl.Members {
		if m.Wanted {
			e.provide(s, m, found)
		}
	}
	if e.isEmbedded[s.Decl] {
		e.addOwnMembers(s, found)
	}
	e.done[s] = found
	return found
}

// addOwnMembers adds what a type declares itself, which hides what it inherits.
func (e *embedder) addOwnMembers(s *Stub, found selectees) {
	for name := range s.Family.Own {
		found[name] = selectee{byHand: true}
	}
	found[s.TypeNames.Field] = selectee{}
	for _, embed := range s.Embeds {
		found[e.StubOf(embed.Variants[0]).Name] = selectee{}
	}
	for _, field := range s.Fields {
		found[field.Name] = selectee{}
	}
	for _, method := range s.Declares {
		found[method.Name] = selectee{method: method}
		found[method.Hook] = selectee{method: method, isHook: true}
	}
	delete(found, "") // plain stubs have no hooks and no runtime field
}

// mustEmbedSource reports whether a stub can only implement its interface by embedding it.
func mustEmbedSource(s *Stub) bool {
	d := s.Decl
	if d.Kind != model.Interface || d.Self == nil || s.hasMemberNamed(d.Name) {
		return false
	}
	return slices.ContainsFunc(d.Members, func(m *model.Member) bool { return m.Problem != "" })
}

func (s *Stub) hasMemberNamed(name string) bool { return s.TypeNames.taken[name] || s.Family.Own[name] }

// chooseEmbeds embeds what the source embeds, unless that promotes a method that the source does not
// have. It returns what the type then inherits.
func (e *embedder) chooseEmbeds(s *Stub) selectees {
	var offers []selectees
	for _, embed := range s.Decl.Embeds {
		if e.canEmbed(s, embed) {
			s.Embeds = append(s.Embeds, embed)
			offers = append(offers, e.offerOf(embed, s))
		}
	}
	for {
		inherited := promote(offers)
		surplus := s.surplus(inherited)
		i := slices.IndexFunc(offers, func(offer selectees) bool {
			return slices.ContainsFunc(surplus, func(name string) bool { return offer[name].method != nil })
		})
		if i < 0 {
			return inherited
		}
		s.Embeds = slices.Delete(s.Embeds, i, i+1)
		offers = slices.Delete(offers, i, i+1)
	}
}

// canEmbed reports whether embedding a stub closes no cycle, and whether its name is free as a field's.
func (e *embedder) canEmbed(s *Stub, embed model.Embed) bool {
	if slices.ContainsFunc(embed.Variants, func(d *model.Decl) bool { return e.visiting[e.StubOf(d)] }) {
		return false
	}
	name := e.StubOf(embed.Variants[0]).Name
	if s.Family.Own[name] || name == s.TypeNames.Field {
		return false
	}
	isMember := slices.ContainsFunc(s.Decl.Members, func(m *model.Member) bool { return m.Name == name && (m.Wanted || m.IsMethod) })
	isEmbedded := slices.ContainsFunc(s.Embeds, func(other model.Embed) bool { return e.StubOf(other.Variants[0]).Name == name })
	return !isMember && !isEmbedded
}

// offerOf returns what an embedded stub brings to outer, on any of outer's platforms.
func (e *embedder) offerOf(embed model.Embed, outer *Stub) selectees {
	if len(embed.Variants) == 1 && outer.Source.Condition == nil {
		return e.complete(e.StubOf(embed.Variants[0]))
	}
	compatible := map[*model.Source]bool{}
	isBuiltWithOuter := func(source *model.Source) bool {
		if _, known := compatible[source]; !known {
			compatible[source] = platform.Compatible(source.Condition, outer.Source.Condition)
		}
		return compatible[source]
	}
	offer := selectees{}
	for _, d := range embed.Variants {
		for name, found := range e.complete(e.StubOf(d)) {
			if found.method != nil && !isBuiltWithOuter(found.method.Source) {
				continue
			}
			other, again := offer[name]
			if !again || found.ambiguous && !other.ambiguous {
				offer[name] = found
			}
		}
	}
	return offer
}

// promote merges what the embedded types offer. The shallowest wins, and two at one depth are ambiguous.
func promote(offers []selectees) selectees {
	size := 0
	for _, offer := range offers {
		size += len(offer)
	}
	all := make(selectees, size)
	for _, offer := range offers {
		for name, found := range offer {
			found.depth++
			rival, again := all[name]
			if !again || found.depth < rival.depth {
				all[name] = found
			} else if found.depth == rival.depth {
				rival.ambiguous = true
				all[name] = rival
			}
		}
	}
	return all
}

// surplus returns the exported methods that a stub would inherit, although its source does not.
func (s *Stub) surplus(inherited selectees) []string {
	if len(inherited) == 0 {
		return nil
	}
	has := make(map[string]bool, len(s.Decl.Members))
	for _, m := range s.Decl.Members {
		has[m.Name] = m.IsMethod || m.Wanted && m.Problem == ""
	}
	var names []string
	for name, found := range inherited {
		if found.isMirroredMethod() && !has[name] && token.IsExported(name) {
			names = append(names, name)
		}
	}
	return names
}

// isMirroredMethod reports whether the selector is legal and finds a method of the source.
func (found selectee) isMirroredMethod() bool {
	if found.method == nil || found.isHook || found.ambiguous {
		return false
	}
	return found.method.Decl != nil || found.method.Member != nil
}

// provide makes sure that a stub type has a member of its source.
func (e *embedder) provide(s *Stub, m *model.Member, inherited selectees) {
	found, isPromoted := inherited[m.Name]
	isPromoted = isPromoted && !found.ambiguous && !m.Own
	switch {
	case m.Own && m.IsMethod || s.Family.Own[m.Name]:
	case m.Problem != "" && !isPromoted:
		e.Skips = append(e.Skips, match.Skip{Place: s.Decl.Place(), Name: s.Decl.Name + "." + m.Name, Why: m.Problem})
	case !m.IsMethod:
		inheritsField := isPromoted && found.method == nil && !found.byHand
		if !inheritsField && m.Problem == "" && !e.Target.DeclaredElsewhere(s.Stub, m.Name) {
			s.Fields = append(s.Fields, m)
		}
	case e.Target.CanPromote(s.Stub, m):
		inherits := isPromoted && (found.byHand || s.inherits(m, found, inherited))
		e.provideMethod(s, m, inherits, found.method)
	}
}

// provideMethod writes an inherited method, unless embedding brings it and nobody has edited it here.
func (e *embedder) provideMethod(s *Stub, m *model.Member, inherits bool, via *Stub) {
	old := s.Promoted[m.Name]
	if inherits && old == nil {
		return
	}
	method := e.wrap(s.Inherit(m))
	if inherits && !method.IsEdited() {
		method.via = via
		return
	}
	method.isWritten = true
	e.nameHook(method)
	s.Declares = append(s.Declares, method)
	e.Stubs = append(e.Stubs, method)
}

// inherits reports whether promotion gives a stub the very method that its source has, and its hook.
func (s *Stub) inherits(m *model.Member, found selectee, inherited selectees) bool {
	inner := found.method
	if inner == nil || found.isHook {
		return false
	}
	if inner.Hook != "" {
		hook := inherited[inner.Hook]
		if hook.ambiguous || hook.method != inner || s.hasMemberNamed(inner.Hook) {
			return false
		}
	}
	if inner.Member == nil {
		return slices.Contains(m.Origins, inner.Decl)
	}
	isPredeclared := len(m.Origins)+len(inner.Member.Origins) == 0 // error's Error
	return isPredeclared || slices.ContainsFunc(m.Origins, func(d *model.Decl) bool { return slices.Contains(inner.Member.Origins, d) })
}
