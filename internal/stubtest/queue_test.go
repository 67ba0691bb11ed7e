package stubtest

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// lens calls Len n times.
func lens(store *StoreStub, n int) string {
	got := make([]int, n)
	for i := range got {
		got[i] = store.Len()
	}
	return fmt.Sprint(got)
}

func TestQueuedRulesComeFirstOldestFirst(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Strict)
	store.OnLen().Return(1).Once()
	store.OnLen().Return(9)
	store.OnLen().Times(2).Return(2)
	store.OnLen().Return(3).Return(4).Queue(stub.Between(1, 3))
	equal(t, lens(store, 8), "[1 2 2 3 4 4 9 9]")
}

func TestQueuedRuleCountsOnlyItsOwnCalls(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		store.Len()
		store.OnLen().Return(1).Once()
		store.OnLen().Return(2).Once()
		store.OnLen().Expect(stub.Times(2))
		store.Len()
	}, "StoreStub.Len at HERE: got 0 calls, want 1")
}

func TestQueuedRuleBehindOneThatIsNeverSpent(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		store.OnLen().Return(1).Queue(stub.Maybe)
		store.OnLen().Return(2).Once()
		store.Len()
	}, `
		StoreStub.Len at HERE: got 0 calls, want 1
		the queued rule at HERE answered StoreStub.Len()`)
}

func TestCallOfSpentRuleFailsAtOnce(t *testing.T) {
	for _, options := range [][]stub.Option{nil, {stub.Strict}, {stub.NoRecord}} {
		fails(t, func(trial *fakeT) {
			mail := stub.New(trial, &MailerStub{}, options...)
			mail.OnSend().With("7", "hi").Return(ErrBusy).Once()
			mail.OnSend().With("8", "hi").Times(0)
			equal(t, mail.Send("7", "hi"), ErrBusy)
			equal(t, mail.Send("7", "hi"), nil)
			equal(t, trial.Failed(), true)
			ignore(mail.Send("8", "hi"))
		}, `
			MailerStub.Send("7", "hi") from HERE: one call too many
			MailerStub.Send("7", "hi") at HERE is spent: it wants 1
			MailerStub.Send("8", "hi") from HERE: one call too many
			MailerStub.Send("8", "hi") at HERE is spent: it wants none`)
	}
}

func TestQueuedRuleWithoutAnAnswer(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Strict)
	store.OnLen().Return(1)
	store.OnLen().Once()
	store.OnPut().Once()
	equal(t, lens(store, 2), "[42 1]")
	equal(t, store.Put(ctx, ada), nil)

	counter := stub.New(t, &CounterStub{}, stub.Spy(&Counter{Total: 1}))
	counter.OnAdd().Once()
	equal(t, counter.Add(2), 3)
	stub.NoOtherCalls(counter)
}

func TestLaterCountReplacesAnEarlierOne(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	rule := store.OnLen().Return(1).Once()
	equal(t, store.Len(), 1)
	rule.Times(3)
	equal(t, lens(store, 2), "[1 1]")
}

func TestSpentRuleCapturesNothing(t *testing.T) {
	mail, first, second := stub.New(t, &MailerStub{}), "", ""
	mail.OnSend().Match(is.Capture(&first), is.Any).Once()
	mail.OnSend().Match(is.Capture(&second), is.Any).Once()
	ignore(mail.Send("7", ""), mail.Send("8", ""))
	equal(t, first+second, "78")
}

func TestQueueWithinWaitsAtTheEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sink := stub.New(t, &SinkStub{})
		sink.OnFlush().Queue(stub.Once, stub.Within(time.Minute))
		time.AfterFunc(time.Second, sink.Flush)
	})
}

func TestQueuedRuleOfAnEnclosingTest(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnLen().Return(1).Times(2)
	t.Run("inner", func(t *testing.T) { equal(t, stub.New(t, store).Len(), 1) })
	equal(t, store.Len(), 1)
}

func TestEachQueuedRuleIsSpentExactly(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	var rules []any
	for n := range goroutines {
		rules = append(rules, store.OnLen().Return(n).Times(callsEach))
	}
	stub.Sequence(rules...)
	var sum atomic.Int64
	hammer(func(int) { sum.Add(int64(store.Len())) })()
	equal(t, sum.Load(), callsEach*goroutines*(goroutines-1)/2)
}

