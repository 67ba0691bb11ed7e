//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Hook programs and checks one method or func, whose signature is F. A chain
// first selects calls, then answers or checks them.
//
// Only signatures with more than 8 parameters or 4 results get this type. The
// others get a HookNxM, which has four more fields:
//
//   - With selects the calls with equal arguments.
//   - When selects the calls for which a func of the arguments is true.
//   - Return answers with the given results.
//   - Args returns the arguments of selected call i, counted from 0; -1 is the last.
//
// Hooks have fields rather than methods because Go would compile every method
// for every signature.
type Hook[F any] struct {
	// Match selects calls by one value or matcher for each parameter.
	Match func(...any) Hook[F]
	// Do answers by calling a func. The answers of one chain are given in turn,
	// and the last repeats.
	Do func(F) Hook[F]
	// Proceed answers by passing the call to the spied value, or else the body.
	Proceed func() Hook[F]
	// Expect checks the number of selected calls when the test ends.
	Expect func(...Check) Hook[F]
	// Called checks the number of selected calls now.
	Called func(...Check) Step
	// Count returns the number of selected calls.
	Count func() int
}

func (s *state) newSelection(name string, hook any, funcName string) chain {
	do, _ := reflect.TypeOf(hook).Elem().FieldByName("Do")
	sel := &selection{state: s, signature: do.Type.In(0), origin: &origin{hook: testSite(0), funcName: funcName}}
	s.mu.Lock()
	defer s.mu.Unlock()
	sel.method = s.method(name)
	return chain{selection: sel}
}

// chain is what a hook value stands for.
type chain struct {
	*selection
	rule *rule // nil until the first answer or Expect
}

func (ch chain) fill(hook reflect.Value) {
	for i := 0; i < hook.NumField(); i++ {
		name, field := hook.Type().Field(i).Name, hook.Field(i)
		field.Set(reflect.MakeFunc(field.Type(), func(in []reflect.Value) []reflect.Value {
			if sc := ch.state.current(); sc != nil {
				sc.t.Helper()
			}
			return ch.perform(name, in, field.Type())
		}))
	}
}

// perform is the func in the named field of a hook.
func (ch chain) perform(name string, in []reflect.Value, signature reflect.Type) []reflect.Value {
	sc, here := ch.state.current(), testSite(0)
	if sc != nil {
		sc.t.Helper()
	}
	ch.continued.Store(true)
	var err error
	switch name {
	case "Called":
		return []reflect.Value{reflect.ValueOf(ch.called(checksIn(in), here))}
	case "Count":
		return []reflect.Value{reflect.ValueOf(len(ch.recorded(name, here)))}
	case "Args":
		return typedArgs(ch.signature, ch.args(int(in[0].Int()), here))
	case "With", "When", "Match":
		ch, err = ch.narrow(name, in, here)
	case "Expect":
		ch, err = ch.expect(checksIn(in), here)
	default:
		ch, err = ch.answer(name, in, here)
	}
	if err != nil {
		sc.failOnce(here.String()+err.Error(), func() string { return fmt.Sprintf("%s at %s: %v", sc.label(ch.method), here, err) })
	}
	next := reflect.New(signature.Out(0)).Elem()
	ch.fill(next)
	return []reflect.Value{next}
}

func checksIn(in []reflect.Value) []Check {
	checks, _ := in[0].Interface().([]Check)
	return checks
}

func (ch chain) narrow(name string, in []reflect.Value, here site) (chain, error) {
	cond, err := ch.condition(name, in)
	if ch.rule != nil {
		err = fmt.Errorf("%s must come before the answers and Expect; for another rule, start another chain", name)
	}
	next := &selection{
		state: ch.state, method: ch.method, signature: ch.signature, origin: ch.origin,
		site:       ch.startOr(here),
		conditions: append(slices.Clip(ch.conditions), cond),
		broken:     ch.broken || err != nil,
	}
	if here.continues(ch.opening) {
		next.opening = here
	}
	if sc := ch.state.current(); sc != nil && !next.broken {
		ch.state.mu.Lock()
		defer ch.state.mu.Unlock()
		// Most are continued at once, and need not pile up.
		sc.narrowed = append(slices.DeleteFunc(sc.narrowed, func(sel *selection) bool { return sel.continued.Load() }), next)
	}
	return chain{selection: next}, err
}

