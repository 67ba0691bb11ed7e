//go:build go1.21

package match

import (
	"fmt"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// IsIterator reports whether t has the shape of iter.Seq, which Go 1.21 lacks:
// func(yield func(V) bool).
func IsIterator(t reflect.Type) bool {
	if !isFunc(t, 1, 0) {
		return false
	}
	yield := t.In(0)
	return isFunc(yield, 1, 1) && yield.Out(0) == value.TypeOf[bool]()
}

func isFunc(t reflect.Type, params, results int) bool {
	return t.Kind() == reflect.Func && t.NumIn() == params && t.NumOut() == results
}

// IsSet reports whether t is a map[K]struct{} or a map[K]bool.
func IsSet(t reflect.Type) bool {
	if t.Kind() != reflect.Map {
		return false
	}
	isMark := t.Elem().Kind() == reflect.Struct && t.Elem().NumField() == 0
	return isMark || t.Elem().Kind() == reflect.Bool
}

// ElementType returns the type of the elements of a slice, array, iterator or set.
func ElementType(t reflect.Type) (element reflect.Type, ok bool) {
	switch {
	case value.IsList(t):
		return t.Elem(), true
	case IsIterator(t):
		return t.In(0).In(0), true
	case IsSet(t):
		return t.Key(), true
	}
	return nil, false
}

// Elements returns the elements of a slice, array, iterator or set as a list.
// If it fails, it has noted a mistake.
func (r *Run) Elements(collection reflect.Value) (list reflect.Value, ok bool) {
	switch collection.Kind() {
	case reflect.Func:
		return r.collect(collection)
	case reflect.Map:
		return r.members(collection), true
	}
	return collection, true
}

func (r *Run) members(set reflect.Value) reflect.Value {
	list := reflect.MakeSlice(reflect.SliceOf(set.Type().Key()), 0, set.Len())
	for _, entry := range value.Entries(set) {
		if entry.Value.Kind() != reflect.Bool || entry.Value.Bool() {
			list = reflect.Append(list, entry.Key)
		}
	}
	return list
}

// maxYielded is where an iterator is taken to be endless.
const maxYielded = 1_000_000

func (r *Run) collect(iterator reflect.Value) (list reflect.Value, ok bool) {
	yieldType := iterator.Type().In(0)
	list = reflect.MakeSlice(reflect.SliceOf(yieldType.In(0)), 0, 0)
	if iterator.IsNil() {
		return list, true
	}
	if known, ok := r.collected[closure(iterator)]; ok {
		return known.list, true
	}
	yield := reflect.MakeFunc(yieldType, func(in []reflect.Value) []reflect.Value {
		list = reflect.Append(list, in[0])
		return []reflect.Value{reflect.ValueOf(list.Len() <= maxYielded)}
	})
	iterator.Call([]reflect.Value{yield})
	if list.Len() > maxYielded {
		return list, r.Abort(fmt.Errorf("the iterator yields more than %d values", maxYielded))
	}
	if r.collected == nil {
		r.collected = map[uint64]collectedValues{}
	}
	r.collected[closure(iterator)] = collectedValues{iterator, list}
	return list, true
}

type collectedValues struct {
	iterator reflect.Value // kept so that no other closure gets its address
	list     reflect.Value
}
