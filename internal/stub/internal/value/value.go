//go:build go1.21

// Package value inspects, copies and prints the arguments of a call. It never
// calls a method of a stub, which would count as a call.
package value

import (
	"reflect"
	"strings"
)

// TypeOf returns the type V, also when V is an interface.
func TypeOf[V any]() reflect.Type { return reflect.TypeOf((*V)(nil)).Elem() }

// Pointee returns the type that t points to, or t if it is no pointer.
func Pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// maxPointers ends the walk along a type such as "type P *P".
const maxPointers = 8

// FindBehindPointers returns the first type that accept takes, of t, what t
// points to, and so on.
func FindBehindPointers(t reflect.Type, accept func(reflect.Type) bool) (found reflect.Type, ok bool) {
	for i := 0; i < maxPointers; i++ {
		if accept(t) {
			return t, true
		}
		if t.Kind() != reflect.Pointer {
			break
		}
		t = t.Elem()
	}
	return nil, false
}

// FollowPointers returns the value that [FindBehindPointers] finds the type of.
// The result is invalid if there is none, or if a pointer on the way is nil.
func FollowPointers(v reflect.Value, accept func(reflect.Type) bool) reflect.Value {
	target, ok := FindBehindPointers(v.Type(), accept)
	if !ok {
		return reflect.Value{}
	}
	for v.IsValid() && v.Type() != target {
		v = v.Elem()
	}
	return v
}

// IsBytes reports whether t is a slice of bytes.
func IsBytes(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8
}

// IsList reports whether t is a slice or an array.
func IsList(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.Array }

// IsNumber reports whether t is an integer or a float.
func IsNumber(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Float64 }

// IsScalar reports whether t is a number, a string or a bool.
func IsScalar(t reflect.Type) bool {
	return IsNumber(t) || t.Kind() == reflect.String || t.Kind() == reflect.Bool
}

// CanBeNil reports whether nil is a value of t.
func CanBeNil(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Chan, reflect.Func, reflect.Interface, reflect.UnsafePointer:
		return true
	}
	return false
}

// IsNil reports whether v is nil, with or without a type.
func IsNil(v reflect.Value) bool {
	if !v.IsValid() {
		return true
	}
	return CanBeNil(v.Type()) && v.IsNil()
}

// Concrete returns what the interface v holds, or v if it is no interface.
// The result is invalid for a nil interface.
func Concrete(v reflect.Value) reflect.Value {
	if v.Kind() == reflect.Interface {
		return v.Elem()
	}
	return v
}

// Interface is v.Interface that accepts the invalid Value, as nil.
func Interface(v reflect.Value) any {
	if !v.IsValid() {
		return nil
	}
	return v.Interface()
}

// Addressable returns v, or a copy of it if v has no address.
func Addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	return shallowCopy(v)
}

func shallowCopy(v reflect.Value) reflect.Value {
	made := reflect.New(v.Type()).Elem()
	made.Set(v)
	return made
}

// Field returns field i of the struct v, usable even if it is unexported.
func Field(v reflect.Value, i int) reflect.Value {
	field := v.Field(i)
	if field.CanInterface() {
		return field
	}
	address := Addressable(v).Field(i).Addr().UnsafePointer()
	return reflect.NewAt(field.Type(), address).Elem()
}

// TypeName spells t for a message.
func TypeName(t reflect.Type) string {
	name := strings.ReplaceAll(t.String(), "interface {}", "any")
	return strings.ReplaceAll(name, "[]uint8", "[]byte")
}

// ShortName is the name of t without its package and type arguments.
func ShortName(t reflect.Type) string {
	name, _, _ := strings.Cut(t.Name(), "[")
	return name
}

// Reference identifies a pointer, map or slice.
type Reference struct {
	typ reflect.Type
	// address is an unsafe.Pointer. A uintptr would let the memory be reused.
	address any
	length  int
}

// IsReference reports whether v is a pointer, map or slice.
func IsReference(v reflect.Value) bool {
	return v.Kind() == reflect.Pointer || v.Kind() == reflect.Map || v.Kind() == reflect.Slice
}

// ReferenceTo returns the identity of the pointer, map or slice v.
func ReferenceTo(v reflect.Value) Reference {
	ref := Reference{typ: v.Type(), address: v.UnsafePointer()}
	if v.Kind() == reflect.Slice {
		ref.length = v.Len()
	}
	return ref
}
