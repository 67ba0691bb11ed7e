//go:build go1.21

package stub

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
)

// scope is the time during which one Double belongs to one test.
type scope struct {
	t        tester
	state    *state
	outer    *scope
	typeName string
	refused  bool // the test has been told that it cannot use the stub
	// options can change, when the test calls New again.
	options atomic.Pointer[settings]
	// Checks see the calls after callsFrom, and the rules after rulesFrom answer.
	callsFrom, rulesFrom cutoff
	ended                atomic.Bool

	// reporting keeps the test from ending between a look at ended and the use of t.
	reporting sync.RWMutex

	// The lock of the state guards these.
	goroutine   goroutine    // the one that called New; zero if nothing depends on it
	reported    map[any]bool // what failOnce has seen
	postponed   []postponed
	narrowed    []*selection
	unanswered  []*call          // the latest for each method, also from inner scopes
	firstZeros  []*call          // the first of its own unanswered calls of each method
	zeros       map[*method]int  // and how many there were
	recordNames map[*call]string // see recordedCalls
}

// cutoff is a time for each method, before which calls or rules do not count.
type cutoff struct {
	all      atomic.Uint64
	byMethod atomic.Pointer[map[*method]uint64] // never changed, only replaced
}

func (c *cutoff) of(m *method) uint64 {
	time := c.all.Load()
	if byMethod := c.byMethod.Load(); byMethod != nil {
		time = max(time, (*byMethod)[m])
	}
	return time
}

// set moves the cutoff of one method, or of all if m is nil. It must be called with
// the lock of the state held.
func (c *cutoff) set(m *method, time uint64) {
	if m == nil {
		c.all.Store(time)
		return
	}
	byMethod := map[*method]uint64{}
	if old := c.byMethod.Load(); old != nil {
		maps.Copy(byMethod, *old)
	}
	byMethod[m] = time
	c.byMethod.Store(&byMethod)
}

// open ties each part of target to t, and returns the new scopes and what to report. A part that is
// tied to t already only takes the options: a second scope would hide the calls so
// far from the checks.
func open(t tester, target *target, options []Option) (opened []*scope, problems []string) {
	chosen, errs := applyOptions(options, target)
	for _, err := range errs {
		problems = append(problems, fmt.Sprintf("%s: %v", target.name, err))
	}
	for _, p := range target.parts {
		sc := p.state.current()
		if sc != nil && sc.t.sameTest(t) {
			sc.addOptions(chosen)
		} else {
			sc = &scope{t: t, typeName: target.name}
			p.state.push(sc, chosen)
			opened = append(opened, sc)
		}
		if !t.isStandard() || sc.settings().fatal {
			sc.noteGoroutine()
		}
	}
	if i := slices.IndexFunc(opened, (*scope).overlaps); i >= 0 {
		sc := opened[i]
		problems = append(problems, fmt.Sprintf("%s is still in use by %s: parallel tests need a stub each", sc.name(), sc.outer.t.name()))
	}
	return opened, problems
}

func (sc *scope) addOptions(chosen *settings) {
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	sc.state.version++
	sc.options.Store(chosen.addedTo(sc.settings()))
}

// overlaps reports whether the scope was opened in that of a test that does not
// enclose its own.
func (sc *scope) overlaps() bool { return sc.outer != nil && !sc.t.mayBeInside(sc.outer.t) }

// noteGoroutine remembers where the test runs, for a failure that may have to stop it.
func (sc *scope) noteGoroutine() {
	current := currentGoroutine()
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	sc.goroutine = current
}

func (s *state) push(sc *scope, chosen *settings) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.dropRules(func(r *rule) bool { return r.scope != nil && r.scope.ended.Load() })
	s.version++
	s.callers = nil
	sc.state = s
	if len(s.scopes) == 0 {
		sc.options.Store(chosen.addedTo(defaultSettings.Load()))
	} else {
		sc.inherit(s.scopes[len(s.scopes)-1], chosen)
	}
	sc.callsFrom.set(nil, clock.Add(1))
	s.scopes = append(s.scopes, sc)
	s.innermost.Store(sc)
}

