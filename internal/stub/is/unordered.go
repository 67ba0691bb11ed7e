//go:build go1.21

package is

import (
	"fmt"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Unordered matches a slice, array, iter.Seq or set with one element for each of
// wants and no others, in any order. A single slice stands for its elements,
// unless it could be an element itself.
func Unordered(wants ...any) Matcher { return paired("Unordered", "in any order", wants, false) }

// Subset is like [Unordered], but the value may have other elements too.
func Subset(wants ...any) Matcher { return paired("Subset", "among the elements", wants, true) }

func paired(name, words string, wants []any, allowOthers bool) Matcher {
	given := match.ForEach(wants)
	elements, isOneSlice := spread(wants)
	ofSlice := match.ForEach(elements)
	patternsFor := func(element reflect.Type) []*match.Pattern {
		if isOneSlice && given[0].Check(element) != nil {
			return ofSlice
		}
		return given
	}
	return &match.Pattern{
		Describe: func() string { return match.Describe(given, ", ") + " " + words },
		Broken:   match.FirstBroken(given...),
		Fits: func(t reflect.Type) error {
			element, ok := match.ElementType(t)
			if !ok {
				return match.Misfit("is."+name, t)
			}
			patterns := patternsFor(element)
			if t.Kind() == reflect.Array && !fillsArray(len(patterns), t.Len(), allowOthers) {
				return match.Misfit(fmt.Sprintf("is.%s of length %d", name, len(patterns)), t)
			}
			return match.CheckAll(patterns, element)
		},
		Test: func(r *match.Run, got reflect.Value) bool {
			element, _ := match.ElementType(got.Type())
			return matchInAnyOrder(r, patternsFor(element), got, allowOthers)
		},
	}
}

func fillsArray(patterns, length int, allowOthers bool) bool {
	if allowOthers {
		return patterns <= length
	}
	return patterns == length
}

func matchInAnyOrder(r *match.Run, patterns []*match.Pattern, got reflect.Value, allowOthers bool) bool {
	list, ok := r.Elements(got)
	if !ok {
		return false
	}
	pairs := newPairing(r, list)
	var missing []*match.Pattern
	for _, p := range patterns {
		if pairs.add(p) {
			continue
		}
		if !r.Explain {
			return false
		}
		missing = append(missing, p)
	}
	if missing != nil {
		r.Fail(func() string {
			return "got " + value.Format(list) + ", which lacks " + value.Format(reflect.ValueOf(missing))
		})
		r.Nearest(missing[0], list, func(i int) bool { return pairs.owners[i] != nil })
	}
	allTaken := r.All(list.Len(), func(i int) bool {
		return atElement(r, got, i, func() bool {
			if owner := pairs.owners[i]; owner != nil {
				return r.Keep(owner.pattern, list.Index(i)) // again, for the effects of Capture
			}
			return allowOthers || r.Surplus(list.Index(i))
		})
	})
	return allTaken && missing == nil
}

// pairing finds each pattern an element of its own. Taking the first that fits is
// not enough: is.Any would use up the only element that "a" matches. So a pattern
// may take an element from an owner that can move on to another, which makes
// this Kuhn's algorithm for a bipartite matching.
type pairing struct {
	run    *match.Run
	list   reflect.Value
	owners []*suitor

	// A plain value need only try the elements with its key, and those without one.
	all, keyless candidates
	byKey        map[uint64]*candidates

	// tried has the round in which each element's owner was last asked to move.
	// A round lasts until a move succeeds: what failed once fails until then.
	tried []int
	round int
}

// suitor is a pattern with the elements that it may match.
type suitor struct {
	pattern *match.Pattern
	groups  []*candidates
}

// candidates are indexes of elements. The counts let many suitors share one pass
// over them, which keeps the cost linear when many elements are alike.
type candidates struct {
	indexes []int
	owned   int // so many of the first have an owner
	tried   int // so many of the first were tried in the round
	round   int
}

func newPairing(r *match.Run, list reflect.Value) *pairing {
	p := &pairing{
		run:    r,
		list:   list,
		owners: make([]*suitor, list.Len()),
		byKey:  map[uint64]*candidates{},
		tried:  make([]int, list.Len()),
		round:  1,
	}
	for i := 0; i < list.Len(); i++ {
		p.all.indexes = append(p.all.indexes, i)
		group := &p.keyless
		if key, ok := match.KeyNow(list.Index(i)); ok {
			group = p.withKey(key)
		}
		group.indexes = append(group.indexes, i)
	}
	return p
}

func (p *pairing) withKey(key uint64) *candidates {
	if p.byKey[key] == nil {
		p.byKey[key] = &candidates{}
	}
	return p.byKey[key]
}

// add reports whether pattern has got an element.
func (p *pairing) add(pattern *match.Pattern) bool {
	s := &suitor{pattern: pattern, groups: []*candidates{&p.all}}
	key, hasKey := pattern.KeyNow(p.list.Type().Elem())
	if hasKey && p.run.KeysApply() {
		s.groups = []*candidates{p.withKey(key), &p.keyless}
	}
	if p.takeFree(s) {
		return true
	}
	if !p.takeOwned(s) {
		return false
	}
	p.round++
	return true
}

func (p *pairing) takeFree(s *suitor) bool {
	for _, group := range s.groups {
		for group.owned < len(group.indexes) && p.owners[group.indexes[group.owned]] != nil {
			group.owned++
		}
		for _, i := range group.indexes[group.owned:] {
			if p.owners[i] == nil && p.run.Try(s.pattern, p.list.Index(i)) {
				p.owners[i] = s
				return true
			}
		}
	}
	return false
}

func (p *pairing) takeOwned(s *suitor) bool {
	for _, group := range s.groups {
		for n := p.nextUntried(group, 0); n < len(group.indexes); n = p.nextUntried(group, n+1) {
			i := group.indexes[n]
			owner := p.owners[i]
			if owner == nil || !p.run.Try(s.pattern, p.list.Index(i)) {
				continue
			}
			p.tried[i] = p.round
			if p.takeFree(owner) || p.takeOwned(owner) {
				p.owners[i] = s
				return true
			}
		}
	}
	return false
}

// nextUntried returns the first position in group, from start on, of an element
// that was not tried in this round.
func (p *pairing) nextUntried(group *candidates, start int) int {
	if group.round != p.round {
		group.round, group.tried = p.round, 0
	}
	n := max(start, group.tried)
	fromFront := n == group.tried
	for n < len(group.indexes) && p.tried[group.indexes[n]] == p.round {
		n++
	}
	if fromFront {
		group.tried = n
	}
	return n
}
