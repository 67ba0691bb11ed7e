package layout

import (
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/platform"
	"github.com/autostub/autostub/sync/internal/match"
)

// embedder simulates Go's promotion of methods on the stub types.
type embedder struct {
	*Set
	isEmbedded map[*model.Decl]bool // by another type of the package
	done       map[*Stub]completed
	visiting   map[*Stub]bool
	hooked     map[string][]string // the names of the embedded stubs' methods, by their hooks'
}

// completed is what a stub type offers to those that embed it.
type completed struct {
	*selectees
	settled int // how many members, from the end of its list, it gets by embedding alone
}

// completeTypes decides for each stub type what it embeds, and what it must then declare itself in
// order to have the members of its source.
func (set *Set) completeTypes() {
	e := &embedder{
		Set:        set,
		isEmbedded: map[*model.Decl]bool{},
		done:       map[*Stub]completed{},
		visiting:   map[*Stub]bool{},
		hooked:     map[string][]string{},
	}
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

// complete completes one type.
func (e *embedder) complete(s *Stub) completed {
	if done, isDone := e.done[s]; isDone {
		return done
	}
	found, settled := e.embed(s)
	members := s.Decl.Members
	unchecked := members[len(members)-settled:]
	settled += e.provideAll(s, members[:len(members)-settled], found)
	if settled > 0 && len(s.Embeds) > 0 && e.mayHideHook(s) {
		e.provideAll(s, unchecked, found)
		settled = 0
	}
	if e.isEmbedded[s.Decl] {
		e.addOwnMembers(s, found.byName)
	}
	e.done[s] = completed{found, settled}
	return e.done[s]
}

// embed embeds what the source embeds, where it can. It returns what the type then inherits, and
// how many of its last members need no check.
func (e *embedder) embed(s *Stub) (inherited *selectees, settled int) {
	s.EmbedsSource = mustEmbedSource(s)
	if s.EmbedsSource {
		return &selectees{byName: map[string]selectee{}}, 0
	}
	e.visiting[s] = true
	defer delete(e.visiting, s)
	for _, embed := range s.Decl.Embeds {
		if e.canEmbed(s, embed) {
			s.Embeds = append(s.Embeds, embed)
		}
	}
	inherited, settled = e.extendChain(s)
	if inherited == nil {
		inherited = &selectees{byName: e.dropEmbedsWithSurplus(s)}
	}
	return inherited, settled
}

// addOwnMembers adds what a type declares itself, which hides what it inherits.
func (e *embedder) addOwnMembers(s *Stub, found map[string]selectee) {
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
		if method.Hook != "" {
			e.noteHook(method)
		}
	}
	delete(found, "") // plain stubs have no hooks and no runtime field
}

// mustEmbedSource reports whether a stub can only implement its interface by embedding it.
func mustEmbedSource(s *Stub) bool {
	d := s.Decl
	if d.Kind != model.Interface || d.Self == nil {
		return false
	}
	hasProblem := slices.ContainsFunc(d.Members, func(m *model.Member) bool { return m.Problem != "" })
	return hasProblem && !s.hasMemberNamed(d.Name)
}

func (s *Stub) hasMemberNamed(name string) bool { return s.TypeNames.has(name) || s.Family.Own[name] }

// dropEmbedsWithSurplus takes out the embedded stubs that promote a method that the source does not
// have. It returns what the type inherits from the others.
func (e *embedder) dropEmbedsWithSurplus(s *Stub) map[string]selectee {
	var offers []map[string]selectee
	for _, embed := range s.Embeds {
		offers = append(offers, e.offerOf(embed, s))
	}
	for {
		inherited := promote(offers)
		names := surplus(s.Decl.Members, inherited)
		i := slices.IndexFunc(offers, func(offer map[string]selectee) bool {
			return slices.ContainsFunc(names, func(name string) bool { return offer[name].method != nil })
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

// seesAllOf reports whether platforms play no part in what an embedded stub brings.
func (s *Stub) seesAllOf(embed model.Embed) bool {
	return len(embed.Variants) == 1 && s.Source.Condition == nil
}

// offerOf returns what an embedded stub brings to outer, on any of outer's platforms.
func (e *embedder) offerOf(embed model.Embed, outer *Stub) map[string]selectee {
	if outer.seesAllOf(embed) {
		return e.complete(e.StubOf(embed.Variants[0])).all()
	}
	compatible := map[*model.Source]bool{}
	isBuiltWithOuter := func(source *model.Source) bool {
		if _, known := compatible[source]; !known {
			compatible[source] = platform.Compatible(source.Condition, outer.Source.Condition)
		}
		return compatible[source]
	}
	offer := map[string]selectee{}
	for _, d := range embed.Variants {
		for name, found := range e.complete(e.StubOf(d)).all() {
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

// surplus returns the exported methods that a stub would inherit, although they are not among its source's members.
func surplus(members []*model.Member, inherited map[string]selectee) []string {
	if len(inherited) == 0 {
		return nil
	}
	has := make(map[string]bool, len(members))
	for _, m := range members {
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

// provideAll makes sure that a stub type has some members of its source. It returns how many of
// them, from the end, it gets by embedding alone.
func (e *embedder) provideAll(s *Stub, members []*model.Member, inherited *selectees) (settled int) {
	for _, m := range members {
		if e.provide(s, m, inherited) {
			settled++
		} else {
			settled = 0
		}
	}
	return settled
}

// provide makes sure that a stub type has a member of its source, if it should. It reports whether
// embedding is enough for that.
func (e *embedder) provide(s *Stub, m *model.Member, inherited *selectees) (isSettled bool) {
	if m.Own && m.IsMethod || s.Family.Own[m.Name] {
		return false
	}
	if !m.Wanted {
		return true
	}
	found, isPromoted := inherited.find(m.Name)
	isPromoted = isPromoted && !found.ambiguous && !m.Own
	switch {
	case m.Problem != "" && !isPromoted:
		e.Skips = append(e.Skips, match.Skip{Place: s.Decl.Place(), Name: s.Decl.Name + "." + m.Name, Why: m.Problem})
	case !m.IsMethod:
		inheritsField := isPromoted && found.method == nil && !found.byHand
		if !inheritsField && m.Problem == "" && !e.Target.DeclaredElsewhere(s.Stub, m.Name) {
			s.Fields = append(s.Fields, m)
		}
		return inheritsField
	case e.Target.CanPromote(s.Stub, m):
		inherits := isPromoted && (found.byHand || s.inherits(m, found, inherited))
		e.provideMethod(s, m, inherits, found.method)
		return inherits && s.Promoted[m.Name] == nil
	}
	return false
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
func (s *Stub) inherits(m *model.Member, found selectee, inherited *selectees) bool {
	inner := found.method
	if inner == nil || found.isHook {
		return false
	}
	if inner.Hook != "" {
		hook, _ := inherited.find(inner.Hook)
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
