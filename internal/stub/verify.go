//go:build go1.21

package stub

import (
	"fmt"
	"slices"
	"sort"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Verify makes now the checks that would be made when the test ends.
func Verify(stubs ...any) {
	for _, sc := range scopesOf("stub.Verify", stubs) {
		sc.t.Helper()
		sc.verify()
	}
}

func (sc *scope) verify() {
	sc.t.Helper()
	sc.state.mu.Lock()
	rules, narrowed := sc.state.rules(), slices.Clone(sc.narrowed)
	sc.state.mu.Unlock()
	for _, sel := range narrowed {
		if !sel.continued.Swap(true) {
			sc.fail(sel.at(sc, sel.site) + ": selects calls, but does nothing with them\nadd Return, Do, Proceed, Expect or Called")
		}
	}
	for _, r := range rules {
		if r.scope != sc || r.broken || r.reported.Load() {
			continue
		}
		if problem := r.problem(rules); problem != "" {
			r.reported.Store(true)
			sc.fail(problem)
		}
	}
}

// problem says how the test failed the rule, if it did.
func (r *rule) problem(all []*rule) string {
	sc := r.scope
	if e := r.expectation.Load(); e != nil {
		got, ok := e.check.await(e.tally)
		switch {
		case !ok && e.excess.Load() != nil:
			text := lines(r.wrongCount(sc, r.site, e.check, got), fmt.Sprintf("call %d came from %s", e.check.max+1, e.excess.Load()))
			if n := len(e.earlierCalls()); n > 0 {
				text = lines(text, plural(n, "call")+" came before the rule: to start afresh, call stub.Verify and stub.Reset")
			}
			return text
		case !ok:
			return r.wrongCount(sc, r.site, e.check, got)
		}
		return r.metByAccident(e, all)
	}
	if r.uses.Load() > 0 {
		return ""
	}
	sc.state.mu.Lock()
	missed := slices.DeleteFunc(slices.Clone(sc.unanswered), func(c *call) bool { return c.time < r.time })
	sc.state.mu.Unlock()
	if nearest, differences := r.nearest(sc, missed); nearest != nil {
		return lines(lines(r.at(sc, r.site)+": never used", "unanswered call: "+sc.describe(nearest)), differences...)
	}
	if sc.options.Load().strict {
		return lines(r.at(sc, r.site)+": never used (stub.Strict)", r.whyUnused(all)...)
	}
	return ""
}

// metByAccident fails the first of two like rules that were meant as a queue:
// both count the call that only the newer one answers.
func (r *rule) metByAccident(e *expectation, all []*rule) string {
	if e.check.min == 0 || r.answers.Load() == nil || r.uses.Load() > 0 {
		return ""
	}
	newer, _ := r.shadow(all)
	if newer != nil && newer.expectation.Load() != nil && newer.scope == r.scope && newer.sameAs(r.selection) {
		return lines(r.at(r.scope, r.site)+": its answer was never given",
			fmt.Sprintf("the newer rule at %s took its calls: for answers in turn, write Return(a).Return(b)", newer.site))
	}
	return ""
}

// NoOtherCalls checks that every call of the stubs has been counted by a Called
// or an Expect.
func NoOtherCalls(stubs ...any) {
	scopes := scopesOf("stub.NoOtherCalls", stubs)
	sc := scopes[0]
	sc.t.Helper()
	others := slices.DeleteFunc(history("stub.NoOtherCalls", scopes), func(e event) bool { return e.call.checked.Load() })
	if len(others) > 0 {
		summary := fmt.Sprintf("stub.NoOtherCalls at %s: got %s", testSite(0), plural(len(others), "other call"))
		sc.fail(lines(summary, firstFew(len(others), func(i int) string { return others[i].String() })...))
	}
}

// Record is one call of a stub. Method is empty for the stub of a func, and a
// variadic parameter is one slice in Args.
type Record struct {
	Stub   string
	Method string
	Args   []any
}

// String shows the call as Go would spell it, with long arguments cut short.
func (r Record) String() string { return qualify(r.Stub, r.Method) + "(" + value.Join(r.Args) + ")" }

// Calls returns the calls of the stubs in the order in which they were made.
func Calls(stubs ...any) []Record {
	scopes := scopesOf("stub.Calls", stubs)
	scopes[0].t.Helper()
	var records []Record
	for _, e := range history("stub.Calls", scopes) {
		records = append(records, Record{e.scope.name(), e.call.method.name, append([]any(nil), e.call.kept...)})
	}
	return records
}

type event struct {
	scope *scope
	call  *call
}

func (e event) String() string { return e.scope.describe(e.call) }

func sortEvents(events []event) {
	sort.Slice(events, func(i, j int) bool { return events[i].call.time < events[j].call.time })
}

func history(caller string, scopes []*scope) (events []event) {
	for _, sc := range scopes {
		if sc.options.Load().noRecord {
			sc.t.Helper()
			sc.fail(sc.name() + ": " + needsRecord(caller))
			return nil
		}
		for _, c := range sc.calls() {
			events = append(events, event{sc, c})
		}
	}
	sortEvents(events)
	return events
}

// Reset is [ResetRules] and [ResetCalls].
func Reset(stubs ...any) {
	ResetRules(stubs...)
	ResetCalls(stubs...)
}

// ResetCalls forgets the calls so far, also in the counts of Expect. An
// enclosing test still sees them.
func ResetCalls(stubs ...any) {
	for _, s := range statesOf("stub.ResetCalls", stubs) {
		if sc := s.current(); sc != nil {
			sc.resetCalls()
		}
	}
}

func (sc *scope) resetCalls() {
	s := sc.state
	s.mu.Lock()
	defer s.mu.Unlock()
	now := clock.Add(1)
	sc.callsFrom.Store(now)
	sc.unanswered, sc.firstZeros, sc.zeros = nil, nil, 0
	if len(s.scopes) == 1 {
		s.forgetCalls()
	}
	for _, r := range s.rules() {
		if e := r.expectation.Load(); e != nil && r.scope == sc {
			r.expectation.Store(&expectation{check: e.check, since: now})
			r.reported.Store(false)
		}
	}
}

// ResetRules drops the answers and, unchecked, the expectations. Those of an
// enclosing test come back when this one ends.
func ResetRules(stubs ...any) {
	for _, s := range statesOf("stub.ResetRules", stubs) {
		sc := s.current()
		s.mu.Lock()
		s.dropRules(func(r *rule) bool { return sc == nil || r.scope == sc })
		if sc != nil {
			sc.rulesFrom.Store(clock.Add(1))
		}
		s.mu.Unlock()
	}
}

// statesOf panics on a wrong argument, for it has no test to report to.
func statesOf(caller string, stubs []any) (states []*state) {
	if len(stubs) == 0 {
		panic(caller + " needs at least one stub")
	}
	for _, stub := range stubs {
		target, err := find(stub)
		if err != nil {
			panic(fmt.Sprintf("%s: %v", caller, err))
		}
		for _, p := range target.parts {
			if !slices.Contains(states, p.state) {
				states = append(states, p.state)
			}
		}
	}
	return states
}

func scopesOf(caller string, stubs []any) (scopes []*scope) {
	for _, s := range statesOf(caller, stubs) {
		scopes = append(scopes, s.mustBeInTest(caller))
	}
	return scopes
}
