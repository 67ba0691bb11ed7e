package sync

import (
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// reach is what a selector with some name finds on a stub type, by the rules of promotion.
type reach struct {
	depth     int
	ambiguous bool
	method    *stub // the method, or the one whose hook it is
	isHook    bool
	byHand    bool // the person wrote it
}

// embed decides for each stub type what it embeds, and what it must then declare itself in order
// to have the members of its source.
func (p *planner) embed() {
	for _, s := range p.stubs {
		if s.kind == model.Concrete && !s.frozen {
			p.embedIn(s)
		}
	}
}

func (p *planner) embedIn(s *stub) {
	if s.reach != nil {
		return
	}
	s.visiting = true
	inherited := map[string]reach{}
	if s.embedsSource = p.mustEmbedSource(s); !s.embedsSource {
		inherited = p.chooseEmbeds(s)
	}
	s.visiting = false
	for _, m := range s.decl.Members {
		if m.Wanted {
			p.provide(s, m, inherited)
		}
	}
	s.reach = inherited
	if !p.isEmbedded(s) {
		return
	}
	for name := range s.family.own {
		s.reach[name] = reach{byHand: true}
	}
	s.reach[s.family.field] = reach{}
	for _, embed := range s.embeds {
		s.reach[p.byDecl[embed.Variants[0]].name] = reach{}
	}
	for _, field := range s.fields {
		s.reach[field.Name] = reach{}
	}
	for _, method := range s.methods {
		s.reach[method.name], s.reach[method.hook] = reach{method: method}, reach{method: method, isHook: true}
	}
	delete(s.reach, "")
}

// isEmbedded reports whether another type of the package embeds a type.
func (p *planner) isEmbedded(s *stub) bool {
	if p.embedded == nil {
		p.embedded = map[*model.Decl]bool{}
		for d := range p.decls {
			for _, embed := range d.Embeds {
				for _, inner := range embed.Variants {
					p.embedded[inner] = true
				}
			}
		}
	}
	return p.embedded[s.decl]
}

// mustEmbedSource reports whether a stub can only implement its interface by embedding it.
func (p *planner) mustEmbedSource(s *stub) bool {
	d := s.decl
	return d.Kind == model.Interface && d.Self != nil && !s.family.taken[d.Name] && !s.family.own[d.Name] &&
		slices.ContainsFunc(d.Members, func(m *model.Member) bool { return m.Problem != "" })
}

// chooseEmbeds embeds what the source embeds, unless that closes a cycle, or promotes a method
// that the source does not have.
func (p *planner) chooseEmbeds(s *stub) map[string]reach {
	var offers []map[string]reach
	names := map[string]bool{}
	for _, embed := range s.decl.Embeds {
		name := p.byDecl[embed.Variants[0]].name
		inCycle := slices.ContainsFunc(embed.Variants, func(d *model.Decl) bool { return p.byDecl[d].visiting })
		needsName := slices.ContainsFunc(s.decl.Members, func(m *model.Member) bool { return m.Name == name && (m.Wanted || m.IsMethod) })
		if !inCycle && !needsName && !names[name] && !s.family.own[name] && name != s.family.field {
			names[name] = true
			s.embeds, offers = append(s.embeds, embed), append(offers, p.offerOf(embed, s))
		}
	}
	for {
		inherited := promote(offers)
		surplus := s.surplus(inherited)
		i := slices.IndexFunc(offers, func(offer map[string]reach) bool {
			return slices.ContainsFunc(surplus, func(name string) bool { return offer[name].method != nil })
		})
		if i < 0 {
			return inherited
		}
		s.embeds, offers = slices.Delete(s.embeds, i, i+1), slices.Delete(offers, i, i+1)
	}
}

// offerOf gives what an embedded stub brings to outer, on any of outer's platforms.
func (p *planner) offerOf(embed model.Embed, outer *stub) map[string]reach {
	if inner := p.byDecl[embed.Variants[0]]; len(embed.Variants) == 1 && outer.source.Condition == nil {
		p.embedIn(inner)
		return inner.reach
	}
	offer := map[string]reach{}
	meets := map[*model.Source]bool{}
	for _, d := range embed.Variants {
		p.embedIn(p.byDecl[d])
		for name, found := range p.byDecl[d].reach {
			if found.method != nil {
				source := found.method.source
				if _, known := meets[source]; !known {
					meets[source] = platform.Compatible(source.Condition, outer.source.Condition)
				}
				if !meets[source] {
					continue
				}
			}
			if other, again := offer[name]; !again || found.ambiguous && !other.ambiguous {
				offer[name] = found
			}
		}
	}
	return offer
}

func promote(offers []map[string]reach) map[string]reach {
	all := map[string]reach{}
	for _, offer := range offers {
		for name, found := range offer {
			found.depth++
			if rival, again := all[name]; !again || found.depth < rival.depth {
				all[name] = found
			} else if found.depth == rival.depth {
				rival.ambiguous = true
				all[name] = rival
			}
		}
	}
	return all
}

// surplus gives the exported methods that a stub would inherit, although its source does not.
func (s *stub) surplus(inherited map[string]reach) (names []string) {
	if len(inherited) == 0 {
		return nil
	}
	has := make(map[string]bool, len(s.decl.Members))
	for _, m := range s.decl.Members {
		has[m.Name] = m.IsMethod || m.Wanted && m.Problem == ""
	}
	for name, found := range inherited {
		mirrors := found.method != nil && !found.isHook && (found.method.decl != nil || found.method.member != nil)
		if mirrors && !found.ambiguous && !has[name] && token.IsExported(name) {
			names = append(names, name)
		}
	}
	return names
}

// provide makes sure that a stub type has a member of its source.
func (p *planner) provide(s *stub, m *model.Member, inherited map[string]reach) {
	found, promoted := inherited[m.Name]
	promoted = promoted && !found.ambiguous && !m.Own
	switch {
	case m.Own && m.IsMethod || s.family.own[m.Name]:
	case m.Problem != "" && !promoted:
		p.skip(s.decl.Place(), s.decl.Name+"."+m.Name, m.Problem)
	case !m.IsMethod:
		if !promoted || found.method != nil || found.byHand {
			if m.Problem == "" && !p.declaredElsewhere(s, m.Name) {
				s.fields = append(s.fields, m)
			}
		}
	case p.canPromote(s, m):
		method := s.promoted[m.Name]
		if promoted && (found.byHand || s.inherits(m, found, inherited)) && (method == nil || !method.edited()) {
			if method != nil {
				method.via = found.method
			}
			return
		}
		method = p.promotedMethod(s, m)
		method.needed = true
		p.nameHook(method)
		s.methods = append(s.methods, p.add(method))
	}
}

// inherits reports whether promotion gives a stub the very method that its source has, and its hook.
func (s *stub) inherits(m *model.Member, found reach, inherited map[string]reach) bool {
	inner := found.method
	if inner == nil || found.isHook {
		return false
	}
	if hook := inherited[inner.hook]; inner.hook != "" && (hook.ambiguous || hook.method != inner || s.family.taken[inner.hook] || s.family.own[inner.hook]) {
		return false
	}
	if inner.member == nil {
		return slices.Contains(m.Origins, inner.decl)
	}
	return len(m.Origins)+len(inner.member.Origins) == 0 ||
		slices.ContainsFunc(m.Origins, func(d *model.Decl) bool { return slices.Contains(inner.member.Origins, d) })
}
