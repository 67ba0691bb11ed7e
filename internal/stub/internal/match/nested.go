//go:build go1.21

package match

import (
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// maxSearched bounds the search for a broken matcher, also in a cyclic value. One
// that lies further in, or behind a pointer, is reported when a comparison reaches it.
const maxSearched = 10_000

// brokenInside returns why a matcher inside the copied value want is unusable.
func brokenInside(want any) error {
	if want == nil || !mayHoldMatcher(reflect.TypeOf(want)) {
		return nil
	}
	var search brokenSearch
	search.visit(reflect.ValueOf(want))
	return search.found
}

func mayHoldMatcher(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Interface:
		return true
	case reflect.Slice, reflect.Array, reflect.Map:
		return !value.IsScalar(t.Elem())
	case reflect.Struct:
		rules := rulesOf(t)
		return !rules.flat && !rules.hasMeaning() && !value.IsSynchronized(t)
	}
	return false
}

type brokenSearch struct {
	visited int
	found   error
}

func (s *brokenSearch) goesOn() bool { return s.found == nil && s.visited < maxSearched }

func (s *brokenSearch) visit(v reflect.Value) {
	s.visited++
	if value.IsNil(v) || !mayHoldMatcher(v.Type()) {
		return
	}
	switch v.Kind() {
	case reflect.Interface:
		switch held := v.Interface().(type) {
		case *Pattern, Fields:
			s.found = matcherPattern(held).Broken
		default:
			s.visit(v.Elem())
		}
	case reflect.Map:
		for it := v.MapRange(); s.goesOn() && it.Next(); {
			s.visit(it.Value())
		}
	case reflect.Struct:
		v = value.Addressable(v)
		for i := 0; s.goesOn() && i < v.NumField(); i++ {
			s.visit(value.Field(v, i))
		}
	default:
		for i := 0; s.goesOn() && i < v.Len(); i++ {
			s.visit(v.Index(i))
		}
	}
}
