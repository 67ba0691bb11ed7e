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
// named fields or keys alone:
//
//	is.Fields{"Name": "Ada", "Tags": is.Len(2)}
type Fields = match.Fields

// Empty matches nil, and a string, slice, array, map or channel of length 0.
var Empty Matcher = &match.Pattern{
	Mode:     match.Open,
	Describe: func() string { return "empty" },
	Fits: func(t reflect.Type) error {
		return require(hasLen(t) || t.Kind() == reflect.Interface, "Empty", t)
	},
	Test: func(r *match.Run, got reflect.Value) bool {
		held := value.Concrete(got)
		if held.IsValid() && !hasLen(held.Type()) {
			return got.Kind() != reflect.Interface && r.Abort(match.Misfit("is.Empty", got.Type()))
		}
		return !held.IsValid() || held.Len() == 0
	},
}

// Len matches a string, slice, array, map or channel whose length matches want.
func Len(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Describe: func() string { return "length " + p.Describe() },
		Broken:   p.Check(value.TypeOf[int]()),
		Fits:     func(t reflect.Type) error { return require(hasLen(t), "Len", t) },
		Test: func(r *match.Run, got reflect.Value) bool {
			return r.Keep(p, reflect.ValueOf(got.Len())) || r.Fail(func() string {
				return fmt.Sprintf("got %s (length %d), want length %s", value.Format(got), got.Len(), p.Describe())
			})
		},
	}
}

func hasLen(t reflect.Type) bool {
	return value.IsList(t) || t.Kind() == reflect.String || t.Kind() == reflect.Map || t.Kind() == reflect.Chan
}

// Contains matches a slice or array with an element that matches want. If want
// is a string or []byte, it also matches a string, []byte or error with that text in it.
func Contains(want any) Matcher {
	element := match.For(want)
	var part *match.Pattern
	if v := reflect.ValueOf(want); v.IsValid() && isText(v.Type()) {
		part = textual("Contains", "", text(v), strings.Contains)
	}
	inText := func(t reflect.Type) bool { return part != nil && part.Fits(t) == nil }
	describe := func() string { return "something containing " + element.Describe() }
	return &match.Pattern{
		Describe: describe,
		Broken:   element.Broken,
		Fits: func(t reflect.Type) error {
			if inText(t) || !value.IsList(t) {
				return require(inText(t), "Contains("+element.Describe()+")", t)
			}
			return element.Check(t.Elem())
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			if inText(got.Type()) {
				return part.Test(r, got)
			}
			for i := 0; i < got.Len(); i++ {
				if r.Keep(element, got.Index(i)) {
					return true
				}
			}
			r.Fail(func() string { return "got " + value.Format(got) + ", want " + describe() })
			r.Nearest(element, got, func(int) bool { return false })
			return false
		},
	}
}

// Each matches a slice, array or map all of whose values match want, an empty
// one too.
func Each(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Describe: func() string { return "each " + p.Describe() },
		Broken:   p.Broken,
		Fits: func(t reflect.Type) error {
			if !value.IsList(t) && t.Kind() != reflect.Map {
				return match.Misfit("is.Each", t)
			}
			return p.Check(t.Elem())
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			if got.Kind() == reflect.Map {
				keys := r.Keys(got)
				return r.All(len(keys), func(i int) bool { return r.Entry(got, keys[i], p) })
			}
			return r.All(got.Len(), func(i int) bool {
				return r.At(i, func() bool { return r.Match(p, got.Index(i)) })
			})
		},
	}
}

// Unordered matches a slice or array with one element for each of wants and no
// others, in any order. A single slice stands for its elements, unless it could
// be an element itself.
func Unordered(wants ...any) Matcher { return paired("Unordered", "in any order", wants, true) }

// Subset is like [Unordered], but the value may have other elements too.
func Subset(wants ...any) Matcher { return paired("Subset", "among the elements", wants, false) }

func paired(name, words string, wants []any, exact bool) Matcher {
	given := match.ForEach(wants)
	spread := spreadSlice(wants)
	patternsFor := func(element reflect.Type) []*match.Pattern {
		if spread != nil && given[0].Check(element) != nil {
			return spread
		}
		return given
	}
	return &match.Pattern{
		Describe: func() string { return match.Describe(given, ", ") + " " + words },
		Broken:   match.FirstBroken(given...),
		Fits: func(t reflect.Type) error {
			if !value.IsList(t) {
				return match.Misfit("is."+name, t)
			}
			return match.CheckAll(patternsFor(t.Elem()), t.Elem())
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			return pair(r, patternsFor(got.Type().Elem()), got, exact)
		},
	}
}

// spreadSlice returns the patterns for the elements of wants[0], if that is all
// of wants and a slice.
func spreadSlice(wants []any) []*match.Pattern {
	if len(wants) != 1 || reflect.ValueOf(wants[0]).Kind() != reflect.Slice {
		return nil
	}
	list := reflect.ValueOf(wants[0])
	patterns := make([]*match.Pattern, list.Len())
	for i := range patterns {
		patterns[i] = match.For(list.Index(i).Interface())
	}
	return patterns
}

func pair(r *match.Run, patterns []*match.Pattern, got reflect.Value, exact bool) bool {
	p := pairing{run: r, list: got, owners: make([]*match.Pattern, got.Len())}
	var missing []*match.Pattern
	for _, pattern := range patterns {
		if !p.place(pattern, make([]bool, got.Len())) {
			missing = append(missing, pattern)
		}
	}
	if missing != nil {
		r.Fail(func() string {
			return "got " + value.Format(got) + ", which lacks " + value.Format(reflect.ValueOf(missing))
		})
		r.Nearest(missing[0], got, func(i int) bool { return p.owners[i] != nil })
	}
	return r.All(got.Len(), func(i int) bool {
		return r.At(i, func() bool {
			if p.owners[i] != nil {
				return r.Keep(p.owners[i], got.Index(i))
			}
			return !exact || r.Fail(func() string { return "got " + value.Format(got.Index(i)) + ", want no such element" })
		})
	}) && missing == nil
}

// pairing gives each pattern an element of its own. Taking the first that fits
// is not enough: is.Any would use up the only element that "a" matches.
type pairing struct {
	run    *match.Run
	list   reflect.Value
	owners []*match.Pattern
}

// place finds pattern a free element, or one whose owner can move.
func (p *pairing) place(pattern *match.Pattern, tried []bool) bool {
	for _, free := range []bool{true, false} {
		for i, owner := range p.owners {
			if tried[i] || free != (owner == nil) || !p.run.Try(pattern, p.list.Index(i)) {
				continue
			}
			if tried[i] = true; free || p.place(owner, tried) {
				p.owners[i] = pattern
				return true
			}
		}
	}
	return false
}
