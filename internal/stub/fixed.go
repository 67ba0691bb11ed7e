//go:build go1.21

package stub

import (
	"slices"
	"unsafe"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// This file is the short way for the commonest call: one Return answers all calls of the
// method, and no argument has anything to copy. Such a call runs no code of the user's, so
// it is recorded and answered under one lock.

// fixedAnswer is a Return that answers every call, with its results ready to be copied.
type fixedAnswer struct {
	*answer
	images []image // made by the first call
}

// callFixed records the call and returns its answer, or returns nil if the call must go
// the long way.
//
// Most of these calls are made by loops. If a call is like the last one of its method, and
// the test has changed nothing since, all that held for that call holds for this one.
func (s *state) callFixed(name string, args []any, from *shortStack) *fixedAnswer {
	s.mu.Lock()
	m := s.recent
	if m == nil || !isSameString(m.name, name) {
		m = s.method(name)
	}
	run := &m.log.latest
	fixed := run.fixed
	isRepeat := fixed != nil && run.version == s.version && run.from.equals(from)
	if isRepeat && run.addArgs(args) {
		run.addTime(clock.Add(1))
	} else {
		fixed = m.startFixed(args, from)
	}
	if fixed != nil {
		fixed.rule.uses++
		s.signalChange()
	}
	s.mu.Unlock()
	return fixed
}

// isSameString is quicker than ==, but finds only strings that share their memory, as
// equal constants do.
func isSameString(a, b string) bool {
	return len(a) == len(b) && unsafe.StringData(a) == unsafe.StringData(b)
}

// startFixed is callFixed for a call that repeats none. It must be called with the lock held.
func (m *method) startFixed(args []any, from *shortStack) *fixedAnswer {
	sc := m.state.innermost.Load()
	options := sc.settings()
	fixed := m.updatedIndex().fixed
	if fixed == nil || !sc.obeys(fixed.rule) {
		return nil
	}
	if options.log || options.copying != copySlicesAndMaps {
		return nil
	}
	if sc.isRunning() && !options.noRecord {
		if slices.ContainsFunc(args, value.MayHoldSlices) {
			return nil
		}
		m.log.startRun(callRun{from: *from, fixed: fixed, version: m.state.version}, args)
	}
	if fixed.images == nil {
		fixed.images = imagesOf(fixed.results)
	}
	return fixed
}
