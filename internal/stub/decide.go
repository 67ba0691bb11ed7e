//go:build go1.21

package stub

import (
	"reflect"
	"sort"
)

// decision is what the rules made of one call.
type decision struct {
	scope  *scope // nil on a stub without a test
	call   *call
	rule   *rule   // the one that took the call, if any
	answer *answer // nil if the call goes to the body
	// watchers are the matching rules that see a call whoever answers it, oldest first.
	watchers []*rule
	effects  []effect
	counters []*counter
	first    [1]*counter // the memory of counters, while there is only one
	// refusal is set if the call fails the test at once.
	refusal string
}

// effect is a func given to Run.
type effect struct {
	rule *rule
	run  reflect.Value
}

// decide runs the user's matchers, so it must be called without the lock.
func decide(sc *scope, c *call, rules candidates) *decision {
	d := &decision{scope: sc, call: c}
	d.counters = d.first[:0]
	d.notifyWatchers(rules.watching)
	turn := d.takeQueued(rules)
	if d.rule == nil {
		d.rule = d.findStanding(rules.numbered, rules.watching)
	}
	if d.rule == nil {
		d.rule = d.findStanding(rules.answering, rules.watching)
	}
	if d.rule == nil && !d.isExpected() && sc.isRunning() {
		d.refuseIfQueued(rules.allQueued)
	}
	d.settle(turn)
	return d
}

func (d *decision) notifyWatchers(rules []*rule) {
	for _, r := range rules {
		if !r.matches(d.scope, d.call) {
			continue
		}
		d.watchers = append(d.watchers, r)
		e := r.expectation.Load()
		if e == nil || d.call.time < e.since {
			continue
		}
		d.counters = append(d.counters, &e.counter)
		isExcess := e.count(d.call)
		if isExcess && d.scope.settings().fatal {
			d.refusal = r.tooMany(d.scope, d.call, e)
		}
	}
}

// isExpected reports whether a standing rule without an answer matched the call.
func (d *decision) isExpected() bool {
	for _, r := range d.watchers {
		if d.scope.obeys(r) && r.quota.Load() == nil {
			return true
		}
	}
	return false
}

// matchAgain is for a rule that may have been tried as a watcher. Its matchers
// and When funcs must not run twice for one call.
func (d *decision) matchAgain(r *rule, tried []*rule) (matches bool, commit func()) {
	if containsRule(tried, r) {
		return containsRule(d.watchers, r), nil
	}
	return r.tryMatch(d.scope, d.call)
}

// containsRule needs rules to be in order.
func containsRule(rules []*rule, r *rule) bool {
	i := sort.Search(len(rules), func(i int) bool { return rules[i].time >= r.time })
	return i < len(rules) && rules[i] == r
}

// takeQueued gives the call to the oldest queued rule that can take it, and
// returns which of that rule's calls it is, counted from 1.
func (d *decision) takeQueued(rules candidates) (turn int) {
	for _, r := range rules.queued {
		q := r.quota.Load()
		if q.isOver() || !d.scope.obeys(r) {
			continue
		}
		matches, commit := d.matchAgain(r, rules.watching)
		if !matches {
			continue
		}
		turn = r.take(d.call)
		if turn == 0 {
			continue
		}
		if commit != nil {
			commit()
		}
		d.rule = r
		d.counters = append(d.counters, &q.counter)
		return turn
	}
	return 0
}

// findStanding returns the newest standing rule that answers the call, or nil.
func (d *decision) findStanding(rules, watching []*rule) *rule {
	for i := len(rules) - 1; i >= 0; i-- {
		r := rules[i]
		if !d.scope.obeys(r) {
			continue
		}
		matches, commit := d.matchAgain(r, watching)
		if !matches {
			continue
		}
		if commit != nil {
			commit()
		}
		return r
	}
	return nil
}

// refuseIfQueued fails a call that matches a queued rule, none of which took it.
// A rule that still waits for its turn explains more than a spent one.
func (d *decision) refuseIfQueued(queued []*rule) {
	var blamed *rule
	for _, r := range queued {
		if !d.scope.obeys(r) || !r.selects(d.scope, d.call) {
			continue
		}
		blamed = r
		if !r.quota.Load().isOver() {
			break
		}
	}
	if blamed != nil {
		d.refusal = blamed.whyNotTaken(d.scope, d.call)
	}
}

// maxInBody bounds method.inBody for an edited body, which never calls Zero.
const maxInBody = 1024

// settle picks the answer of the rule that took the call, and notes the outcome.
// The turn is 0 for a standing rule.
func (d *decision) settle(turn int) {
	c := d.call
	m := c.method
	m.state.mu.Lock()
	defer m.state.mu.Unlock()

	for _, r := range d.watchers {
		if r.isObserver() && d.scope.obeys(r) {
			d.use(r)
		}
	}
	if r := d.rule; r != nil {
		d.use(r)
		if turn == 0 {
			turn = r.uses
		}
		if len(r.answers) > 0 {
			c.answer = r.answers[min(turn, len(r.answers))-1]
		}
	}
	if c.answer != nil && !c.answer.proceeds {
		d.answer = c.answer
	} else if spied, ok := d.scope.settings().spied[m.state][m.name]; ok {
		d.answer = &answer{do: spied}
	}

	c.checked = c.checked || len(d.counters) > 0
	if d.answer == nil {
		if len(m.inBody) == maxInBody {
			m.inBody = m.inBody[1:]
		}
		m.inBody = append(m.inBody, d)
	}
	m.state.signalChange()
}

// use must be called with the lock held.
func (d *decision) use(r *rule) {
	r.uses++
	for _, run := range r.effects {
		d.effects = append(d.effects, effect{r, run})
	}
}

func (d *decision) hasReport() bool { return d.refusal != "" || d.scope.settings().log }

func (d *decision) report() {
	sc := d.scope
	sc.t.Helper()
	if sc.settings().log {
		sc.log(sc.describe(d.call) + " " + describeAnswer(d.answer) + "; called from " + d.call.caller().String())
	}
	if d.refusal != "" {
		sc.failCall(d.call, func() string { return d.refusal })
	}
}

// zero notes that a call ended in a body that nobody wrote, and returns its
// decision if that fails the test. It cannot know which of several concurrent
// calls it ends, and need not: they all run the same body, so each gets here.
func (s *state) zero(name string) (refused *decision) {
	s.mu.Lock()
	defer s.mu.Unlock()
	m := s.method(name)
	if len(m.inBody) == 0 {
		return nil
	}
	last := len(m.inBody) - 1
	d := m.inBody[last]
	m.inBody = m.inBody[:last]
	d.call.gotZeros = true

	if d.rule != nil || d.refusal != "" || !d.scope.isRunning() {
		return nil
	}
	expected := d.isExpected()
	d.scope.noteUnanswered(d.call, expected)
	options := d.scope.settings()
	if expected || !options.strict && !options.mustAnswer {
		return nil
	}
	return d
}

func (d *decision) reportUnexpected() {
	d.scope.t.Helper()
	if d.scope.settings().mustAnswer {
		panic("stub: " + d.scope.wrongCall(d.call) + "no rule answers it (stub.MustAnswer)")
	}
	d.scope.failCall(d.call, func() string { return d.scope.unexpected(d.call) })
}
