package parse

import (
	"cmp"
	"go/ast"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// wantsMember reports whether the stub of a type should have one of its members.
func (r *resolver) wantsMember(d *decl, m member) bool {
	first := m.candidates[0]
	switch {
	case d.Kind == model.Interface:
		return true
	case !first.isMethod:
		return !first.embedded && ast.IsExported(m.name)
	case !r.isPublic(m.name) || !r.own.selectsMethod(d.Name, m.name):
		return false
	}
	return slices.ContainsFunc(m.candidates, func(c candidate) bool { return !r.isLeftOut(c.method, m.depth) })
}

// isLeftOut reports whether a method has the ignore marker, or is the type's own and in a file that
// is not mirrored.
func (r *resolver) isLeftOut(method *decl, depth int) bool {
	if method == nil {
		return false
	}
	isOwn := depth == 0 && method.file.folder == r.own
	return method.ignored || isOwn && !method.File.Mirrored
}

// isOwnOf reports whether a type declares the member itself.
func (m member) isOwnOf(d *decl) bool {
	first := &m.candidates[0]
	switch {
	case m.depth > 0:
		return false
	case !first.isMethod:
		return true
	case first.method == nil, first.method.file.folder != d.file.folder:
		return false
	}
	return first.method.Interface == nil || first.method.Interface == d.Decl
}

// heirKind is all that the spelling of an inherited member depends on, for a type without type
// parameters in a package without name patterns.
type heirKind struct{ isInterface, isError bool }

// spellMembers describes the methods and fields of a type, whose stub has these type parameters.
func (r *resolver) spellMembers(d *decl, shape *shape, params []string) []*model.Member {
	kind := heirKind{isInterface: d.Kind == model.Interface, isError: shape.isError}
	canShare := len(params) == 0 && !r.own.hasNamePattern()
	members := make([]*model.Member, 0, len(shape.members))
	for _, m := range shape.members {
		isListed := kind.isInterface || r.isPublic(m.name)
		if !isListed || m.ambiguous {
			continue
		}
		isInherited := m.depth > 0 || kind.isInterface && !m.isOwnOf(d)
		if isInherited && m.embeddedField != nil && !kind.isInterface {
			members = append(members, m.embeddedField)
			continue
		}
		if !canShare || !isInherited {
			members = append(members, r.spellMember(d, m, params, kind))
			continue
		}
		if m.inherited == nil || m.inheritedBy != kind {
			m.inherited, m.inheritedBy = r.spellMember(d, m, params, kind), kind
		}
		members = append(members, m.inherited)
	}
	return members
}

func (r *resolver) spellMember(d *decl, m member, params []string, kind heirKind) *model.Member {
	first := m.candidates[0]
	spelled := &model.Member{
		Name:     m.name,
		IsMethod: first.isMethod,
		Origins:  r.originsOf(m),
		Own:      m.isOwnOf(d),
		Wanted:   r.wantsMember(d, m),
	}
	switch {
	case !spelled.Wanted:
	case !spelled.IsMethod:
		spelled.Type, spelled.Problem = r.commonFieldType(m.candidates, params)
	case strings.Contains(m.name, ".") || r.isHiddenFromHome(m.name):
		spelled.Problem = "it is an unexported method of another package"
	default:
		common := r.commonSignature(m.candidates, params)
		spelled.Signature, spelled.Problem = common.Signature, common.problem
		// An interface's stub needs the method, whatever go vet says.
		if !kind.isInterface && spelled.Problem == "" && breaksConvention(m.name, spelled.Signature, kind.isError) {
			spelled.Problem = unconventional
		}
	}
	if spelled.Wanted && spelled.Problem == "" && first.typ.in.file.folder != r.own {
		r.noteInheritedImports(spelled.Signature, spelled.Type)
	}
	if spelled.Own && kind.isInterface {
		method := first.method
		method.TypeParams, method.Signature = d.TypeParams, spelled.Signature
		method.Skipped, method.Mirrored = spelled.Problem, spelled.Problem == ""
	}
	return spelled
}

func (r *resolver) originsOf(m member) []*model.Decl {
	var origins []*model.Decl
	for _, c := range m.candidates {
		if c.method == nil {
			continue
		}
		if origin := r.plannedDecl(c.method); !slices.Contains(origins, origin) {
			origins = append(origins, origin)
		}
	}
	return origins
}

// commonFieldType spells the one type that a field has on all platforms, or says why it cannot.
func (r *resolver) commonFieldType(candidates []candidate, params []string) (*model.Type, string) {
	s := r.speller(params)
	spelled := s.spell(candidates[0].typ)
	differs := slices.ContainsFunc(candidates[1:], func(c candidate) bool { return !sameType(s.spell(c.typ), spelled) })
	if differs || !s.portable && !r.everywhere(candidates) {
		return spelled, cmp.Or(s.problem, notEverywhere)
	}
	return spelled, s.problem
}
