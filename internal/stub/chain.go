//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// This file has the funcs in the fields of a hook. Each does its work, and then
// reports a mistake itself, so that it can mark itself as a helper; see tester.

func (ch *chain) onWith(args []reflect.Value) []reflect.Value {
	var cond condition
	var err error
	if ch.shape.isWide {
		args, err = ch.shape.fitArgs(args[0])
	}
	if err == nil {
		cond, err = ch.equalTo(args)
	}
	next, err := ch.narrow("With", cond, err)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.typed[:]
}

func (ch *chain) onWhen(f func()) rawHook {
	var err error
	if f == nil {
		err = nilFunc("When")
	}
	next, err := ch.narrow("When", condition{when: retype(f, ch.shape.predicate)}, err)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onMatch(wants ...any) rawHook {
	cond, err := ch.matching(wants)
	next, err := ch.narrow("Match", cond, err)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onReturn(results []reflect.Value) []reflect.Value {
	var err error
	if ch.shape.isWide {
		results, err = ch.shape.fitResults(results[0])
	}
	next, err := ch.answer(&answer{results: results}, err)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.typed[:]
}

func (ch *chain) onDo(f func()) rawHook {
	var err error
	if f == nil {
		err = nilFunc("Do")
	}
	next, err := ch.answer(&answer{do: retype(f, ch.shape.signature)}, err)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onProceed() rawHook {
	next, err := ch.answer(&answer{proceeds: true}, nil)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onRun(f func()) rawHook {
	next := ch.withRule()
	var err error
	if f == nil {
		err = nilFunc("Run")
	} else {
		err = next.rule.addEffect(retype(f, ch.shape.effect))
	}
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onOnce() rawHook {
	next, err := ch.queue("Once", Once)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onTimes(n int) rawHook {
	next, err := ch.queue("Times", Times(n))
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onQueue(checks ...Check) rawHook {
	next, err := ch.queue("Queue", checks...)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onExpect(checks ...Check) rawHook {
	next, err := ch.expect(checks)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.hook
}

func (ch *chain) onCalled(checks ...Check) Step {
	step, problem := ch.called(checks)
	if problem != "" {
		step.scope.t.Helper()
		step.scope.fail(problem)
	}
	return step
}

func (ch *chain) onCount() int {
	sc := ch.startCheck("Count")
	if problem := ch.whyBlind(sc, "Count"); problem != "" {
		sc.t.Helper()
		sc.fail(problem)
		return 0
	}
	return len(ch.selectedCalls(sc, false))
}

func (ch *chain) onArgs(in []reflect.Value) []reflect.Value {
	sc := ch.startCheck("Args")
	args, problem := ch.args(sc, int(in[0].Int()))
	if problem != "" {
		sc.t.Helper()
		sc.fail(problem)
	}
	typed := typedArgs(ch.shape.signature, args)
	if ch.shape.isWide {
		return []reflect.Value{reflect.ValueOf(interfaces(typed))}
	}
	return typed
}

func nilFunc(field string) error { return errors.New("got nil for the func of " + field) }

func (ch *chain) helper() helperT {
	if sc := ch.method.state.current(); sc != nil {
		return sc.t.helperT
	}
	return noHelper{}
}

// refuse reports a mistake in the chain.
func (ch *chain) refuse(err error) {
	ch.helper().Helper()
	ch.continued.Store(true)
	sc := ch.method.state.current()
	message := fmt.Sprintf("%s at %s: %v", sc.label(ch.method), testSite(), err)
	sc.failOnce(message, func() string { return message })
}

// startSite returns where the chain was first narrowed, or else the current line.
func (sel *selection) startSite() site {
	if len(sel.conditions) > 0 {
		return sel.site
	}
	return testSite()
}

// narrow adds a condition. After a mistake, the new chain selects nothing.
func (ch *chain) narrow(field string, cond condition, mistake error) (*chain, error) {
	ch.continued.Store(true)
	if ch.rule != nil {
		mistake = fmt.Errorf("%s must come before the answers and Expect; for another rule, start another chain", field)
	}
	next := &selection{
		method:     ch.method,
		shape:      ch.shape,
		origin:     ch.origin,
		site:       ch.startSite(),
		conditions: append(slices.Clip(ch.conditions), cond),
		broken:     ch.broken || mistake != nil,
		openedLate: ch.openedLate,
		owner:      ch.method.state.current(),
	}
	if next.owner != nil && !next.broken {
		next.owner.noteNarrowed(next)
	}
	return newChain(next), mistake
}

// answer adds an answer to the rule, unless there is a mistake in it.
func (ch *chain) answer(a *answer, mistake error) (*chain, error) {
	if mistake != nil {
		return ch, mistake
	}
	next := ch.withRule()
	a.site = next.rule.site
	if next.rule.scope.settings().log {
		a.site = testSite()
	}
	return next, next.rule.addAnswer(a)
}

func (ch *chain) queue(field string, checks ...Check) (*chain, error) {
	ch.method.state.mustBeInTest(field)
	next := ch.withRule()
	if !next.rule.scope.isRunning() {
		return next, fmt.Errorf("%s needs a rule that belongs to a running test: call stub.New before the chain starts", field)
	}
	if next.rule.wasReset.Load() {
		return next, fmt.Errorf("%s got a rule that a reset has dropped: start another chain", field)
	}
	check, err := combine(checks)
	if err != nil {
		return next, err
	}
	return next, next.rule.queue(check)
}

func (ch *chain) expect(checks []Check) (*chain, error) {
	sc := ch.method.state.mustBeInTest("Expect")
	next := ch.withRule()
	check, err := combine(checks)
	if err != nil {
		return next, err
	}
	r := next.rule
	isOwn := r.scope == sc && !r.wasReset.Load()
	if !isOwn && r.expectation.Load() == nil {
		// The answers were given before New, before a reset, or by an enclosing test.
		r = &rule{selection: ch.selection, scope: sc, site: ch.startSite()}
	}
	return next, r.expect(check)
}
