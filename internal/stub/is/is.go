//go:build go1.21

// Package is has the matchers for the Match method of a stub's hook, and asserts
// with them:
//
//	store.OnPut().Match(is.Any, is.Fields{"Name": is.HasPrefix("A")}).Called()
//	is.That(t, err, is.ErrorIs(fs.ErrNotExist))
//
// Wherever a matcher is accepted, a plain value stands for [Eq] of that value.
package is

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Matcher decides whether a value is acceptable. Implement it to write your own.
type Matcher interface {
	// Match returns nil if got is acceptable, and else says how it differs.
	Match(got any) error
	// String says what is acceptable, in words that follow "want".
	String() string
}

// tester is the part of *testing.T that [That] uses.
type tester interface {
	Helper()
	Errorf(format string, args ...any)
}

// That fails the test unless got matches want, and reports whether it does.
func That(t tester, got, want any) bool {
	t.Helper()
	err := Check(got, want)
	if err != nil {
		t.Errorf("%v", err)
	}
	return err == nil
}

// Check returns nil if got matches want, and else the differences.
func Check(got, want any) error { return match.For(want).Match(got) }

// Any matches every value.
var Any Matcher = &match.Pattern{
	Mode:     match.Open,
	Describe: func() string { return "anything" },
	Test:     func(*match.Run, reflect.Value) bool { return true },
}

// AnyContext matches every context. Being one itself, it also fits With.
var AnyContext interface {
	context.Context
	Matcher
} = match.AnyContext{}

// Nil matches nil, also a nil pointer, slice, map, channel or func in an interface.
var Nil Matcher = &match.Pattern{
	Mode:     match.Open,
	Describe: func() string { return "nil" },
	Fits:     func(t reflect.Type) error { return require(value.CanBeNil(t), "Nil", t) },
	Test:     func(_ *match.Run, got reflect.Value) bool { return value.IsNil(value.Concrete(got)) },
}

// Zero matches nil and the zero value of any type.
var Zero Matcher = &match.Pattern{
	Mode:     match.Open,
	Describe: func() string { return "the zero value" },
	Test: func(_ *match.Run, got reflect.Value) bool {
		got = value.Concrete(got)
		return !got.IsValid() || got.IsZero()
	},
}

// Eq matches values equal to want: by an Equal method if there is one, errors by
// errors.Is, contexts, stubs and funcs by identity, protobuf messages by their
// data, and all else field by field. A number or string adapts to the type of
// the value as an untyped constant would.
func Eq(want any) Matcher { return match.Plain(want) }

// Same matches the very pointer, map, slice, channel or func that want is.
func Same(want any) Matcher {
	v := reflect.ValueOf(want)
	return &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "the very same " + value.Format(v) },
		Fits: func(t reflect.Type) error {
			return require(!v.IsValid() || v.Type().AssignableTo(t), "Same("+value.Format(v)+")", t)
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			got = value.Concrete(got)
			if r.Copy != nil && match.Identical(got, reflect.ValueOf(r.Copy)) {
				got = reflect.ValueOf(r.Original)
			}
			if got.IsValid() && v.IsValid() && v.Type().AssignableTo(got.Type()) {
				return match.Identical(got, v.Convert(got.Type()))
			}
			return !v.IsValid() && value.IsNil(got)
		},
	}
}

// Not matches what want does not.
func Not(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "not " + p.Describe() },
		Broken:   p.Broken,
		Fits:     p.Check,
		Test: func(r *match.Run, got reflect.Value) bool {
			// 5 is not "5", nor int64(5) an int16(5), whatever the code under test does.
			if isScalar(got) && isScalar(reflect.ValueOf(want)) {
				if err := p.Check(got.Type()); err != nil {
					return r.Abort(err)
				}
			}
			return !r.Try(p, got) && r.Mistake == nil
		},
	}
}

func isScalar(v reflect.Value) bool {
	return value.IsNumber(v) || v.Kind() == reflect.String || v.Kind() == reflect.Bool
}

// AllOf matches what every one of wants matches.
func AllOf(wants ...any) Matcher {
	return combine("AllOf", " and ", wants, matchAll)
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
	return combine("AnyOf", " or ", wants, func(r *match.Run, patterns []*match.Pattern, got reflect.Value) bool {
		earlier := r.Mistake
		var mistake error
		misfits := 0
		for _, p := range patterns {
			if r.Mistake = nil; r.Keep(p, got) {
				r.Mistake = earlier
				return true
			}
			if r.Mistake != nil {
				mistake, misfits = r.Mistake, misfits+1
			}
		}
		// Alternatives may be meant for different types, but one has to fit.
		if r.Mistake = earlier; earlier == nil && misfits == len(patterns) {
			r.Mistake = mistake
		}
		return false
	})
}

func combine(name, word string, wants []any, test func(*match.Run, []*match.Pattern, reflect.Value) bool) Matcher {
	patterns := match.ForEach(wants)
	broken := match.FirstBroken(patterns...)
	if len(wants) == 0 {
		broken = errors.New("is." + name + " needs at least one value or matcher")
	}
	return &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "(" + match.Describe(patterns, word) + ")" },
		Broken:   broken,
		Fits:     func(t reflect.Type) error { return match.CheckAll(patterns, t) },
		Test:     func(r *match.Run, got reflect.Value) bool { return test(r, patterns, got) },
	}
}

