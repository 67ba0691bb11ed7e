//go:build go1.21

package is

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strings"
	"time"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Less matches a number, string or time.Time below bound.
func Less(bound any) Matcher {
	return ordered("Less", "less than ", bound, func(order int) bool { return order < 0 })
}

// Greater matches a number, string or time.Time above bound.
func Greater(bound any) Matcher {
	return ordered("Greater", "greater than ", bound, func(order int) bool { return order > 0 })
}

// Between matches a number, string or time.Time from low to high, both included.
func Between(low, high any) Matcher {
	from := ordered("Between", "between ", low, func(order int) bool { return order >= 0 })
	to := ordered("Between", " and ", high, func(order int) bool { return order <= 0 })
	p := &match.Pattern{
		Describe: func() string { return from.Describe() + to.Describe() },
		Broken:   match.FirstBroken(from, to),
		Fits:     from.Fits,
		Test:     func(r *match.Run, got reflect.Value) bool { return from.Test(r, got) && to.Test(r, got) },
	}
	if order, ok := compare(reflect.ValueOf(low), reflect.ValueOf(high)); p.Broken == nil && (!ok || order > 0) {
		p.Broken = fmt.Errorf("is.Between(%s): nothing lies between them", value.Join([]any{low, high}))
	}
	return p
}

func ordered(name, words string, bound any, accept func(order int) bool) *match.Pattern {
	v := reflect.ValueOf(bound)
	p := &match.Pattern{
		Describe: func() string { return words + value.Format(v) },
		Fits:     comparableTo(name, v),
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

func comparableTo(name string, v reflect.Value) func(reflect.Type) error {
	return func(t reflect.Type) error {
		if _, ok := compare(reflect.Zero(t), v); ok {
			return nil
		}
		return match.Misfit("is."+name+"("+value.Format(v)+")", t)
	}
}

// compare orders two numbers of any type, two strings or two times.
func compare(a, b reflect.Value) (order int, ok bool) {
	switch {
	case a.CanInt() && b.CanInt():
		return cmp.Compare(a.Int(), b.Int()), true
	case a.CanUint() && b.CanUint():
		return cmp.Compare(a.Uint(), b.Uint()), true
	case a.CanInt() && b.CanUint():
		order, ok = compare(b, a)
		return -order, ok
	case a.CanUint() && b.CanInt():
		if b.Int() < 0 {
			return 1, true
		}
		return cmp.Compare(a.Uint(), uint64(b.Int())), true
	case value.IsNumber(a) && value.IsNumber(b):
		x, y := float(a), float(b)
		if a.Kind() == reflect.Float32 || b.Kind() == reflect.Float32 {
			x, y = float64(float32(x)), float64(float32(y)) // or float32(0.1) would exceed 0.1
		}
		return cmp.Compare(x, y), !math.IsNaN(x) && !math.IsNaN(y)
	case a.Kind() == reflect.String && b.Kind() == reflect.String:
		return cmp.Compare(a.String(), b.String()), true
	}
	x, isTime := value.Interface(a).(time.Time)
	y, ok := value.Interface(b).(time.Time)
	return x.Compare(y), isTime && ok
}

func float(number reflect.Value) float64 { return number.Convert(value.TypeOf[float64]()).Float() }

// CloseTo matches a number at most tolerance away from want, or a time.Time at
// most a time.Duration away.
func CloseTo(want, tolerance any) Matcher {
	w, limit := reflect.ValueOf(want), reflect.ValueOf(tolerance)
	moment, isTime := want.(time.Time)
	p := &match.Pattern{
		Describe: func() string { return "within " + value.Format(limit) + " of " + value.Format(w) },
		Fits:     comparableTo("CloseTo", w),
		Test: func(_ *match.Run, got reflect.Value) bool {
			if other, ok := got.Interface().(time.Time); ok {
				return float64(other.Sub(moment).Abs()) <= float(limit)
			}
			return float(got) == float(w) || math.Abs(float(got)-float(w)) <= float(limit)
		},
	}
	_, isDuration := tolerance.(time.Duration)
	if usable := isTime && isDuration || value.IsNumber(w) && value.IsNumber(limit); !usable || float(limit) < 0 {
		p.Broken = fmt.Errorf("is.CloseTo(%s): needs a number or a time.Time, and a tolerance that fits it and is not negative",
			value.Join([]any{want, tolerance}))
	}
	return p
}

// HasPrefix matches a string, []byte or error whose text starts with prefix.
func HasPrefix(prefix string) Matcher {
	return textual("HasPrefix", "text starting with ", prefix, strings.HasPrefix)
}

// HasSuffix matches a string, []byte or error whose text ends with suffix.
func HasSuffix(suffix string) Matcher {
	return textual("HasSuffix", "text ending with ", suffix, strings.HasSuffix)
}

// Regexp matches a string, []byte or error in whose text expr is found.
func Regexp(expr string) Matcher {
	compiled, err := regexp.Compile(expr)
	p := textual("Regexp", "", expr, func(text, _ string) bool { return compiled.MatchString(text) })
	p.Describe = func() string { return "text matching /" + expr + "/" }
	if err != nil {
		p.Broken = fmt.Errorf("is.Regexp: %w", err)
	}
	return p
}

func textual(name, words, part string, accept func(text, part string) bool) *match.Pattern {
	return &match.Pattern{
		Describe: func() string { return words + value.Format(reflect.ValueOf(part)) },
		Fits:     func(t reflect.Type) error { return require(isText(t) || value.IsError(t), name, t) },
		Test: func(_ *match.Run, got reflect.Value) bool {
			if isText(got.Type()) {
				return accept(text(got), part)
			}
			err, _ := got.Interface().(error)
			return !value.IsNil(got) && accept(err.Error(), part)
		},
	}
}

func isText(t reflect.Type) bool { return t.Kind() == reflect.String || value.IsBytes(t) }

func text(v reflect.Value) string {
	if v.Kind() == reflect.String {
		return v.String()
	}
	return string(v.Bytes())
}
