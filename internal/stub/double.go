//go:build go1.21

package stub

import (
	"reflect"
	"slices"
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
	s.voice().Helper()
	return s.call(method, args)
}

// Zero tells the runtime that a call ended in a body that nobody wrote.
//
//go:noinline
func (d *Double) Zero(method string) {
	if s, ok := d.state.Load().(*state); ok {
		s.voice().Helper()
		s.zero(method)
	}
}

// On fills the hook that hook points to.
//
//go:noinline
func (d *Double) On(method string, hook any) {
	d.activate().newSelection(method, hook, "").fill(reflect.ValueOf(hook).Elem())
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
	isFunc bool
	// innermost is the last of scopes, or an ended scope that still answers.
	innermost atomic.Pointer[scope]

	mu      sync.Mutex
	scopes  []*scope
	methods map[string]*method
	log     []*call // only appended to, so that a prefix can be read without the lock
	// Calls and their arguments are cut from blocks, to spare allocations.
	spareCalls []call
	spareArgs  []any
}

type method struct {
	name  string
	rules []*rule // oldest first; only appended to, like the log
	// inBody has the latest calls that were left to the body.
	inBody []Invocation
}

// maxInBody bounds inBody for an edited body, which never calls Zero.
const maxInBody = 1024

type call struct {
	method    *method
	time      uint64
	kept      []any  // the arguments, with copies of their slices and maps
	originals *[]any // nil if nothing was copied
	returned  atomic.Bool
	checked   atomic.Bool
}

// args returns the arguments as the caller passed them.
func (c *call) args() []any {
	if c.originals != nil {
		return *c.originals
	}
	return c.kept
}

// method must be called with the lock held.
func (s *state) method(name string) *method {
	m := s.methods[name]
	if m == nil {
		if s.methods == nil {
			s.methods = map[string]*method{}
		}
		m = &method{name: name}
		s.methods[name] = m
	}
	return m
}

func (s *state) call(name string, args []any) Invocation {
	sc := s.innermost.Load()
	c, rules := s.record(sc, name, args)
	chosen, expectations, met := choose(sc, rules, c)
	inv := Invocation{call: c, answer: chosen}
	if sc == nil {
		return inv
	}
	options := sc.options.Load()
	if chosen == nil {
		if spied, ok := options.spied[s][name]; ok {
			inv.answer = &answer{do: spied}
		}
	}
	if options.log {
		sc.t.Helper()
		sc.logCall(c, inv.answer)
	}
	if chosen == nil || chosen.do.IsValid() || expectations != nil {
		inv.extras = &extras{sc, expectations, met}
	}
	if inv.answer == nil {
		s.leaveToBody(inv)
	}
	return inv
}

func (s *state) record(sc *scope, name string, args []any) (*call, []*rule) {
	keep := sc != nil && !sc.options.Load().noRecord && !sc.ended.Load()
	var originals *[]any
	if keep {
		originals = snapshot(args)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	var c *call
	if keep {
		c = s.newLoggedCall(len(args))
	} else {
		c = &call{kept: make([]any, len(args))}
	}
	copy(c.kept, args)
	c.method, c.time, c.originals = s.method(name), clock.Add(1), originals
	return c, c.method.rules
}

// maxBlock is the most calls that one allocation makes room for.
const maxBlock = 256

func (s *state) newLoggedCall(args int) *call {
	block := min(len(s.log)+1, maxBlock)
	if len(s.spareCalls) == 0 {
		s.spareCalls = make([]call, block)
	}
	if len(s.spareArgs) < args {
		s.spareArgs = make([]any, block*args)
	}
	c := &s.spareCalls[0]
	c.kept = s.spareArgs[:args:args]
	s.spareCalls, s.spareArgs = s.spareCalls[1:], s.spareArgs[args:]
	if len(s.log) == cap(s.log) {
		s.log = slices.Grow(s.log, len(s.log)) // append would copy a long log more often
	}
	s.log = append(s.log, c)
	return c
}

// snapshot puts copies into args. If any was needed, it returns the originals.
func snapshot(args []any) (originals *[]any) {
	for i, arg := range args {
		if made, ok := value.Snapshot(arg); ok {
			if originals == nil {
				passed := append([]any(nil), args...)
				originals = &passed
			}
			args[i] = made
		}
	}
	return originals
}

func (s *state) leaveToBody(inv Invocation) {
	s.mu.Lock()
	defer s.mu.Unlock()
	m := inv.call.method
	if len(m.inBody) == maxInBody {
		m.inBody = m.inBody[1:]
	}
	m.inBody = append(m.inBody, inv)
}

// zero cannot know which of several concurrent calls it ends, and need not: they
// all run the same body, so each of them gets here.
func (s *state) zero(name string) {
	s.mu.Lock()
	var inv Invocation
	if m := s.methods[name]; m != nil && len(m.inBody) > 0 {
		last := len(m.inBody) - 1
		inv, m.inBody = m.inBody[last], m.inBody[:last]
	}
	s.mu.Unlock()
	if inv.extras != nil && inv.extras.met != anAnswer {
		s.voice().Helper()
		inv.extras.scope.noteUnanswered(inv.call, inv.extras.met == onlyExpect)
	}
}
