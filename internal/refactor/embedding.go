package refactor

import (
	"go/types"
	"slices"
	"strings"
)

// maxEmbedding ends the descent into types that embed themselves. Real code stays far below it.
const maxEmbedding = 8

// targetOf gives the target whose new name an object takes, or nil. Beside the targets themselves,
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
		if t.role == sourceDecl && t.doubt == "" && len(hiddenBy(method)) > 0 {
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

// overridden gives the target that a person's method hides, or nil.
func (s *search) overridden(obj types.Object) *target {
	method, ok := obj.(*types.Func)
	if !ok {
		return nil
	}
	f, receiver := s.fileAt(method.Pos()), method.Signature().Recv().Type()
	owner := typeName(receiver)
	if f == nil || f.folder.foreign || !s.editable(f) || owner == nil || types.IsInterface(receiver) || f.isStub() && s.isStubType(owner) {
		return nil
	}
	for _, hidden := range hiddenBy(method) {
		if t := s.targetOf(hidden); t != nil && agree(hidden, method) && (t.role != sourceDecl || !f.isSource()) {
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
	owner := typeName(receiver)
	stays := func(h *types.Func) bool { other := s.targetOf(h); return other == nil || other.New != t.New }
	rival, path, _ := types.LookupFieldOrMethod(receiver, true, method.Pkg(), t.New)
	switch {
	case slices.ContainsFunc(hiddenBy(method), stays):
		t.doubt = owner.Name() + "." + t.Old + " also overrides a method that is not renamed so"
	case rival != nil && len(path) == 1 && s.overridden(rival) == nil:
		t.doubt = owner.Name() + " already has a " + t.New
	case s.fileAt(method.Pos()).isSource() && owner.Exported():
		t.doubt = owner.Name() + "." + t.Old + " overrides it, but is part of a package's API"
	}
	return &t
}

// isStubType reports whether a type is a stub. Its methods follow the source, not what it embeds.
func (s *search) isStubType(name *types.TypeName) bool {
	f := s.fileAt(name.Pos())
	if f == nil || !f.isStub() {
		return false
	}
	for _, decl := range f.syntax.Decls {
		if decl.Pos() <= name.Pos() && name.Pos() < decl.End() {
			return isMarked(decl)
		}
	}
	return false
}

// hiddenBy gives the methods of the same name that a method's type gets from those it embeds.
func hiddenBy(method *types.Func) []*types.Func {
	var hidden []*types.Func
	for _, t := range embedded(method.Signature().Recv().Type()) {
		obj, _, _ := types.LookupFieldOrMethod(t, true, method.Pkg(), method.Name())
		if fn, ok := obj.(*types.Func); ok && fn.Pos() != method.Pos() {
			hidden = append(hidden, fn)
		}
	}
	return hidden
}

// agree reports whether two methods have one signature, as far as broken code can tell.
func agree(a, b *types.Func) bool {
	same := func(x, y *types.Tuple) bool {
		return slices.EqualFunc(slices.Collect(x.Variables()), slices.Collect(y.Variables()), func(v, w *types.Var) bool {
			// A package that is checked with and without its tests has each type twice.
			p, q := v.Type().String(), w.Type().String()
			return types.Identical(v.Type(), w.Type()) || p == q || strings.Contains(p+q, "invalid type") ||
				hasTypeParams(a) || hasTypeParams(b)
		})
	}
	x, y := a.Signature(), b.Signature()
	return same(x.Params(), y.Params()) && same(x.Results(), y.Results())
}

func hasTypeParams(method *types.Func) bool { return method.Signature().RecvTypeParams().Len() > 0 }

// embedded gives the types that a struct or interface embeds itself.
func embedded(t types.Type) []types.Type {
	var list []types.Type
	switch t := pointee(t).Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			if field.Embedded() {
				list = append(list, field.Type())
			}
		}
	case *types.Interface:
		list = slices.Collect(t.EmbeddedTypes())
	}
	return list
}

// embedsInvalid reports whether a type that is not known could promote members from up to a depth.
func embedsInvalid(t types.Type, depth int) bool {
	return depth > 0 && slices.ContainsFunc(embedded(t), func(inner types.Type) bool {
		return !isValid(inner) || embedsInvalid(inner, depth-1)
	})
}

func isValid(t types.Type) bool {
	return t != nil && pointee(t).Underlying() != types.Typ[types.Invalid]
}

func pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}

// typeName gives the name by which a type, or a pointer to it, was spelled.
func typeName(t types.Type) *types.TypeName {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := t.(interface{ Obj() *types.TypeName }); ok {
		return named.Obj()
	}
	return nil
}

// namedPackage gives the package whose unexported members a type may have.
func namedPackage(t types.Type) *types.Package {
	if name := typeName(t); name != nil {
		return name.Pkg()
	}
	return nil
}

// embeddedTypeName gives the type that an embedded field is named after, and nil for other objects.
func embeddedTypeName(obj types.Object) *types.TypeName {
	if field, ok := obj.(*types.Var); ok && field.Embedded() {
		return typeName(field.Type())
	}
	return nil
}
