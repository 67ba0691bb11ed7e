//go:build go1.21

package stub

import (
	"fmt"
	"slices"

	"github.com/autostub/autostub/internal/stub/internal/match"
)

// This file explains failures: it finds the call or rule that the test most likely meant.

// maxCandidates is among how many of the latest calls or rules the nearest is sought.
const maxCandidates = 200

// distance ranks how far a call is from a selection.
type distance struct {
	obstacles   int
	differences []string
}

func (sel *selection) distanceTo(sc *scope, c *call) distance {
	run := match.Run{Explain: true}
	obstacles := sel.compare(&run, sc, c)
	return distance{obstacles, run.Report()}
}

func (d distance) less(other distance) bool {
	if d.obstacles != other.obstacles {
		return d.obstacles < other.obstacles
	}
	return len(d.differences) < len(other.differences)
}

// nearest returns the one of calls, all of its method, that is closest to being
// selected without being so.
func (sel *selection) nearest(sc *scope, calls []*call) (found *call, differences []string) {
	var best distance
	for i := len(calls) - 1; i >= max(0, len(calls)-maxCandidates); i-- {
		d := sel.distanceTo(sc, calls[i])
		if d.obstacles > 0 && (found == nil || d.less(best)) {
			found, best = calls[i], d
		}
	}
	return found, best.differences
}

// selected returns the selected calls, without the side effects of matchers.
func (sel *selection) selected(sc *scope) []*call {
	sc.state.mu.Lock()
	possible := slices.Clone(sel.possibleCalls(sc))
	sc.state.mu.Unlock()
	return slices.DeleteFunc(possible, func(c *call) bool { return sel.compare(new(match.Run), sc, c) > 0 })
}

func (sel *selection) countSummary(sc *scope, here site, check Check, got tally) string {
	waited := ""
	if check.wait > 0 {
		waited = " within " + check.wait.String()
	}
	return fmt.Sprintf("%s: got %s%s, want %s", sel.at(sc, here), plural(got.started, "call"), waited, check.wanted())
}

func (sel *selection) wrongCount(sc *scope, here site, check Check, got tally) string {
	summary := sel.countSummary(sc, here, check, got)
	switch {
	case got.started > check.max:
		return lines(summary, sc.list(sel.selected(sc))...)
	case got.started >= check.min:
		return lines(summary, fmt.Sprintf("but the answer to %d of them has not returned", got.started-got.returned))
	}
	return lines(summary, sel.whyNoMore(sc)...)
}

func (r *rule) wrongExpectation(e *expectation, got tally) string {
	text := r.wrongCount(r.scope, r.site, e.check, got)
	excess := e.excess.Load()
	if excess == nil {
		return text
	}
	text = lines(text, fmt.Sprintf("call %d came from %s", e.check.max+1, excess))
	if n := len(e.earlierCalls()); n > 0 {
		text = lines(text, plural(n, "call")+" came before the rule: to start afresh, call stub.Verify and stub.Reset")
	}
	return text
}

func (r *rule) wrongQuota(q *quota, got tally) string {
	if got.started < q.check.min {
		// An older rule that is never spent hides a newer one for good.
		if other, c := r.shadow(); other != nil && !other.isSpent() {
			return lines(r.countSummary(r.scope, r.site, q.check, got), other.tookInstead(r, c))
		}
	}
	return r.wrongCount(r.scope, r.site, q.check, got)
}

func (r *rule) isSpent() bool {
	q := r.quota.Load()
	return q != nil && q.isSpent()
}

// whyNoMore shows what was called instead.
func (sel *selection) whyNoMore(sc *scope) []string {
	own := sc.callsOf(sel.method)
	if nearest, differences := sel.nearest(sc, own); nearest != nil {
		return append([]string{"nearest call: " + sc.describe(nearest)}, differences...)
	}
	if len(own) > 0 {
		return nil
	}
	if others := sc.calls(); len(others) > 0 {
		return append([]string{"other methods were called:"}, sc.list(others)...)
	}
	return nil
}

// shadow finds another rule that took a call which r selects too, and was in force for.
func (r *rule) shadow() (*rule, *call) {
	s := r.method.state
	s.mu.Lock()
	possible := callsAfter(r.time, r.possibleCalls(r.scope))
	s.mu.Unlock()
	for _, c := range possible[max(0, len(possible)-maxCandidates):] {
		s.mu.Lock()
		given := c.answer
		s.mu.Unlock()
		wentElsewhere := given != nil && given.rule != nil && given.rule != r
		if wentElsewhere && r.compare(new(match.Run), r.scope, c) == 0 {
			return given.rule, c
		}
	}
	return nil, nil
}

