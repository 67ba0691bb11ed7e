//go:build go1.21

package is

import (
	"errors"
	"fmt"
	"reflect"
	"sync"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// OfType matches a value that is a V, or implements V, and matches all of wants.
func OfType[V any](wants ...any) Matcher {
	patterns := match.ForEach(wants)
	p := forType("OfType", func(r *match.Run, got V) bool {
		held := reflect.ValueOf(&got).Elem()
		return value.Concrete(held).IsValid() && matchAll(r, patterns, held)
	})
	p.Describe = func() string { return "any " + nameOf[V]() + qualified(patterns) }
	p.Broken = match.CheckAll(patterns, value.TypeOf[V]())
	p.FitsHeld = fitsEveryType
	return p
}

// fitsEveryType is the FitsHeld of a matcher that asks what an interface holds.
func fitsEveryType(reflect.Type) error { return nil }

// TypeNamed matches a value whose type is called name, as %T prints it or, for a
// named type, without the package. It is for types that a test cannot name, such
// as "*context.valueCtx"; for all others use [OfType].
func TypeNamed(name string) Matcher {
	hasName := func(t reflect.Type) bool { return t.String() == name || t.Name() == name }
	p := &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "any " + name },
		Fits: func(t reflect.Type) error {
			return require(t.Kind() == reflect.Interface || hasName(t), fmt.Sprintf("TypeNamed(%q)", name), t)
		},
		FitsHeld: fitsEveryType,
		Test: func(r *match.Run, got reflect.Value) bool {
			got = value.Concrete(got)
			if !got.IsValid() {
				return false
			}
			return hasName(got.Type()) || wrongType(r, got, name)
		},
	}
	if name == "" {
		p.Broken = errors.New("is.TypeNamed needs the name of a type")
	}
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

// captures lets concurrent calls store into one variable.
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
	fits := func(t reflect.Type) error {
		if mayHold(t, want) || t.AssignableTo(want) {
			return nil
		}
		return match.Misfit("is."+name+"["+nameOf[V]()+"]", t)
	}
	return &match.Pattern{
		Mode: match.Open,
		Fits: fits,
		FitsHeld: func(t reflect.Type) error {
			if match.MayShareInterface(t, want) {
				return nil
			}
			return fits(t)
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			var typed V
			got = value.Concrete(got)
			if !got.IsValid() {
				return want.Kind() == reflect.Interface && test(r, typed)
			}
			if !got.Type().AssignableTo(want) {
				return wrongType(r, got, nameOf[V]())
			}
			reflect.ValueOf(&typed).Elem().Set(got)
			return test(r, typed)
		},
	}
}

// mayHold reports whether t is an interface that may hold a want.
func mayHold(t, want reflect.Type) bool {
	if t.Kind() != reflect.Interface {
		return false
	}
	return want.Kind() == reflect.Interface || want.Implements(t)
}

func wrongType(r *match.Run, got reflect.Value, want string) bool {
	return r.Fail(func() string {
		return fmt.Sprintf("got %s of type %s, want type %s", value.Format(got), value.TypeName(got.Type()), want)
	})
}

func nameOf[V any]() string { return value.TypeName(value.TypeOf[V]()) }

func qualified(patterns []*match.Pattern) string {
	if len(patterns) == 0 {
		return ""
	}
	return " that is " + match.Describe(patterns, " and ")
}
