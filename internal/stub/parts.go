//go:build go1.21

package stub

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"unsafe"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// This file finds the parts of a value from [As] that have methods: itself, and what it embeds.

// embedded is a value in the object, with the types of those that embed it.
type embedded struct {
	value reflect.Value
	outer []reflect.Type
}

// findParts goes through the object level by level, as Go does to find a promoted method. So the
// first method of a name is the one that the stub's method of that name stands for.
func (b *binding) findParts() error {
	seen := map[string]bool{}
	for queue := []embedded{{value: b.object}}; len(queue) > 0; queue = queue[1:] {
		next := queue[0]
		if isLock(next.value.Type()) {
			continue
		}
		part, err := b.newPart(next.value, seen)
		if err != nil {
			return err
		}
		if len(part.methods) > 0 {
			b.parts = append(b.parts, part)
		}
		inner, err := b.fillEmbedded(next)
		if err != nil {
			return err
		}
		queue = append(queue, inner...)
	}
	return nil
}

// isLock reports whether t is of package sync or sync/atomic. Their zero values work, and stay real.
func isLock(t reflect.Type) bool { return t.PkgPath() == "sync" || t.PkgPath() == "sync/atomic" }

func (b *binding) newPart(v reflect.Value, seen map[string]bool) (*boundPart, error) {
	part := &boundPart{binding: b, value: v, methods: map[Seam]boundMethod{}}
	for name, open := range seamsOf(v.Type()) {
		method := boundMethod{name: value.TypeName(v.Type()) + "." + name}
		if open.refusal != "" {
			return nil, fmt.Errorf("cannot replace %s: %s", method.name, open.refusal)
		}
		if !seen[name] {
			method.stub = b.target.value.MethodByName(name)
		}
		seen[name] = true
		part.methods[open.seam] = method
	}
	return part, nil
}

// seamsOf returns the seams of the methods that t declares, by name.
func seamsOf(t reflect.Type) map[string]openSeam {
	seams := valueReceiverSeams(t)
	maps.Copy(seams, openSeams.perValueMethods(t.PkgPath()+".(*"+value.ShortName(t)+")"))
	return seams
}

func valueReceiverSeams(t reflect.Type) map[string]openSeam {
	return openSeams.perValueMethods(t.PkgPath() + "." + value.ShortName(t))
}

// fillEmbedded allocates the pointers that a struct embeds, puts the stub into the interfaces that
// it embeds, and returns the embedded values that may have methods of their own.
func (b *binding) fillEmbedded(owner embedded) (inner []embedded, err error) {
	t := owner.value.Type()
	if t.Kind() != reflect.Struct {
		return nil, nil
	}
	outer := append(slices.Clip(owner.outer), t)
	for i := 0; i < t.NumField(); i++ {
		field, v := t.Field(i), value.Field(owner.value, i)
		switch {
		case !field.Anonymous || slices.Contains(outer, value.Pointee(field.Type)):
		case field.Type.Kind() == reflect.Pointer:
			v.Set(newWithAddress(field.Type.Elem()).Addr())
			inner = append(inner, embedded{v.Elem(), outer})
		case field.Type.Kind() != reflect.Interface:
			inner = append(inner, embedded{v, outer})
		case b.target.value.Type().Implements(field.Type):
			v.Set(b.target.value)
		default:
			return nil, fmt.Errorf("it embeds the interface %s, which %s does not implement", value.TypeName(field.Type), b.target.name)
		}
	}
	return inner, nil
}

// markParts gives an identity to each part that has a method with a value receiver.
func (b *binding) markParts() error {
	marks := map[unsafe.Pointer]bool{}
	for _, part := range b.parts {
		t := part.value.Type()
		if len(valueReceiverSeams(t)) == 0 {
			continue
		}
		var err error
		part.mark, err = markValue(part.value, marks)
		if err != nil {
			return fmt.Errorf("the methods of %s get a copy of it, which has no identity: %w", value.TypeName(t), err)
		}
		marks[part.mark.word] = true
	}
	return nil
}
