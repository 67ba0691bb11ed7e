//go:build go1.21

package is

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// NoError matches a nil error. Unlike [Nil] it refuses a nil pointer in an error,
// which callers take for an error, too.
var NoError Matcher = &match.Pattern{
	Mode:     match.Open,
	Describe: func() string { return "no error" },
	Fits:     func(t reflect.Type) error { return require(t.Kind() == reflect.Interface, "NoError", t) },
	FitsHeld: func(t reflect.Type) error { return require(value.IsError(t), "NoError", t) },
	Test: func(r *match.Run, got reflect.Value) bool {
		held := value.Concrete(got)
		switch {
		case !held.IsValid():
			return true
		case !value.IsError(held.Type()):
			return r.Unfit(got, match.Misfit("is.NoError", held.Type()))
		}
		return r.Fail(func() string { return "got " + describeError(held) + ", want no error" })
	},
}

// describeError has the whole text of an error, since its cause is at the end.
func describeError(err reflect.Value) string {
	switch {
	case value.IsNil(err):
		return "an error that holds a nil " + value.TypeName(err.Type())
	case value.IsStub(err.Type()):
		return value.Format(err)
	}
	return fmt.Sprintf("error(%q)", fmt.Sprint(err.Interface()))
}

// ErrorIs matches an error for which errors.Is(got, target) holds.
func ErrorIs(target error) Matcher {
	p := forType("ErrorIs", func(r *match.Run, got error) bool { return r.ErrorIs(got, target) })
	p.Describe = func() string { return value.Format(reflect.ValueOf(target)) + " or an error that wraps it" }
	return p
}

// ErrorAs matches an error in which errors.As finds an E that matches all of wants.
func ErrorAs[E any](wants ...any) Matcher {
	patterns := match.ForEach(wants)
	p := forType("ErrorAs", func(r *match.Run, got error) bool {
		var found E
		return errors.As(got, any(&found)) && matchAll(r, patterns, reflect.ValueOf(&found).Elem())
	})
	p.Describe = func() string { return "an error of type " + nameOf[E]() + qualified(patterns) }
	t := value.TypeOf[E]()
	if t.Kind() == reflect.Interface || value.IsError(t) {
		p.Broken = match.CheckAll(patterns, t)
	} else {
		p.Broken = fmt.Errorf("is.ErrorAs needs an error type or an interface, got %s", nameOf[E]())
	}
	return p
}

// Panics matches a func() that panics with a value that matches want.
func Panics(want any) Matcher {
	p := match.For(want)
	return &match.Pattern{
		Describe: func() string { return "a panic with " + p.String() },
		Broken:   p.Broken,
		Fits:     func(t reflect.Type) error { return require(t.Kind() == reflect.Func && t.NumIn() == 0, "Panics", t) },
		Test: func(r *match.Run, got reflect.Value) bool {
			if got.IsNil() {
				return false
			}
			reason, panicked := provoke(func() { got.Call(nil) })
			if !panicked {
				return r.Fail(func() string { return "got no panic, want one with " + p.String() })
			}
			return r.AtField("panic", func() bool { return r.Match(p, reflect.ValueOf(&reason).Elem()) })
		},
	}
}

func provoke(f func()) (reason any, panicked bool) {
	defer func() { reason = recover() }()
	panicked = true
	f()
	return nil, false
}
