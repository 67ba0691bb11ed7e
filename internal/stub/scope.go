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
	t       T
	state   *state
	outer   *scope
	refused bool // the test has been told that it cannot use the stub
	// options can change, when the test calls New again.
	options atomic.Pointer[settings]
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

// open ties each part of target to t. A part that is tied to t already only takes
// the options: a second scope would hide the calls so far from the checks.
func open(t T, target *target, options []Option) {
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
	var scopes []*scope
	for _, p := range target.parts {
		if sc := p.state.current(); sc != nil && sc.isOf(t) {
			sc.options.Store(chosen.over(sc.options.Load()))
		} else {
			scopes = append(scopes, p.state.push(&scope{t: t}, chosen, target.name))
		}
	}
	if scopes == nil {
		return
	}
	if i := slices.IndexFunc(scopes, (*scope).overlaps); i >= 0 {
		t.Errorf("%s is still in use by %s: parallel tests need a stub each", scopes[i].name(), scopes[i].outer.t.Name())
	}
	afterAllChecks(t, scopes)
	t.Cleanup(func() { t.Helper(); finish(t, scopes) })
}

func (sc *scope) name() string { return sc.options.Load().name }

func (sc *scope) isOf(t T) bool {
	if isComparable(t) {
		return sc.t == t
	}
	return sc.t.Name() == t.Name()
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

func (s *state) push(sc *scope, chosen settings, defaultName string) *scope {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.dropRules(func(r *rule) bool { return r.scope != nil && r.scope.ended.Load() })
	inherited := &settings{name: defaultName}
	if sc.state = s; len(s.scopes) > 0 {
		sc.outer = s.scopes[len(s.scopes)-1]
		sc.rulesFrom.Store(sc.outer.rulesFrom.Load())
		inherited = sc.outer.options.Load()
		chosen.noRecord = false // the outer test may need the calls
	}
	sc.options.Store(chosen.over(inherited))
	sc.callsFrom.Store(clock.Add(1))
	s.scopes = append(s.scopes, sc)
	s.innermost.Store(sc)
	return sc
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
	return slices.ContainsFunc(scopes, func(sc *scope) bool { return sc.isOf(t) })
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

// noteUnanswered is for a call that met no answer and no edited body. If an Expect
// counted it, it is no surprise itself, but may still have missed an answer.
func (sc *scope) noteUnanswered(c *call, expected bool) {
	sc.state.mu.Lock()
	rules := c.method.rules
	if !expected {
		if sc.zeros++; sc.zeros <= maxListed {
			sc.firstZeros = append(sc.firstZeros, c)
		}
	}
	// The rule that was meant for the call may be that of an enclosing test.
	for outer := sc; outer != nil && !outer.ended.Load(); outer = outer.outer {
		outer.keepUnanswered(c)
	}
	sc.state.mu.Unlock()
	if !expected && sc.options.Load().strict && !sc.ended.Load() {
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
	if sc := s.innermost.Load(); sc != nil {
		if options := sc.options.Load(); options.log || options.strict {
			return sc.t
		}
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
