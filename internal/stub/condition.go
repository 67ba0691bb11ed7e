//go:build go1.21

package stub

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// equalTo returns the condition of With.
func (sel *selection) equalTo(args []reflect.Value) (condition, error) {
	wants := make([]wantedArg, len(args))
	for i, arg := range args {
		want := sel.shape.normalize(i, arg).Interface()
		if quick, ok := sel.shape.quickWish(i, want); ok {
			wants[i] = quick
			continue
		}
		if stray, ok := sel.strayMatcher(i, arg); ok {
			return condition{}, fmt.Errorf("%s: With takes values, but got a matcher (%s): use Match", sel.paramName(i), value.Format(stray))
		}
		pattern := match.Exact(want)
		if err := pattern.Check(sel.shape.signature.In(i)); err != nil {
			return condition{}, fmt.Errorf("%s: %w", sel.paramName(i), err)
		}
		want, _ = value.Snapshot(want)
		wants[i] = wantedArg{want, pattern}
	}
	return condition{args: wants}, nil
}

// quickWish returns a wish without a pattern, if parameter i needs none for want.
func (s *shape) quickWish(i int, want any) (wantedArg, bool) {
	switch want.(type) {
	case match.AnyContext:
		return wantedArg{}, s.isContext[i]
	case bool, string, int, int8, int16, int32, int64, uint, uint8, uint16, uint32, uint64:
		return wantedArg{value: want}, true
	}
	return wantedArg{}, false
}

// strayMatcher finds a matcher in argument i of With, which compiled only because
// the parameter is a wide interface.
func (sel *selection) strayMatcher(i int, arg reflect.Value) (stray reflect.Value, found bool) {
	if !sel.shape.isVariadic(i) {
		return arg, !sel.shape.isContext[i] && isStrayMatcher(arg)
	}
	for n := 0; n < arg.Len(); n++ {
		if isStrayMatcher(arg.Index(n)) {
			return arg.Index(n), true
		}
	}
	return arg, false
}

func isStrayMatcher(arg reflect.Value) bool {
	t := arg.Type()
	if t.Kind() != reflect.Interface || !match.IsMatcher(arg) || value.IsContext(t) {
		return false
	}
	takesMatchers := t.Implements(value.TypeOf[match.Matcher]()) || t.Implements(value.TypeOf[match.Predicate]())
	return !takesMatchers
}

// matching returns the condition of Match.
func (sel *selection) matching(given []any) (condition, error) {
	signature := sel.shape.signature
	if sel.shape.isVariadic(len(given)) {
		none := reflect.Zero(signature.In(len(given))).Interface()
		given = append(slices.Clip(given), none)
	}
	if params := signature.NumIn(); len(given) != params {
		err := fmt.Errorf("got %s for Match, want %d, one for each parameter", plural(len(given), "argument"), params)
		return condition{}, sel.withHint(params-1, err)
	}
	wants := make([]wantedArg, len(given))
	for i, want := range given {
		want = value.Interface(sel.shape.normalize(i, reflect.ValueOf(want)))
		wants[i].pattern = match.For(want)
		if err := wants[i].pattern.Check(signature.In(i)); err != nil {
			return condition{}, sel.withHint(i, fmt.Errorf("%s: %w", sel.paramName(i), err))
		}
		if want != nil && isFingerprintedAs(reflect.TypeOf(want), signature.In(i)) {
			wants[i].value, _ = value.Snapshot(want)
		}
	}
	return condition{args: wants}, nil
}

const variadicHint = "\na variadic parameter counts as one slice: give a slice, a []any of values and matchers, or a matcher such as is.Each"

func (sel *selection) withHint(param int, err error) error {
	if sel.shape.isVariadic(param) {
		return fmt.Errorf("%w%s", err, variadicHint)
	}
	return err
}
