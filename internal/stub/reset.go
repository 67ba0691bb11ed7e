//go:build go1.21

package stub

import "slices"

// Reset is [ResetRules] and [ResetCalls].
func Reset(stubs ...any) {
	for _, target := range resetTargets("stub.Reset", stubs) {
		target.resetRules()
		target.resetCalls()
	}
}

// ResetCalls forgets the calls so far, also in the counts of Expect and of queued
// rules. An enclosing test still sees them. In place of a stub it takes a hook,
// such as store.OnGet(), for that method alone.
func ResetCalls(stubs ...any) {
	for _, target := range resetTargets("stub.ResetCalls", stubs) {
		target.resetCalls()
	}
}

// ResetRules drops the answers and, unchecked, the counts. Those of an enclosing
// test come back when this one ends. In place of a stub it takes a hook, such as
// store.OnGet(), for that method alone.
func ResetRules(stubs ...any) {
	for _, target := range resetTargets("stub.ResetRules", stubs) {
		target.resetRules()
	}
}

// resetTarget is one method of a Double, or all of them if method is nil.
type resetTarget struct {
	state  *state
	method *method
}

func resetTargets(caller string, stubs []any) (targets []resetTarget) {
	if len(stubs) == 0 {
		panic(caller + " needs at least one stub")
	}
	for _, stub := range stubs {
		if chainOf(stub) != nil {
			m := wholeMethod(caller, stub).method
			targets = append(targets, resetTarget{m.state, m})
			continue
		}
		states, scopes := resolve(caller, stub)
		for _, sc := range scopes {
			states = append(states, sc.state)
		}
		for _, s := range states {
			targets = append(targets, resetTarget{state: s})
		}
	}
	return targets
}

func (t resetTarget) covers(m *method) bool { return t.method == nil || t.method == m }

func (t resetTarget) resetRules() {
	s := t.state
	sc := s.current()
	s.mu.Lock()
	defer s.mu.Unlock()
	isDropped := func(r *rule) bool { return t.covers(r.method) && (sc == nil || r.scope == sc) }
	for _, r := range s.rules {
		if !isDropped(r) {
			continue
		}
		r.wasReset.Store(true)
		if r.quota.Load() != nil {
			r.replaceQuota(&quota{}) // so that no sequence waits for it
		}
	}
	s.dropRules(isDropped)
	s.version++
	if sc != nil {
		sc.rulesFrom.set(t.method, clock.Add(1))
	}
}

func (t resetTarget) resetCalls() {
	s := t.state
	sc := s.current()
	if sc == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	now := clock.Add(1)
	sc.callsFrom.set(t.method, now)
	t.forgetUnanswered(sc)
	for _, m := range s.methods {
		if !t.covers(m) {
			continue
		}
		if len(s.scopes) == 1 {
			m.forgetCalls()
		}
		for _, r := range m.rules {
			if r.scope == sc {
				r.restartCounts(now)
			}
		}
	}
}

func (t resetTarget) forgetUnanswered(sc *scope) {
	isCovered := func(c *call) bool { return t.covers(c.method) }
	sc.unanswered = slices.DeleteFunc(sc.unanswered, isCovered)
	sc.firstZeros = slices.DeleteFunc(sc.firstZeros, isCovered)
	for m := range sc.zeros {
		if t.covers(m) {
			delete(sc.zeros, m)
		}
	}
}

// restartCounts must be called with the lock held.
func (r *rule) restartCounts(now uint64) {
	if e := r.expectation.Load(); e != nil {
		r.expectation.Store(&expectation{counter: counter{check: e.check}, since: now})
		r.reported.Store(false)
	}
	if q := r.quota.Load(); q != nil {
		r.replaceQuota(&quota{counter: counter{check: q.check}})
		r.reported.Store(false)
		r.method.index = ruleIndex{} // it may have passed over the rule as spent
	}
}
