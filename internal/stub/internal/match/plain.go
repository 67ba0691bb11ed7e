//go:build go1.21

package match

import (
	"math"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Exact returns the pattern for values equal to want, whose type the compiler
// has checked.
func Exact(want any) *Pattern {
	if _, ok := want.(AnyContext); ok {
		return anyContext
	}
	return forValue(exactValue, want)
}

// Plain is like Exact, but want adapts to the type of the value as an untyped
// constant would. A []any stands for a list of any type, and a map[string]any for
// any map with string keys.
func Plain(want any) *Pattern {
	p := forValue(plainValue, want)
	if isTemplate(want) {
		var survey templateSurvey
		survey.visit(p.want, 0)
		p.tooDeep = survey.tooDeep
	}
	return p
}

func forValue(mode Mode, want any) *Pattern {
	p := &Pattern{Mode: mode, want: want, shortcut: shortcutFor(want)}
	if p.shortcut == noShortcut {
		p.want, _ = value.Snapshot(want)
		p.Broken = brokenInside(p.want)
	}
	return p
}

func (p *Pattern) plainFits(t reflect.Type) error {
	if p.isTemplateFor(t) {
		return templateFits(p.want, t)
	}
	want := reflect.ValueOf(p.want)
	if _, ok := adapt(want, t); !ok {
		return Misfit(value.FormatTyped(want), t)
	}
	return nil
}

func (p *Pattern) plainFitsHeld(t reflect.Type) bool {
	if p.want == nil {
		return MayStandForNil(t)
	}
	want := reflect.TypeOf(p.want)
	return MayShareInterface(t, want) || equalMethodTakes(t, want)
}

func (r *Run) matchPlain(p *Pattern, got reflect.Value) bool {
	want := reflect.ValueOf(p.want)
	if !got.IsValid() {
		return r.Equal(got, want)
	}
	if list, ok := p.want.([]any); ok && r.deepEqual && got.Type() == want.Type() {
		// Its elements may be matchers, as the variadic arguments of an old mock's rule may.
		return r.matchTemplate(list, got)
	}
	if r.deepEqual {
		return r.Equal(got, Assigned(want, got))
	}
	if p.appliesAsTemplate(got) {
		return r.matchTemplate(p.want, value.Concrete(got))
	}
	adapted, _ := adapt(want, got.Type())
	return r.Equal(got, adapted)
}

// IsAssignable reports whether v, which may be the invalid nil, can be assigned to a t.
func IsAssignable(v reflect.Value, t reflect.Type) bool {
	if !v.IsValid() {
		return value.CanBeNil(t)
	}
	return v.Type().AssignableTo(t)
}

// Assigned returns v as it would be after an assignment to got, or else as it is.
func Assigned(v, got reflect.Value) reflect.Value {
	switch {
	case !got.IsValid() || !IsAssignable(v, got.Type()):
		return v
	case !v.IsValid():
		return reflect.Zero(got.Type())
	}
	return v.Convert(got.Type())
}

// adapt converts want to t if nothing is lost. Otherwise it returns want.
func adapt(want reflect.Value, t reflect.Type) (adapted reflect.Value, fits bool) {
	switch {
	case !want.IsValid() && value.CanBeNil(t):
		return reflect.Zero(t), true
	case !want.IsValid():
		return want, false
	case want.Type() == t:
		return want, true
	case t.Kind() == reflect.Interface:
		return want, want.Type().Implements(t)
	case want.Type().AssignableTo(t), adaptsAsConstant(want, t):
		return want.Convert(t), true
	}
	return want, value.IsError(t) && value.IsError(want.Type())
}

// adaptsAsConstant reports whether want has the default type of a constant, and
// a value of t can stand for it.
func adaptsAsConstant(want reflect.Value, t reflect.Type) bool {
	switch want.Interface().(type) {
	case string:
		isBytes := value.IsBytes(t) && want.CanConvert(t)
		return isBytes || t.Kind() == reflect.String
	case bool, complex128:
		return want.Kind() == t.Kind()
	case int, rune:
		return value.IsNumber(t) && holdsInteger(reflect.Zero(t), want.Int())
	case float64:
		return value.IsNumber(t) && holdsFloat(reflect.Zero(t), want.Float())
	}
	return false
}

// holdsInteger reports whether the type of zero can hold n.
func holdsInteger(zero reflect.Value, n int64) bool {
	switch {
	case zero.CanInt():
		return !zero.OverflowInt(n)
	case zero.CanUint():
		return n >= 0 && !zero.OverflowUint(uint64(n))
	}
	return true
}

// holdsFloat reports whether the type of zero can hold x. It looks at the range
// first, since the conversion of a float that is too large differs by processor.
func holdsFloat(zero reflect.Value, x float64) bool {
	switch {
	case zero.CanFloat():
		return !zero.OverflowFloat(x)
	case x != math.Trunc(x):
		return false
	case zero.CanUint():
		return 0 <= x && x < 1<<64 && !zero.OverflowUint(uint64(x))
	}
	return -1<<63 <= x && x < 1<<63 && !zero.OverflowInt(int64(x))
}