// startOr returns where the chain was first narrowed, or else here.
func (sel *selection) startOr(here site) site {
	if len(sel.conditions) > 0 {
		return sel.site
	}
	return here
}

func (sel *selection) condition(name string, in []reflect.Value) (condition, error) {
	switch {
	case name == "With":
		return sel.with(in)
	case name == "Match":
		wants, _ := in[0].Interface().([]any)
		return sel.match(wants)
	case in[0].IsNil():
		return condition{}, errors.New("got nil for the func of When")
	}
	return condition{when: in[0]}, nil
}

func (sel *selection) with(args []reflect.Value) (cond condition, err error) {
	for i, arg := range args {
		given := []reflect.Value{arg}
		if sel.isVariadic(i) {
			given = elements(arg)
		}
		if at := slices.IndexFunc(given, isStrayMatcher); at >= 0 {
			return condition{}, fmt.Errorf("%s: With takes values, but got a matcher (%s): use Match", sel.paramName(i), value.Format(given[at]))
		}
		cond.patterns = append(cond.patterns, match.Exact(sel.normalize(i, arg).Interface()))
	}
	return cond, nil
}

// isStrayMatcher reports whether arg is a matcher that compiled only because its
// parameter is a wide interface.
func isStrayMatcher(arg reflect.Value) bool {
	t := arg.Type()
	return t.Kind() == reflect.Interface && match.IsMatcher(arg) && !value.IsContext(t) && !t.Implements(value.TypeOf[match.Matcher]()) && !t.Implements(value.TypeOf[match.Predicate]())
}

func elements(list reflect.Value) []reflect.Value {
	all := make([]reflect.Value, list.Len())
	for i := range all {
		all[i] = list.Index(i)
	}
	return all
}

const variadicHint = "\na variadic parameter counts as one slice: give a slice, a []any of values and matchers, or a matcher such as is.Each"

func (sel *selection) match(wants []any) (cond condition, err error) {
	if sel.isVariadic(len(wants)) {
		wants = append(slices.Clip(wants), reflect.Zero(sel.signature.In(len(wants))).Interface())
	}
	if params := sel.signature.NumIn(); len(wants) != params {
		err = fmt.Errorf("got %s for Match, want %d, one for each parameter", plural(len(wants), "argument"), params)
		return condition{}, sel.hinted(params-1, err)
	}
	for i, want := range wants {
		p := match.For(value.Interface(sel.normalize(i, reflect.ValueOf(want))))
		if err := p.Check(sel.signature.In(i)); err != nil {
			return condition{}, sel.hinted(i, fmt.Errorf("%s: %w", sel.paramName(i), err))
		}
		cond.patterns = append(cond.patterns, p)
	}
	return cond, nil
}

func (sel *selection) hinted(param int, err error) error {
	if sel.isVariadic(param) {
		return fmt.Errorf("%w%s", err, variadicHint)
	}
	return err
}

func (ch chain) withRule(here site) chain {
	if ch.rule == nil {
		ch.rule = &rule{selection: ch.selection, scope: ch.state.current(), site: ch.startOr(here)}
	}
	return ch
}

func (ch chain) answer(name string, in []reflect.Value, here site) (chain, error) {
	var a *answer
	switch {
	case name == "Return":
		a = &answer{results: newResults(in), site: here}
	case name == "Do" && in[0].IsNil():
		return ch, errors.New("got nil for the func of Do")
	case name == "Do":
		a = &answer{do: in[0], site: here}
	}
	ch = ch.withRule(here)
	ch.rule.addAnswer(a)
	return ch, nil
}

func (ch chain) expect(checks []Check, here site) (chain, error) {
	ch.state.mustBeInTest("Expect")
	check, err := combine(checks)
	ch = ch.withRule(here)
	switch {
	case err != nil:
		return ch, err
	case ch.rule.expectation.Load() != nil:
		return ch, errors.New("a chain takes one Expect, which counts the calls of all its answers")
	case ch.rule.scope != ch.state.current():
		// The answers were given before New, or by an enclosing test.
		chain{selection: ch.selection}.withRule(here).rule.expect(check)
	default:
		ch.rule.expect(check)
	}
	return ch, nil
}
