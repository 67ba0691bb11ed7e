//go:build go1.21

package stub

import (
	"reflect"
	"sync/atomic"

	"github.com/autostub/autostub/internal/stub/internal/match"
)

// selection is the calls of one method that a chain is about. Narrowing it makes
// a new one, so that a hook kept in a variable can start many rules.
type selection struct {
	state      *state
	method     *method
	signature  reflect.Type
	origin     *origin
	site       site // where a test narrowed it
	conditions []condition
	broken     bool // a mistake in it has been reported
	continued  atomic.Bool
	// opening is the last link so far of the statement that tied a func to its
	// test. A check in that statement has no calls to look at.
	opening site
}

// condition has a pattern for each argument, or else a func of them all.
type condition struct {
	patterns []*match.Pattern
	when     reflect.Value
}

// matches carries out the side effects of the matchers if c is selected.
func (sel *selection) matches(sc *scope, c *call) bool {
	if len(sel.conditions) == 0 {
		return !sel.broken
	}
	defer sc.muffleIfEnded()
	var run match.Run
	ok := sel.compare(&run, sc, c) == 0
	if ok {
		run.Commit()
	}
	if run.Mistake != nil {
		sc.failOnce(sel, func() string { return sel.at(sc, sel.site) + ": " + run.Mistake.Error() })
	}
	return ok
}

// compare returns how many arguments and When funcs stand in the way of a match.
// Unless the run explains, it stops at the first.
func (sel *selection) compare(run *match.Run, sc *scope, c *call) (obstacles int) {
	if sel.broken {
		return 1
	}
	if sc != nil {
		run.Equalities = sc.options.Load().equalities
	}
	for _, cond := range sel.conditions {
		for i, p := range cond.patterns {
			if run.Explain {
				run.Root = sel.paramName(i)
			}
			run.Copy, run.Original = c.kept[i], c.args()[i]
			if !run.Match(p, sel.argument(c, i)) {
				if obstacles++; !run.Explain {
					return obstacles
				}
			}
		}
		// A When func may rely on the conditions before it.
		if run.Root = ""; obstacles == 0 && cond.when.IsValid() && !invoke(cond.when, c.kept)[0].Bool() {
			run.Fail(func() string { return "the func given to When returned false" })
			return 1
		}
	}
	return obstacles
}

// argument keeps the kind of an interface parameter, by which patterns know that
// the type of the value is not fixed.
func (sel *selection) argument(c *call, i int) reflect.Value {
	t := sel.signature.In(i)
	if t.Kind() != reflect.Interface {
		return sel.normalize(i, reflect.ValueOf(c.kept[i]))
	}
	if c.kept[i] == nil {
		return reflect.Zero(t)
	}
	return reflect.ValueOf(c.kept).Index(i)
}

// normalize makes an empty variadic argument nil.
func (sel *selection) normalize(i int, v reflect.Value) reflect.Value {
	if sel.isVariadic(i) && v.Kind() == reflect.Slice && v.Len() == 0 {
		return reflect.Zero(v.Type())
	}
	return v
}

func (sel *selection) isVariadic(i int) bool {
	return sel.signature.IsVariadic() && i == sel.signature.NumIn()-1
}

// filter returns the selected ones of calls.
func (sel *selection) filter(sc *scope, calls []*call) (selected []*call) {
	for _, c := range calls {
		if c.method == sel.method && sel.matches(sc, c) {
			selected = append(selected, c)
		}
	}
	return selected
}

// rule gives a selection its answers, an expectation, or both. It can grow while
// calls are reading it.
type rule struct {
	*selection
	scope       *scope // nil on a stub without a test
	time        uint64
	site        site
	answers     atomic.Pointer[[]*answer]
	uses        atomic.Int64
	expectation atomic.Pointer[expectation]
	reported    atomic.Bool
}

// answer has the results of Return or the func of Do. That of Proceed is nil.
type answer struct {
	results []result
	do      reflect.Value
	site    site
}

// expectation counts matching calls as they happen, so it needs no log.
type expectation struct {
	check    Check
	since    uint64
	earlier  atomic.Pointer[[]*call] // the matching calls from before since
	started  atomic.Int64
	returned atomic.Int64
	excess   atomic.Pointer[site] // where the first call too many came from
}

// encounter is the most that a call has met among the rules in force.
type encounter int

const (
	noRule encounter = iota
	onlyExpect
	anAnswer // Proceed too
)

// choose finds the answer to c, and counts c for every expectation that it meets.
func choose(sc *scope, rules []*rule, c *call) (chosen *answer, counted []*expectation, met encounter) {
	for i := len(rules) - 1; i >= 0; i-- {
		r := rules[i]
		answers, e := r.answers.Load(), r.expectation.Load()
		answering := met != anAnswer && answers != nil && sc.obeys(r)
		counting := e != nil && c.time > e.since
		if !answering && !counting || !r.matches(sc, c) {
			continue
		}
		if counting {
			e.count(c)
			counted = append(counted, e)
		}
		if answering {
			turn := min(r.uses.Add(1), int64(len(*answers)))
			chosen, met = (*answers)[turn-1], anAnswer
		} else if sc.obeys(r) {
			met = max(met, onlyExpect)
		}
	}
	return chosen, counted, met
}

func (e *expectation) count(c *call) {
	c.checked.Store(true)
	if int(e.started.Add(1))+len(e.earlierCalls()) > e.check.max && e.excess.Load() == nil {
		caller := testSite(1)
		e.excess.CompareAndSwap(nil, &caller)
	}
}

func (e *expectation) earlierCalls() []*call {
	if calls := e.earlier.Load(); calls != nil {
		return *calls
	}
	return nil
}

func (e *expectation) tally() tally {
	// In this order, so that a call in progress is never taken to have returned.
	returned := int(e.returned.Load())
	t := tallyOf(e.earlierCalls())
	return tally{started: t.started + int(e.started.Load()), returned: t.returned + returned}
}

// addAnswer puts a at the end of the sequence, and the rule into force.
func (r *rule) addAnswer(a *answer) {
	r.state.mu.Lock()
	defer r.state.mu.Unlock()
	var answers []*answer
	if old := r.answers.Load(); old != nil {
		answers = *old
	}
	answers = append(answers, a)
	r.answers.Store(&answers)
	r.publish()
}

// expect starts counting, with the calls of the rule's scope so far.
func (r *rule) expect(check Check) {
	r.state.mu.Lock()
	e := &expectation{check: check, since: clock.Add(1)}
	log := r.state.log
	r.expectation.Store(e)
	r.publish()
	r.state.mu.Unlock()

	earlier := r.filter(r.scope, r.scope.visible(log))
	markChecked(earlier)
	e.earlier.Store(&earlier)
}

// publish must be called with the lock held.
func (r *rule) publish() {
	if r.time == 0 {
		r.time = clock.Add(1)
		r.method.rules = append(r.method.rules, r)
	}
}

func markChecked(calls []*call) {
	for _, c := range calls {
		c.checked.Store(true)
	}
}
