//go:build go1.21

package is

import (
	"context"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Any matches every value.
var Any Matcher = &match.Pattern{
	Mode:     match.Anything,
	Describe: func() string { return "anything" },
}

// AnyContext matches every context. Being one itself, it also fits With.
var AnyContext interface {
	context.Context
	Matcher
} = match.AnyContext{}

// Nil matches nil, also a nil pointer, slice, map, channel or func in an
// interface. For an error, use [NoError].
var Nil Matcher = &match.Pattern{
	Mode:     match.Open,
	Describe: func() string { return "nil" },
	Fits:     func(t reflect.Type) error { return require(value.CanBeNil(t), "Nil", t) },
	FitsHeld: func(t reflect.Type) error { return require(match.MayStandForNil(t), "Nil", t) },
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

// DeepEqual matches what reflect.DeepEqual takes for equal to want, as gomock and
// testify do, except that a stub equals only itself. Like them, it makes no copy
// of want. If want is a matcher, the plain values in it are compared in this way.
func DeepEqual(want any) Matcher {
	v := reflect.ValueOf(want)
	if match.IsMatcher(v) {
		return underDeepEqual(match.For(want))
	}
	fits := func(t reflect.Type) error {
		if match.IsAssignable(v, t) {
			return nil
		}
		return match.Misfit(value.FormatTyped(v), t)
	}
	return underDeepEqual(&match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return value.Format(v) },
		Fits:     fits,
		FitsHeld: lenientForHeld(v, fits),
		Test:     func(r *match.Run, got reflect.Value) bool { return r.Equal(got, match.Assigned(v, got)) },
	})
}

func underDeepEqual(p *match.Pattern) Matcher {
	return &match.Pattern{
		Mode:     match.Open,
		Describe: p.String,
		Broken:   p.Broken,
		Fits:     p.Check,
		FitsHeld: p.CheckHeld,
		Test: func(r *match.Run, got reflect.Value) bool {
			return r.AsDeepEqual(func() bool { return r.Match(p, got) })
		},
	}
}

// Same matches the very pointer, map, slice, channel or func that want is.
func Same(want any) Matcher {
	v := reflect.ValueOf(want)
	fits := func(t reflect.Type) error {
		if match.IsAssignable(v, t) {
			return nil
		}
		return match.Misfit("is.Same("+value.Format(v)+")", t)
	}
	return &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "the very same " + value.Format(v) },
		Fits:     fits,
		FitsHeld: lenientForHeld(v, fits),
		Test: func(r *match.Run, got reflect.Value) bool {
			got = value.Concrete(got)
			if !v.IsValid() {
				return value.IsNil(got)
			}
			same := match.Assigned(v, got)
			return match.Identical(got, same) || r.Originals.IsCopyOf(got, same)
		},
	}
}

// lenientForHeld returns the FitsHeld of a pattern for the value v.
func lenientForHeld(v reflect.Value, fits func(reflect.Type) error) func(reflect.Type) error {
	return func(t reflect.Type) error {
		if !v.IsValid() && match.MayStandForNil(t) {
			return nil
		}
		if v.IsValid() && match.MayShareInterface(t, v.Type()) {
			return nil
		}
		return fits(t)
	}
}
