package parse

import (
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
)

// A chain of embedded types can run through many packages. So that each of them need not explore
// the whole chain again, a type's shape is worked out once as any other package sees it, and lent
// to those that embed the type.

// lentShape is such a shape, with what its borrowers then depend on. Nobody changes it.
type lentShape struct {
	*shape
	inputs     []string // sorted
	incomplete bool
}

// lentKey has the module, since that decides what the imports on the way mean.
type lentKey struct {
	module *workspace.Module
	decl   *decl
}

// borrowShape returns the shape of another package's type, which is embedded at a scope. It returns
// nil if that cannot be lent.
func (r *resolver) borrowShape(d *decl, at *scope) *shape {
	lent := r.lend(d)
	if lent == nil && r.lending != nil {
		r.cannotLend = true
		return &shape{} // the result is dropped, so there is no need to go on
	}
	if lent == nil {
		return nil
	}
	r.borrowedInputs = union(r.borrowedInputs, lent.inputs)
	r.incomplete = r.incomplete || lent.incomplete

	borrowed := new(*lent.shape)
	borrowed.members = slices.Clone(lent.members)
	for i, m := range borrowed.members {
		if m.embeddedField == nil {
			borrowed.members[i].selection = m.reachedFrom(at)
		}
	}
	return borrowed
}

// lend returns nil for a type that leads to a cycle or to type arguments. It does not wait for
// another goroutine that is at the same type, since in a cycle both would wait for ever.
func (r *resolver) lend(d *decl) *lentShape {
	key := lentKey{r.own.module, d}
	r.mu.Lock()
	lent, isKnown := r.lentShapes[key]
	r.mu.Unlock()
	if isKnown || r.lending[d] {
		return lent
	}

	outsider := r.newOutsider()
	outsider.lending[d] = true
	found := outsider.explore(d, nil)
	delete(outsider.lending, d)
	if !outsider.cannotLend && !slices.ContainsFunc(found.members, member.hasTypeArguments) {
		lent = &lentShape{shape: found, inputs: outsider.foldersRead(), incomplete: outsider.incomplete}
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	r.lentShapes[key] = lent
	return lent
}

// newOutsider returns a resolver for no package of r's module. It can only explore.
func (r *resolver) newOutsider() *resolver {
	outsider := &resolver{
		loader:     r.loader,
		own:        &folder{module: r.own.module},
		inputs:     map[*folder]bool{},
		qualifiers: map[qualifierIn]*model.Import{},
		lending:    r.lending,
	}
	if outsider.lending == nil {
		outsider.lending = map[*decl]bool{}
	}
	return outsider
}

func (m member) hasTypeArguments() bool {
	return slices.ContainsFunc(m.candidates, func(c candidate) bool { return len(c.typ.in.params) > 0 })
}

// reachedFrom returns a copy of a lent selection, whose scopes lead on to the borrower's.
func (s *selection) reachedFrom(outer *scope) *selection {
	reached := &selection{name: s.name, candidates: slices.Clone(s.candidates), ambiguous: s.ambiguous}
	for i, c := range s.candidates {
		reached.candidates[i].typ.in = &scope{file: c.typ.in.file, lent: c.typ.in, outer: outer}
	}
	return reached
}

// union returns the strings of two sorted lists, in order. It changes neither, and may return one of them.
func union(a, b []string) []string {
	if len(a) < len(b) {
		a, b = b, a
	}
	if len(b) == 0 {
		return a
	}
	all := make([]string, 0, len(a)+len(b))
	for _, next := range b {
		before, isInBoth := slices.BinarySearch(a, next)
		all, a = append(all, a[:before]...), a[before:]
		if !isInBoth {
			all = append(all, next)
		}
	}
	return append(all, a...)
}
