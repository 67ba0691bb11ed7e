package stubtest

import (
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// These tests cover what tests written for moq and counterfeiter rely on.

func TestMustAnswerPanicsButAllowsUnusedRules(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.MustAnswer)
	store.OnLen().Return(3)

	message := panicOf(func() { stub.New(t, &SinkStub{}, stub.MustAnswer).Flush() })
	sameText(t, []string{message}, "stub: SinkStub.Flush() from HERE: no rule answers it (stub.MustAnswer)")

	store.OnPut().Return(ErrBusy)
	equal(t, store.Put(ctx, ada), ErrBusy)
}

func TestAtCallComesBeforeNewerRules(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.Len()
	stub.AtCall(store.OnLen(), 2).Return(1)
	stub.AtCall(store.OnLen(), 2).Return(2)
	store.OnLen().Return(9)

	is.That(t, []int{store.Len(), store.Len(), store.Len()}, []int{9, 2, 9})

	stub.ResetCalls(store)
	is.That(t, []int{store.Len(), store.Len(), store.Len()}, []int{9, 9, 2})
}

func TestAtCallMayGoUnused(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	stub.AtCall(store.OnPut(), 5).Return(ErrBusy)
	equal(t, store.Put(ctx, ada), nil)
}

func TestAtCallAnswersOneOfConcurrentCalls(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	stub.AtCall(store.OnLen(), 7).Return(1)
	store.OnLen().Return(0)
	var sum atomic.Int64
	var group sync.WaitGroup
	for range 50 {
		group.Go(func() { sum.Add(int64(store.Len())) })
	}
	group.Wait()
	equal(t, sum.Load(), 1)
}

func TestAtCallRefusesMistakes(t *testing.T) {
	fails(t, func(t *fakeT) {
		stub.AtCall(stub.New(t, &StoreStub{}).OnLen(), -1).Return(1)
	}, "StoreStub.Len at HERE: AtCall counts from 0, got -1")
	fails(t, func(t *fakeT) {
		stub.AtCall(stub.New(t, &StoreStub{}, stub.NoRecord).OnLen(), 0).Return(1)
	}, "StoreStub.Len at HERE: AtCall needs the calls that stub.NoRecord drops")
	is.That(t, panicOf(func() { stub.AtCall(7, 0) }), is.Contains("takes a hook"))
}

func TestNoTestRecordsAndPanicsOnAnyGoroutine(t *testing.T) {
	store := stub.New(stub.NoTest, &StoreStub{})
	store.Len()
	equal(t, store.OnLen().Count(), 1)

	message := make(chan string)
	go func() { message <- panicOf(func() { store.OnLen().Args(1) }) }()
	equal(t, strings.Contains(<-message, "Args(1), but got 1 call"), true)
}

func TestHasAnswer(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnLen().Run(func() {}).Expect(stub.Maybe)
	equal(t, stub.HasAnswer(store.OnLen()), false)

	store.OnLen().Return(1).Once()
	equal(t, stub.HasAnswer(store.OnLen()), true)
	equal(t, stub.HasAnswer(store.OnGet()), false)
	store.Len()
	equal(t, stub.HasAnswer(store.OnLen()), false)

	store.OnLen().Do(func() int { return 2 })
	t.Run("reset", func(t *testing.T) {
		equal(t, stub.HasAnswer(stub.New(t, store).OnLen()), true)
		stub.ResetRules(store.OnLen())
		equal(t, stub.HasAnswer(store.OnLen()), false)
	})
	equal(t, stub.HasAnswer(store.OnLen()), true)
	equal(t, stub.HasAnswer((&StoreStub{}).OnLen()), false)
	is.That(t, panicOf(func() { stub.HasAnswer(store) }), is.Contains("takes a hook"))
}

func TestCopyOfATiedStubSharesItsRulesAndCalls(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	copied := *store
	store.OnLen().Return(3)
	equal(t, copied.Len(), 3)
	store.OnLen().Called(stub.Once)
}
