//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"math"
	"time"
)

// Check says how many calls Expect or Called wants, or how long it waits for
// them. With no count, it wants at least one.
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
		if all.wait = max(all.wait, c.wait); c.counted {
			all.counted, all.min, all.max = true, max(all.min, c.min), min(all.max, c.max)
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

func tallyOf(calls []*call) tally {
	t := tally{started: len(calls)}
	for _, c := range calls {
		if c.returned.Load() {
			t.returned++
		}
	}
	return t
}

// maxPause is the longest that await sleeps between two looks. It polls so that
// a call need not wake anyone, and so that it works under testing/synctest.
const maxPause = 2 * time.Millisecond

// await counts until the check is decided, and reports whether it holds.
func (c Check) await(count func() tally) (tally, bool) {
	deadline := time.Now().Add(c.wait)
	for pause := maxPause / 64; ; pause = min(2*pause, maxPause) {
		left := time.Until(deadline)
		t := count()
		switch {
		case t.started > c.max:
			return t, false
		case c.wait == 0:
			return t, t.started >= c.min
		case left <= 0 || c.min > 0 && t.returned >= c.min:
			return t, t.returned >= c.min
		}
		time.Sleep(min(pause, left))
	}
}

// Step is the calls that one Called matched, for [InOrder].
type Step struct {
	scope *scope
	calls []*call
}

func (sel *selection) called(checks []Check, here site) Step {
	sc := sel.state.mustBeInTest("Called")
	sc.t.Helper()
	step := Step{scope: sc}
	check, err := combine(checks)
	if err != nil {
		sc.fail(fmt.Sprintf("%s: %v", sel.at(sc, here), err))
		return step
	}
	if !sel.canSeeCalls(sc, "Called", here) {
		return step
	}
	var seen uint64
	got, ok := check.await(func() tally {
		if fresh := after(seen, sc.calls()); len(fresh) > 0 {
			step.calls = append(step.calls, sel.filter(sc, fresh)...)
			seen = fresh[len(fresh)-1].time
		}
		return tallyOf(step.calls)
	})
	markChecked(step.calls)
	if _, misused := sc.reported.Load(sel); !ok && !misused {
		sc.fail(sel.wrongCount(sc, here, check, got))
	}
	return step
}

// canSeeCalls fails a check that would pass or fail for want of a record.
func (sel *selection) canSeeCalls(sc *scope, check string, here site) bool {
	sc.t.Helper()
	switch {
	case sel.broken:
	case sc.options.Load().noRecord:
		sc.fail(fmt.Sprintf("%s: %s", sel.at(sc, here), needsRecord(check)))
	case here.continues(sel.opening):
		sc.fail(fmt.Sprintf("%s: %s cannot see the calls made before this line\n"+
			"call stub.New(t, %s) or its hook before the code under test", sel.at(sc, here), check, sc.name()))
	default:
		return true
	}
	return false
}

func needsRecord(check string) string {
	return check + " needs the calls that stub.NoRecord drops: use Expect"
}

func (sel *selection) recorded(check string, here site) []*call {
	sc := sel.state.mustBeInTest(check)
	sc.t.Helper()
	if !sel.canSeeCalls(sc, check, here) {
		return nil
	}
	return sel.filter(sc, sc.calls())
}

// args returns nil after a failure, which the caller turns into zero values.
func (sel *selection) args(i int, here site) []any {
	sc := sel.state.mustBeInTest("Args")
	sc.t.Helper()
	if !sel.canSeeCalls(sc, "Args", here) {
		return nil
	}
	calls := sel.filter(sc, sc.calls())
	if i < -len(calls) || i >= len(calls) {
		summary := fmt.Sprintf("%s: Args(%d), but got %s", sel.at(sc, here), i, plural(len(calls), "call"))
		sc.fail(lines(summary, sel.whyNoMore(sc)...))
		return nil
	}
	return calls[(i+len(calls))%len(calls)].kept
}

// InOrder checks that all calls of each step came before all calls of the next.
//
//	stub.InOrder(store.OnPut().Called(), mail.OnSend().Called())
func InOrder(steps ...Step) {
	var before int
	var latest uint64
	for i, step := range steps {
		if len(step.calls) == 0 {
			continue
		}
		if step.calls[0].time <= latest {
			step.scope.t.Helper()
			step.scope.fail(outOfOrder(steps, before, i))
			return
		}
		before, latest = i, step.calls[len(step.calls)-1].time
	}
}
