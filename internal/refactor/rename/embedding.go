package rename

import (
	"go/types"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/refactor/typecheck"
)

// targetOf returns the target whose new name an object takes, or nil. Beside the targets themselves,
// those are the fields that embed one and the methods that override one.
func (s *search) targetOf(obj types.Object) *target {
	if obj == nil {
		return nil
	}
	if name := embeddedTypeName(obj); name != nil {
		return s.targets[declared{name.Pos(), obj.Name()}]
	}
	key := declared{obj.Pos(), obj.Name()}
	t := s.targets[key]
	method, ok := obj.(*types.Func)
	if !ok || method.Signature().Recv() == nil || s.words[obj.Name()] == nil {
		return t
	}
	if t != nil {
		if t.role == sourceDecl && t.doubt == "" && len(typecheck.HiddenBy(method)) > 0 {
			doubted := *t
			doubted.doubt = "the type still has a method " + t.Old + ", from one that it embeds"
			return &doubted
		}
		return t
	}
	if s.deciding[key] {
		return nil // its type embeds itself
	}
	s.deciding[key] = true
	defer delete(s.deciding, key)
	return s.overrideTarget(method)
}

// overridden returns the target that a person's method hides, or nil.
func (s *search) overridden(obj types.Object) *target {
	method, ok := obj.(*types.Func)
	if !ok {
		return nil
	}
	f, receiver := s.FileAt(method.Pos()), method.Signature().Recv().Type()
	owner := typecheck.TypeName(receiver)
	if f == nil || owner == nil || !f.IsEditable() {
		return nil
	}
	if types.IsInterface(receiver) || s.isStubType(owner) {
		return nil
	}
	for _, hidden := range typecheck.HiddenBy(method) {
		if t := s.targetOf(hidden); t != nil && t.reaches(f) && agree(hidden, method) {
			return t
		}
	}
	return nil
}

// overrideTarget makes a target of a person's method that hides one.
func (s *search) overrideTarget(method *types.Func) *target {
	hidden := s.overridden(method)
	if hidden == nil {
		return nil
	}
	t, receiver := *hidden, method.Signature().Recv().Type()
	t.role = override
	owner := typecheck.TypeName(receiver)
	stays := func(h *types.Func) bool { other := s.targetOf(h); return other == nil || other.New != t.New }
	rival, path, _ := types.LookupFieldOrMethod(receiver, true, method.Pkg(), t.New)
	switch {
	case slices.ContainsFunc(typecheck.HiddenBy(method), stays):
		t.doubt = owner.Name() + "." + t.Old + " also overrides a method that is not renamed so"
	case rival != nil && len(path) == 1 && s.overridden(rival) == nil:
		t.doubt = owner.Name() + " already has a " + t.New
	case s.FileAt(method.Pos()).IsSource() && owner.Exported():
		t.doubt = owner.Name() + "." + t.Old + " overrides it, but is part of a package's API"
	}
	return &t
}

// isStubType reports whether a type is a stub. Its methods follow the source, not what it embeds.
func (s *search) isStubType(name *types.TypeName) bool {
	f := s.FileAt(name.Pos())
	if f == nil || !f.IsStub() {
		return false
	}
	for _, decl := range f.Syntax().Decls {
		if decl.Pos() <= name.Pos() && name.Pos() < decl.End() {
			return typecheck.IsMarked(decl)
		}
	}
	return false
}

// agree reports whether two methods have one signature, as far as broken code can tell.
func agree(a, b *types.Func) bool {
	same := func(x, y *types.Tuple) bool {
		return slices.EqualFunc(slices.Collect(x.Variables()), slices.Collect(y.Variables()), func(v, w *types.Var) bool {
			// A package that is checked with and without its tests has each type twice.
			p, q := v.Type().String(), w.Type().String()
			isUnknown := strings.Contains(p+q, "invalid type") || hasTypeParams(a) || hasTypeParams(b)
			return isUnknown || p == q || types.Identical(v.Type(), w.Type())
		})
	}
	x, y := a.Signature(), b.Signature()
	return same(x.Params(), y.Params()) && same(x.Results(), y.Results())
}

func hasTypeParams(method *types.Func) bool { return method.Signature().RecvTypeParams().Len() > 0 }

// embedsInvalid reports whether a type that is not known could promote members from up to a depth.
func embedsInvalid(t types.Type, depth int) bool {
	return depth > 0 && slices.ContainsFunc(typecheck.Embedded(t), func(inner types.Type) bool {
		return !typecheck.IsValid(inner) || embedsInvalid(inner, depth-1)
	})
}

// namedPackage returns the package whose unexported members a type may have.
func namedPackage(t types.Type) *types.Package {
	if name := typecheck.TypeName(t); name != nil {
		return name.Pkg()
	}
	return nil
}

// embeddedTypeName returns the type that an embedded field is named after, and nil for other objects.
func embeddedTypeName(obj types.Object) *types.TypeName {
	if field, ok := obj.(*types.Var); ok && field.Embedded() {
		return typecheck.TypeName(field.Type())
	}
	return nil
}