func (sc *scope) inherit(outer *scope, chosen *settings) {
	sc.outer = outer
	sc.typeName = outer.typeName
	sc.rulesFrom.all.Store(outer.rulesFrom.all.Load())
	sc.rulesFrom.byMethod.Store(outer.rulesFrom.byMethod.Load())
	options := chosen.addedTo(outer.settings())
	options.noRecord = outer.settings().noRecord // the outer test may need the calls
	sc.options.Store(options)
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
	s.version++
	s.callers = nil
	sc.forgetRecords()
	s.scopes = slices.DeleteFunc(s.scopes, func(other *scope) bool { return other == sc })
	var next *scope
	if len(s.scopes) > 0 {
		next = s.scopes[len(s.scopes)-1]
	} else {
		s.forgetCalls()
		hasOtherRules := slices.ContainsFunc(s.rules, func(r *rule) bool { return r.scope != sc })
		if s.funcName == "" && !hasOtherRules {
			return
		}
	}
	s.dropRules(func(r *rule) bool { return r.scope == sc })
	s.innermost.Store(next)
}

// forgetCalls must be called with the lock held.
func (s *state) forgetCalls() {
	for _, m := range s.methods {
		m.forgetCalls()
	}
}

// current returns the scope of the innermost running test, or nil.
func (s *state) current() *scope {
	if sc := s.innermost.Load(); sc.isRunning() {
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

func (s *state) belongsTo(t tester) bool {
	s.mu.Lock()
	scopes := slices.Clone(s.scopes)
	s.mu.Unlock()
	return slices.ContainsFunc(scopes, func(sc *scope) bool { return sc.t.sameTest(t) })
}

// isRunning accepts a nil scope.
func (sc *scope) isRunning() bool { return sc != nil && !sc.ended.Load() }

var noSettings settings

// settings accepts a nil scope.
func (sc *scope) settings() *settings {
	if sc == nil {
		return &noSettings
	}
	return sc.options.Load()
}

// obeys reports whether r may answer in the scope, which may be nil.
func (sc *scope) obeys(r *rule) bool { return sc == nil || r.time > sc.rulesFrom.of(r.method) }

func (sc *scope) name() string {
	if name := sc.settings().name; name != "" {
		return name
	}
	return sc.typeName
}

// callsOf returns the recorded calls of a method that the checks of the scope see.
func (sc *scope) callsOf(m *method) []*call {
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	return callsAfter(sc.callsFrom.of(m), m.calls())
}

// calls is like callsOf, for all methods. The result is the caller's own.
func (sc *scope) calls() (calls []*call) {
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	for _, m := range sc.state.methods {
		calls = append(calls, callsAfter(sc.callsFrom.of(m), m.calls())...)
	}
	sortCalls(calls)
	return calls
}

// noteNarrowed keeps a selection, to fail the test if nothing follows it.
func (sc *scope) noteNarrowed(sel *selection) {
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	// Most are continued at once, and need not pile up.
	if last := len(sc.narrowed) - 1; last >= 0 && sc.narrowed[last].continued.Load() {
		sc.narrowed = sc.narrowed[:last]
	}
	sc.narrowed = append(sc.narrowed, sel)
}

// noteUnanswered is for a call that met no answer and no edited body. If a rule
// expected it, it is no surprise itself, but may still have missed an answer. It
// must be called with the lock held.
func (sc *scope) noteUnanswered(c *call, expected bool) {
	if !expected {
		if sc.zeros == nil {
			sc.zeros = map[*method]int{}
		}
		sc.zeros[c.method]++
		if sc.zeros[c.method] <= maxListed {
			sc.firstZeros = append(sc.firstZeros, c)
		}
	}
	// The rule that was meant for the call may be that of an enclosing test.
	for outer := sc; outer.isRunning(); outer = outer.outer {
		outer.keepUnanswered(c)
	}
}

// maxUnanswered is how many unanswered calls of one method are kept for messages.
const maxUnanswered = 16

func (sc *scope) keepUnanswered(c *call) {
	oldest, kept := 0, 0
	for i := len(sc.unanswered) - 1; i >= 0; i-- {
		if sc.unanswered[i].method == c.method {
			oldest = i
			kept++
		}
	}
	if kept == maxUnanswered {
		sc.unanswered = slices.Delete(sc.unanswered, oldest, oldest+1)
	}
	sc.unanswered = append(sc.unanswered, c)
}
