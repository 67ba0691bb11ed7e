package peertest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/stubtest"
)

// A script is a test on two stores, which is played once with gomock and once with
// queued rules. Each of its steps is a ruleStep, an orderStep or a callStep.
type (
	ruleStep struct {
		Store     int
		Put       bool // or Get
		Selection selection
		ID        string
		Count     count
		N         int
		Answer    answer
	}
	// orderStep puts rules, by their numbers, in order.
	orderStep []int
	callStep  struct {
		Store int
		Put   bool
		ID    string
	}

	selection string
	count     string
	answer    string
)

const (
	anyID    selection = "any"
	thisID   selection = "this"
	otherIDs selection = "not"

	defaultCount count = "default"
	exactly      count = "Times"
	atLeast      count = "MinTimes"
	atMost       count = "MaxTimes"
	between      count = "MinTimes and MaxTimes"
	anyCount     count = "AnyTimes"

	noAnswer     answer = "none"
	byReturn     answer = "Return"
	byFunc       answer = "DoAndReturn"
	effectReturn answer = "Do and Return"
)

var ids = []string{"a", "b", "c"}

// newScript returns up to three phases of rules and calls. Most calls are aimed at
// a rule, since a script ends at its first wrong call.
func newScript(c *choices) (steps []any) {
	var rules []ruleStep
	for range 1 + c.below(3) {
		firstNew := len(rules)
		for range 1 + c.below(4) {
			rule := newRule(c)
			rules = append(rules, rule)
			steps = append(steps, rule)
		}
		for range c.below(3) {
			if order := newOrder(c, firstNew, len(rules)); len(order) > 1 {
				steps = append(steps, order)
			}
		}
		var calls []any
		for _, rule := range rules[firstNew:] {
			calls = append(calls, callsFor(c, rule)...)
		}
		if len(calls) > 1 && c.below(3) == 0 {
			i, j := c.below(len(calls)), c.below(len(calls))
			calls[i], calls[j] = calls[j], calls[i]
		}
		if c.below(4) == 0 {
			calls = append(calls, callsFor(c, pick(c, rules...))...)
		}
		steps = append(steps, calls...)
	}
	return steps
}

func newRule(c *choices) ruleStep {
	return ruleStep{
		Store:     pick(c, 0, 0, 1),
		Put:       c.below(3) == 0,
		Selection: pick(c, anyID, thisID, thisID, otherIDs),
		ID:        pick(c, ids...),
		Count:     pick(c, defaultCount, defaultCount, exactly, atLeast, atMost, between, anyCount),
		N:         c.below(3),
		Answer:    pick(c, noAnswer, byReturn, byReturn, byFunc, effectReturn),
	}
}

// newOrder returns rising numbers, which cannot form a loop. Only the first may be
// that of a rule from an earlier phase.
func newOrder(c *choices, firstNew, end int) (order orderStep) {
	if firstNew > 0 && c.below(2) == 0 {
		order = append(order, c.below(firstNew))
	}
	for i := firstNew; i < end; i++ {
		if c.below(3) > 0 {
			order = append(order, i)
		}
	}
	return order
}

func callsFor(c *choices, rule ruleStep) []any {
	call := callStep{rule.Store, rule.Put, rule.ID}
	if rule.Selection == otherIDs {
		call.ID = "other"
	}
	n := rule.N
	if rule.Count == defaultCount {
		n = 1
	}
	n += pick(c, 0, 0, 0, 0, 0, 0, 0, 0, -1, 1)
	return slices.Repeat([]any{call}, max(n, 0))
}

// player makes the steps of a script with one of the two libraries.
type player interface {
	addRule(rule ruleStep, number int)
	order(numbers orderStep)
	store(i int) stubtest.Store
	satisfied() bool
}

// transcript is all that a test can observe.
type transcript []string

func (t *transcript) add(format string, args ...any) { *t = append(*t, fmt.Sprintf(format, args...)) }

// play ends at the first failure, as a test under gomock does.
func play(steps []any, newPlayer func(*recorder, *transcript) player) (seen transcript, failures []string) {
	test := &recorder{}
	test.run(func() {
		p := newPlayer(test, &seen)
		rules := 0
		for _, step := range steps {
			switch step := step.(type) {
			case ruleStep:
				p.addRule(step, rules)
				rules++
			case orderStep:
				p.order(step)
			case callStep:
				seen.add("call %+v", step)
				result := makeCall(p.store(step.Store), step)
				if test.failures != nil {
					return
				}
				seen.add("returns %s; satisfied: %v", result, p.satisfied())
			}
		}
		seen.add("end of the script")
	})
	seen.add("failed: %v", test.failures != nil)
	return seen, test.failures
}

func makeCall(store stubtest.Store, call callStep) string {
	if call.Put {
		return fmt.Sprint(store.Put(context.Background(), stubtest.User{ID: call.ID}))
	}
	return fmt.Sprint(store.Get(context.Background(), call.ID))
}

func TestQueuedRulesAgreeWithGomock(t *testing.T) {
	var passed, reachedEnd verdicts
	for seed := range uint64(10_000) {
		steps := newScript(newChoices(seed))
		want, _ := play(steps, newGomockPlayer)
		got, failures := play(steps, newStubPlayer)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: %+v\ngomock:\n%s\nstubs:\n%s\n%s", seed, steps,
				strings.Join(want, "\n"), strings.Join(got, "\n"), strings.Join(failures, "\n"))
		}
		passed.add(failures == nil)
		reachedEnd.add(slices.Contains(got, "end of the script"))
	}
	passed.wantBoth(t)
	reachedEnd.wantBoth(t)
}
