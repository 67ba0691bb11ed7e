//go:build go1.21

package stub

import (
	"reflect"
	"slices"
	"sort"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// call is one call of a stub. A test may make millions, so it is kept small.
type call struct {
	method    *method
	time      uint64
	kept      []any            // the arguments, with copies of their slices and maps
	originals *value.Originals // nil if nothing was copied
	from      *callStack

	// The lock of the state guards these.
	answer   *answer // nil if no rule or spied value answered
	returned bool
	gotZeros bool // it ended in a body that nobody wrote
	checked  bool // a Called, an Expect or a queued rule has counted it

	unreadable bool // made under NoCopy
}

// args returns the arguments as the caller passed them.
func (c *call) args() []any {
	if c.originals != nil {
		return c.originals.Args
	}
	return c.kept
}

// call records a call and chooses its answer.
func (s *state) call(name string, args []any, from *callStack) Invocation {
	sc := s.innermost.Load()
	options := sc.settings()
	keep := sc.isRunning() && !options.noRecord
	var originals *value.Originals
	if keep && options.copying != copyNothing {
		originals = value.Record(args, options.copying == copyPointees)
	}

	s.mu.Lock()
	m := s.method(name)
	c := s.newCall(m, args, keep)
	c.originals = originals
	c.unreadable = options.copying == copyNothing
	c.from = m.share(from)
	s.signalChange()

	index := m.updatedIndex()
	if fixed := index.fixed; fixed != nil && !options.log && sc.obeys(fixed.rule) {
		fixed.rule.uses++
		c.answer = fixed
		c.returned = true
		s.mu.Unlock()
		return Invocation{answer: fixed}
	}
	rules := index.candidates(c, options)
	s.mu.Unlock()

	d := decide(sc, c, rules)
	return Invocation{answer: d.answer, decision: d}
}

// callStack is the return addresses from the generated method outwards. It has room
// for the wrappers and the reflection that may stand between that and its caller.
type callStack [8]uintptr

// share returns a lasting copy of from. Calls in a loop get the same one. It must be
// called with the lock held.
func (m *method) share(from *callStack) *callStack {
	if m.lastStack == nil || *m.lastStack != *from {
		m.lastStack = new(callStack)
		*m.lastStack = *from
	}
	return m.lastStack
}

// maxBlock is the most calls that one allocation makes room for.
const maxBlock = 128

// newCall must be called with the lock held.
func (s *state) newCall(m *method, args []any, keep bool) *call {
	if !keep {
		kept := make([]any, len(args))
		copy(kept, args)
		return &call{method: m, time: clock.Add(1), kept: kept}
	}
	block := min(len(m.calls)+1, maxBlock)
	if len(s.spareCalls) == 0 {
		s.spareCalls = make([]call, block)
	}
	if len(s.spareArgs) < len(args) {
		s.spareArgs = make([]any, block*len(args))
	}
	c := &s.spareCalls[0]
	s.spareCalls = s.spareCalls[1:]
	c.method = m
	c.time = clock.Add(1)
	c.kept = s.spareArgs[:len(args):len(args)]
	s.spareArgs = s.spareArgs[len(args):]
	for i, arg := range args {
		c.kept[i] = arg
	}
	if len(m.calls) == cap(m.calls) {
		m.calls = slices.Grow(m.calls, len(m.calls)) // append would copy a long list more often
	}
	m.calls = append(m.calls, c)
	return c
}

// results returns nil while the call runs, and if an edited body answered it.
func (c *call) results() []reflect.Value {
	s := c.method.state
	s.mu.Lock()
	defer s.mu.Unlock()
	if !c.gotZeros {
		if c.answer == nil {
			return nil
		}
		return c.answer.results
	}
	zeros := make([]reflect.Value, len(c.method.resultTypes))
	for i, t := range c.method.resultTypes {
		zeros[i] = reflect.Zero(t)
	}
	return zeros
}

// callsAfter returns those of calls, which are in order, that came after time.
func callsAfter(time uint64, calls []*call) []*call {
	first := sort.Search(len(calls), func(i int) bool { return calls[i].time > time })
	return calls[first:]
}

func sortCalls(calls []*call) {
	sort.Slice(calls, func(i, j int) bool { return calls[i].time < calls[j].time })
}

func (s *state) markChecked(calls []*call) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range calls {
		c.checked = true
	}
}

// forgetCalls must be called with the lock held.
func (m *method) forgetCalls() {
	m.calls = nil
	m.callIndex = nil
	m.selected = nil
}
