//go:build go1.21

package stub

import "slices"

// This file finds the calls that a check is about, without trying every call for every check.

// callGroups groups the calls of a method by the key of some arguments.
type callGroups struct {
	grouped int // how many of the method's calls
	groups  map[argsKey][]*call
	others  []*call // those without a key
}

// possibleCalls returns the calls of the scope that may be selected, oldest first. It
// must be called with the lock held.
func (sel *selection) possibleCalls(sc *scope) []*call {
	m := sel.method
	from := sc.callsFrom.of(m)
	if len(m.calls()) <= fewEnough || len(sc.settings().equalities) > 0 {
		return callsAfter(from, m.calls())
	}
	key := sel.key()
	if key.params == 0 {
		return callsAfter(from, m.calls())
	}
	groups := m.updatedCallGroups(key.params)
	calls, others := callsAfter(from, groups.groups[key]), callsAfter(from, groups.others)
	if len(others) > 0 {
		calls = append(slices.Clip(calls), others...)
		sortCalls(calls)
	}
	return calls
}

func (m *method) updatedCallGroups(params paramSet) *callGroups {
	if m.callIndex == nil {
		m.callIndex = map[paramSet]*callGroups{}
	}
	index := m.callIndex[params]
	if index == nil {
		index = &callGroups{groups: map[argsKey][]*call{}}
		m.callIndex[params] = index
	}
	for _, c := range m.calls()[index.grouped:] {
		if key, ok := c.lastingKey(params); ok {
			index.groups[key] = append(index.groups[key], c)
		} else {
			index.others = append(index.others, c)
		}
	}
	index.grouped = len(m.calls())
	return index
}

// lastingKey is key for a recorded call, whose arguments may still change if they
// were not copied.
func (c *call) lastingKey(params paramSet) (key argsKey, ok bool) {
	if c.unreadable && slices.ContainsFunc(c.kept, isUnreadable) {
		return key, false
	}
	return c.key(params)
}

// search is the latest search among the calls of a method. A loop over Args would
// otherwise repeat it for each call.
type search struct {
	selection *selection
	scope     *scope
	options   *settings
	from      uint64  // the cutoff of the scope
	until     uint64  // the time of the last call that was tried
	found     []*call // never changed
}

// continues reports whether what last found still holds. It may be nil.
func (next *search) continues(last *search, trustsOwn bool) bool {
	if last == nil || next.scope != last.scope {
		return false
	}
	if next.options != last.options || next.from != last.from {
		return false
	}
	isOwn := next.selection == last.selection
	return isOwn && trustsOwn || next.selection.hasVerdictsOf(last.selection)
}

// selectedCalls returns the calls of the scope that are selected, oldest first. The
// result must not be changed. If trustsOwn is set, it does not try a call again that
// this very selection has tried in the latest search.
func (sel *selection) selectedCalls(sc *scope, trustsOwn bool) []*call {
	m := sel.method
	m.state.mu.Lock()
	possible := sel.possibleCalls(sc)
	last := m.lastSearch
	next := &search{selection: sel, scope: sc, options: sc.settings(), from: sc.callsFrom.of(m)}
	m.state.mu.Unlock()
	if len(possible) <= fewEnough || len(sel.conditions) == 0 {
		return sel.filter(sc, possible)
	}

	next.until = possible[len(possible)-1].time
	if next.continues(last, trustsOwn) {
		if last.until >= next.until {
			return last.found
		}
		possible = callsAfter(last.until, possible)
		next.found = last.found
	}
	fresh := sel.filter(sc, possible)

	m.state.mu.Lock()
	defer m.state.mu.Unlock()
	if m.lastSearch != last {
		next.found = slices.Clip(next.found) // another search may have appended to it
	}
	next.found = append(next.found, fresh...)
	m.lastSearch = next
	return next.found
}

// hasVerdictsOf reports whether two selections agree on each call, now and for ever.
func (sel *selection) hasVerdictsOf(other *selection) bool {
	wants := sel.constants()
	return wants != nil && slices.Equal(wants, other.constants())
}

// constants identifies a lone With or Match whose verdicts cannot change. It returns nil
// for any other selection.
func (sel *selection) constants() (wants []any) {
	if sel.broken || len(sel.conditions) != 1 {
		return nil
	}
	for i, pattern := range sel.conditions[0].patterns {
		want, ok := pattern.Constant(sel.shape.signature.In(i))
		if !ok {
			return nil
		}
		wants = append(wants, want)
	}
	return wants
}