func TestRunComesBeforeTheAnswer(t *testing.T) {
	store, trace := stub.New(t, &StoreStub{}, stub.Strict), ""
	store.OnPut().
		Do(func(context.Context, User) error { trace += " do"; return ErrBusy }).
		Run(func(_ context.Context, user User) { trace += user.Name }).
		Run(func(context.Context, User) { trace += " again" }).
		Once()
	store.OnPut().Return(nil)
	equal(t, store.Put(ctx, ada), ErrBusy)
	equal(t, store.Put(ctx, bob), nil)
	equal(t, trace, "Ada again do")
}

func TestRunAloneSeesEveryMatchingCall(t *testing.T) {
	store, runs := stub.New(t, &StoreStub{}, stub.Strict), 0
	store.OnLen().Run(func() { runs++ })
	equal(t, store.Len(), 42)
	store.OnLen().Return(1).Once()
	store.OnLen().Return(2)
	equal(t, lens(store, 2), "[1 2]")
	equal(t, runs, 3)

	fails(t, func(t *fakeT) { stub.New(t, &StoreStub{}, stub.Strict).OnLen().Run(func() {}) }, `
		StoreStub.Len at HERE: never used (stub.Strict)
		if it may go unused, add Expect(stub.Maybe)`)
}

func TestWhenRunsOnceForACall(t *testing.T) {
	store, runs := stub.New(t, &StoreStub{}), 0
	store.OnLen().When(func() bool { runs++; return true }).Return(1).Expect(stub.Once)
	equal(t, store.Len(), 1)
	equal(t, runs, 1)
}

func TestMoreAnswersThanTheCountAllows(t *testing.T) {
	const want = `
		StoreStub.Len at HERE (from HERE): the chain has 2 answers, which come in turn, but its count allows 1 call
		for a side effect before the answer, write Run(f).Return(...); for another answer, start another chain`
	zero := func() int { return 0 }
	for _, program := range []func(*StoreStub){
		func(s *StoreStub) { s.OnLen().Do(zero).Return(1).Expect(stub.Once) },
		func(s *StoreStub) { s.OnLen().Return(1).Do(zero).Once() },
		func(s *StoreStub) { s.OnLen().Expect(stub.AtMost(1)).Do(zero).Return(1) },
		func(s *StoreStub) { s.OnLen().Return(1).Once().Proceed() },
	} {
		fails(t, func(trial *fakeT) {
			store := stub.New(trial, &StoreStub{})
			program(store)
			equal(t, trial.Failed(), true)
			store.Len()
		}, want)
	}
}

func TestMistakesInAQueuedChain(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := &StoreStub{}
		early := store.OnPut().Return(nil)
		stub.New(t, store)
		early.Once()
		store.OnGet().Times(-1)
		store.OnGet().Run(nil)
		store.OnLen().Return(1).Queue(stub.AtMost(2)).Return(2).Times(3)
	}, `
		StoreStub.Put at HERE: Once needs a rule that belongs to a running test: call stub.New before the chain starts
		StoreStub.Get at HERE: a count or a time to wait cannot be negative
		StoreStub.Get at HERE: got nil for the func of Run
		StoreStub.Len at HERE: a chain takes one count, for all its answers; for another count, start another chain`)
	equal(t, panicOf(func() { new(StoreStub).OnLen().Once() }), "stub: Once needs a running test: pass the stub to stub.New(t, ...) first")
}

func TestStrictRuleWithExpectMustGiveItsAnswer(t *testing.T) {
	const hint = "Expect counts every matching call; for a rule that takes its own, write Once(), Times(n) or Queue"
	fails(t, func(t *fakeT) {
		mail := stub.New(t, &MailerStub{}, stub.Strict)
		mail.OnSend().With("7", "hi").Return(ErrBusy).Expect(stub.Once)
		mail.OnSend().Return(nil)
		ignore(mail.Send("7", "hi"))
	}, `
		MailerStub.Send("7", "hi") at HERE: its answer was never given (stub.Strict)
		the newer rule at HERE answered MailerStub.Send("7", "hi")
		`+hint)
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{}, stub.Strict)
		store.OnLen().Return(1).Expect(stub.Once)
		store.Len()
		store.OnLen().Return(2).Expect(stub.Once)
	}, `
		StoreStub.Len at HERE: its answer was never given (stub.Strict)
		1 call came before the rule
		`+hint)
}

