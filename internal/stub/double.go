//go:build go1.21

package stub

import (
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Double is the field that connects a stub to the runtime. Its zero value is
// ready for use, and its methods are for generated code.
type Double struct {
	_     value.Marker
	state atomic.Value // *state; vet would forbid copying a stub with an atomic.Pointer
}

// Call records a call and chooses its answer.
//
//go:noinline
func (d *Double) Call(method string, args ...any) Invocation {
	s, ok := d.state.Load().(*state)
	if !ok {
		return Invocation{}
	}
	var from shortStack
	stack := from[:]
	if s.isBehindValue.Load() {
		stack = make([]uintptr, longStack)
		readStack(anchor{}, stack)
	} else {
		readStack(anchor{}, stack)
		if fixed := s.callFixed(method, args, &from); fixed != nil {
			return Invocation{fixed: fixed}
		}
	}
	decided := s.call(method, args, stack)
	if decided.hasReport() {
		decided.scope.t.Helper()
		decided.report()
	}
	return Invocation{decision: decided}
}

// Zero tells the runtime that a call ended in a body that nobody wrote.
//
//go:noinline
func (d *Double) Zero(method string) {
	s, ok := d.state.Load().(*state)
	if !ok {
		return
	}
	if refused := s.zero(method); refused != nil {
		refused.scope.t.Helper()
		refused.reportUnexpected()
	}
}

// On fills the hook that hook points to.
//
//go:noinline
func (d *Double) On(method string, hook any) {
	var caller [1]uintptr
	readStack(anchor{}, caller[:])
	d.activate().rootChain(method, reflect.TypeOf(hook).Elem(), caller).storeHook(hook)
}

func (d *Double) activate() *state {
	if d.state.Load() == nil {
		d.state.CompareAndSwap(nil, &state{})
	}
	s, _ := d.state.Load().(*state)
	return s
}

// clock orders all calls, rules and scopes.
var clock atomic.Uint64

// state is what a Double knows. Its lock is never held while a user's code
// runs, so that an answer, a matcher or a String method may call the stub.
type state struct {
	funcName string // set for the stub of a func
	// isBehindValue is set once calls may come through a value from As.
	isBehindValue atomic.Bool
	// innermost is the last of scopes, or an ended scope that still answers.
	innermost atomic.Pointer[scope]

	mu      sync.Mutex
	scopes  []*scope
	methods []*method
	byName  map[string]*method // nil while there are few enough to try each
	recent  *method            // spares most calls the look-up
	rules   []*rule            // oldest first; only appended to or replaced, so it can be read without the lock
	// version rises with each change to the rules, scopes or options.
	version uint64
	// changed is closed when a call starts or returns. It is nil while nobody waits.
	changed chan struct{}
	// callers has the goroutines that called the stub of a func since a scope
	// last began or ended.
	callers map[goroutine]bool
}

// method is what a stub knows about one of its methods. The lock of the state
// guards the fields that change.
type method struct {
	state *state
	name  string
	root  *chain  // what the generated hook returns
	rules []*rule // like state.rules
	index ruleIndex
	log   callLog
	// callIndex groups the calls by the arguments that checks have asked about.
	callIndex  map[paramSet]*callGroups
	lastSearch *search
	// inBody has the latest calls that were left to the body.
	inBody []*decision
	// resultTypes is set by the first call that is left to the body.
	resultTypes []reflect.Type
}

// method must be called with the lock held.
func (s *state) method(name string) *method {
	m := s.findMethod(name)
	if m == nil {
		m = &method{state: s, name: name}
		s.methods = append(s.methods, m)
	}
	s.recent = m
	return m
}

func (s *state) findMethod(name string) *method {
	if len(s.methods) <= fewEnough {
		for _, m := range s.methods {
			if m.name == name {
				return m
			}
		}
		return nil
	}
	if s.byName == nil {
		s.byName = map[string]*method{}
	}
	for _, m := range s.methods[len(s.byName):] {
		s.byName[m.name] = m
	}
	return s.byName[name]
}

// StubName returns the name from the option Name, or "". Package value uses it to
// print a stub that is an argument.
func (s *state) StubName() string {
	if sc := s.innermost.Load(); sc != nil {
		return sc.options.Load().name
	}
	return ""
}

// nextChange returns a channel that is closed when a call starts or returns. The
// waiter makes the channel, so under testing/synctest it belongs to the waiter's
// bubble, and the fake clock can advance.
func (s *state) nextChange() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.changed == nil {
		s.changed = make(chan struct{})
	}
	return s.changed
}

// stopWaiting drops the channel, which must not outlive its bubble. Other waiters
// wake up and make a new one.
func (s *state) stopWaiting() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.signalChange()
}

// signalChange must be called with the lock held.
func (s *state) signalChange() {
	if s.changed != nil {
		close(s.changed)
		s.changed = nil
	}
}
