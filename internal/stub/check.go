//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// Check says how many calls Queue, Expect or Called wants, or how long it waits
// for them. With no count, it wants at least one.
type Check struct {
	counted  bool
	min, max int
	wait     time.Duration
}

var (
	// Once wants exactly one call.
	Once = Check{counted: true, min: 1, max: 1}
	// Never wants no call.
	Never = Check{counted: true}
	// Maybe accepts any number of calls. It excuses an unused rule, and calls
	// from [NoOtherCalls].
	Maybe = Check{counted: true, max: math.MaxInt}
)

// Times wants exactly n calls.
func Times(n int) Check { return Between(n, n) }

// AtLeast wants n calls or more.
func AtLeast(n int) Check { return Between(n, math.MaxInt) }

// AtMost wants n calls or fewer.
func AtMost(n int) Check { return Between(0, n) }

// Between wants from low to high calls, both included.
func Between(low, high int) Check { return Check{counted: true, min: low, max: high} }

// Within waits up to d for the calls to be made and their answers to return. If
// no call is required, as with [Never] and [AtMost], it waits all of d.
func Within(d time.Duration) Check { return Check{wait: d} }

// combine returns the check that holds where all of checks do.
func combine(checks []Check) (Check, error) {
	all := Check{max: math.MaxInt}
	for _, c := range checks {
		if c.min < 0 || c.max < 0 || c.wait < 0 {
			return all, errors.New("a count or a time to wait cannot be negative")
		}
		all.wait = max(all.wait, c.wait)
		if c.counted {
			all.counted = true
			all.min = max(all.min, c.min)
			all.max = min(all.max, c.max)
		}
	}
	if !all.counted {
		all.min = 1
	}
	if all.min > all.max {
		return all, fmt.Errorf("no count is at least %d and at most %d", all.min, all.max)
	}
	return all, nil
}

func (c Check) wanted() string {
	switch {
	case c.max == 0:
		return "none"
	case c.min == c.max:
		return fmt.Sprint(c.min)
	case c.max == math.MaxInt:
		return fmt.Sprint("at least ", c.min)
	case c.min == 0:
		return fmt.Sprint("at most ", c.max)
	}
	return fmt.Sprintf("%d to %d", c.min, c.max)
}

// tally counts calls, and those of them whose answer has returned.
type tally struct{ started, returned int }

func (c Check) allows(calls int) bool { return c.min <= calls && calls <= c.max }

// await counts the calls of a stub until the check is decided, and reports whether
// it holds.
func (c Check) await(s *state, count func() tally) (tally, bool) {
	if c.wait == 0 {
		t := count()
		return t, c.allows(t.started)
	}
	deadline := time.NewTimer(c.wait)
	defer deadline.Stop()
	defer s.stopWaiting()
	for expired := false; ; {
		// Before counting, so that no call can slip in between.
		changed := s.nextChange()
		t := count()
		isMet := t.returned >= c.min
		switch {
		case t.started > c.max:
			return t, false
		case expired || isMet && c.min > 0:
			return t, isMet
		}
		select {
		case <-changed:
		case <-deadline.C:
			expired = true
		}
	}
}

// startCheck returns the scope that a check of the selection reports to.
func (sel *selection) startCheck(check string) *scope {
	sel.continued.Store(true)
	return sel.method.state.mustBeInTest(check)
}

// whyBlind explains a check that would pass or fail for want of a record.
func (sel *selection) whyBlind(sc *scope, check string) (problem string) {
	switch {
	case sel.broken:
		return ""
	case sc.settings().noRecord:
		return fmt.Sprintf("%s: %s", sel.at(sc, testSite()), needsRecord(check))
	case sel.openedLate == sc && len(sc.callsOf(sel.method)) == 0:
		return fmt.Sprintf("%s: %s cannot see the calls made before this line\n"+
			"call stub.New(t, %s) or its hook before the code under test", sel.at(sc, testSite()), check, sc.name())
	}
	return ""
}

func needsRecord(check string) string {
	return check + " needs the calls that stub.NoRecord drops: use Expect"
}

func (sel *selection) called(checks []Check) (step Step, problem string) {
	sc := sel.startCheck("Called")
	step.scope = sc
	check, err := combine(checks)
	if err != nil {
		return step, fmt.Sprintf("%s: %v", sel.at(sc, testSite()), err)
	}
	if problem := sel.whyBlind(sc, "Called"); problem != "" || sel.broken {
		return step, problem
	}
	progress := callProgress{selection: sel, scope: sc}
	got, ok := check.await(sc.state, progress.update)
	step.calls = progress.selected
	sc.state.markChecked(step.calls)
	if ok || sc.hasReported(sel) {
		return step, ""
	}
	return step, sel.wrongCount(sc, testSite(), check, got)
}

// callProgress follows the selected calls while a check waits. It matches each once.
type callProgress struct {
	*selection
	scope    *scope
	seen     uint64 // the time of the last call that was matched
	selected []*call
	running  []*call // those of selected whose answer had not returned
}

func (p *callProgress) update() tally {
	s := p.method.state
	s.mu.Lock()
	fresh := callsAfter(p.seen, p.possibleCalls(p.scope))
	s.mu.Unlock()
	if len(fresh) > 0 {
		p.seen = fresh[len(fresh)-1].time
	}
	fresh = p.filter(p.scope, fresh)
	p.selected = append(p.selected, fresh...)

	s.mu.Lock()
	defer s.mu.Unlock()
	p.running = slices.DeleteFunc(p.running, func(c *call) bool { return c.returned })
	for _, c := range fresh {
		if !c.returned {
			p.running = append(p.running, c)
		}
	}
	return tally{started: len(p.selected), returned: len(p.selected) - len(p.running)}
}

// args returns the arguments of selected call i, or nil after a failure.
func (sel *selection) args(sc *scope, i int) (args []any, problem string) {
	if problem := sel.whyBlind(sc, "Args"); problem != "" || sel.broken {
		return nil, problem
	}
	calls := sel.selectedCalls(sc, true)
	// What a pointer points to may have changed since an earlier search.
	if len(calls) > fewEnough && !sel.stillSelects(sc, callAt(calls, i)) {
		calls = sel.selectedCalls(sc, false)
	}
	found := callAt(calls, i)
	if found == nil {
		summary := fmt.Sprintf("%s: Args(%d), but got %s", sel.at(sc, testSite()), i, plural(len(calls), "call"))
		return nil, lines(summary, sel.whyNoMore(sc)...)
	}
	return found.kept, ""
}

// stillSelects accepts a nil call.
func (sel *selection) stillSelects(sc *scope, c *call) bool {
	return c != nil && (sel.constants() != nil || sel.selects(sc, c))
}

// callAt counts a negative i from the end. It returns nil if there is no such call.
func callAt(calls []*call, i int) *call {
	if i < 0 {
		i += len(calls)
	}
	if i < 0 || i >= len(calls) {
		return nil
	}
	return calls[i]
}
