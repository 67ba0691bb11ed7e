//go:build go1.21

package match

import (
	"fmt"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// maxDifferences is how many differences one comparison reports.
const maxDifferences = 3

// maxNesting is how deep matchers may be inside each other.
const maxNesting = 10_000

// Equality is a user's definition of equal for the values that fit Type.
type Equality struct {
	Type  reflect.Type
	Equal func(got, want reflect.Value) bool
}

// Run is one comparison. Unless Explain is set it stops at the first
// difference and formats nothing.
type Run struct {
	Explain    bool
	Equalities []Equality
	// Root starts the path of each difference.
	Root string
	// Originals, which may be nil, has what the arguments were copied from.
	Originals *value.Originals
	// Mistake is a misuse of a matcher, such as HasPrefix on a number.
	Mistake error
	// Differences is filled if Explain is set.
	Differences []string

	path      []step
	nesting   int // how many patterns are being matched
	effects   []func() error
	collected map[uint64]collectedValues // the values of each iterator, which may work only once
	negated   bool                       // inside a Not
	deepEqual bool                       // inside a DeepEqual
}

// Match reports whether got matches p.
func (r *Run) Match(p *Pattern, got reflect.Value) bool {
	if p.Broken != nil {
		return r.Abort(p.Broken)
	}
	if r.nesting >= maxNesting {
		r.nesting = 3 * maxNesting // so that it stays too deep on the way out
		return r.Abort(fmt.Errorf("matchers are nested more than %d deep: does one contain itself?", maxNesting))
	}
	known := len(r.Differences)
	r.nesting++
	matched := r.test(p, got)
	r.nesting--
	if matched {
		return true
	}
	if len(r.Differences) == known && r.Mistake == nil {
		r.Fail(func() string { return "got " + value.Format(got) + ", want " + p.String() })
	}
	return false
}

func (r *Run) test(p *Pattern, got reflect.Value) bool {
	switch p.Mode {
	case Anything:
		return true
	case exactValue:
		// As an interface, so that Equal applies is.AnyContext.
		return r.Equal(got, reflect.ValueOf(&p.want).Elem())
	case plainValue:
		return r.matchPlain(p, got)
	case Open:
		return p.Test(r, got)
	}
	held := value.Concrete(got)
	if !held.IsValid() {
		return false
	}
	if err := p.Check(held.Type()); err != nil {
		return r.Unfit(got, err)
	}
	return p.Test(r, held)
}

// Unfit notes that a pattern does not fit the type of got, and returns false. In
// an interface that is no mistake, since it may hold another type on the next call.
func (r *Run) Unfit(got reflect.Value, err error) bool {
	if got.Kind() == reflect.Interface {
		return false
	}
	return r.Abort(err)
}

// Try is Match without a trace: no difference is noted and no effect kept.
func (r *Run) Try(p *Pattern, got reflect.Value) bool {
	return r.withoutTrace(func() bool { return r.Match(p, got) })
}

// Keep is like Try, but keeps the effects of a match.
func (r *Run) Keep(p *Pattern, got reflect.Value) bool {
	effects := len(r.effects)
	matched := r.quietly(func() bool { return r.Match(p, got) })
	if !matched {
		r.effects = r.effects[:effects]
	}
	return matched
}

// Refute reports whether got fails to match p, for a reason other than a mistake.
func (r *Run) Refute(p *Pattern, got reflect.Value) bool {
	if got.IsValid() && got.Kind() != reflect.Interface {
		if err := p.CheckHeld(got.Type()); err != nil {
			return r.Abort(err)
		}
	}
	outer := r.negated
	r.negated = true
	matched := r.Try(p, got)
	r.negated = outer
	return !matched && r.Mistake == nil
}

// AsDeepEqual runs test with the equality of reflect.DeepEqual.
func (r *Run) AsDeepEqual(test func() bool) bool {
	outer := r.deepEqual
	r.deepEqual = true
	matched := test()
	r.deepEqual = outer
	return matched
}

func (r *Run) withoutTrace(test func() bool) bool {
	effects := len(r.effects)
	matched := r.quietly(test)
	r.effects = r.effects[:effects]
	return matched
}

func (r *Run) quietly(test func() bool) bool {
	explain := r.Explain
	r.Explain = false
	matched := test()
	r.Explain = explain
	return matched
}

// All reports whether test holds for 0 to n-1. It goes on after a failure while
// there is room for more differences.
func (r *Run) All(n int, test func(i int) bool) bool {
	all := true
	for i := 0; i < n; i++ {
		if !test(i) {
			all = false
		}
		if !all && !r.wantsMore() {
			break
		}
	}
	return all
}

func (r *Run) wantsMore() bool { return r.Explain && len(r.Differences) < maxDifferences }

// Fail notes a difference at the current path, and returns false.
func (r *Run) Fail(explain func() string) bool {
	if r.wantsMore() {
		r.Differences = append(r.Differences, r.here()+explain())
	}
	return false
}

// Abort notes a mistake in the test, and returns false.
func (r *Run) Abort(err error) bool {
	if r.Mistake == nil {
		r.Mistake = fmt.Errorf("%s%w", r.here(), err)
	}
	return false
}

// Report returns the lines that explain a failed run.
func (r *Run) Report() []string {
	if r.Mistake != nil {
		return []string{r.Mistake.Error()}
	}
	return r.Differences
}

// Later keeps a side effect until the whole comparison has succeeded.
func (r *Run) Later(effect func() error) { r.effects = append(r.effects, effect) }

// Commit carries out the side effects. One that fails becomes the Mistake.
func (r *Run) Commit() {
	for _, effect := range r.effects {
		if err := effect(); err != nil {
			r.Abort(err)
		}
	}
}

// maxCandidates is how many elements Nearest looks at.
const maxCandidates = 200

// Nearest notes how the struct or map in list that is closest to matching p
// differs. It passes over those that are taken. Plain values need no such help.
func (r *Run) Nearest(p *Pattern, list reflect.Value, taken func(i int) bool) {
	if !r.wantsMore() {
		return
	}
	nearest, fewest := -1, maxDifferences+1
	for i, tried := 0, 0; i < list.Len() && tried < maxCandidates; i++ {
		if taken(i) || !hasParts(list.Index(i)) {
			continue
		}
		tried++
		trial := Run{Explain: true, Equalities: r.Equalities, Originals: r.Originals, deepEqual: r.deepEqual}
		if trial.Match(p, list.Index(i)) || trial.Mistake != nil {
			continue
		}
		if len(trial.Differences) < fewest {
			nearest, fewest = i, len(trial.Differences)
		}
	}
	if nearest >= 0 {
		r.AtIndex(nearest, func() bool { return r.Match(p, list.Index(nearest)) })
	}
}

func hasParts(v reflect.Value) bool {
	kind := reflect.Indirect(value.Concrete(v)).Kind()
	return kind == reflect.Struct || kind == reflect.Map
}
