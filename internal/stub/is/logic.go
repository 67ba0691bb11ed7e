//go:build go1.21

package is

import (
	"errors"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/match"
)

// Not matches what want does not. A want that could never match, because it does
// not fit the type of the value, is a mistake in the test and fails it.
func Not(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "not " + p.String() },
		Broken:   p.Broken,
		Fits:     p.Check,
		FitsHeld: p.CheckHeld,
		Test:     func(r *match.Run, got reflect.Value) bool { return r.Refute(p, got) },
	}
}

// AllOf matches what every one of wants matches.
func AllOf(wants ...any) Matcher {
	patterns := match.ForEach(wants)
	p := combination("AllOf", " and ", patterns)
	p.FitsHeld = func(t reflect.Type) error { return allFitHeld(patterns, t) }
	p.Test = func(r *match.Run, got reflect.Value) bool { return matchAll(r, patterns, got) }
	return p
}

// allFitHeld stops at a pattern that asks for another type, since that one
// guards the rest, as in AllOf(OfType[string](), HasPrefix("a")).
func allFitHeld(patterns []*match.Pattern, t reflect.Type) error {
	for _, p := range patterns {
		if p.Check(t) != nil {
			return p.CheckHeld(t)
		}
	}
	return nil
}

func matchAll(r *match.Run, patterns []*match.Pattern, got reflect.Value) bool {
	for _, p := range patterns {
		if !r.Match(p, got) {
			return false
		}
	}
	return true
}

// AnyOf matches what at least one of wants matches.
func AnyOf(wants ...any) Matcher {
	patterns := match.ForEach(wants)
	p := combination("AnyOf", " or ", patterns)
	p.FitsHeld = func(t reflect.Type) error { return anyFitsHeld(patterns, t) }
	p.Test = func(r *match.Run, got reflect.Value) bool { return matchAny(r, patterns, got) }
	return p
}

// anyFitsHeld allows alternatives that are meant for different types, but one has to fit.
func anyFitsHeld(patterns []*match.Pattern, t reflect.Type) (err error) {
	for _, p := range patterns {
		err = p.CheckHeld(t)
		if err == nil {
			break
		}
	}
	return err
}

// matchAny reports the mistake of an alternative only if all have one.
func matchAny(r *match.Run, patterns []*match.Pattern, got reflect.Value) bool {
	earlier := r.Mistake
	mistakes := 0
	for _, p := range patterns {
		r.Mistake = nil
		if r.Keep(p, got) {
			r.Mistake = earlier
			return true
		}
		if r.Mistake != nil {
			mistakes++
		}
	}
	if earlier != nil || mistakes < len(patterns) {
		r.Mistake = earlier
	}
	return false
}

// combination returns what AllOf and AnyOf have in common.
func combination(name, word string, patterns []*match.Pattern) *match.Pattern {
	p := &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "(" + match.Describe(patterns, word) + ")" },
		Broken:   match.FirstBroken(patterns...),
		Fits:     func(t reflect.Type) error { return match.CheckAll(patterns, t) },
	}
	if len(patterns) == 0 {
		p.Broken = errors.New("is." + name + " needs at least one value or matcher")
	}
	return p
}
