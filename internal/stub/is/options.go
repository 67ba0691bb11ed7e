//go:build go1.21

package is

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Options matches functional options by their effect, since funcs cannot be
// compared. It applies the options that it gets, and those in wants, each to a new
// configuration, and compares the two. A single slice stands for its elements.
//
//	is.Options(WithRetries(3), WithTimeout(time.Second))
//
// A matcher in place of the options is applied to the configuration:
//
//	is.Options(is.Fields{"retries": 3})
func Options(wants ...any) Matcher {
	if elements, ok := spread(wants); ok {
		wants = elements
	}
	var options []reflect.Value
	var patterns []*match.Pattern
	for _, want := range wants {
		if v := reflect.ValueOf(want); match.IsMatcher(v) {
			patterns = append(patterns, match.For(want))
		} else {
			options = append(options, v)
		}
	}
	p := &match.Pattern{
		Describe: func() string { return describeOptions(options, patterns) },
		Broken:   match.FirstBroken(patterns...),
		Fits:     func(t reflect.Type) error { return optionsFit(options, patterns, t) },
		Test: func(r *match.Run, got reflect.Value) bool {
			if patterns != nil {
				return matchConfiguration(r, patterns, got)
			}
			return sameEffect(r, optionsIn(got), options)
		},
	}
	if options != nil && patterns != nil {
		p.Broken = errors.New("is.Options takes either options or matchers, got both")
	}
	return p
}

func describeOptions(options []reflect.Value, patterns []*match.Pattern) string {
	if patterns != nil {
		return "options that give " + match.Describe(patterns, " and ")
	}
	if options == nil {
		return "options without effect"
	}
	result, err := applyOptions(options, options, false)
	if err != nil {
		return "options"
	}
	return "options that give " + value.Join(append(result.configs, result.others...))
}

// optionType returns the type of the options in a value of type t, which is one
// option or a list of them.
func optionType(t reflect.Type) reflect.Type {
	if value.IsList(t) {
		return t.Elem()
	}
	return t
}

func optionsIn(got reflect.Value) []reflect.Value {
	if !value.IsList(got.Type()) {
		return []reflect.Value{got}
	}
	options := make([]reflect.Value, got.Len())
	for i := range options {
		options[i] = got.Index(i)
	}
	return options
}

func optionsFit(options []reflect.Value, patterns []*match.Pattern, t reflect.Type) error {
	element := optionType(t)
	isFunc := element.Kind() == reflect.Func
	if value.IsScalar(element) {
		return match.Misfit("is.Options", t)
	}
	if isFunc && !isOptionFunc(element) {
		return match.Misfit("is.Options", t)
	}
	for _, option := range options {
		if !match.IsAssignable(option, element) {
			return match.Misfit("the option "+value.FormatTyped(option), t)
		}
	}
	if isFunc {
		return match.CheckAll(patterns, element.In(0))
	}
	return nil
}

func matchConfiguration(r *match.Run, patterns []*match.Pattern, got reflect.Value) bool {
	options := optionsIn(got)
	result, err := applyOptions(options, options, false)
	if err != nil {
		return r.Abort(err)
	}
	if element := optionType(got.Type()); result.configs == nil && isOptionFunc(element) {
		result.configs = []any{newConfig(element.In(0), false).Interface()}
	}
	if len(result.configs) != 1 {
		return r.Fail(func() string {
			return fmt.Sprintf("got options for %d configurations, want them for one", len(result.configs))
		})
	}
	return matchAll(r, patterns, reflect.ValueOf(result.configs[0]))
}

// sameEffect tries the options on a configuration of zeros and on one without
// any. The first alone could not tell WithRetries(0) from no option.
func sameEffect(r *match.Run, got, want []reflect.Value) bool {
	return sameEffectOn(r, got, want, false) && r.AtField("(over defaults)", func() bool {
		return sameEffectOn(r, got, want, true)
	})
}

func sameEffectOn(r *match.Run, got, want []reflect.Value, preset bool) bool {
	all := append(append([]reflect.Value(nil), want...), got...)
	gotEffect, gotErr := applyOptions(got, all, preset)
	wantEffect, wantErr := applyOptions(want, all, preset)
	if err := errors.Join(gotErr, wantErr); err != nil {
		// An option may refuse the made-up defaults, which proves nothing.
		return preset || r.Abort(err)
	}
	sameConfigs := r.All(len(gotEffect.configs), func(i int) bool {
		return r.Equal(reflect.ValueOf(gotEffect.configs[i]), reflect.ValueOf(wantEffect.configs[i]))
	})
	return sameConfigs && r.Equal(reflect.ValueOf(gotEffect.others), reflect.ValueOf(wantEffect.others))
}
