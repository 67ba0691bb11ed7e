package parse

import (
	"go/ast"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/goast"
)

// spelledSignature is a signature with what its speller found out.
type spelledSignature struct {
	*model.Signature
	problem  string
	portable bool
}

// signature spells a function type for a stub with the given type parameters.
func (r *resolver) signature(t typed, hidden []string) spelledSignature {
	function := t.expr.(*ast.FuncType)
	s := r.speller(hidden)
	signature := &model.Signature{Params: s.params(t, function.Params), Results: s.params(t, function.Results)}
	goast.EachField(function.Params, func(_ string, field *ast.Field) {
		_, signature.Variadic = field.Type.(*ast.Ellipsis)
		if r.holdsLock(t.with(field.Type), 0) {
			s.fail("it takes a lock by value")
		}
	})
	return spelledSignature{signature, s.problem, s.portable}
}

// methodSignature spells each of the package's methods once, however many types it is promoted to.
func (r *resolver) methodSignature(c candidate, hidden []string) spelledSignature {
	isGeneric := len(c.typ.in.params)+len(hidden) > 0
	if isGeneric || c.method == nil || c.method.file.folder != r.own {
		return r.signature(c.typ, hidden)
	}
	if _, known := r.signatures[c.method]; !known {
		r.signatures[c.method] = r.signature(c.typ, nil)
	}
	return r.signatures[c.method]
}

// commonSignature spells the one signature that serves all the platforms of a method, if there is one.
func (r *resolver) commonSignature(candidates []candidate, hidden []string) spelledSignature {
	spelled := r.methodSignature(candidates[0], hidden)
	if spelled.problem != "" || r.everywhere(candidates[:1]) {
		return spelled
	}
	differs := slices.ContainsFunc(candidates[1:], func(c candidate) bool {
		if !c.isMethod {
			return true
		}
		other := r.methodSignature(c, hidden)
		return other.problem != "" || !sameSignature(other.Signature, spelled.Signature)
	})
	// A method too many does no harm where its types exist.
	if differs || !spelled.portable && !r.everywhere(candidates) {
		spelled.problem = notEverywhere
	}
	return spelled
}

func sameSignature(a, b *model.Signature) bool {
	return a.Variadic == b.Variadic && sameTypes(a.Params, b.Params) && sameTypes(a.Results, b.Results)
}

func sameTypes(a, b []model.Param) bool {
	return slices.EqualFunc(a, b, func(p, q model.Param) bool { return sameType(p.Type, q.Type) })
}

// sameType reports whether two types are spelled alike, and name the same packages.
func sameType(a, b *model.Type) bool {
	return a.Text == b.Text && slices.EqualFunc(a.Qualifiers, b.Qualifiers, func(p, q model.Qualifier) bool {
		return p.Offset == q.Offset && p.Import.Path == q.Import.Path
	})
}

// params spells a list of parameters, results or type parameters. The type of a variadic one is
// that of its elements.
func (s *speller) params(t typed, list *ast.FieldList) []model.Param {
	if list.NumFields() == 0 {
		return nil
	}
	params := make([]model.Param, 0, list.NumFields())
	for _, field := range list.List {
		expr := field.Type
		if variadic, ok := expr.(*ast.Ellipsis); ok {
			expr = variadic.Elt
		}
		spelled := s.spell(t.with(expr))
		if len(field.Names) == 0 {
			params = append(params, model.Param{Type: spelled})
		}
		for _, name := range field.Names {
			params = append(params, model.Param{Name: name.Name, Type: spelled})
		}
	}
	return params
}
