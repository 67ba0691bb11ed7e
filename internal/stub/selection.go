//go:build go1.21

package stub

import (
	"reflect"
	"sync/atomic"

	"github.com/autostub/autostub/internal/stub/internal/match"
)

// selection is the calls of one method that a chain is about. Narrowing it makes
// a new one, so that a hook kept in a variable can start many rules.
type selection struct {
	method     *method
	shape      *shape
	origin     *origin
	site       site   // where a test first narrowed it
	owner      *scope // whose test last narrowed it, if any
	conditions []condition
	broken     bool // a mistake in it has been reported
	continued  atomic.Bool
	// openedLate is the scope that this chain's hook opened for a func, if calls of
	// the same test may have come before.
	openedLate *scope
}

// condition has a pattern for each argument, or a func of them all, or the number of a call.
type condition struct {
	patterns []*match.Pattern
	when     reflect.Value
	number   int // counted from 1
}

// matches also carries out the side effects of the matchers, if c is selected.
func (sel *selection) matches(sc *scope, c *call) bool {
	matches, commit := sel.tryMatch(sc, c)
	if commit != nil {
		commit()
	}
	return matches
}

// selects is matches without the side effects.
func (sel *selection) selects(sc *scope, c *call) bool {
	matches, _ := sel.tryMatch(sc, c)
	return matches
}

// tryMatch reports whether c is selected. If it is, commit is nil or carries out
// the side effects of the matchers.
func (sel *selection) tryMatch(sc *scope, c *call) (matches bool, commit func()) {
	if matches, decided := sel.matchQuickly(sc, c); decided {
		return matches, nil
	}
	defer sel.owner.recoverIfLate()
	run := &match.Run{}
	if sel.compare(run, sc, c) > 0 {
		sel.reportMistake(sc, run)
		return false, nil
	}
	return true, func() {
		run.Commit()
		sel.reportMistake(sc, run)
	}
}

// matchQuickly decides the common selections without an allocation.
func (sel *selection) matchQuickly(sc *scope, c *call) (matches, decided bool) {
	if sel.broken {
		return false, true
	}
	hasEqualities := len(sc.settings().equalities) > 0
	for _, cond := range sel.conditions {
		if cond.excludes(sc, c) {
			return false, true
		}
		if cond.when.IsValid() || hasEqualities {
			return false, false
		}
		for i, pattern := range cond.patterns {
			if matches, decided := pattern.Quick(c.kept[i]); !matches || !decided {
				return false, decided
			}
		}
	}
	return true, true
}

func (sel *selection) reportMistake(sc *scope, run *match.Run) {
	if run.Mistake != nil {
		sc.failOnce(sel, func() string { return sel.at(sc, sel.site) + ": " + run.Mistake.Error() })
	}
}

// compare returns how many arguments and When funcs stand in the way of a match.
// Unless the run explains, it stops at the first.
func (sel *selection) compare(run *match.Run, sc *scope, c *call) (obstacles int) {
	if sel.broken {
		return 1
	}
	run.Equalities = sc.settings().equalities
	run.Originals = c.originals
	for _, cond := range sel.conditions {
		if cond.excludes(sc, c) {
			run.Fail(func() string { return "AtCall selects another call" })
			return obstacles + 1
		}
		for i, pattern := range cond.patterns {
			if run.Explain {
				run.Root = sel.paramName(i)
			}
			if run.Match(pattern, sel.argument(c, i)) {
				continue
			}
			obstacles++
			if !run.Explain {
				return obstacles
			}
		}
		run.Root = ""
		// A When func may rely on the conditions before it.
		if obstacles > 0 || !cond.when.IsValid() {
			continue
		}
		if !invoke(cond.when, c.kept)[0].Bool() {
			run.Fail(func() string { return "the func given to When returned false" })
			return 1
		}
	}
	return obstacles
}

// argument keeps the kind of an interface parameter, by which patterns know that
// the type of the value is not fixed.
func (sel *selection) argument(c *call, i int) reflect.Value {
	t := sel.shape.signature.In(i)
	if t.Kind() != reflect.Interface {
		return sel.shape.normalize(i, reflect.ValueOf(c.kept[i]))
	}
	if c.kept[i] == nil {
		return reflect.Zero(t)
	}
	return reflect.ValueOf(c.kept).Index(i)
}

// filter returns the selected ones of calls, which are all of its method. The
// result must not be changed.
func (sel *selection) filter(sc *scope, calls []*call) (selected []*call) {
	if len(sel.conditions) == 0 && !sel.broken {
		return calls
	}
	for _, c := range calls {
		if sel.matches(sc, c) {
			selected = append(selected, c)
		}
	}
	return selected
}
