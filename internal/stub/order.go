//go:build go1.21

package stub

import (
	"fmt"
	"slices"
)

// Step is the calls that one Called matched, for [InOrder].
type Step struct {
	scope *scope
	calls []*call
}

// InOrder checks that all calls of each step came before all calls of the next.
//
//	stub.InOrder(store.OnPut().Called(), mail.OnSend().Called())
//
// A step may be there more than once, as in lock, write, lock. Its calls are then
// shared out in order, and each place needs at least one.
func InOrder(steps ...Step) {
	steps = shareOutRepeats(steps)
	var previous int
	var latest uint64
	for i, step := range steps {
		if len(step.calls) == 0 {
			continue
		}
		if step.calls[0].time <= latest {
			step.scope.t.Helper()
			step.scope.fail(outOfOrder(steps, previous, i))
			return
		}
		previous = i
		latest = step.calls[len(step.calls)-1].time
	}
}

// repeatedStep is the steps that matched the same calls.
type repeatedStep struct {
	calls  []*call
	given  int // how many calls have been shared out
	places int // how many steps have yet to get theirs
}

// next returns the first call that has not been shared out, or else the last.
func (r *repeatedStep) next() *call { return r.calls[min(r.given, len(r.calls)-1)] }

// shareOutRepeats gives each place of a repeated step the calls that came before the
// next step's, and the last place the rest. With the calls a1 a2 b1 a3, the steps
// a, b, a get [a1 a2], [b1] and [a3]. A place for which none is left gets the last
// call again, which then fails the check.
func shareOutRepeats(steps []Step) []Step {
	groups, positions := groupSteps(steps)
	shared := slices.Clone(steps)
	for i, group := range groups {
		start := min(group.given, len(group.calls)-1)
		end := start + 1
		group.places--
		switch {
		case group.places == 0:
			end = len(group.calls)
		case groups[i+1] != group:
			limit := groups[i+1].next().time
			for end < len(group.calls)-group.places && group.calls[end].time < limit {
				end++
			}
		}
		group.given = end
		shared[positions[i]].calls = group.calls[start:end]
	}
	return shared
}

// groupSteps returns the group and the position of each step that has calls.
func groupSteps(steps []Step) (groups []*repeatedStep, positions []int) {
	byFirstCall := map[*call][]*repeatedStep{}
	for position, step := range steps {
		if len(step.calls) == 0 {
			continue
		}
		first := step.calls[0]
		i := slices.IndexFunc(byFirstCall[first], func(r *repeatedStep) bool { return slices.Equal(r.calls, step.calls) })
		if i < 0 {
			i = len(byFirstCall[first])
			byFirstCall[first] = append(byFirstCall[first], &repeatedStep{calls: step.calls})
		}
		group := byFirstCall[first][i]
		group.places++
		groups = append(groups, group)
		positions = append(positions, position)
	}
	return groups, positions
}

// outOfOrder explains why steps[early] did not come before steps[late].
func outOfOrder(steps []Step, early, late int) string {
	a, b := steps[early], steps[late]
	last, first := a.calls[len(a.calls)-1], b.calls[0]
	summary := fmt.Sprintf("stub.InOrder at %s: step %d must come before step %d", testSite(), early+1, late+1)
	if last == first {
		return lines(summary, "but both count the same call: "+a.scope.describe(last))
	}
	return lines(summary,
		fmt.Sprintf("but first came step %d: %s", late+1, b.scope.describe(first)),
		fmt.Sprintf("and later came step %d: %s", early+1, a.scope.describe(last)))
}
