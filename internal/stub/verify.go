//go:build go1.21

package stub

import (
	"fmt"
	"slices"
	"sync"
)

// Verify makes now the checks that would be made when the test ends.
func Verify(stubs ...any) {
	for _, sc := range scopesOf("stub.Verify", stubs) {
		for _, problem := range sc.problems() {
			sc.t.Helper()
			sc.fail(problem)
		}
	}
}

// Satisfied reports whether the counts of all queued rules and of all Expects that
// the test gave the stubs are met now. It neither waits nor fails the test.
func Satisfied(stubs ...any) bool {
	for _, sc := range scopesOf("stub.Satisfied", stubs) {
		for _, r := range sc.state.currentRules() {
			if r.scope == sc && !r.isSatisfied() {
				return false
			}
		}
	}
	return true
}

// HasAnswer reports whether a rule can answer any call of a method now, so that a helper
// can give it a default only if the test has given it none:
//
//	if !stub.HasAnswer(store.OnGet()) {
//		store.OnGet().Return(ada, nil)
//	}
func HasAnswer(hook any) bool {
	ch := wholeMethod("stub.HasAnswer", hook)
	s := ch.method.state
	sc := s.innermost.Load()
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.ContainsFunc(ch.method.rules, func(r *rule) bool {
		q := r.quota.Load()
		isOver := r.broken || (q != nil && q.isOver())
		return len(r.answers) > 0 && !isOver && sc.obeys(r)
	})
}

func (r *rule) isSatisfied() bool {
	if e := r.expectation.Load(); e != nil && !e.check.allows(e.total().started) {
		return false
	}
	q := r.quota.Load()
	return q == nil || q.check.allows(q.tally().started)
}

func (s *state) currentRules() []*rule {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.rules
}

// testScopes are the scopes of one test, which share one list of unanswered calls.
type testScopes struct {
	all     []*scope
	pending int // how many cleanups have yet to check some of them
}

var runningTests struct {
	sync.Mutex
	scopes map[Reporter]*testScopes
}

// finalCheck returns the cleanup that checks and ends the scopes.
func finalCheck(t tester, scopes []*scope) (cleanup func()) {
	joinTest(t, scopes)
	return func() {
		all, isLast := leaveTest(t, scopes)
		for _, sc := range scopes {
			defer sc.end() // even if a matcher or the runner panics
		}
		for _, sc := range scopes {
			sc.reportPostponed()
			if t.skipped() || sc.settings().noVerify {
				continue
			}
			for _, problem := range sc.problems() {
				t.Helper()
				sc.fail(problem)
			}
		}
		if !isLast {
			return
		}
		if list := unansweredList(t, all); list != "" {
			t.Helper()
			t.log(list)
		}
		// rapid looks for failures before it runs the cleanups. It would blame this
		// one on the next case, or miss it after the last.
		if t.isRapid() && t.failed() && panickingFrames() == nil {
			t.failNow()
		}
	}
}

func joinTest(t tester, scopes []*scope) {
	if !t.isPointer() {
		return
	}
	runningTests.Lock()
	defer runningTests.Unlock()
	test := runningTests.scopes[t.Reporter]
	if test == nil {
		if runningTests.scopes == nil {
			runningTests.scopes = map[Reporter]*testScopes{}
		}
		test = &testScopes{}
		runningTests.scopes[t.Reporter] = test
	}
	test.all = append(test.all, scopes...)
	test.pending++
}

// leaveTest returns all scopes of the test, and whether these are the last to end.
func leaveTest(t tester, scopes []*scope) (all []*scope, isLast bool) {
	if !t.isPointer() {
		return scopes, true
	}
	runningTests.Lock()
	defer runningTests.Unlock()
	test := runningTests.scopes[t.Reporter]
	test.pending--
	if test.pending == 0 {
		delete(runningTests.scopes, t.Reporter)
	}
	return test.all, test.pending == 0
}