// tookInstead says that r took a call which the other rule selects too.
func (r *rule) tookInstead(other *rule, c *call) string {
	kind := "newer"
	if r.quota.Load() != nil {
		kind = "queued"
	} else if r.time < other.time {
		kind = "standing"
	}
	return fmt.Sprintf("the %s rule at %s answered %s", kind, r.site, other.scope.describe(c))
}

func (r *rule) whyUnused() []string {
	if other, c := r.shadow(); other != nil {
		return []string{other.tookInstead(r, c)}
	}
	return append(r.whyNoMore(r.scope), "if it may go unused, add Expect(stub.Maybe)")
}

// wrongCall starts the message about the call in progress.
func (sc *scope) wrongCall(c *call) string {
	return fmt.Sprintf("%s from %s: ", sc.describe(c), c.caller())
}

// unexpected explains a call that no rule matches.
func (sc *scope) unexpected(c *call) string {
	sc.state.mu.Lock()
	rules := c.method.rules
	sc.state.mu.Unlock()
	summary := sc.wrongCall(c) + "no rule answers it (stub.Strict)"
	var nearest *rule
	var best distance
	for _, r := range rules[max(0, len(rules)-maxCandidates):] {
		if r.broken || !sc.obeys(r) {
			continue
		}
		d := r.distanceTo(sc, c)
		if d.obstacles == 0 {
			continue
		}
		// Of equally near rules, name the one that would be tried first.
		winsTie := nearest != nil && !best.less(d) && !nearest.isAwaitingCalls()
		if nearest == nil || d.less(best) || winsTie {
			nearest, best = r, d
		}
	}
	if nearest == nil {
		return summary
	}
	return lines(lines(summary, "nearest rule: "+nearest.at(sc, nearest.site)), best.differences...)
}

func (r *rule) isAwaitingCalls() bool {
	q := r.quota.Load()
	return q != nil && !q.isOver()
}

// tooMany explains a call that exceeds an Expect under Fatal.
func (r *rule) tooMany(sc *scope, c *call, e *expectation) string {
	r.reported.Store(true)
	return sc.wrongCall(c) + fmt.Sprintf("one call too many for %s, want %s", r.at(sc, r.site), e.check.wanted())
}

// whyNotTaken explains a call that the queued rule matches, but could not take.
func (r *rule) whyNotTaken(sc *scope, c *call) string {
	queues.Lock()
	awaited := r.waitsFor()
	queues.Unlock()
	q := r.quota.Load()
	own := r.at(sc, r.site)
	switch later := q.closedBy.Load(); {
	case q.isSpent():
		return lines(sc.wrongCall(c)+"one call too many",
			fmt.Sprintf("%s is spent: it wants %s", own, q.check.wanted()))
	case later != nil:
		return lines(sc.wrongCall(c)+"too late in its sequence",
			fmt.Sprintf("%s was closed by a call of %s", own, later.at(later.scope, later.site)))
	case awaited != nil:
		first := awaited.quota.Load()
		return lines(sc.wrongCall(c)+"too early in its sequence",
			own+" waits for",
			awaited.countSummary(awaited.scope, awaited.site, first.check, first.tally()))
	}
	// Another goroutine has just made the call that it waited for.
	return lines(sc.wrongCall(c)+"too early in its sequence", own+" was not yet in turn")
}

// unansweredList points a test that failed or panicked to the zero values that may
// have caused it.
func unansweredList(t tester, scopes []*scope) string {
	var events []event
	total := 0
	for _, sc := range scopes {
		if sc.settings().strict {
			continue
		}
		sc.state.mu.Lock()
		for _, n := range sc.zeros {
			total += n
		}
		for _, c := range sc.firstZeros {
			events = append(events, event{sc, c})
		}
		sc.state.mu.Unlock()
	}
	// Package testing runs the cleanups before it marks a panicking test as failed.
	if total == 0 || !t.failed() && panickingFrames() == nil {
		return ""
	}
	sortEvents(events)
	list := firstFew(total, func(i int) string { return events[i].String() })
	return lines(plural(total, "call")+" had no rule and no edited body, and got zero values:", list...)
}
