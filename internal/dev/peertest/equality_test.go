package peertest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
	"github.com/autostub/autostub/internal/stubtest"
)

type (
	names  []string
	record struct {
		Label  string
		held   any
		Next   *record
		Scores [2]float64
	}
)

// valueMaker builds nested values, some of them cyclic or with shared parts.
type valueMaker struct {
	*choices
	leaf    func(*choices) any
	records []*record
}

func (m *valueMaker) value(depth int) any {
	if depth == 0 {
		return m.leaf(m.choices)
	}
	switch m.below(6) {
	case 0:
		list := pick(m.choices, nil, []any{})
		for range m.below(3) {
			list = append(list, m.value(depth-1))
		}
		return list
	case 1:
		entries := map[string]any{}
		for range m.below(3) {
			entries[pick(m.choices, "a", "b")] = m.value(depth - 1)
		}
		return entries
	case 2:
		return *m.record(depth)
	case 3, 4:
		return m.record(depth)
	}
	return m.leaf(m.choices)
}

func (m *valueMaker) record(depth int) *record {
	r := &record{Label: pick(m.choices, "", "a"), Scores: [2]float64{0, pick(m.choices, 0, 0.5)}}
	m.records = append(m.records, r)
	r.held = m.value(depth - 1)
	if m.below(2) == 0 {
		r.Next = pick(m.choices, m.records...)
	}
	return r
}

// plainLeaf returns data that is compared field by field.
func plainLeaf(c *choices) any {
	return pick[any](c,
		nil, 0, 1, int64(1), uint8(1), 1.0, math.Copysign(0, -1), 0.0, "", "a", true, complex(0, 1),
		[]byte(nil), []byte{}, []byte("a"), []string{"a"}, names{"a"}, names(nil), map[int]int(nil), map[int]int{},
		(*record)(nil), new(1), new(2), (func())(nil), [1]int{1}, struct{}{},
	)
}

// anyLeaf also returns the values that have an equality of their own.
func anyLeaf(c *choices) any {
	if c.below(2) == 0 {
		return plainLeaf(c)
	}
	type key struct{}
	noon := time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
	return pick[any](c,
		errors.New("busy"), stubtest.ErrBusy, fmt.Errorf("%w", stubtest.ErrBusy), noon, noon.In(time.FixedZone("", 3600)),
		math.NaN(), plainLeaf, make(chan int), big.NewInt(0), new(big.Int).Sub(big.NewInt(1), big.NewInt(1)),
		context.Background(), context.TODO(), context.WithValue(context.Background(), key{}, 1),
		&stubtest.LookupRequest{}, &stubtest.LookupRequest{Fields: []string{}},
	)
}

func valuesFrom(seed uint64, leaf func(*choices) any) (a, b any) {
	return nearlyAlike(seed, func(c *choices) any {
		maker := valueMaker{choices: c, leaf: leaf}
		return maker.value(c.below(5))
	})
}

// ruleMatches passes got to a stub's parameter of type any, under the rule that program makes.
func ruleMatches(got any, program func(*stubtest.LoggerStub), options ...stub.Option) bool {
	log := stub.New(&recorder{}, &stubtest.LoggerStub{}, options...)
	program(log)
	return log.Note(got)
}

func TestPlainDataAgreesWithDeepEqual(t *testing.T) {
	var tally verdicts
	for seed := range uint64(10_000) {
		got, want := valuesFrom(seed, plainLeaf)
		equal := reflect.DeepEqual(got, want)
		with := func(log *stubtest.LoggerStub) { log.OnNote().With(want).Return(true) }
		ours := map[string]bool{
			"is.Check":           is.Check([]any{got}, []any{want}) == nil,
			"is.Unordered":       is.Check([]record{{held: got}}, is.Unordered(record{held: want})) == nil,
			"With":               ruleMatches(got, with),
			"With, on deep copy": ruleMatches(got, with, stub.DeepCopy),
		}
		for way, verdict := range ours {
			if verdict != equal {
				t.Fatalf("seed %d: reflect.DeepEqual says %v, but %s does not: %v", seed, equal, way, is.Check(got, want))
			}
		}
		tally.add(equal)
	}
	tally.wantBoth(t)
}

func TestDeepEqualAgreesOnEveryValue(t *testing.T) {
	var tally verdicts
	for seed := range uint64(10_000) {
		got, want := valuesFrom(seed, anyLeaf)
		if seed%10 == 0 {
			want = got // even this is unequal if it is a func or NaN, but not if it points to one
		}
		equal := reflect.DeepEqual(got, want)
		ours := ruleMatches(got, func(log *stubtest.LoggerStub) { log.OnNote().Match(is.DeepEqual(want)).Return(true) })
		testify := assert.ObjectsAreEqual(want, got)
		if ours != equal || testify != equal {
			t.Fatalf("seed %d: reflect.DeepEqual says %v, testify %v, and is.DeepEqual %v", seed, equal, testify, ours)
		}
		tally.add(equal)
	}
	tally.wantBoth(t)
}
