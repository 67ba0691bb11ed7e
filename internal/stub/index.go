//go:build go1.21

package stub

import (
	"slices"
	"sort"

	"github.com/autostub/autostub/internal/stub/internal/match"
)

// This file keeps the cost of a call or a check from growing with the number of
// rules and calls. All of it must be called with the lock of the state held.

// fewEnough is how many methods, rules or calls are simply tried one by one.
const fewEnough = 16

// appendFew is append for a list that tends to get a few elements. It spares that the
// steps from one to two and from two to four.
func appendFew[E any](list []E, element E) []E {
	if list == nil {
		list = make([]E, 0, 4)
	}
	return append(list, element)
}

// paramSet has a bit for each of the first 64 parameters.
type paramSet uint64

// argsKey is a hash of some of the arguments of a call. Calls with equal arguments
// share it. Others may too, so the matchers still decide.
type argsKey struct {
	params paramSet
	hash   uint64
}

func (key *argsKey) add(param int, hash uint64) {
	const fnvPrime = 1099511628211
	key.params |= 1 << param
	key.hash = key.hash*fnvPrime + hash
}

// key returns the key of every selected call. Its set of parameters is empty if the
// selection wants no value that has a hash.
func (sel *selection) key() (key argsKey) {
	if sel.broken || len(sel.conditions) == 0 {
		return key
	}
	for i, pattern := range sel.conditions[0].patterns {
		if hash, ok := pattern.Key(sel.shape.signature.In(i)); ok && i < 64 {
			key.add(i, hash)
		}
	}
	return key
}

// key returns false if one of the arguments has no hash. It may then be equal to
// anything, as a value with an Equal method can be.
func (c *call) key(params paramSet) (key argsKey, ok bool) {
	for i, arg := range c.kept {
		if params>>i&1 == 0 {
			continue
		}
		hash, ok := match.Key(arg)
		if !ok {
			return key, false
		}
		key.add(i, hash)
	}
	return key, true
}

// ruleIndex sorts the rules of a method by their role. A rule is sorted at the first
// call after it was made, when its chain is usually complete. If it changes later,
// the index starts again.
type ruleIndex struct {
	sorted    int // how many of the method's rules
	queued    ruleSet
	answering ruleSet         // standing rules with an answer, but for the next
	numbered  map[int][]*rule // those that AtCall made, which come first, by their call
	watching  ruleSet         // rules that see every matching call
	// fixed is the answer to every call, if there is such a one.
	fixed *fixedAnswer
}

// candidates are the rules that may match a call, each list oldest first.
type candidates struct {
	queued, numbered, answering, watching []*rule
	allQueued                             []*rule // also those that are known to be spent
}

func (m *method) updatedIndex() *ruleIndex {
	index := &m.index
	for ; index.sorted < len(m.rules); index.sorted++ {
		index.add(m.rules[index.sorted])
	}
	return index
}

func (index *ruleIndex) add(r *rule) {
	r.indexed = true
	if r.expectation.Load() != nil || r.isObserver() {
		index.watching.add(r)
	}
	switch {
	case r.quota.Load() != nil:
		index.queued.add(r)
	case len(r.answers) == 0:
	case r.isNumbered():
		index.addNumbered(r)
	default:
		index.answering.add(r)
	}
	index.fixed = nil
	if len(index.queued.all.rules) == 0 && len(index.watching.all.rules) == 0 && len(index.numbered) == 0 {
		index.fixed = r.fixedAnswer()
	}
}

func (index *ruleIndex) addNumbered(r *rule) {
	if index.numbered == nil {
		index.numbered = map[int][]*rule{}
	}
	number := r.conditions[0].number
	index.numbered[number] = append(index.numbered[number], r)
}

// fixedAnswer returns the rule's answer, if it is one Return for all calls.
func (r *rule) fixedAnswer() *fixedAnswer {
	takesAll := len(r.conditions) == 0 && !r.broken
	if !takesAll || len(r.answers) != 1 || len(r.effects) > 0 {
		return nil
	}
	if a := r.answers[0]; !a.proceeds && !a.do.IsValid() {
		return &fixedAnswer{answer: a}
	}
	return nil
}

// candidates is for the latest call of the method. The scope may be nil.
func (index *ruleIndex) candidates(sc *scope, c *call) candidates {
	options := sc.settings()
	queued := index.queued.find(c, options)
	var numbered []*rule
	if index.numbered != nil && sc != nil {
		number := len(callsAfter(sc.callsFrom.of(c.method), c.method.calls()))
		numbered = index.numbered[number]
	}
	return candidates{
		queued:    queued.unspent(),
		allQueued: queued.rules,
		numbered:  numbered,
		answering: index.answering.find(c, options).rules,
		watching:  index.watching.find(c, options).rules,
	}
}

// ruleList is only appended to, so a call can read it without the lock.
type ruleList struct {
	rules []*rule // oldest first
	spent int     // so many queued rules at its start will take no more calls
}

func (list *ruleList) unspent() []*rule {
	for list.spent < len(list.rules) && list.rules[list.spent].quota.Load().isOver() {
		list.spent++
	}
	return list.rules[list.spent:]
}

// ruleSet groups rules by the key of the arguments that they want.
type ruleSet struct {
	all       ruleList
	grouped   int // how many of all
	groups    map[argsKey]*ruleList
	paramSets []paramSet // those of the keys in groups
}

func (set *ruleSet) add(r *rule) { set.all.rules = appendFew(set.all.rules, r) }

// find returns the rules that may match c.
func (set *ruleSet) find(c *call, options *settings) *ruleList {
	if len(set.all.rules) <= fewEnough || len(options.equalities) > 0 {
		return &set.all
	}
	set.updateGroups()
	var found []*ruleList
	total := 0
	for _, params := range set.paramSets {
		key, ok := c.key(params)
		if !ok {
			return &set.all
		}
		if group := set.groups[key]; group != nil {
			found = append(found, group)
			total += len(group.rules)
		}
	}
	switch {
	case len(found) == 1:
		return found[0]
	case total > 4*fewEnough:
		return &set.all // merging would cost as much as trying them
	}
	merged := &ruleList{}
	for _, group := range found {
		merged.rules = append(merged.rules, group.rules...)
	}
	sort.Slice(merged.rules, func(i, j int) bool { return merged.rules[i].time < merged.rules[j].time })
	return merged
}

func (set *ruleSet) updateGroups() {
	if set.groups == nil {
		set.groups = map[argsKey]*ruleList{}
	}
	for _, r := range set.all.rules[set.grouped:] {
		key := r.key()
		if set.groups[key] == nil {
			set.groups[key] = &ruleList{}
		}
		set.groups[key].rules = append(set.groups[key].rules, r)
		if !slices.Contains(set.paramSets, key.params) {
			set.paramSets = append(set.paramSets, key.params)
		}
	}
	set.grouped = len(set.all.rules)
}
