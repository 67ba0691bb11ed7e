//go:build go1.21

package value

import (
	"reflect"
	"slices"
	"sync"
)

// Snapshot copies the slices and maps in v, at any depth, so that the caller
// may reuse them. It stops at pointers, which keep their identity. The second
// result is false if there was nothing to copy.
func Snapshot(v any) (any, bool) {
	if !mayNeedCopy(v, false) {
		return v, false
	}
	var c copier
	made := c.copyArgument(v)
	if c.origins == nil {
		return v, false
	}
	return made, true
}

// Originals remembers what the copies of a call's arguments were made from.
type Originals struct {
	// Args has the arguments as they were passed.
	Args []any

	origins []origin
	indexed sync.Once
	byCopy  map[Reference]Reference
}

type origin struct{ made, original Reference }

// Record replaces each of args by its [Snapshot]. If deep is set, it also copies
// the data that pointers point to. It returns nil if there was nothing to copy.
func Record(args []any, deep bool) *Originals {
	var passed []any
	c := copier{deep: deep}
	for i, arg := range args {
		if !mayNeedCopy(arg, deep) {
			continue
		}
		known := len(c.origins)
		made := c.copyArgument(arg)
		if len(c.origins) == known {
			continue
		}
		if passed == nil {
			passed = slices.Clone(args)
		}
		args[i] = made
	}
	if passed == nil {
		return nil
	}
	return &Originals{Args: passed, origins: c.origins}
}

// IsCopyOf reports whether made is the recorded copy of the pointer, map or
// slice original. The receiver may be nil.
func (o *Originals) IsCopyOf(made, original reflect.Value) bool {
	if o == nil || !IsReference(made) || !IsReference(original) {
		return false
	}
	o.indexed.Do(func() {
		o.byCopy = make(map[Reference]Reference, len(o.origins))
		for _, pair := range o.origins {
			o.byCopy[pair.made] = pair.original
		}
	})
	return o.byCopy[ReferenceTo(made)] == ReferenceTo(original)
}

// MayHoldSlices is false if [Snapshot] has nothing to copy in any value of v's type.
func MayHoldSlices(v any) bool { return mayNeedCopy(v, false) }

func mayNeedCopy(v any, deep bool) bool { return v != nil && needsCopy(reflect.TypeOf(v), deep) }

func needsCopy(t reflect.Type, deep bool) bool {
	switch t.Kind() {
	case reflect.Slice, reflect.Map, reflect.Interface:
		return true
	case reflect.Pointer:
		return deep
	case reflect.Array:
		return t.Len() > 0 && needsCopy(t.Elem(), deep)
	case reflect.Struct:
		if t.Size() == 0 {
			return false
		}
		if deep {
			return TraitsOf(t).holdsPointers
		}
		return TraitsOf(t).holdsSlices
	}
	return false
}
