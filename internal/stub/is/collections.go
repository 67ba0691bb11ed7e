//go:build go1.21

package is

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Fields matches a struct, a pointer to one, or a map with string keys, by the
// named fields or keys alone. A name may be a path, and a value may stand for a
// pointer to it:
//
//	is.Fields{"Name": "Ada", "Tags": is.Len(2), "URL.Path": "/"}
type Fields = match.Fields

// Empty matches nil, and a string, slice, array, map, channel or iter.Seq of length 0.
var Empty Matcher = &match.Pattern{
	Mode:     match.Open,
	Describe: func() string { return "empty" },
	Fits: func(t reflect.Type) error {
		return require(hasLen(t) || t.Kind() == reflect.Interface, "Empty", t)
	},
	Test: func(r *match.Run, got reflect.Value) bool {
		held := value.Concrete(got)
		if !held.IsValid() {
			return true
		}
		if !hasLen(held.Type()) {
			return r.Unfit(got, match.Misfit("is.Empty", held.Type()))
		}
		held, ok := measurable(r, held)
		if !ok {
			return false
		}
		return held.Len() == 0 || r.Fail(func() string { return "got " + value.Format(held) + ", want empty" })
	},
}

// Len matches a string, slice, array, map, channel or iter.Seq whose length matches want.
func Len(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Describe: func() string { return "length " + p.String() },
		Broken:   p.Check(value.TypeOf[int]()),
		Fits:     func(t reflect.Type) error { return require(hasLen(t), "Len", t) },
		Test: func(r *match.Run, got reflect.Value) bool {
			got, ok := measurable(r, got)
			if !ok {
				return false
			}
			return r.Keep(p, reflect.ValueOf(got.Len())) || r.Fail(func() string {
				return fmt.Sprintf("got %s (length %d), want length %s", value.Format(got), got.Len(), p.String())
			})
		},
	}
}

func hasLen(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.String, reflect.Slice, reflect.Array, reflect.Map, reflect.Chan:
		return true
	}
	return match.IsIterator(t)
}

// measurable returns v, or the values of an iterator.
func measurable(r *match.Run, v reflect.Value) (measured reflect.Value, ok bool) {
	if v.Kind() == reflect.Func {
		return r.Elements(v)
	}
	return v, true
}

// Contains matches a slice, array, iter.Seq or set with an element that matches
// want. If want is a string or []byte, it also matches a string, []byte or error
// with that text in it.
func Contains(want any) Matcher {
	element := match.For(want)
	var part *match.Pattern
	if v := reflect.ValueOf(want); v.IsValid() && isText(v.Type()) {
		part = textual("Contains", "", textOf(v), strings.Contains)
	}
	searchesText := func(t reflect.Type) bool { return part != nil && leadsToText(t) }
	describe := func() string { return "something containing " + element.String() }
	return &match.Pattern{
		Describe: describe,
		Broken:   element.Broken,
		Fits: func(t reflect.Type) error {
			if searchesText(t) {
				return nil
			}
			elementType, ok := match.ElementType(t)
			if !ok {
				return match.Misfit("is.Contains("+element.String()+")", t)
			}
			return element.Check(elementType)
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			if searchesText(got.Type()) {
				return part.Test(r, got)
			}
			list, ok := r.Elements(got)
			if !ok {
				return false
			}
			for i := 0; i < list.Len(); i++ {
				if r.Keep(element, list.Index(i)) {
					return true
				}
			}
			r.Fail(func() string { return "got " + value.Format(list) + ", want " + describe() })
			r.Nearest(element, list, func(int) bool { return false })
			return false
		},
	}
}

// HasKey matches a map with a key that matches want.
func HasKey(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Describe: func() string { return "a map with the key " + p.String() },
		Broken:   p.Broken,
		Fits: func(t reflect.Type) error {
			if t.Kind() != reflect.Map {
				return match.Misfit("is.HasKey", t)
			}
			return p.Check(t.Key())
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			for _, key := range r.Keys(got) {
				if r.Keep(p, key) {
					return true
				}
			}
			return false
		},
	}
}

// Each matches a slice, array, iter.Seq or map all of whose values match want, an
// empty one too. Of a map[K]struct{} it takes the keys.
func Each(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Describe: func() string { return "each " + p.String() },
		Broken:   p.Broken,
		Fits: func(t reflect.Type) error {
			if takesMapValues(p, t) {
				return p.Check(t.Elem())
			}
			elementType, ok := match.ElementType(t)
			if !ok {
				return match.Misfit("is.Each", t)
			}
			return p.Check(elementType)
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			if takesMapValues(p, got.Type()) {
				return eachMapValue(r, p, got)
			}
			list, ok := r.Elements(got)
			if !ok {
				return false
			}
			return r.All(list.Len(), func(i int) bool {
				return atElement(r, got, i, func() bool { return r.Match(p, list.Index(i)) })
			})
		},
	}
}

// takesMapValues reports whether Each applies p to the values of a map of type t.
// A map[K]bool is a set only to a pattern that no bool can match.
func takesMapValues(p *match.Pattern, t reflect.Type) bool {
	switch {
	case t.Kind() != reflect.Map:
		return false
	case !match.IsSet(t):
		return true
	case t.Elem().Kind() == reflect.Bool:
		return p.Check(t.Elem()) == nil
	}
	return false
}

func eachMapValue(r *match.Run, p *match.Pattern, got reflect.Value) bool {
	entries := value.Entries(got)
	return r.All(len(entries), func(i int) bool {
		return r.AtKey(entries[i].Key, func() bool { return r.Match(p, entries[i].Value) })
	})
}

// atElement runs test at element i of a collection. Those of a set have no index to show.
func atElement(r *match.Run, collection reflect.Value, i int, test func() bool) bool {
	if collection.Kind() == reflect.Map {
		return test()
	}
	return r.AtIndex(i, test)
}
