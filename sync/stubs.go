package sync

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// stub is a stub that the source calls for.
type stub struct {
	kind       model.Kind // Concrete for every type
	source     *model.Source
	decl       *model.Decl // nil for a method that its type does not declare
	name, hook string
	signature  *model.Signature
	typeParams []model.Param

	family *family // of a type or a method
	owner  *stub   // of a method; one of several, if its type differs by platform

	// A promoted method is needed only where embedding does not bring it. Elsewhere, via is the
	// method that it does bring.
	member *model.Member
	needed bool
	via    *stub

	// These are set for a type.
	methods      []*stub
	promoted     map[string]*stub
	embeds       []model.Embed
	embedsSource bool
	fields       []*model.Member
	ownFields    []ownField
	reach        map[string]reach
	visiting     bool

	rivals []*oldStub
	old    *oldStub // the best of them
	frozen bool     // it is old's text, and nothing else is known of it
}

// family is what the stubs of a type have in common, where each platform has its own declaration.
type family struct {
	name, field string
	variants    []*stub
	own         map[string]bool   // the fields and methods that the person has added
	hooks       map[string]string // by method
	taken       map[string]bool
}

func (s *stub) edited() bool { return s.old != nil && s.isEdit(s.old) }

// isEdit knows one thing more than the reader: that an IDE may have renamed what a var copies.
func (s *stub) isEdit(old *oldStub) bool {
	if old.CopyOf != "" && s.decl != nil && old.CopyOf == s.decl.Name {
		return old.Doc != "" || old.Trailing != ""
	}
	return old.Edited()
}

func (s *stub) fullName() string {
	if s.owner != nil {
		return s.owner.name + "." + s.name
	}
	return s.name
}

// listStubs lists the stubs that the source calls for, and pairs them with the old ones.
func (p *planner) listStubs() {
	p.byDecl, p.families = make(map[*model.Decl]*stub, len(p.ids)), map[string]*family{}
	for d := range p.decls {
		if d.Skipped != "" {
			p.skip(d.Place(), d.FullName(), d.Skipped)
		} else if d.Mirrored && isType(d.Kind) {
			p.addType(d)
		}
	}
	p.keepFrozen()
	p.pair(isType)
	for _, s := range p.stubs {
		if !s.frozen {
			p.gatherFields(s)
		}
	}
	for d := range p.decls {
		if d.Mirrored && d.Kind == model.Method {
			p.addMethod(d)
		} else if d.Mirrored && !isType(d.Kind) {
			p.add(&stub{kind: d.Kind, source: d.File, decl: d, signature: d.Signature, typeParams: d.TypeParams})
		} else if d.Mirrored && d.Signature != nil {
			p.addCall(p.byDecl[d])
		}
	}
	p.pair(func(kind model.Kind) bool { return !isType(kind) })
	p.placeOwnMethods()
}

func (p *planner) add(s *stub) *stub {
	if p.stubs = append(p.stubs, s); s.decl != nil {
		p.byDecl[s.decl] = s
	}
	return s
}

func (p *planner) addType(d *model.Decl) {
	f := p.families[d.Name]
	if f == nil {
		f = &family{own: map[string]bool{}, hooks: map[string]string{}, taken: map[string]bool{}}
		p.families[d.Name] = f
	}
	f.variants = append(f.variants, p.add(&stub{kind: model.Concrete, source: d.File, decl: d, family: f, typeParams: d.TypeParams}))
}

func (p *planner) addMethod(d *model.Decl) {
	owners := d.Owners
	if d.Interface != nil {
		owners = []*model.Decl{d.Interface}
	}
	owner := p.byDecl[owners[0]]
	if p.blocked(owner, d.Name, d.Place()) {
		return
	}
	s := p.add(&stub{
		kind: model.Method, source: d.File, decl: d, name: d.Name, signature: d.Signature, typeParams: d.TypeParams,
		family: owner.family, owner: owner,
	})
	for _, each := range owners {
		p.byDecl[each].methods = append(p.byDecl[each].methods, s)
	}
}

// addCall gives a func type's stub the method that stands for calling it.
func (p *planner) addCall(owner *stub) {
	name := "Call"
	for slices.ContainsFunc(owner.decl.Members, func(m *model.Member) bool { return m.Name == name }) {
		name += "_"
	}
	if !p.blocked(owner, name, owner.decl.Place()) {
		owner.methods = append(owner.methods, p.add(&stub{
			kind: model.Method, source: owner.source, name: name, signature: owner.decl.Signature, typeParams: owner.typeParams,
			family: owner.family, owner: owner,
		}))
	}
}

// blocked reports whether the person has given a stub type something else of a method's name.
func (p *planner) blocked(owner *stub, name string, at model.Place) bool {
	if owner.family.own[name] {
		p.note(model.Warning, at, "%s.%s has no stub, because you gave the stub a field of that name", owner.decl.Name, name)
	} else if p.declaredElsewhere(owner, name) {
		p.skip(at, owner.decl.Name+"."+name, "the stub has that method in a file of yours")
	} else {
		return false
	}
	return true
}

// declaredElsewhere reports whether a file that is no stub file declares a method on a stub type.
func (p *planner) declaredElsewhere(owner *stub, name string) bool {
	typeName := owner.name
	if owner.old != nil && owner.old.live() {
		typeName = owner.old.Name
	} else if typeName == "" {
		typeName = owner.decl.Name + p.Settings.Suffix
	}
	return !p.Home.Taken[typeName] && p.Home.Taken[typeName+"."+name]
}

// promotedMethod gives the stub that a type would have for a method that it only inherits.
func (p *planner) promotedMethod(owner *stub, m *model.Member) *stub {
	if owner.promoted[m.Name] == nil {
		if owner.promoted == nil {
			owner.promoted = map[string]*stub{}
		}
		owner.promoted[m.Name] = &stub{
			kind: model.Method, source: owner.source, name: m.Name, signature: m.Signature, typeParams: owner.typeParams,
			family: owner.family, owner: owner, member: m,
		}
	}
	return owner.promoted[m.Name]
}

// canPromote reports whether a type's stub could declare an inherited method itself.
func (p *planner) canPromote(owner *stub, m *model.Member) bool {
	return m.IsMethod && m.Wanted && !m.Own && m.Problem == "" && !owner.family.own[m.Name] && !p.declaredElsewhere(owner, m.Name)
}

// keepFrozen makes stubs of the old ones whose types cannot be worked out.
func (p *planner) keepFrozen() {
	if len(p.frozen) == 0 {
		return
	}
	kept := map[[2]string]*stub{}
	for _, old := range p.olds {
		typeName := old.key.owner
		d := p.claims[old.id]
		if isType(old.Kind) && d != nil {
			typeName = d.Name
		}
		if !old.live() || !p.frozen[typeName] || d != nil && d.Mirrored {
			continue
		}
		if twin := kept[[2]string{old.id, old.Whole}]; twin != nil && twin.old.Doc == old.Doc {
			old.taker = twin
			continue
		}
		source := p.sources[old.File.Source]
		for other := range p.decls {
			if source == nil && other.Name == typeName {
				source = other.File
			}
		}
		if source != nil {
			old.taker = p.add(&stub{kind: old.Kind, source: source, decl: d, name: old.Name, old: old, frozen: true})
			kept[[2]string{old.id, old.Whole}] = old.taker
		}
	}
}
