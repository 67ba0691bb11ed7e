package stubtest

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

const goroutines, callsEach = 64, 50

func hammer(call func(goroutine int)) (wait func()) {
	var group sync.WaitGroup
	for g := range goroutines {
		group.Go(func() {
			for range callsEach {
				call(g)
			}
		})
	}
	return group.Wait
}

func TestNoCallIsLostWhileRulesAreAdded(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	wait := hammer(func(g int) { ignore(store.Get(ctx, fmt.Sprint(g))) })
	var captured string
	for g := range goroutines {
		store.OnGet().With(ctx, fmt.Sprint(g)).Return(ada, nil).Return(bob, nil).Expect(stub.Times(callsEach))
		store.OnGet().Count()
	}
	store.OnGet().Match(is.Any, is.Capture(&captured)).Expect(stub.Times(goroutines * callsEach))
	wait()
	store.OnGet().Called(stub.Times(goroutines * callsEach))
	stub.NoOtherCalls(store)
}

func TestEachAnswerOfASequenceIsGivenOnce(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	rule := store.OnLen().Return(1)
	for range 99 {
		rule.Return(1)
	}
	rule.Return(0)
	var sum atomic.Int64
	hammer(func(int) { sum.Add(int64(store.Len())) })()
	equal(t, sum.Load(), 100)
}

func TestStrictBlamesOnlyTheCallWithoutARule(t *testing.T) {
	result := try(func(t *fakeT) {
		counter := stub.New(t, &CounterStub{}, stub.Strict)
		counter.OnAdd().Match(is.Not(13)).Proceed()
		hammer(func(g int) { counter.Add(g) })()
	})
	sameText(t, result.errors, `
		CounterStub.Add(13) from HERE: no rule answers it (stub.Strict)
		nearest rule: CounterStub.Add(not 13) at HERE
		n: got 13, want not 13`)
}

func TestCallsWhileScopesOpenResetAndEnd(t *testing.T) {
	store := &StoreStub{}
	wait := hammer(func(int) { ignore(store.Put(ctx, ada), store.Len(), first(ParseStub("1"))) })
	for range 50 {
		try(func(t *fakeT) {
			stub.New(t, store, stub.Strict, stub.Log).OnLen().Return(1).Expect(stub.Never)
			OnParseStub(t).Return(1, nil)
			t.sub("inner", func(t *fakeT) { stub.Reset(stub.New(t, store)) })
			stub.ResetCalls(store)
		})
	}
	wait()
	stub.New(t, store)
	equal(t, store.Len(), 42)
	store.OnLen().Called(stub.Once)
}

func TestAnswerMayUseItsOwnStub(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnGet().Do(func(ctx context.Context, id string) (User, error) {
		store.OnLen().Return(store.OnGet().Count())
		return store.Get(ctx, id[1:])
	})
	store.OnGet().When(func(_ context.Context, id string) bool { return store.Len() > 0 && id == "" }).Return(ada, nil)
	var group sync.WaitGroup
	for range goroutines {
		group.Go(func() { equal(t, name(store.Get(ctx, "ab")), "Ada") })
	}
	group.Wait()
	store.OnGet().Called(stub.Times(goroutines * 3))
}

func TestStubPassedToItself(t *testing.T) {
	fails(t, func(t *fakeT) {
		peer := stub.New(t, &PeerStub{}, stub.Log)
		peer.OnGreet().With(peer).Return(true)
		hammer(func(int) { peer.Greet(peer) })()
		peer.OnGreet().With(peer).Called(stub.Times(goroutines * callsEach))
		peer.OnGreet().With(nil).Called()
		peer.OnString().Called(stub.Never)
	}, `
		PeerStub.Greet(nil) at HERE: got 0 calls, want at least 1
		nearest call: PeerStub.Greet(&PeerStub{...})
		other: got &PeerStub{...}, want nil`)
}
