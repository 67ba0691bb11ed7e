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
	cond := condition{patterns: make([]*match.Pattern, len(args))}
	for i, arg := range args {
		if stray, ok := sel.strayMatcher(i, arg); ok {
			return condition{}, fmt.Errorf("%s: With takes values, but got a matcher (%s): use Match", sel.paramName(i), value.Format(stray))
		}
		cond.patterns[i] = match.Exact(sel.shape.normalize(i, arg).Interface())
		if err := cond.patterns[i].Check(sel.shape.signature.In(i)); err != nil {
			return condition{}, fmt.Errorf("%s: %w", sel.paramName(i), err)
		}
	}
	return cond, nil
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
	return !match.IsMatcherType(t)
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
	patterns := make([]*match.Pattern, len(given))
	for i, want := range given {
		patterns[i] = match.For(value.Interface(sel.shape.normalize(i, reflect.ValueOf(want))))
		if err := patterns[i].Check(signature.In(i)); err != nil {
			return condition{}, sel.withHint(i, fmt.Errorf("%s: %w", sel.paramName(i), err))
		}
	}
	return condition{patterns: patterns}, nil
}

const variadicHint = "\na variadic parameter counts as one slice: give a slice, a []any of values and matchers, or a matcher such as is.Each"

func (sel *selection) withHint(param int, err error) error {
	if sel.shape.isVariadic(param) {
		return fmt.Errorf("%w%s", err, variadicHint)
	}
	return err
}
