package peertest

import (
	"math/rand/v2"
	"testing"
)

// choices is a seeded source of decisions, one of which may be made differently.
type choices struct {
	random  *rand.Rand
	made    int
	deviate int // which decision, counted from 1; 0 for none
}

func newChoices(seed uint64) *choices { return &choices{random: rand.New(rand.NewPCG(seed, 0))} }

func (c *choices) below(n int) int {
	c.made++
	choice := c.random.IntN(n)
	if c.made == c.deviate {
		return (choice + 1) % n
	}
	return choice
}

func pick[V any](c *choices, options ...V) V { return options[c.below(len(options))] }

// nearlyAlike builds two values from the same decisions. For two seeds in three,
// the second deviates in one. Two independent values would hardly ever be equal.
func nearlyAlike[V any](seed uint64, build func(*choices) V) (a, b V) {
	first, second := newChoices(seed), newChoices(seed)
	a = build(first)
	if seed%3 != 0 {
		second.deviate = 1 + first.random.IntN(first.made)
	}
	return a, build(second)
}

// verdicts counts the outcomes of a random test, which proves little if one is rare.
type verdicts struct{ yes, no int }

func (v *verdicts) add(verdict bool) {
	if verdict {
		v.yes++
	} else {
		v.no++
	}
}

func (v *verdicts) wantBoth(t *testing.T) {
	t.Helper()
	t.Logf("%d times yes, %d times no", v.yes, v.no)
	if 20*min(v.yes, v.no) < v.yes+v.no {
		t.Error("want each verdict in at least one case of twenty")
	}
}
