//go:build go1.21

package stub

import (
	"fmt"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

const (
	maxListed     = 5   // calls in one message
	maxCandidates = 200 // latest calls among which the nearest is sought
)

func lines(first string, more ...string) string {
	return strings.Join(append([]string{first}, more...), "\n")
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func qualify(stub, method string) string {
	if method == "" {
		return stub
	}
	return strings.TrimPrefix(stub+"."+method, ".")
}

// label names a method. The scope may be nil.
func (sc *scope) label(m *method) string {
	if sc == nil {
		return m.name
	}
	return qualify(sc.name(), m.name)
}

func (sc *scope) describe(c *call) string { return sc.label(c.method) + "(" + value.Join(c.kept) + ")" }

func describeAnswer(a *answer) string {
	switch {
	case a == nil:
		return "goes to the body"
	case a.site == site{}:
		return "goes to the spied value"
	case a.do.IsValid():
		return "goes to Do at " + a.site.String()
	}
	results := make([]string, len(a.results))
	for i, v := range a.results {
		results[i] = value.Format(v.array.Index(0))
	}
	return fmt.Sprintf("returns (%s) from %s", strings.Join(results, ", "), a.site)
}

// at describes the selection, and the place in a test that uses it.
func (sel *selection) at(sc *scope, here site) string {
	text := sc.label(sel.method)
	for i, cond := range sel.conditions {
		switch {
		case cond.when.IsValid():
			text += " When(...)"
		case i == 0:
			text += "(" + match.Describe(cond.patterns, ", ") + ")"
		default:
			text += " and (" + match.Describe(cond.patterns, ", ") + ")"
		}
	}
	return text + " at " + here.String()
}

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

// nearest returns the one of calls that is closest to being selected without being so.
func (sel *selection) nearest(sc *scope, calls []*call) (found *call, differences []string) {
	var best distance
	for i, tried := len(calls)-1, 0; i >= 0 && tried < maxCandidates; i-- {
		if calls[i].method != sel.method {
			continue
		}
		tried++
		if d := sel.distanceTo(sc, calls[i]); d.obstacles > 0 && (found == nil || d.less(best)) {
			found, best = calls[i], d
		}
	}
	return found, best.differences
}

func (sel *selection) wrongCount(sc *scope, here site, check Check, got tally) string {
	waited := ""
	if check.wait > 0 {
		waited = " within " + check.wait.String()
	}
	summary := fmt.Sprintf("%s: got %s%s, want %s", sel.at(sc, here), plural(got.started, "call"), waited, check.wanted())
	switch {
	case got.started > check.max:
		return lines(summary, sc.list(sel.selected(sc))...)
	case got.started >= check.min:
		return lines(summary, fmt.Sprintf("but the answer to %d of them has not returned", got.started-got.returned))
	}
	return lines(summary, sel.whyNoMore(sc)...)
}

// selected is filter without the side effects of matchers.
func (sel *selection) selected(sc *scope) []*call {
	return slices.DeleteFunc(slices.Clone(sc.calls()), func(c *call) bool {
		return c.method != sel.method || sel.compare(new(match.Run), sc, c) > 0
	})
}

// whyNoMore shows what was called instead.
func (sel *selection) whyNoMore(sc *scope) []string {
	calls := sc.calls()
	if nearest, differences := sel.nearest(sc, calls); nearest != nil {
		return append([]string{"nearest call: " + sc.describe(nearest)}, differences...)
	}
	if len(calls) == 0 || slices.ContainsFunc(calls, func(c *call) bool { return c.method == sel.method }) {
		return nil
	}
	return append([]string{"other methods were called:"}, sc.list(calls)...)
}

// shadow finds a newer rule that answered a call which r selects too.
func (r *rule) shadow(all []*rule) (*rule, *call) {
	for _, c := range r.selected(r.scope) {
		for i := len(all) - 1; all[i] != r; i-- {
			newer := all[i]
			if newer.method == r.method && newer.time < c.time && newer.uses.Load() > 0 && newer.compare(new(match.Run), r.scope, c) == 0 {
				return newer, c
			}
		}
	}
	return nil, nil
}

// sameAs reports whether two selections read alike.
func (sel *selection) sameAs(other *selection) bool {
	return sel.at(nil, site{}) == other.at(nil, site{})
}

func (r *rule) whyUnused(all []*rule) []string {
	if newer, c := r.shadow(all); newer != nil {
		return []string{fmt.Sprintf("the newer rule at %s answered %s", newer.site, r.scope.describe(c))}
	}
	return append(r.whyNoMore(r.scope), "if it may go unused, add Expect(stub.Maybe)")
}

func (sc *scope) unexpected(c *call, caller site, rules []*rule) string {
	summary := fmt.Sprintf("%s from %s: no rule answers it (stub.Strict)", sc.describe(c), caller)
	var nearest *rule
	var best distance
	for _, r := range rules {
		if d := r.distanceTo(sc, c); sc.obeys(r) && !r.broken && d.obstacles > 0 && (nearest == nil || !best.less(d)) {
			nearest, best = r, d
		}
	}
	if nearest == nil {
		return summary
	}
	return lines(lines(summary, "nearest rule: "+nearest.at(sc, nearest.site)), best.differences...)
}

func (sc *scope) list(calls []*call) []string {
	return firstFew(len(calls), func(i int) string { return sc.describe(calls[i]) })
}

// firstFew returns indented lines for the first of n items.
func firstFew(n int, describe func(i int) string) (list []string) {
	for i := 0; i < min(n, maxListed); i++ {
		list = append(list, "  "+describe(i))
	}
	if n > maxListed {
		list = append(list, fmt.Sprintf("  and %d more", n-maxListed))
	}
	return list
}

// outOfOrder explains why steps[early] did not come before steps[late].
func outOfOrder(steps []Step, early, late int) string {
	a, b := steps[early], steps[late]
	last, first := a.calls[len(a.calls)-1], b.calls[0]
	summary := fmt.Sprintf("stub.InOrder at %s: step %d must come before step %d", testSite(0), early+1, late+1)
	if last == first {
		return lines(summary, "but both count the same call: "+a.scope.describe(last))
	}
	return lines(summary,
		fmt.Sprintf("but first came step %d: %s", late+1, b.scope.describe(first)),
		fmt.Sprintf("and later came step %d: %s", early+1, a.scope.describe(last)))
}

// listUnanswered points a failed test to the zero values that may have caused it.
func listUnanswered(t T, scopes []*scope) {
	t.Helper()
	if !t.Failed() {
		return
	}
	var events []event
	total := 0
	for _, sc := range scopes {
		sc.state.mu.Lock()
		if !sc.options.Load().strict {
			total += sc.zeros
			for _, c := range sc.firstZeros {
				events = append(events, event{sc, c})
			}
		}
		sc.state.mu.Unlock()
	}
	if total > 0 {
		sortEvents(events)
		list := firstFew(total, func(i int) string { return events[i].String() })
		t.Logf("%s", lines(plural(total, "call")+" had no rule and no edited body, and got zero values:", list...))
	}
}