func TestSequenceChoosesTheRule(t *testing.T) {
	store, sink := stub.New(t, &StoreStub{}), stub.New(t, &SinkStub{})
	stub.Sequence(store.OnLen().Return(1).Queue(stub.AtLeast(1)), sink.OnFlush().Once(), store.OnLen().Return(2).Once())
	equal(t, lens(store, 2), "[1 1]")
	sink.Flush()
	equal(t, store.Len(), 2)
}

func TestCallOutOfSequence(t *testing.T) {
	fails(t, func(t *fakeT) {
		store, sink := stub.New(t, &StoreStub{}), stub.New(t, &SinkStub{})
		stub.Sequence(store.OnLen().Queue(stub.AtLeast(1)), store.OnGet().Queue(stub.Maybe), sink.OnFlush().Once())
		sink.Flush()
		store.Len()
		sink.Flush()
		store.Len()
	}, `
		SinkStub.Flush() from HERE: too early in its sequence
		SinkStub.Flush at HERE waits for
		StoreStub.Len at HERE: got 0 calls, want at least 1
		StoreStub.Len() from HERE: too late in its sequence
		StoreStub.Len at HERE was closed by a call of SinkStub.Flush at HERE`)
}

func TestRuleInSeveralSequences(t *testing.T) {
	for order, passes := range map[string]bool{"abc": true, "bac": true, "acb": false, "bca": false, "cab": false} {
		result := try(func(t *fakeT) {
			log := stub.New(t, &LoggerStub{})
			a, b, c := log.OnNote().With('a').Once(), log.OnNote().With('b').Once(), log.OnNote().With('c').Once()
			stub.Sequence(a, c)
			stub.Sequence(b, c)
			for _, letter := range order {
				log.Note(letter)
			}
		})
		equal(t, result.Failed(), !passes)
	}
}

func TestMistakesInASequence(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		a, b, c := store.OnLen().Queue(stub.Maybe), store.OnGet().Queue(stub.Maybe), store.OnPut().Queue(stub.Maybe)
		stub.Sequence(a, store.OnLen().Return(1))
		stub.Sequence(a, b, a)
		stub.Sequence(a, b)
		stub.Sequence(b, c)
		stub.Sequence(c, a)
	}, `
		stub.Sequence at HERE: argument 2 is not a queued rule: end it with Once, Times or Queue
		stub.Sequence at HERE: argument 3 would have to come after itself; for a repeated call, make another rule
		stub.Sequence at HERE: argument 2 would have to come after itself; for a repeated call, make another rule`)
	equal(t, panicOf(func() { stub.Sequence(stub.Step{}) }), "stub.Sequence: argument 1: got stub.Step, want a queued rule, such as store.OnGet().Once()")
}

func TestInOrderWithRepeats(t *testing.T) {
	for _, c := range []struct {
		calls, steps string
		passes       bool
	}{
		{"aba", "aba", true},
		{"aabbaa", "aba", true},
		{"abab", "abab", true},
		{"aaba", "aaba", true},
		{"aa", "aa", true},
		{"abcab", "abcab", true},
		{"aab", "aba", false},
		{"baa", "aba", false},
		{"ab", "aba", false},
		{"abab", "aba", false},
		{"ababa", "aba", false},
		{"aba", "aaba", false},
		{"aba", "ab", false},
	} {
		result := try(func(t *fakeT) {
			log := stub.New(t, &LoggerStub{})
			for _, letter := range c.calls {
				log.Note(letter)
			}
			var steps []stub.Step
			for _, letter := range c.steps {
				steps = append(steps, log.OnNote().With(letter).Called())
			}
			stub.InOrder(steps...)
		})
		if result.Failed() == c.passes {
			t.Errorf("calls %s, steps %s: got %q", c.calls, c.steps, result.errors)
		}
	}
}

