//go:build go1.21

package is

import (
	"cmp"
	"fmt"
	"reflect"
	"time"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Less matches a number, string or time.Time below bound. As with the other
// matchers of order, numbers may differ in type, those of math/big count, and
// the value may be behind a pointer.
func Less(bound any) Matcher {
	return ordered("Less", "less than ", bound, func(order int) bool { return order < 0 })
}

// Greater matches a number, string or time.Time above bound.
func Greater(bound any) Matcher {
	return ordered("Greater", "greater than ", bound, func(order int) bool { return order > 0 })
}

// AtLeast matches a number, string or time.Time that is not below bound.
func AtLeast(bound any) Matcher { return ordered("AtLeast", "at least ", bound, notBelow) }

// AtMost matches a number, string or time.Time that is not above bound.
func AtMost(bound any) Matcher { return ordered("AtMost", "at most ", bound, notAbove) }

func notBelow(order int) bool { return order >= 0 }

func notAbove(order int) bool { return order <= 0 }

// Between matches a number, string or time.Time from low to high, both included.
func Between(low, high any) Matcher {
	from := ordered("Between", "between ", low, notBelow)
	to := ordered("Between", " and ", high, notAbove)
	p := &match.Pattern{
		Describe: func() string { return from.String() + to.String() },
		Broken:   match.FirstBroken(from, to),
		Fits:     from.Fits,
		Test:     func(r *match.Run, got reflect.Value) bool { return from.Test(r, got) && to.Test(r, got) },
	}
	order, ok := compare(reflect.ValueOf(low), reflect.ValueOf(high))
	isRange := ok && order <= 0
	if p.Broken == nil && !isRange {
		p.Broken = fmt.Errorf("is.Between(%s): nothing lies between them", value.Join([]any{low, high}))
	}
	return p
}

func ordered(name, words string, bound any, accept func(order int) bool) *match.Pattern {
	v := reflect.ValueOf(bound)
	p := &match.Pattern{
		Describe: func() string { return words + value.Format(v) },
		Fits:     onScaleOf(name, v),
		Test: func(_ *match.Run, got reflect.Value) bool {
			order, ok := compare(got, v)
			return ok && accept(order)
		},
	}
	if _, ok := compare(v, v); !ok {
		p.Broken = fmt.Errorf("is.%s needs a number, a string or a time.Time, got %s", name, value.Format(v))
	}
	return p
}

// scale is a group of types whose values can be put in order.
type scale int

const (
	noScale scale = iota
	numberScale
	stringScale
	timeScale
)

func scaleOf(t reflect.Type) scale {
	switch {
	case value.IsNumber(t) || isBigNumber(t):
		return numberScale
	case t.Kind() == reflect.String:
		return stringScale
	case t == value.TypeOf[time.Time]():
		return timeScale
	}
	return noScale
}

func hasScale(t reflect.Type) bool { return scaleOf(t) != noScale }

// onScale returns the number, string or time that v is or points to, and its scale.
func onScale(v reflect.Value) (reflect.Value, scale) {
	if v.IsValid() {
		v = value.FollowPointers(v, hasScale)
	}
	if !v.IsValid() {
		return v, noScale
	}
	return v, scaleOf(v.Type())
}

// onScaleOf returns the Fits of a matcher that compares with bound.
func onScaleOf(name string, bound reflect.Value) func(reflect.Type) error {
	_, wanted := onScale(bound)
	return func(t reflect.Type) error {
		found, ok := value.FindBehindPointers(t, hasScale)
		if ok && scaleOf(found) == wanted {
			return nil
		}
		return match.Misfit("is."+name+"("+value.Format(bound)+")", t)
	}
}

// compare orders two numbers of any type, two strings or two times.
func compare(a, b reflect.Value) (order int, ok bool) {
	a, scaleA := onScale(a)
	b, scaleB := onScale(b)
	if scaleA != scaleB {
		return 0, false
	}
	switch scaleA {
	case numberScale:
		return compareNumbers(a, b)
	case stringScale:
		return cmp.Compare(a.String(), b.String()), true
	case timeScale:
		return timeOf(a).Compare(timeOf(b)), true
	}
	return 0, false
}

func timeOf(v reflect.Value) time.Time {
	moment, _ := v.Interface().(time.Time)
	return moment
}

// CloseTo matches a number at most tolerance away from want, or a time.Time at
// most a time.Duration away.
func CloseTo(want, tolerance any) Matcher {
	center, centerScale := onScale(reflect.ValueOf(want))
	limit, limitScale := onScale(reflect.ValueOf(tolerance))
	maxDuration, isDuration := tolerance.(time.Duration)
	p := &match.Pattern{
		Describe: func() string {
			return "within " + value.Format(reflect.ValueOf(tolerance)) + " of " + value.Format(reflect.ValueOf(want))
		},
		Fits: onScaleOf("CloseTo", center),
		Test: func(_ *match.Run, got reflect.Value) bool {
			got, gotScale := onScale(got)
			if gotScale == timeScale {
				return timeOf(got).Sub(timeOf(center)).Abs() <= maxDuration
			}
			return gotScale == numberScale && isWithin(got, center, limit)
		},
	}
	forTimes := centerScale == timeScale && isDuration
	forNumbers := centerScale == numberScale && limitScale == numberScale
	sign, hasSign := compare(limit, reflect.ValueOf(0))
	isUsable := (forTimes || forNumbers) && hasSign
	if !isUsable || sign < 0 {
		p.Broken = fmt.Errorf("is.CloseTo(%s): needs a number or a time.Time, and a tolerance that fits it and is not negative",
			value.Join([]any{want, tolerance}))
	}
	return p
}
