package match

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// Stub is a stub that the source calls for, and the old ones that were offered to it.
type Stub struct {
	Kind       model.Kind // Concrete for every type
	Source     *model.Source
	Decl       *model.Decl   // nil for a method that its type does not declare
	Member     *model.Member // set for a method that its type only inherits
	MethodName string
	Signature  *model.Signature
	TypeParams []model.Param
	InTest     bool // it goes to a test file, whatever the settings say

	Family *Family // of a type or a method
	Owner  *Stub   // of a method; one of several, if its type differs by platform

	// These are set for a type.
	Methods   []*Stub
	Promoted  map[string]*Stub // the inherited methods that may have an old stub, by name
	OwnFields []OwnField

	Candidates []*StubMatch
	Old        *StubMatch // the best of them
	// Frozen is set if it is Old's text, and nothing else is known of it.
	Frozen bool
}

// Family is the stubs of a type, of which each platform may have its own declaration.
type Family struct {
	Variants []*Stub
	Own      map[string]bool // the fields and methods that the person has added
}

// OwnField is a field that a person added to a stub type, or a comment among its fields.
type OwnField struct {
	*model.Chunk
	In *StubMatch
}

// IsEdited reports whether the stub gets something that a person wrote.
func (s *Stub) IsEdited() bool { return s.Old != nil && s.isEdit(s.Old) }

// isEdit knows one thing more than the reader: that an IDE may have renamed what a var copies.
func (s *Stub) isEdit(old *StubMatch) bool {
	if old.CopyOf != "" && s.Decl != nil && old.CopyOf == s.Decl.Name {
		return old.Doc != "" || old.Trailing != ""
	}
	return old.Edited()
}

// Place returns where the stub's declaration is or, if it has none of its own, that of its type.
func (s *Stub) Place() model.Place {
	if s.Decl == nil {
		return s.Owner.Place()
	}
	return s.Decl.Place()
}

// Inherit returns the stub that a type would have for a method that it only inherits.
func (s *Stub) Inherit(m *model.Member) *Stub {
	if known := s.Promoted[m.Name]; known != nil {
		return known
	}
	method := s.newMethod(m.Name, m.Signature)
	method.Member = m
	return method
}

func (s *Stub) newMethod(name string, signature *model.Signature) *Stub {
	return &Stub{
		Kind: model.Method, Source: s.Source, MethodName: name, Signature: signature, TypeParams: s.TypeParams,
		InTest: s.InTest, Family: s.Family, Owner: s,
	}
}

// HasMember reports whether the source's type has a field or a method, on any platform.
func (f *Family) HasMember(name string) bool {
	return slices.ContainsFunc(f.Variants, func(s *Stub) bool { return s.member(name) != nil || s.method(name) != nil })
}

func (s *Stub) member(name string) *model.Member {
	return find(s.Decl.Members, func(m *model.Member) bool { return m.Name == name })
}

func (s *Stub) method(name string) *Stub {
	return find(s.Methods, func(method *Stub) bool { return method.MethodName == name })
}

// DeclaredElsewhere reports whether a file that is no stub file declares a method on a stub type.
func (t *Target) DeclaredElsewhere(owner *Stub, name string) bool {
	typeName := owner.Decl.Name + t.Settings.Suffix
	if owner.Old != nil && owner.Old.IsLive() {
		typeName = owner.Old.Name
	}
	return !t.Home.Taken[typeName] && t.Home.Taken[typeName+"."+name]
}

// CanPromote reports whether a type's stub could declare an inherited method itself.
func (t *Target) CanPromote(owner *Stub, m *model.Member) bool {
	isInherited := m.IsMethod && m.Wanted && !m.Own
	if !isInherited || m.Problem != "" {
		return false
	}
	return !owner.Family.Own[m.Name] && !t.DeclaredElsewhere(owner, m.Name)
}

// listTypes adds the wanted types, and notes what is skipped.
func (p *pairer) listTypes() {
	for d := range p.Decls {
		if p.selection.isSkipped(d) {
			p.Skips = append(p.Skips, Skip{Place: d.Place(), Name: d.FullName(), Why: d.Skipped})
		}
		if !IsType(d.Kind) || !p.selection.wants(d) {
			continue
		}
		family := p.Families[d.Name]
		if family == nil {
			family = &Family{Own: map[string]bool{}}
			p.Families[d.Name] = family
		}
		s := p.addDecl(d)
		s.Kind, s.Signature, s.Family = model.Concrete, nil, family
		family.Variants = append(family.Variants, s)
	}
}