func TestSatisfied(t *testing.T) {
	store, mail := stub.New(t, &StoreStub{}), stub.New(t, &MailerStub{})
	store.OnLen().Once()
	mail.OnSend().Expect(stub.Once)
	store.Len()
	equal(t, stub.Satisfied(store), true)
	equal(t, stub.Satisfied(store, mail), false)
	ignore(mail.Send("7", "hi"))
	equal(t, stub.Satisfied(store, mail), true)
}

func TestResetsTakeAHook(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnLen().Return(1).Once()
	store.OnGet().Return(ada, nil)
	ignore(store.Len(), first(store.Get(ctx, "7")))

	stub.ResetCalls(store.OnLen())
	equal(t, fmt.Sprint(stub.Calls(store)), `[StoreStub.Get(ctx, "7")]`)
	equal(t, store.Len(), 1)

	t.Run("in a subtest", func(t *testing.T) {
		stub.Reset(stub.New(t, store).OnLen())
		equal(t, store.Len(), 42)
		equal(t, name(store.Get(ctx, "7")), "Ada")
	})

	stub.Sequence(store.OnPut().Once(), store.OnLen().Return(2).Once())
	stub.ResetRules(store.OnPut())
	equal(t, store.Len(), 2)
	equal(t, panicOf(func() { stub.Reset(store.OnLen().Return(1)) }),
		"stub.Reset works on a whole method, so it takes a hook with nothing after it, such as store.OnGet()")
}

func TestWideHookHasEveryField(t *testing.T) {
	wide, sum := stub.New(t, &WideStub{}, stub.Strict), 0
	wide.OnNine().With(1, 2, 3, 4, 5, 6, 7, 8, "x", "y").
		When(func(a, _, _, _, _, _, _, _ int, _ ...string) bool { return a == 1 }).
		Run(func(a, _, _, _, _, _, _, h int, _ ...string) { sum = a + h }).
		Return(3).Once()
	wide.OnFive().Return(1, 2, 3, 4, ErrBusy).Return(0, 0, 0, 0, nil).Times(2)
	equal(t, wide.Nine(1, 2, 3, 4, 5, 6, 7, 8, "x", "y"), 3)
	equal(t, sum, 9)
	equal(t, fmt.Sprint(wide.OnNine().Args(0)), "[1 2 3 4 5 6 7 8 [x y]]")
	equal(t, fmt.Sprint(wide.Five()), "1 2 3 4 busy")
	equal(t, fmt.Sprint(wide.Five()), "0 0 0 0 <nil>")

	fails(t, func(t *fakeT) {
		wide := stub.New(t, &WideStub{})
		wide.OnNine().With(1).Return(1)
		wide.OnNine().With(1, 2, 3, 4, 5, 6, 7, 8, 9).Return(1)
		wide.OnFive().Return(1, 2, 3, nil, nil)
		wide.OnFive().Run(func(int) {})
		wide.OnFive().When(nil)
	}, `
		WideStub.Nine at HERE: got 1 value for With, want 9
		WideStub.Nine at HERE: value 9 of With: 9 does not fit type string
		WideStub.Five at HERE: value 4 of Return: nil does not fit type int
		WideStub.Five at HERE: the func of Run has type func(int), want func()
		WideStub.Five at HERE: got nil for the func of When`)
}

func TestSequenceJudgesTheCallsBeforeIt(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		length, put := store.OnLen().Once(), store.OnPut().Once()
		ignore(store.Put(ctx, ada), store.Len())
		stub.Sequence(length, put)
	}, "stub.Sequence at HERE: argument 2 has already taken a call, too early for its place")

	store := stub.New(t, &StoreStub{})
	length, put := store.OnLen().Once(), store.OnPut().Once()
	ignore(store.Len(), store.Put(ctx, ada))
	stub.Sequence(length, put)
}

func TestCountOnARuleThatWasReset(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		queued, expected := store.OnLen().Return(1), store.OnLen().Return(2)
		stub.ResetRules(store)
		queued.Once()
		expected.Expect(stub.Once)
	}, `
		StoreStub.Len at HERE: Once got a rule that a reset has dropped: start another chain
		StoreStub.Len at HERE: got 0 calls, want 1`)
}
