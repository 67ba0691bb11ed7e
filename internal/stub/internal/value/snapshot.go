//go:build go1.21

package value

import (
	"reflect"
	"sync"
)

// Snapshot copies the slices and maps in v, at any depth, so that the caller
// may reuse them. It stops at pointers, which keep their identity. The second
// result is false if there was nothing to copy.
func Snapshot(v any) (any, bool) {
	t := reflect.TypeOf(v)
	if t == nil || !needsCopy(t) {
		return v, false
	}
	return new(copier).copy(reflect.ValueOf(v)).Interface(), true
}

var copiedTypes sync.Map // reflect.Type to bool

func needsCopy(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Slice, reflect.Map, reflect.Interface:
		return true
	case reflect.Array:
		return needsCopy(t.Elem())
	case reflect.Struct:
		return t.Size() > 0 && structNeedsCopy(t)
	}
	return false
}

func structNeedsCopy(t reflect.Type) bool {
	known, ok := copiedTypes.Load(t)
	if !ok {
		known = !IsDouble(t) && !IsContext(t) && !hasLock(t) && anyField(t, needsCopy)
		copiedTypes.Store(t, known)
	}
	return known == true
}

// hasLock reports whether the struct t guards its fields. Reading its maps
// without that lock could crash the test.
func hasLock(t reflect.Type) bool {
	return anyField(t, func(field reflect.Type) bool { return Pointee(field).PkgPath() == "sync" })
}

func anyField(t reflect.Type, test func(reflect.Type) bool) bool {
	for i := 0; i < t.NumField(); i++ {
		if test(t.Field(i).Type) {
			return true
		}
	}
	return false
}

type copier struct {
	copies map[reference]reflect.Value
}

func (c *copier) copy(v reflect.Value) reflect.Value {
	if IsNil(v) || !needsCopy(v.Type()) {
		return v
	}
	switch v.Kind() {
	case reflect.Interface:
		return c.copy(v.Elem())
	case reflect.Slice, reflect.Map:
		if made, ok := c.copies[referenceTo(v)]; ok {
			return made
		}
		if v.Kind() == reflect.Map {
			return c.copyMap(v)
		}
		return c.copySlice(v)
	}
	made := reflect.New(v.Type()).Elem()
	made.Set(v)
	if v.Kind() == reflect.Array {
		c.replaceElements(made)
		return made
	}
	for i := 0; i < v.NumField(); i++ {
		field := Field(made, i)
		field.Set(c.copy(field))
	}
	return made
}

func (c *copier) copySlice(v reflect.Value) reflect.Value {
	made := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
	reflect.Copy(made, v)
	if needsCopy(v.Type().Elem()) {
		c.remember(v, made)
		c.replaceElements(made)
	}
	return made
}

func (c *copier) copyMap(v reflect.Value) reflect.Value {
	made := reflect.MakeMapWithSize(v.Type(), v.Len())
	c.remember(v, made)
	for entry := v.MapRange(); entry.Next(); {
		made.SetMapIndex(entry.Key(), c.copy(entry.Value()))
	}
	return made
}

func (c *copier) replaceElements(list reflect.Value) {
	for i := 0; i < list.Len(); i++ {
		list.Index(i).Set(c.copy(list.Index(i)))
	}
}

func (c *copier) remember(original, made reflect.Value) {
	if c.copies == nil {
		c.copies = map[reference]reflect.Value{}
	}
	c.copies[referenceTo(original)] = made
}
