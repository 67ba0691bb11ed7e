package parse

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// shape is all that can be told of a type from its definition, on all platforms at once.
type shape struct {
	members []member    // the shallowest first, and otherwise as they were found
	embeds  []typed     // what its own definition embeds
	calls   []candidate // if it is a func type: its signature, once for each set of platforms

	isInterface, isOther bool // both, if that differs by platform
	isConstraint         bool
	isError              bool   // it has a method or field named Error
	unresolved           string // what could not be found, and what to do about it
}

// member is a name that a selector on a type can reach.
type member struct {
	*selection
	depth int // how many embedded fields lie on the way; an embedded interface is no field
}

// selection is what a name leads to. A type shares it with the types that embed it.
type selection struct {
	name       string
	candidates []candidate // one for each set of platforms, or each embedded type that has the name
	// ambiguous is set if two embedded fields bring the name at one depth, so that neither does.
	ambiguous bool

	// inherited is the member as it was last spelled for a type that inherits it.
	inherited   *model.Member
	inheritedBy heirKind
	// embeddedField takes its place for an embedded field. No stub has that, so it is the same for every heir.
	embeddedField *model.Member
}

func newSelection(name string, c candidate) *selection {
	s := &selection{name: name, candidates: []candidate{c}, ambiguous: c.twice}
	if c.embedded {
		s.embeddedField = &model.Member{Name: name}
	}
	return s
}

// candidate is a method or field, before the rules of promotion are applied.
type candidate struct {
	route
	method   *decl // nil for a field, and for a method of an interface without a name
	typ      typed // a field's type, or a method's function type
	isMethod bool
	embedded bool
}

// with returns the selection with one more candidate. The receiver may be shared, so it stays as it is.
func (s *selection) with(c candidate) *selection {
	clashes := func(other candidate) bool { return other.id != c.id && other.meets(c.route) }
	return &selection{
		name:       s.name,
		candidates: append(slices.Clip(s.candidates), c),
		ambiguous:  s.ambiguous || c.twice || slices.ContainsFunc(s.candidates, clashes),
	}
}

// has reports whether a candidate would add nothing: the same method is there on all platforms already.
func (s *selection) has(c candidate) bool {
	return slices.ContainsFunc(s.candidates, func(other candidate) bool {
		isSameDecl := other.typ.expr == c.typ.expr && len(other.typ.in.params) == 0
		coversPlatforms := other.isUnconditional() || slices.Equal(other.needs, c.needs)
		return isSameDecl && other.id == c.id && coversPlatforms
	})
}

// dropMethodsWithBodies is for a struct that is being turned into an interface: its old methods still parse.
func (s *shape) dropMethodsWithBodies() {
	hasBody := func(c candidate) bool { return c.method != nil && c.method.Interface == nil }
	for i, m := range s.members {
		if slices.ContainsFunc(m.candidates, hasBody) {
			s.members[i].selection = &selection{name: m.name, candidates: slices.DeleteFunc(slices.Clone(m.candidates), hasBody)}
		}
	}
	s.members = slices.DeleteFunc(s.members, func(m member) bool { return len(m.candidates) == 0 })
}

// shape returns the shape of one of the package's types. It returns nil while that very shape is
// being worked out, which only a cycle of embedded types can ask for.
func (r *resolver) shape(d *decl) *shape {
	found, isBegun := r.shapes[d]
	if !isBegun {
		r.shapes[d] = nil
		found = r.explore(d, typeParamNames(d))
		r.shapes[d] = found
	}
	return found
}
