//go:build go1.21

package match

import (
	"math"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// maxSearched bounds the search for a broken matcher. One that
// lies further in, or behind a pointer, is reported when a comparison reaches it.
const maxSearched = 10_000

// brokenInside returns why a matcher inside the copied value want is unusable.
func brokenInside(want any) error {
	if want == nil || !mayHoldMatcher(reflect.TypeOf(want)) {
		return nil
	}
	var found error
	search := matcherSearch{limit: maxSearched, meets: func(matcher any) bool {
		found = matcherPattern(matcher).Broken
		return found != nil
	}}
	search.visit(reflect.ValueOf(want))
	return found
}

// containsItself reports whether a [Fields] is among its own values, other than behind a
// pointer. To make its pattern would never end.
func containsItself(f Fields) bool {
	self := value.ReferenceTo(reflect.ValueOf(f))
	search := matcherSearch{limit: math.MaxInt}
	search.meets = func(matcher any) bool {
		inner, isFields := matcher.(Fields)
		if !isFields {
			return false
		}
		v := reflect.ValueOf(inner)
		return value.ReferenceTo(v) == self || search.visit(v)
	}
	return search.visit(reflect.ValueOf(f))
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

// matcherSearch looks at the built-in matchers inside a value, and not behind its pointers.
type matcherSearch struct {
	// meets returns true to end the search.
	meets func(matcher any) bool
	limit int // how many more values to look at
	seen  map[value.Reference]bool
}

// visit reports whether meets has ended the search.
func (s *matcherSearch) visit(v reflect.Value) bool {
	s.limit--
	if value.IsNil(v) || !mayHoldMatcher(v.Type()) || s.isRevisit(v) {
		return false
	}
	switch v.Kind() {
	case reflect.Interface:
		switch held := v.Interface().(type) {
		case *Pattern, Fields:
			return s.meets(held)
		}
		return s.visit(v.Elem())
	case reflect.Map:
		entries := v.MapRange()
		return s.visitEach(v.Len(), func(int) reflect.Value {
			entries.Next()
			return entries.Value()
		})
	case reflect.Struct:
		v = value.Addressable(v)
		return s.visitEach(v.NumField(), func(i int) reflect.Value { return value.Field(v, i) })
	}
	return s.visitEach(v.Len(), v.Index)
}

func (s *matcherSearch) visitEach(n int, part func(i int) reflect.Value) bool {
	for i := 0; i < n && s.limit > 0; i++ {
		if s.visit(part(i)) {
			return true
		}
	}
	return false
}

// isRevisit notes a map or slice, and reports whether it was noted before.
func (s *matcherSearch) isRevisit(v reflect.Value) bool {
	if !value.IsReference(v) {
		return false
	}
	if s.seen == nil {
		s.seen = map[value.Reference]bool{}
	}
	ref := value.ReferenceTo(v)
	wasSeen := s.seen[ref]
	s.seen[ref] = true
	return wasSeen
}
