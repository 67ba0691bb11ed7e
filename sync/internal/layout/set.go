// Package layout decides which stub goes in which file, under which name.
//
// [NewSet] names the stubs that the matcher wants, and works out what their types embed. [ListRenames]
// says what that means for the old names. [Arrange] shares stubs, own code and archives out among files.
package layout

import (
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/sync/internal/carry"
	"github.com/autostub/autostub/sync/internal/match"
)

// Set is all the stubs that are written to one package, with their names.
type Set struct {
	Target *match.Target
	// Stubs holds the target's stubs, and then the inherited methods that embedding does not bring.
	Stubs []*Stub
	Skips []match.Skip

	names map[string]bool // at the top level of the new stub files
	named map[*match.Stub]*Stub
	types map[*match.Family]*TypeNames
}

// Stub is a stub with its names, and with what a type needs to have the members of its source.
type Stub struct {
	*match.Stub
	Name, Hook string
	TypeNames  *TypeNames // of a type or a method; nil if it is frozen

	// An inherited method is written only where embedding does not bring it. Elsewhere, via is the
	// method that embedding does bring.
	isWritten bool
	via       *Stub

	// These are set for a type.
	Declares     []*Stub // its methods, with the inherited ones that are written
	Embeds       []model.Embed
	EmbedsSource bool
	Fields       []*model.Member
}

// TypeNames holds the names that the stubs of a type share on all platforms.
type TypeNames struct {
	Name  string
	Field string // that holds the runtime's state

	family *match.Family
	hooks  map[string]string // by method
	// taken holds the generated names, and those of the source's members that could be one. A long
	// chain of embedded types has too many members to list them all for each type.
	taken map[string]bool
}

// has reports whether the type has a member of the source's, a hook or a runtime field of this name.
func (t *TypeNames) has(name string) bool {
	if stubfile.MayBeGenerated(name) {
		return t.taken[name]
	}
	return t.family.HasMember(name)
}

// NewSet names the stubs of a target, and completes its types.
func NewSet(target *match.Target) *Set {
	set := &Set{
		Target: target,
		Stubs:  make([]*Stub, len(target.Stubs)),
		names:  make(map[string]bool, len(target.Stubs)),
		named:  make(map[*match.Stub]*Stub, len(target.Stubs)),
		types:  make(map[*match.Family]*TypeNames, len(target.Families)),
	}
	for _, family := range target.Families {
		methods := len(family.Variants[0].Methods)
		set.types[family] = &TypeNames{family: family, hooks: make(map[string]string, methods), taken: make(map[string]bool, methods+1)}
	}
	for i, s := range target.Stubs {
		set.Stubs[i] = set.wrap(s)
		set.Stubs[i].isWritten = true
		for _, inherited := range s.Promoted {
			set.wrap(inherited)
		}
	}
	for _, s := range set.Stubs {
		for _, method := range s.Methods {
			s.Declares = append(s.Declares, set.named[method])
		}
	}
	set.nameStubs()
	set.completeTypes()
	return set
}

func (set *Set) wrap(s *match.Stub) *Stub {
	if set.named[s] == nil {
		named := &Stub{Stub: s, Name: s.MethodName, TypeNames: set.types[s.Family]}
		if s.Frozen {
			named.Name = s.Old.Name
		}
		set.named[s] = named
	}
	return set.named[s]
}

// Named returns one of the target's stubs with its names.
func (set *Set) Named(s *match.Stub) *Stub { return set.named[s] }

// StubOf returns the stub of a declaration, or nil.
func (set *Set) StubOf(d *model.Decl) *Stub { return set.named[set.Target.StubOf(d)] }

// Declared reports whether the stubs' package has a name at its top level after the run.
func (set *Set) Declared(name string) bool { return set.names[name] || set.Target.Home.Taken[name] }

// HasName reports whether the new stub files declare a name at their top level.
func (set *Set) HasName(name string) bool { return set.names[name] }

// FullName returns Name, or Type.Method.
func (s *Stub) FullName() string { return model.Qualified(s.OwnerName(), s.Name) }

// OwnerName returns the name of a method's stub type, and otherwise "".
func (s *Stub) OwnerName() string {
	if s.Owner == nil {
		return ""
	}
	return s.TypeNames.Name
}

// Shape returns what a person's code has to fit.
func (s *Stub) Shape() carry.Stub {
	shape := carry.Stub{Kind: s.Kind, Owner: s.OwnerName(), Name: s.Name, TypeParams: s.TypeParams, Signature: s.Signature}
	if s.Decl != nil {
		shape.Type = s.Decl.Type
		shape.SourceName = s.Decl.Name
	}
	return shape
}