// problems returns how the test has failed the scope's rules, each way only once.
func (sc *scope) problems() (problems []string) {
	sc.state.mu.Lock()
	rules := sc.state.rules
	narrowed := sc.narrowed
	sc.narrowed = nil
	sc.state.mu.Unlock()
	for _, sel := range narrowed {
		if !sel.continued.Load() {
			problems = append(problems, sel.at(sc, sel.site)+": selects calls, but does nothing with them\nadd Return, Do, Proceed, Expect or Called")
		}
	}
	for _, r := range rules {
		if r.scope != sc || r.broken || r.reported.Load() {
			continue
		}
		if problem := r.problem(); problem != "" {
			r.reported.Store(true)
			problems = append(problems, problem)
		}
	}
	return problems
}

// problem says how the test failed the rule, if it did.
func (r *rule) problem() string {
	q, e := r.quota.Load(), r.expectation.Load()
	if q != nil {
		if got, ok := q.check.await(r.method.state, q.tally); !ok {
			return r.wrongQuota(q, got)
		}
	}
	if e != nil {
		if got, ok := e.check.await(r.method.state, e.total); !ok {
			return r.wrongExpectation(e, got)
		}
	}
	uses, answers := r.usage()
	switch {
	case uses > 0 || q != nil:
		return ""
	case e == nil:
		return r.unusedProblem()
	case e.check.min > 0 && answers > 0:
		return r.metByAccident(e)
	}
	return ""
}

// unusedProblem fails an unused rule under Strict, and on any stub if a call that may
// have been meant for it went unanswered.
func (r *rule) unusedProblem() string {
	sc := r.scope
	var missed []*call
	sc.state.mu.Lock()
	for _, c := range sc.unanswered {
		// The calls before that of an AtCall were not meant for it.
		if c.method == r.method && c.time > r.time && !r.isNumbered() {
			missed = append(missed, c)
		}
	}
	sc.state.mu.Unlock()
	if nearest, differences := r.nearest(sc, missed); nearest != nil {
		summary := lines(r.at(sc, r.site)+": never used", "unanswered call: "+sc.describe(nearest))
		return lines(summary, differences...)
	}
	if sc.settings().strict {
		return lines(r.at(sc, r.site)+": never used (stub.Strict)", r.whyUnused()...)
	}
	return ""
}

// metByAccident is for a rule whose Expect is met, though it answered none of the
// calls. That fails under Strict. On any stub it fails the first of two like rules,
// which were meant as a queue.
func (r *rule) metByAccident(e *expectation) string {
	sc := r.scope
	summary := r.at(sc, r.site) + ": its answer was never given"
	other, c := r.shadow()
	if other != nil && other.isTwinOf(r) {
		return lines(summary, fmt.Sprintf("the newer rule at %s took its calls: for answers in turn, write Return(a).Return(b)", other.site))
	}
	if !sc.settings().strict {
		return ""
	}
	const hint = "Expect counts every matching call; for a rule that takes its own, write Once(), Times(n) or Queue"
	summary += " (stub.Strict)"
	switch {
	case other != nil:
		return lines(summary, other.tookInstead(r, c), hint)
	case len(e.earlierCalls()) > 0:
		return lines(summary, plural(len(e.earlierCalls()), "call")+" came before the rule", hint)
	}
	return lines(summary, hint)
}

// isTwinOf reports whether r is a newer rule of the same test, with an Expect, that
// reads like the older one.
func (r *rule) isTwinOf(older *rule) bool {
	isNewerExpect := r.time > older.time && r.expectation.Load() != nil
	return isNewerExpect && r.scope == older.scope && r.describe(nil) == older.describe(nil)
}

// NoOtherCalls checks that every call of the stubs has been counted by a Called, an
// Expect or a queued rule.
func NoOtherCalls(stubs ...any) {
	scopes := scopesOf("stub.NoOtherCalls", stubs)
	if len(scopes) == 0 {
		return
	}
	sc := scopes[0]
	sc.t.Helper()
	others := slices.DeleteFunc(history("stub.NoOtherCalls", scopes), event.isChecked)
	if len(others) > 0 {
		summary := fmt.Sprintf("stub.NoOtherCalls at %s: got %s", testSite(), plural(len(others), "other call"))
		sc.fail(lines(summary, firstFew(len(others), func(i int) string { return others[i].String() })...))
	}
}
