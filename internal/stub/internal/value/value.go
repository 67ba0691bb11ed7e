//go:build go1.21

// Package value inspects, copies and prints the arguments of a call. It never
// calls a method of a stub, which would count as a call.
package value

import (
	"context"
	"reflect"
	"strings"
	"sync"
)

// Marker is the first field of stub.Double, which this package cannot import.
type Marker struct{}

// TypeOf returns the type V, also when V is an interface.
func TypeOf[V any]() reflect.Type { return reflect.TypeOf((*V)(nil)).Elem() }

// IsDouble reports whether t is stub.Double.
func IsDouble(t reflect.Type) bool {
	return t.Name() == "Double" && t.Kind() == reflect.Struct && t.NumField() > 0 && t.Field(0).Type == TypeOf[Marker]()
}

var stubTypes sync.Map // reflect.Type to bool

// IsStub reports whether t is a stub, embeds one, or points to such a struct.
func IsStub(t reflect.Type) bool {
	known, ok := stubTypes.Load(t)
	if !ok {
		known = holdsDouble(t, map[reflect.Type]bool{})
		stubTypes.Store(t, known)
	}
	return known == true
}

func holdsDouble(t reflect.Type, seen map[reflect.Type]bool) bool {
	t = Pointee(t)
	if t.Kind() != reflect.Struct || seen[t] {
		return false
	}
	seen[t] = true
	for i := 0; i < t.NumField(); i++ {
		if f := t.Field(i); IsDouble(f.Type) || f.Anonymous && holdsDouble(f.Type, seen) {
			return true
		}
	}
	return false
}

// Pointee returns the type that t points to, or t if it is no pointer.
func Pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// IsContext reports whether t implements context.Context.
func IsContext(t reflect.Type) bool { return t.Implements(TypeOf[context.Context]()) }

// IsError reports whether t implements error.
func IsError(t reflect.Type) bool { return t.Implements(TypeOf[error]()) }

// IsBytes reports whether t is a slice of bytes.
func IsBytes(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8
}

// IsList reports whether t is a slice or an array.
func IsList(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.Array }

// CanBeNil reports whether nil is a value of t.
func CanBeNil(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Chan, reflect.Func, reflect.Interface, reflect.UnsafePointer:
		return true
	}
	return false
}

// IsNil reports whether v is nil, with or without a type.
func IsNil(v reflect.Value) bool { return !v.IsValid() || CanBeNil(v.Type()) && v.IsNil() }

// IsNumber reports whether v is an integer or a float.
func IsNumber(v reflect.Value) bool { return v.CanInt() || v.CanUint() || v.CanFloat() }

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
	held := reflect.New(v.Type()).Elem()
	held.Set(v)
	return held
}

// Field returns field i of the struct v, usable even if it is unexported.
func Field(v reflect.Value, i int) reflect.Value {
	field := v.Field(i)
	if field.CanInterface() {
		return field
	}
	return reflect.NewAt(field.Type(), Addressable(v).Field(i).Addr().UnsafePointer()).Elem()
}

// DataFields returns the indexes of the fields that make up the value of a
// struct: all, less blanks and the bookkeeping of a protobuf message.
func DataFields(t reflect.Type) []int {
	proto := IsProto(t)
	var data, other []int
	for i := 0; i < t.NumField(); i++ {
		switch f := t.Field(i); {
		case f.Name == "_" || proto && isBookkeeping(f.Name):
		case !proto || f.IsExported() || strings.HasPrefix(f.Name, "xxx_hidden_"):
			data = append(data, i)
		default:
			other = append(other, i)
		}
	}
	if data == nil {
		return other // a dynamic message keeps everything unexported
	}
	return data
}

// IsProto reports whether the struct t is a protobuf message.
func IsProto(t reflect.Type) bool {
	_, current := reflect.PointerTo(t).MethodByName("ProtoReflect")
	return current || reflect.PointerTo(t).Implements(TypeOf[interface{ ProtoMessage() }]())
}

func isBookkeeping(field string) bool {
	switch field {
	case "state", "sizeCache", "unknownFields":
		return true
	}
	return strings.HasPrefix(field, "XXX_") && field != "XXX_presence"
}

// TypeName spells t for a message.
func TypeName(t reflect.Type) string {
	return strings.NewReplacer("interface {}", "any", "[]uint8", "[]byte").Replace(t.String())
}

// ShortName is the name of t without its package and type arguments.
func ShortName(t reflect.Type) string {
	name, _, _ := strings.Cut(t.Name(), "[")
	return name
}

// reference identifies a pointer, map or slice, to notice cycles.
type reference struct {
	typ     reflect.Type
	address uintptr
	length  int
}

func referenceTo(v reflect.Value) reference {
	ref := reference{typ: v.Type(), address: v.Pointer()}
	if v.Kind() == reflect.Slice {
		ref.length = v.Len()
	}
	return ref
}