// listOthers adds the wanted methods, funcs and values. It needs the fields that the person has added.
func (p *pairer) listOthers() {
	for d := range p.Decls {
		switch {
		case !p.selection.wants(d):
		case d.Kind == model.Method:
			p.addMethod(d)
		case !IsType(d.Kind):
			p.addDecl(d)
		case d.Signature != nil:
			p.addCall(p.byDecl[d])
		}
	}
}

func (p *pairer) addDecl(d *model.Decl) *Stub {
	return p.add(&Stub{
		Kind: d.Kind, Source: d.File, Decl: d, Signature: d.Signature, TypeParams: d.TypeParams,
		InTest: p.selection.inTest(topLevelName(d)),
	})
}

func (p *pairer) add(s *Stub) *Stub {
	p.Stubs = append(p.Stubs, s)
	if s.Decl != nil {
		p.byDecl[s.Decl] = s
	}
	return s
}

func (p *pairer) addMethod(d *model.Decl) {
	owners := d.Owners
	if d.Interface != nil {
		owners = []*model.Decl{d.Interface}
	}
	owner := p.byDecl[owners[0]]
	if !p.checkMethodName(owner, d.Name, d.Place()) {
		return
	}
	s := p.addDecl(d)
	s.MethodName, s.Family, s.Owner = d.Name, owner.Family, owner
	for _, each := range owners {
		p.byDecl[each].Methods = append(p.byDecl[each].Methods, s)
	}
}

// addCall gives a func type's stub the method that stands for calling it.
func (p *pairer) addCall(owner *Stub) {
	name := "Call"
	for owner.member(name) != nil {
		name += "_"
	}
	if p.checkMethodName(owner, name, owner.Decl.Place()) {
		owner.Methods = append(owner.Methods, p.add(owner.newMethod(name, owner.Decl.Signature)))
	}
}

// checkMethodName reports whether a stub type can have a method, and says so if the person has given
// it something else of that name.
func (p *pairer) checkMethodName(owner *Stub, name string, at model.Place) bool {
	fullName := owner.Decl.Name + "." + name
	if owner.Family.Own[name] {
		note := model.NewNote(model.Warning, "name-clash", at, "%s has no stub, because you gave the stub a field of that name", fullName)
		p.Notes = append(p.Notes, note.Spanning(name))
		return false
	}
	if p.DeclaredElsewhere(owner, name) {
		p.Skips = append(p.Skips, Skip{Place: at, Name: fullName, Why: "the stub has that method in a file of yours"})
		return false
	}
	return true
}

// keepFrozen makes stubs of the old ones whose types cannot be worked out.
func (p *pairer) keepFrozen() {
	if len(p.ids.frozen) == 0 {
		return
	}
	type version struct{ id, text, doc string }
	kept := map[version]*Stub{}
	for _, old := range p.OldStubs {
		typeName := old.Subject.Owner
		d := p.declWithID(old.ID)
		if IsType(old.Kind) && d != nil {
			typeName = d.Name
		}
		hasMovedOut := d != nil && isMirrored(d)
		if !old.IsLive() || !p.ids.frozen[typeName] || hasMovedOut {
			continue
		}
		key := version{old.ID, old.Whole, old.Doc}
		if source := p.sourceOfFrozen(old, typeName); kept[key] == nil && source != nil {
			kept[key] = p.add(&Stub{Kind: old.Kind, Source: source, Decl: d, Old: old, Frozen: true, InTest: p.selection.inTest(typeName)})
		}
		old.To = kept[key]
	}
}

// sourceOfFrozen returns the file that an old stub mirrors or, if that is gone, the one with its type.
func (p *pairer) sourceOfFrozen(old *StubMatch, typeName string) *model.Source {
	if source := p.sources[old.File.Source]; source != nil {
		return source
	}
	for d := range p.Decls {
		if d.Name == typeName {
			return d.File
		}
	}
	return nil
}