// OfType matches a value that is a V, or implements V, and matches all of wants.
func OfType[V any](wants ...any) Matcher {
	patterns := match.ForEach(wants)
	p := forType("OfType", func(r *match.Run, got V) bool { return matchAll(r, patterns, reflect.ValueOf(got)) })
	p.Describe = func() string { return "any " + nameOf[V]() + qualified(patterns) }
	p.Broken = match.CheckAll(patterns, value.TypeOf[V]())
	hasType := p.Test
	p.Test = func(r *match.Run, got reflect.Value) bool { return value.Concrete(got).IsValid() && hasType(r, got) }
	return p
}

// Satisfies matches a V for which accept is true. The description follows
// "want" in messages.
func Satisfies[V any](description string, accept func(V) bool) Matcher {
	p := forType("Satisfies", func(_ *match.Run, got V) bool { return accept(got) })
	p.Describe = func() string { return description }
	if accept == nil {
		p.Broken = errors.New("is.Satisfies needs a func, got nil")
	}
	return p
}

var captures sync.Mutex

// Capture matches any V. It stores the value in *into if all the rest matches
// too, so *into ends up with that of the last matching call.
func Capture[V any](into *V) Matcher {
	p := forType("Capture", func(r *match.Run, got V) bool {
		r.Later(func() error {
			kept, _ := value.Snapshot(got)
			captures.Lock()
			defer captures.Unlock()
			*into, _ = kept.(V)
			return nil
		})
		return true
	})
	p.Describe = func() string { return "any " + nameOf[V]() }
	if into == nil {
		p.Broken = errors.New("is.Capture needs a pointer to a variable, got nil")
	}
	return p
}

// forType returns a pattern that tests values of type V and refuses the others.
func forType[V any](name string, test func(r *match.Run, got V) bool) *match.Pattern {
	want := value.TypeOf[V]()
	return &match.Pattern{
		Mode: match.Open,
		Fits: func(t reflect.Type) error {
			mayHold := t.Kind() == reflect.Interface && (want.Kind() == reflect.Interface || want.Implements(t))
			return require(mayHold || t.AssignableTo(want), name+"["+nameOf[V]()+"]", t)
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			var typed V
			switch got = value.Concrete(got); {
			case !got.IsValid():
				return want.Kind() == reflect.Interface && test(r, typed)
			case !got.Type().AssignableTo(want):
				return r.Fail(func() string {
					return fmt.Sprintf("got %s of type %s, want type %s", value.Format(got), value.TypeName(got.Type()), nameOf[V]())
				})
			}
			reflect.ValueOf(&typed).Elem().Set(got)
			return test(r, typed)
		},
	}
}

// ErrorIs matches an error for which errors.Is(got, target) holds.
func ErrorIs(target error) Matcher {
	p := forType("ErrorIs", func(_ *match.Run, got error) bool { return errors.Is(got, target) })
	p.Describe = func() string { return value.Format(reflect.ValueOf(target)) + " or an error that wraps it" }
	return p
}

// ErrorAs matches an error in which errors.As finds an E that matches all of wants.
func ErrorAs[E any](wants ...any) Matcher {
	patterns := match.ForEach(wants)
	p := forType("ErrorAs", func(r *match.Run, got error) bool {
		var found E
		return errors.As(got, any(&found)) && matchAll(r, patterns, reflect.ValueOf(found))
	})
	p.Describe = func() string { return "an error of type " + nameOf[E]() + qualified(patterns) }
	t := value.TypeOf[E]()
	if p.Broken = match.CheckAll(patterns, t); t.Kind() != reflect.Interface && !value.IsError(t) {
		p.Broken = fmt.Errorf("is.ErrorAs needs an error type or an interface, got %s", nameOf[E]())
	}
	return p
}

// Panics matches a func() that panics with a value that matches want.
func Panics(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Describe: func() string { return "a panic with " + p.Describe() },
		Broken:   p.Broken,
		Fits:     func(t reflect.Type) error { return require(t.Kind() == reflect.Func && t.NumIn() == 0, "Panics", t) },
		Test: func(r *match.Run, got reflect.Value) bool {
			if got.IsNil() {
				return false
			}
			reason, panicked := provoke(got)
			if !panicked {
				return r.Fail(func() string { return "got no panic, want one with " + p.Describe() })
			}
			return r.At("panic", func() bool { return r.Match(p, reflect.ValueOf(&reason).Elem()) })
		},
	}
}

func provoke(f reflect.Value) (reason any, panicked bool) {
	defer func() { reason = recover() }()
	panicked = true
	f.Call(nil)
	return nil, false
}

// require returns the error of the named matcher unless it fits t.
func require(fits bool, name string, t reflect.Type) error {
	if fits {
		return nil
	}
	return match.Misfit("is."+name, t)
}

func nameOf[V any]() string { return value.TypeName(value.TypeOf[V]()) }

func qualified(patterns []*match.Pattern) string {
	if len(patterns) == 0 {
		return ""
	}
	return " that is " + match.Describe(patterns, " and ")
}
