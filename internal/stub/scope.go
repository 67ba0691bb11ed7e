//go:build go1.21

package stub

import (
	"fmt"
	"reflect"
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"
)

// scope is the time during which one Double belongs to one test.
type scope struct {
	settings
	t       T
	state   *state
	outer   *scope
	refused bool // the test has been told that it cannot use the stub
	tooLate site // the hook that tied a func to its test after calls were missed
	// Checks see the calls after callsFrom, and the rules after rulesFrom answer.
	callsFrom, rulesFrom atomic.Uint64
	ended                atomic.Bool

	// reporting keeps the test from ending between a look at ended and the use of t.
	reporting sync.RWMutex
	reported  sync.Map // what failOnce has seen

	// These are guarded by the lock of state.
	narrowed   []*selection
	unanswered []*call // the latest for each method, also from inner scopes
	firstZeros []*call // the first of its own unanswered calls
	zeros      int     // and how many there were
}

// maxUnanswered is how many unanswered calls of one method are kept for messages.
const maxUnanswered = 16

// open ties each part of target to t, and returns the scope of the first.
func open(t T, target *target, options []Option) *scope {
	t.Helper()
	var chosen settings
	for _, option := range options {
		if option.apply == nil {
			continue
		}
		if err := option.apply(&chosen, target); err != nil {
			t.Errorf("%s: %v", target.name, err)
		}
	}
	scopes := make([]*scope, len(target.parts))
	for i, p := range target.parts {
		scopes[i] = &scope{settings: chosen, t: t}
		p.state.push(scopes[i], target.name)
	}
	if i := slices.IndexFunc(scopes, (*scope).overlaps); i >= 0 {
		t.Errorf("%s is still in use by %s: parallel tests need a stub each", scopes[i].name, scopes[i].outer.t.Name())
	}
	afterAllChecks(t, scopes)
	t.Cleanup(func() { t.Helper(); finish(t, scopes) })
	return scopes[0]
}

// overlaps reports whether the scope was opened in that of a test that does not
// enclose its own.
func (sc *scope) overlaps() bool {
	return sc.outer != nil && !strings.HasPrefix(sc.t.Name()+"/", sc.outer.t.Name()+"/")
}

func finish(t T, scopes []*scope) {
	t.Helper()
	for _, sc := range scopes {
		defer sc.end() // even if a matcher panics
	}
	if test, ok := t.(interface{ Skipped() bool }); ok && test.Skipped() {
		return
	}
	for _, sc := range scopes {
		sc.verify()
	}
}

// isComparable is true of the types of package testing.
func isComparable(t T) bool { return reflect.TypeOf(t).Kind() == reflect.Pointer }

// testScopes has the scopes of each running test.
var testScopes struct {
	sync.Mutex
	of map[T][]*scope
}

// afterAllChecks lists the unanswered calls of scopes if t fails. It does so in
// the cleanup of the first stub of t, which runs after those of the others.
func afterAllChecks(t T, scopes []*scope) {
	t.Helper()
	if !isComparable(t) {
		t.Cleanup(func() { t.Helper(); listUnanswered(t, scopes) })
		return
	}
	testScopes.Lock()
	if testScopes.of == nil {
		testScopes.of = map[T][]*scope{}
	}
	first := testScopes.of[t] == nil
	testScopes.of[t] = append(testScopes.of[t], scopes...)
	testScopes.Unlock()
	if first {
		t.Cleanup(func() {
			t.Helper()
			testScopes.Lock()
			all := testScopes.of[t]
			delete(testScopes.of, t)
			testScopes.Unlock()
			listUnanswered(t, all)
		})
	}
}

func (s *state) push(sc *scope, defaultName string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.dropRules(func(r *rule) bool { return r.scope != nil && r.scope.ended.Load() })
	if sc.state = s; len(s.scopes) > 0 {
		sc.outer = s.scopes[len(s.scopes)-1]
		sc.rulesFrom.Store(sc.outer.rulesFrom.Load())
		sc.settings = sc.within(sc.outer.settings)
	}
	if sc.name == "" {
		sc.name = defaultName
	}
	sc.callsFrom.Store(clock.Add(1))
	s.scopes = append(s.scopes, sc)
	s.innermost.Store(sc)
}

// end takes the scope's rules away. Those of the only test that programmed a
// struct stay until the next New, for goroutines that outlive the test.
func (sc *scope) end() {
	sc.reporting.Lock()
	sc.ended.Store(true)
	sc.reporting.Unlock()

	s := sc.state
	s.mu.Lock()
	defer s.mu.Unlock()
	s.scopes = slices.DeleteFunc(s.scopes, func(other *scope) bool { return other == sc })
	var next *scope
	if len(s.scopes) > 0 {
		next = s.scopes[len(s.scopes)-1]
	} else {
		s.forgetCalls()
		s.missedCall.Store(false)
		if !s.isFunc && !slices.ContainsFunc(s.rules(), func(r *rule) bool { return r.scope != sc }) {
			return
		}
	}
	s.dropRules(func(r *rule) bool { return r.scope == sc })
	s.innermost.Store(next)
}

