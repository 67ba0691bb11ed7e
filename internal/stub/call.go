//go:build go1.21

package stub

import (
	"reflect"
	"sort"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// call is one call of a stub.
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
func (s *state) call(name string, args []any, from callStack) Invocation {
	sc := s.innermost.Load()
	options := sc.settings()
	keep := sc.isRunning() && !options.noRecord
	var originals *value.Originals
	if keep && options.mayCopy(args) {
		originals = value.Record(args, options.copying == copyPointees)
	}
	unreadable := options.copying == copyNothing
	isPlain := originals == nil && !unreadable && !options.log

	s.mu.Lock()
	m := s.method(name)
	s.signalChange()
	index := m.updatedIndex()
	if fixed := index.fixed; fixed != nil && isPlain && sc.obeys(fixed.rule) {
		fixed.rule.uses++
		if keep {
			m.log.addBrief(briefCall{clock.Add(1), m.log.share(from), fixed}, args)
		}
		s.mu.Unlock()
		return Invocation{answer: fixed}
	}
	c := &call{
		method:     m,
		time:       clock.Add(1),
		kept:       append([]any(nil), args...),
		originals:  originals,
		from:       m.log.share(from),
		unreadable: unreadable,
	}
	if keep {
		m.log.calls = append(m.calls(), c)
	}
	rules := index.candidates(c, options)
	s.mu.Unlock()

	d := decide(sc, c, rules)
	return Invocation{answer: d.answer, decision: d}
}

// mayCopy is a quick look for an argument that could have something to copy.
func (s *settings) mayCopy(args []any) bool {
	if s.copying != copySlicesAndMaps {
		return s.copying == copyPointees
	}
	for _, arg := range args {
		switch reflect.ValueOf(arg).Kind() {
		case reflect.Slice, reflect.Map, reflect.Struct, reflect.Array:
			return true
		}
	}
	return false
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
	m.log = callLog{}
	m.callIndex = nil
	m.selected = nil
}
