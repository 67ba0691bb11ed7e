//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
)

// queues guards the taking of calls by queued rules. There is one lock for all
// stubs, since a sequence may span any of them. No other lock is taken under it.
var queues sync.Mutex

// quota is the count of a queued rule.
type quota struct {
	counter
	// closedBy is the later rule of a sequence whose call closed this one.
	closedBy atomic.Pointer[rule]
	// The times of the first and last call that it took, or 0. The lock of the queues guards them.
	first, last uint64
}

func (q *quota) isSpent() bool { return int(q.started.Load()) >= q.check.max }

func (q *quota) hasMinimum() bool { return int(q.started.Load()) >= q.check.min }

// isOver reports whether the rule will take no more calls.
func (q *quota) isOver() bool { return q.isSpent() || q.closedBy.Load() != nil }

// queue makes r a queued rule. A later count replaces an earlier one, so that a test
// can change the rule that a helper returns.
func (r *rule) queue(check Check) error {
	var err error
	misfit := r.change(func() {
		old := r.quota.Load()
		if old != nil && len(r.answers) > 1 {
			err = errors.New("a chain takes one count, for all its answers; for another count, start another chain")
			return
		}
		q := &quota{counter: counter{check: check}}
		taken := int64(r.uses)
		if old != nil {
			taken = old.started.Load()
			q.closedBy.Store(old.closedBy.Load())
		}
		q.started.Store(taken)
		q.returned.Store(taken)
		r.replaceQuota(q)
	})
	if err != nil {
		return err
	}
	return misfit
}

func (r *rule) replaceQuota(q *quota) {
	queues.Lock()
	defer queues.Unlock()
	r.quota.Store(q)
	for _, p := range r.places {
		p.sequence.satisfied = min(p.sequence.satisfied, p.position)
		p.sequence.closed = min(p.sequence.closed, p.position)
	}
}

// sequence is the rules of one call of Sequence.
type sequence struct {
	rules []*rule
	// So many rules at its start are known to have their minimum, and to be closed.
	satisfied, closed int
}

// place is where a rule stands in a sequence.
type place struct {
	sequence *sequence
	position int
}

// take counts a call if the rule can take one now, and returns which of its calls
// that is, counted from 1. Otherwise it returns 0.
func (r *rule) take(c *call) (turn int) {
	queues.Lock()
	defer queues.Unlock()
	q := r.quota.Load()
	if q.isOver() || r.waitsFor() != nil {
		return 0
	}
	r.closeEarlier()
	if q.first == 0 {
		q.first = c.time
	}
	q.last = c.time
	return int(q.started.Add(1))
}

// closeEarlier must be called with the lock of the queues held.
func (r *rule) closeEarlier() {
	for _, p := range r.places {
		for seq := p.sequence; seq.closed < p.position; seq.closed++ {
			seq.rules[seq.closed].quota.Load().closedBy.CompareAndSwap(nil, r)
		}
	}
}

// waitsFor returns a rule before r in a sequence that lacks its minimum, or nil.
// It must be called with the lock of the queues held.
func (r *rule) waitsFor() *rule {
	for _, p := range r.places {
		for seq := p.sequence; seq.satisfied < p.position; seq.satisfied++ {
			if earlier := seq.rules[seq.satisfied]; !earlier.quota.Load().hasMinimum() {
				return earlier
			}
		}
	}
	return nil
}

// Sequence wants queued rules, of any stubs, to take their calls in order. A rule
// matches only once those before it have their minimum, and its first call closes
// them. A rule may be in several sequences.
//
//	stub.Sequence(db.OnLock().Once(), db.OnPut().Return(nil).Once(), db.OnUnlock().Once())
func Sequence(rules ...any) {
	seq := &sequence{}
	var problem error
	var reportTo *scope
	for i, hook := range rules {
		ch := chainOf(hook)
		if ch == nil {
			panic(fmt.Sprintf("stub.Sequence: argument %d: %v", i+1, notARule(hook)))
		}
		reportTo = ch.method.state.mustBeInTest("stub.Sequence")
		if ch.rule == nil || ch.rule.quota.Load() == nil {
			problem = fmt.Errorf("argument %d is not a queued rule: end it with Once, Times or Queue", i+1)
			break
		}
		seq.rules = append(seq.rules, ch.rule)
	}
	if problem == nil {
		problem = seq.link()
	}
	if problem != nil {
		reportTo.t.Helper()
		reportTo.fail(fmt.Sprintf("stub.Sequence at %s: %v", testSite(), problem))
	}
}

// link gives the rules their places, unless that would make one wait for itself.
func (seq *sequence) link() error {
	queues.Lock()
	defer queues.Unlock()
	// A loop needs a rule that is before another already, so the usual sequence needs no search.
	mayLoop := len(seq.rules) > 1 && slices.ContainsFunc(seq.rules[1:], (*rule).hasSuccessor)
	earlier := map[*rule]bool{}
	for i, r := range seq.rules {
		if earlier[r] {
			return fmt.Errorf("argument %d would have to come after itself; for a repeated call, make another rule", i+1)
		}
		earlier[r] = true
		if mayLoop {
			r.collectEarlier(earlier)
		}
	}
	for i, r := range seq.rules {
		r.places = append(r.places, place{seq, i})
	}
	return seq.checkCallsSoFar()
}

// checkCallsSoFar holds the calls that came before the sequence to its order.
func (seq *sequence) checkCallsSoFar() error {
	var latest uint64
	isInTurn := true
	for i, r := range seq.rules {
		q := r.quota.Load()
		if q.first != 0 {
			if !isInTurn || q.first < latest {
				return fmt.Errorf("argument %d has already taken a call, too early for its place", i+1)
			}
			r.closeEarlier()
		}
		latest = max(latest, q.last)
		isInTurn = isInTurn && q.hasMinimum()
	}
	return nil
}

func (r *rule) hasSuccessor() bool {
	return slices.ContainsFunc(r.places, func(p place) bool { return p.position < len(p.sequence.rules)-1 })
}

// collectEarlier adds the rules that sequences put before r.
func (r *rule) collectEarlier(found map[*rule]bool) {
	for _, p := range r.places {
		if p.position == 0 {
			continue
		}
		if previous := p.sequence.rules[p.position-1]; !found[previous] {
			found[previous] = true
			previous.collectEarlier(found)
		}
	}
}
