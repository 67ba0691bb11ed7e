//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"
)

// rule gives a selection its answers, side effects and counts. It is in force from
// the first of these on, and can grow while calls are reading it.
type rule struct {
	*selection
	scope       *scope // nil on a stub without a test
	site        site
	time        uint64
	expectation atomic.Pointer[expectation]
	quota       atomic.Pointer[quota] // nil for a standing rule
	reported    atomic.Bool
	wasReset    atomic.Bool // ResetRules has dropped it, but a test may still hold its hook

	// The lock of the state guards these.
	answers []*answer
	first   [1]*answer // the memory of answers, while there is only one
	effects []reflect.Value
	uses    int
	indexed bool

	// The lock of the queues guards this.
	places []place
}

// counter counts calls as they happen, so it needs no record of them.
type counter struct {
	check    Check
	started  atomic.Int64
	returned atomic.Int64
}

func (c *counter) tally() tally {
	// In this order, so that a call in progress is never taken to have returned.
	returned := int(c.returned.Load())
	return tally{started: int(c.started.Load()), returned: returned}
}

// expectation is the count of Expect.
type expectation struct {
	counter
	since   uint64
	earlier atomic.Pointer[[]*call] // the matching calls from before since
	excess  atomic.Pointer[site]    // where the first call too many came from
}

// count counts a call, and reports whether it is one too many.
func (e *expectation) count(c *call) (isExcess bool) {
	total := int(e.started.Add(1)) + len(e.earlierCalls())
	if total <= e.check.max {
		return false
	}
	if e.excess.Load() == nil {
		caller := c.caller()
		e.excess.CompareAndSwap(nil, &caller)
	}
	return true
}

func (e *expectation) earlierCalls() []*call {
	if calls := e.earlier.Load(); calls != nil {
		return *calls
	}
	return nil
}

// total includes the calls from before the expectation.
func (e *expectation) total() tally {
	t := e.tally()
	for _, c := range e.earlierCalls() {
		t.started++
		if c.hasReturned() {
			t.returned++
		}
	}
	return t
}

func (c *call) hasReturned() bool {
	c.method.state.mu.Lock()
	defer c.method.state.mu.Unlock()
	return c.returned
}

// isObserver reports whether the rule is a standing one with nothing but side
// effects, which then run whoever answers. It must be called with the lock held.
func (r *rule) isObserver() bool {
	return len(r.effects) > 0 && len(r.answers) == 0 && r.quota.Load() == nil
}

// usage returns how many calls the rule took, and how many answers it has.
func (r *rule) usage() (uses, answers int) {
	r.method.state.mu.Lock()
	defer r.method.state.mu.Unlock()
	return r.uses, len(r.answers)
}

// change applies an edit under the lock, and puts the rule into force.
func (r *rule) change(edit func()) error {
	m := r.method
	m.state.mu.Lock()
	defer m.state.mu.Unlock()
	edit()
	m.state.version++
	if r.time == 0 {
		r.time = clock.Add(1)
		m.rules = appendFew(m.rules, r)
		m.state.rules = appendFew(m.state.rules, r)
	}
	if r.indexed {
		m.index = ruleIndex{}
	}
	return r.checkAnswersFit()
}

// checkAnswersFit catches gomock's Do(f).Return(err), which here is two answers in
// turn. It must be called with the lock held.
func (r *rule) checkAnswersFit() error {
	allowed := len(r.answers)
	if e := r.expectation.Load(); e != nil {
		allowed = min(allowed, e.check.max)
	}
	if q := r.quota.Load(); q != nil {
		allowed = min(allowed, q.check.max)
	}
	// One answer is fine with any count: it may be there to keep a wrong call from panicking.
	if len(r.answers) <= max(allowed, 1) {
		return nil
	}
	return fmt.Errorf("the chain has %d answers, which come in turn, but its count allows %s\n"+
		"for a side effect before the answer, write Run(f).Return(...); for another answer, start another chain",
		len(r.answers), plural(allowed, "call"))
}

func (r *rule) addAnswer(a *answer) error {
	a.rule = r
	return r.change(func() { r.answers = append(r.answers, a) })
}

func (r *rule) addEffect(run reflect.Value) error {
	return r.change(func() { r.effects = append(r.effects, run) })
}

// expect starts counting, with the calls of the rule's scope so far.
func (r *rule) expect(check Check) error {
	if r.expectation.Load() != nil {
		return errors.New("a chain takes one Expect, which counts the calls of all its answers")
	}
	e := &expectation{counter: counter{check: check}}
	var before []*call
	err := r.change(func() {
		e.since = clock.Add(1)
		before = r.possibleCalls(r.scope)
		r.expectation.Store(e)
	})
	if earlier := r.filter(r.scope, before); len(earlier) > 0 {
		r.method.state.markChecked(earlier)
		e.earlier.Store(&earlier)
	}
	return err
}

// dropRules must be called with the lock held.
func (s *state) dropRules(drop func(*rule) bool) {
	if !slices.ContainsFunc(s.rules, drop) {
		return
	}
	s.rules = slices.DeleteFunc(slices.Clone(s.rules), drop)
	for _, m := range s.methods {
		if slices.ContainsFunc(m.rules, drop) {
			m.rules = slices.DeleteFunc(slices.Clone(m.rules), drop)
			m.index = ruleIndex{}
		}
	}
}