// forgetCalls must be called with the lock held.
func (s *state) forgetCalls() {
	s.log, s.spareCalls, s.spareArgs = nil, nil, nil
}

// rules returns all rules, oldest first. It must be called with the lock held.
func (s *state) rules() (all []*rule) {
	for _, m := range s.methods {
		all = append(all, m.rules...)
	}
	sort.Slice(all, func(i, j int) bool { return all[i].time < all[j].time })
	return all
}

// dropRules must be called with the lock held.
func (s *state) dropRules(drop func(*rule) bool) {
	for _, m := range s.methods {
		m.rules = slices.DeleteFunc(slices.Clone(m.rules), drop)
	}
}

// current returns the scope of the innermost running test, or nil.
func (s *state) current() *scope {
	if sc := s.innermost.Load(); sc != nil && !sc.ended.Load() {
		return sc
	}
	return nil
}

// mustBeInTest returns the current scope. Without one, a failed check would have
// nobody to report to.
func (s *state) mustBeInTest(check string) *scope {
	sc := s.current()
	if sc == nil {
		panic(fmt.Sprintf("stub: %s needs a running test: pass the stub to stub.New(t, ...) first", check))
	}
	return sc
}

func (s *state) belongsTo(t T) bool {
	s.mu.Lock()
	scopes := slices.Clone(s.scopes)
	s.mu.Unlock()
	return slices.ContainsFunc(scopes, func(sc *scope) bool {
		if isComparable(t) {
			return sc.t == t
		}
		return sc.t.Name() == t.Name()
	})
}

// obeys reports whether r may answer in the scope, which may be nil.
func (sc *scope) obeys(r *rule) bool { return sc == nil || r.time > sc.rulesFrom.Load() }

// calls returns the recorded calls that the checks of the scope see.
func (sc *scope) calls() []*call {
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	return sc.visible(sc.state.log)
}

func (sc *scope) visible(log []*call) []*call { return after(sc.callsFrom.Load(), log) }

func after(time uint64, log []*call) []*call {
	return log[sort.Search(len(log), func(i int) bool { return log[i].time > time }):]
}

// noteUnanswered is for a call that met no rule and no edited body.
func (sc *scope) noteUnanswered(c *call) {
	sc.state.mu.Lock()
	rules := c.method.rules
	if sc.zeros++; sc.zeros <= maxListed {
		sc.firstZeros = append(sc.firstZeros, c)
	}
	// The rule that was meant for the call may be that of an enclosing test.
	for outer := sc; outer != nil && !outer.ended.Load(); outer = outer.outer {
		outer.keepUnanswered(c)
	}
	sc.state.mu.Unlock()
	if sc.strict && !sc.ended.Load() {
		sc.t.Helper()
		caller := testSite(1)
		sc.failOnce(caller.String()+c.method.name, func() string { return sc.unexpected(c, caller, rules) })
	}
}

func (sc *scope) keepUnanswered(c *call) {
	oldest, kept := 0, 0
	for i := len(sc.unanswered) - 1; i >= 0; i-- {
		if sc.unanswered[i].method == c.method {
			oldest, kept = i, kept+1
		}
	}
	if kept == maxUnanswered {
		sc.unanswered = slices.Delete(sc.unanswered, oldest, oldest+1)
	}
	sc.unanswered = append(sc.unanswered, c)
}

// muffleIfEnded is to be deferred around a user's code, which may use its test:
// that panics once the test has ended. The scope may be nil.
func (sc *scope) muffleIfEnded() {
	if sc != nil && sc.ended.Load() {
		_ = recover()
	}
}

// voice returns the test, for its Helper, if a call may make the stub speak.
// Helper is too slow for every call.
func (s *state) voice() interface{ Helper() } {
	if sc := s.innermost.Load(); sc != nil && (sc.log || sc.strict) {
		return sc.t
	}
	return silence{}
}

type silence struct{}

func (silence) Helper() {}

// fail reports to the test, unless that has ended.
func (sc *scope) fail(message string) {
	sc.t.Helper()
	sc.reporting.RLock()
	defer sc.reporting.RUnlock()
	if !sc.ended.Load() && !sc.refused {
		sc.t.Errorf("%s", message)
	}
}

// failOnce is fail for what a loop could repeat. The scope may be nil.
func (sc *scope) failOnce(key any, message func() string) {
	if sc == nil {
		panic("stub: " + message())
	}
	sc.t.Helper()
	if _, seen := sc.reported.LoadOrStore(key, true); !seen {
		sc.fail(message())
	}
}

func (sc *scope) logCall(c *call, a *answer) {
	sc.t.Helper()
	message := sc.describe(c) + " " + describeAnswer(a)
	sc.reporting.RLock()
	defer sc.reporting.RUnlock()
	if !sc.ended.Load() {
		sc.t.Logf("%s", message)
	}
}
