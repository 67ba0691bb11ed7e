//go:build go1.21

package match

import (
	"fmt"
	"reflect"
	"sort"
	"time"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Exact returns the pattern for values equal to want, whose type the compiler
// has checked.
func Exact(want any) *Pattern {
	want, _ = value.Snapshot(want)
	held := reflect.ValueOf(&want).Elem()
	return &Pattern{
		Mode:     Open,
		Describe: func() string { return value.Format(held) },
		Test:     func(r *Run, got reflect.Value) bool { return r.Equal(got, held) },
	}
}

// Plain is like Exact, but want adapts to the type of the value as an untyped
// constant would, and a []any stands for a list of any type.
func Plain(want any) *Pattern {
	want, _ = value.Snapshot(want)
	v := reflect.ValueOf(want)
	elements, isList := want.([]any)
	return &Pattern{
		Mode:     Open,
		Describe: func() string { return value.Format(v) },
		Fits: func(t reflect.Type) error {
			if isList && value.IsList(t) {
				return CheckAll(ForEach(elements), t.Elem())
			}
			if _, ok := adapt(v, t); !ok {
				return Misfit(typed(v), t)
			}
			return nil
		},
		Test: func(r *Run, got reflect.Value) bool {
			// Equal does the same for a []any, and knows about cycles.
			if list := value.Concrete(got); isList && list.IsValid() && value.IsList(list.Type()) && list.Type() != v.Type() {
				return r.sameLength(list, v) && r.All(list.Len(), func(i int) bool {
					return r.At(i, func() bool { return r.Match(For(elements[i]), list.Index(i)) })
				})
			}
			if !got.IsValid() {
				return r.Equal(got, v)
			}
			adapted, _ := adapt(v, got.Type())
			return r.Equal(got, adapted)
		},
	}
}

// adapt converts want to t if nothing is lost. Otherwise it returns want.
func adapt(want reflect.Value, t reflect.Type) (reflect.Value, bool) {
	switch {
	case !want.IsValid() && value.CanBeNil(t):
		return reflect.Zero(t), true
	case !want.IsValid():
		return want, false
	case t.Kind() == reflect.Interface:
		return want, want.Type().Implements(t)
	case want.Type().AssignableTo(t):
		return want.Convert(t), true
	case value.IsError(t) && value.IsError(want.Type()):
		return want, true
	}
	switch want.Interface().(type) {
	case bool, string, complex128:
		if want.Kind() == t.Kind() || want.Kind() == reflect.String && value.IsBytes(t) && want.CanConvert(t) {
			return want.Convert(t), true
		}
	case int, rune, float64:
		if zero := reflect.Zero(t); value.IsNumber(zero) && holds(zero, want) {
			return want.Convert(t), true
		}
	}
	return want, false
}

// holds reports whether the type of zero can hold number.
func holds(zero, number reflect.Value) bool {
	if zero.CanFloat() {
		return !number.CanFloat() || !zero.OverflowFloat(number.Float())
	}
	negative := number.CanInt() && number.Int() < 0 || number.CanFloat() && number.Float() < 0
	return (!negative || zero.CanInt()) && number.Convert(zero.Type()).Convert(number.Type()).Equal(number)
}

// typed formats v with its type.
func typed(v reflect.Value) string {
	if !v.IsValid() {
		return "nil"
	}
	return value.Format(v) + " (" + value.TypeName(v.Type()) + ")"
}

// Fields matches the named fields of a struct, or the named keys of a map.
type Fields map[string]any

// Match implements Matcher.
func (f Fields) Match(got any) error { return f.pattern().Match(got) }

// String implements Matcher.
func (f Fields) String() string { return value.Format(reflect.ValueOf(map[string]any(f))) }

func (f Fields) pattern() *Pattern {
	names := make([]string, 0, len(f))
	for name := range f {
		names = append(names, name)
	}
	sort.Strings(names)
	patterns := make([]*Pattern, len(names))
	for i, name := range names {
		patterns[i] = For(f[name])
	}
	return &Pattern{
		Describe: f.String,
		Broken:   FirstBroken(patterns...),
		Fits:     func(t reflect.Type) error { return fieldsFit(names, patterns, value.Pointee(t)) },
		Test: func(r *Run, got reflect.Value) bool {
			got = reflect.Indirect(got)
			return got.IsValid() && r.All(len(names), func(i int) bool { return r.member(got, names[i], patterns[i]) })
		},
	}
}

func fieldsFit(names []string, patterns []*Pattern, t reflect.Type) error {
	isMap := t.Kind() == reflect.Map && value.TypeOf[string]().ConvertibleTo(t.Key())
	if !isMap && t.Kind() != reflect.Struct {
		return Misfit("is.Fields", t)
	}
	for i, name := range names {
		var member reflect.Type
		if isMap {
			member = t.Elem()
		} else if field, ok := t.FieldByName(name); ok {
			member = field.Type
		} else {
			return fmt.Errorf("%s has no field %s", value.TypeName(t), name)
		}
		if err := patterns[i].Check(member); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (r *Run) member(owner reflect.Value, name string, p *Pattern) bool {
	if owner.Kind() == reflect.Map {
		return r.Entry(owner, reflect.ValueOf(name).Convert(owner.Type().Key()), p)
	}
	field, _ := owner.Type().FieldByName(name)
	return r.At(name, func() bool {
		for _, i := range field.Index {
			if owner = reflect.Indirect(owner); !owner.IsValid() {
				return r.Fail(func() string { return "behind a nil embedded pointer, want " + p.Describe() })
			}
			owner = value.Field(owner, i)
		}
		return r.Match(p, owner)
	})
}

// Entry reports whether the map got has key, with a value that matches p.
func (r *Run) Entry(got, key reflect.Value, p *Pattern) bool {
	return r.At(key, func() bool {
		if entry := got.MapIndex(key); entry.IsValid() {
			return r.Match(p, entry)
		}
		return r.Fail(func() string { return "missing, want " + p.Describe() })
	})
}

// AnyContext is a context, so that it can be passed to With, and a matcher of
// every context.
type AnyContext struct{}

// Match implements Matcher.
func (a AnyContext) Match(got any) error { return a.pattern().Match(got) }

// String implements Matcher.
func (AnyContext) String() string { return "any context" }

// Deadline implements context.Context.
func (AnyContext) Deadline() (deadline time.Time, ok bool) { return }

// Done implements context.Context.
func (AnyContext) Done() <-chan struct{} { return nil }

// Err implements context.Context.
func (AnyContext) Err() error { return nil }

// Value implements context.Context.
func (AnyContext) Value(any) any { return nil }

// pattern also accepts a nil context, which tests often pass.
func (a AnyContext) pattern() *Pattern {
	return &Pattern{
		Mode:     Open,
		Describe: a.String,
		Fits: func(t reflect.Type) error {
			if t.Kind() != reflect.Interface && !value.IsContext(t) {
				return Misfit("is.AnyContext", t)
			}
			return nil
		},
		Test: func(_ *Run, got reflect.Value) bool {
			held := value.Concrete(got)
			if !held.IsValid() {
				return got.IsValid() && value.IsContext(got.Type())
			}
			return value.IsContext(held.Type())
		},
	}
}
