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
func (s *state) call(name string, args []any, from callStack) *decision {
	sc := s.innermost.Load()
	options := sc.settings()
	keep := sc.isRunning() && !options.noRecord
	c := &call{kept: append([]any(nil), args...), unreadable: options.copying == copyNothing}
	if keep && !c.unreadable {
		c.originals = value.Record(c.kept, options.copying == copyPointees)
	}

	s.mu.Lock()
	m := s.method(name)
	c.method = m
	c.time = clock.Add(1)
	c.from = m.log.share(from)
	if keep {
		m.log.calls = appendFew(m.calls(), c)
	}
	rules := m.updatedIndex().candidates(sc, c)
	s.signalChange()
	s.mu.Unlock()

	return decide(sc, c, rules)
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
	m.lastSearch = nil
}
