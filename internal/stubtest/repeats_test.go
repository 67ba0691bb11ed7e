package stubtest

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// These tests cover the short way that calls take when one Return answers them all.

// A stub under DeepCopy never takes the short way, so it is the oracle for one that does.
func TestShortWayChangesNothing(t *testing.T) {
	for seed := range uint64(25) {
		equal(t, playRepeats(seed), playRepeats(seed, stub.DeepCopy))
	}
}

// playRepeats changes the set-up between loops of calls, and returns all that a test could see.
func playRepeats(seed uint64, options ...stub.Option) string {
	random := rand.New(rand.NewPCG(seed, 0))
	var trace strings.Builder
	cache, mail := &CacheStub[any, int]{}, &MailerStub{}
	calls := func() {
		buffer := []int{0}
		keys := []any{nil, 1, 1000, "a", ErrBusy, buffer, User{Tags: []string{"x"}}}
		key := keys[random.IntN(len(keys))]
		for range []int{1, 2, 3, 30}[random.IntN(4)] {
			switch random.IntN(20) {
			case 0:
				key = keys[random.IntN(len(keys))]
			case 1:
				ignore(mail.Send("7", "between"))
			}
			buffer[0]++
			fmt.Fprint(&trace, first(cache.Load(key)))
		}
	}
	var play func(t *fakeT, depth int)
	play = func(t *fakeT, depth int) {
		stub.New(t, mail)
		last := stub.New(t, cache, options...).OnLoad()
		for step := range 12 {
			switch random.IntN(12) {
			case 0, 1, 2:
				last = cache.OnLoad().Return(step, true)
			case 3:
				last.Return(-step, true)
			case 4:
				cache.OnLoad().With(1).Return(step, true).Once()
			case 5:
				stub.ResetRules(cache)
			case 6:
				stub.ResetCalls(cache)
			case 7:
				fmt.Fprintf(&trace, "%+v\n", stub.Calls(cache, mail))
			case 8:
				if depth < 2 {
					inner := t.sub("sub", func(t *fakeT) { play(t, depth+1) })
					fmt.Fprintln(&trace, inner.errors)
				}
			case 9:
				stub.New(t, cache, []stub.Option{stub.Log, stub.Strict, {}, {}}[random.IntN(4)])
			}
			calls()
		}
		fmt.Fprintf(&trace, "%+v\n", stub.Calls(cache, mail))
	}
	result := try(func(t *fakeT) { play(t, 0) })
	calls()
	fmt.Fprintln(&trace, result.errors, len(result.logs))
	return place.ReplaceAllString(trace.String(), "HERE")
}

func TestRepeatedCallsKeepTheirLines(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnLen().Return(1)
	for range 2 {
		store.Len()
		store.Len()
	}
	calls := stub.Calls(store)
	equal(t, calls[0].Caller(), calls[2].Caller())
	equal(t, calls[1].Caller(), calls[3].Caller())
	equal(t, calls[0].Caller() == calls[1].Caller(), false)
}

func returnsWhole[V any](t *testing.T, want V) {
	t.Helper()
	cache := stub.New(t, &CacheStub[int, V]{})
	cache.OnLoad().Return(want, true)
	for range 2 {
		got, found := cache.Load(1)
		runtime.GC()
		is.That(t, []any{got, found}, []any{want, true})
	}
}

func TestResultsOfEveryLayout(t *testing.T) {
	type mixed struct {
		flag  bool
		names [2]string
		err   error
		small [3]byte
		next  *User
		tags  map[string][]int
		none  struct{}
	}
	returnsWhole(t, int8(-3))
	returnsWhole(t, struct{}{})
	returnsWhole(t, [3]byte{1, 2, 3})
	returnsWhole(t, 1+2i)
	returnsWhole[any](t, nil)
	returnsWhole[any](t, ada)
	returnsWhole(t, Parse)
	returnsWhole(t, make(chan int))
	returnsWhole(t, [2]mixed{1: {true, [2]string{"a", "b"}, ErrBusy, [3]byte{2: 1}, &bob, map[string][]int{"a": {1}}, struct{}{}}})
}

func TestLongLoopKeepsEachCall(t *testing.T) {
	const n = 2000
	cache, mail := stub.New(t, &CacheStub[int, int]{}), stub.New(t, &MailerStub{})
	cache.OnLoad().Return(1, true)
	mail.OnSend().Return(nil)
	for i := range n {
		cache.Load(i)
		if i%7 == 0 {
			ignore(mail.Send("7", "between"))
		}
	}
	runtime.GC()
	calls := stub.Calls(cache, mail)
	for i := range n {
		sends := (i + 6) / 7
		equal(t, calls[i+sends].Args[0], any(i))
	}
}
