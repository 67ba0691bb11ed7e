package stubtest

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// Each test here is a wrong test that a careless runtime would let pass.

func TestRuleMissedByUnansweredCall(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		store.OnPut().With(is.AnyContext, User{ID: "7", Tags: []string{"red"}}).Return(ErrBusy)
		ignore(store.Put(ctx, User{ID: "7", Tags: []string{"blue"}}))
	}, `
		StoreStub.Put(any context, User{ID: "7", Tags: ["red"]}) at HERE: never used
		unanswered call: StoreStub.Put(ctx, User{ID: "7", Tags: ["blue"]})
		user.Tags[0]: got "blue", want "red"`)
}

func TestExpectDoesNotHideAMissedRule(t *testing.T) {
	fails(t, func(t *fakeT) {
		mail := stub.New(t, &MailerStub{})
		mail.OnSend().With("7", "hi").Return(ErrBusy)
		mail.OnSend().Expect(stub.Once)
		ignore(mail.Send("8", "hi"))
	}, `
		MailerStub.Send("7", "hi") at HERE: never used
		unanswered call: MailerStub.Send("8", "hi")
		to: got "8", want "7"`)
}

func TestQueueWrittenAsSeparateRules(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		store.OnLen().Return(1).Expect(stub.Once)
		store.OnLen().Return(2).Expect(stub.Once)
		store.Len()
	}, `
		StoreStub.Len at HERE: its answer was never given
		the newer rule at HERE took its calls: for answers in turn, write Return(a).Return(b)`)
}

func TestExpectNamesTheCallsOfAnEarlierPhase(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		store.Len()
		store.OnLen().Return(1).Expect(stub.Once)
		store.Len()
	}, `
		StoreStub.Len at HERE: got 2 calls, want 1
		  StoreStub.Len()
		  StoreStub.Len()
		call 2 came from HERE
		1 call came before the rule: to start afresh, call stub.Verify and stub.Reset`)
}

func TestMatchWithoutTheVariadicWantsNone(t *testing.T) {
	log := stub.New(t, &LoggerStub{})
	log.Emit(1)
	log.Emit(1, "field")
	equal(t, log.OnEmit().Match(1).Count(), 1)
}

type isLong struct{}

func (isLong) Matches(got any) bool { return len(fmt.Sprint(got)) > 3 }
func (isLong) String() string       { return "is long" }

func TestMatcherInGomockForm(t *testing.T) {
	equal(t, is.Check("long", isLong{}), nil)
	equal(t, fmt.Sprint(is.Check("no", isLong{})), `got "no", want one that is long`)
	if errors := try(func(t *fakeT) { stub.New(t, &LoggerStub{}).OnNote().With(isLong{}).Return(true) }).errors; len(errors) != 1 {
		t.Errorf("With took a matcher for a value: %q", errors)
	}
}

func TestSecondNewInOneTestHidesNothing(t *testing.T) {
	fails(t, func(trial *fakeT) {
		mail := stub.New(trial, &MailerStub{})
		mail.OnSend().With("9", "hi").Expect(stub.Once)
		ignore(mail.Send("7", "hi"))
		stub.New(trial, mail, stub.Name("mail"))
		stub.Verify(mail)
		mail.OnSend().Called(stub.Never)
	}, `
		mail.Send("9", "hi") at HERE: got 0 calls, want 1
		nearest call: mail.Send("7", "hi")
		to: got "7", want "9"
		mail.Send at HERE: got 1 call, want none
		  mail.Send("7", "hi")`)
}

func TestUnusedRuleIsFineIfEveryCallWasAnswered(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	ignore(store.Get(ctx, "before the rule"))
	store.OnGet().Return(bob, nil)
	store.OnGet().With(ctx, "7").Return(ada, nil)
	equal(t, name(store.Get(ctx, "8")), "Bob")
	ignore(store.Put(ctx, ada))
}

func TestStrictFailsUnusedRule(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{}, stub.Strict)
		store.OnGet().Return(ada, nil)
		store.OnPut().Return(nil).Expect(stub.Maybe)
	}, `
		StoreStub.Get at HERE: never used (stub.Strict)
		if it may go unused, add Expect(stub.Maybe)`)
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{}, stub.Strict)
		store.OnGet().With(ctx, "7").Return(ada, nil)
		store.OnGet().Return(bob, nil)
		ignore(store.Get(ctx, "7"))
	}, `
		StoreStub.Get(ctx, "7") at HERE: never used (stub.Strict)
		the newer rule at HERE answered StoreStub.Get(ctx, "7")`)
}

func TestSelectionWithNothingAfterIt(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		store.OnGet().With(ctx, "7")
		ignore(store.Get(ctx, "7"))
	}, `
		StoreStub.Get(ctx, "7") at HERE: selects calls, but does nothing with them
		add Return, Do, Proceed, Expect or Called`)
}

func TestReusedBuffer(t *testing.T) {
	fails(t, func(t *fakeT) {
		sink := stub.New(t, &SinkStub{})
		buffer := []byte("one")
		ignore(sink.Write(buffer))
		copy(buffer, "two")
		ignore(sink.Write(buffer))
		sink.OnWrite().With([]byte("two")).Called(stub.Times(2))
	}, `
		SinkStub.Write([]byte("two")) at HERE: got 1 call, want 2
		nearest call: SinkStub.Write([]byte("one"))
		data: got "one", want "two"`)
}

func TestReusedMapsAndNestedSlices(t *testing.T) {
	type batch struct{ rows map[string][]int }
	fails(t, func(t *fakeT) {
		log := stub.New(t, &LoggerStub{})
		sent := batch{map[string][]int{"a": {1}}}
		log.Note(sent)
		sent.rows["a"][0], sent.rows["b"] = 2, nil
		log.OnNote().With(sent).Called()
	}, `
		LoggerStub.Note(batch{rows: {"a": [2], "b": nil}}) at HERE: got 0 calls, want at least 1
		nearest call: LoggerStub.Note(batch{rows: {"a": [1]}})
		value.rows["a"][0]: got 1, want 2
		value.rows["b"]: missing, want nil`)
}

func TestBufferGivenToWithIsCopiedToo(t *testing.T) {
	sink := stub.New(t, &SinkStub{})
	buffer := []byte("one")
	sink.OnWrite().With(buffer).Return(3, nil).Expect(stub.Never)
	copy(buffer, "two")
	equal(t, first(sink.Write(buffer)), 0)
}

func TestEquality(t *testing.T) {
	type key struct{}
	noon := time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
	child, twin := context.WithoutCancel(t.Context()), context.WithValue(ctx, key{}, 1)
	encoded := &LookupRequest{Name: "Ada", Fields: []string{}}
	encoded.Size()
	peer := &PeerStub{}
	for _, c := range []struct {
		name       string
		got, want  any
		difference string
	}{
		{"Equal method", noon.In(time.FixedZone("", 3600)), noon, ""},
		{"Equal method refuses", noon.Add(1), noon, "value: got 2026-01-05T12:00:00.000000001Z, want 2026-01-05T12:00:00Z"},
		{"wrapped error", fmt.Errorf("get: %w", ErrBusy), ErrBusy, ""},
		{"error with the same text", errors.New("busy"), ErrBusy, `value: got error("busy"), want error("busy") (compared by errors.Is)`},
		{"error with fields", &time.ParseError{Value: "x"}, &time.ParseError{Value: "x"}, ""},
		{"same context", child, child, ""},
		{"context that looks alike", twin, context.WithValue(ctx, key{}, 1),
			"value: got another context (contexts are compared by identity; is.AnyContext accepts all)"},
		{"same stub", peer, peer, ""},
		{"stub that looks alike", peer, &PeerStub{}, "value: got &PeerStub{...}, want &PeerStub{...} (stubs are compared by identity)"},
		{"encoded message", encoded, &LookupRequest{Name: "Ada"}, ""},
		{"other message", encoded, &LookupRequest{Name: "Bob"}, `value.Name: got "Ada", want "Bob"`},
		{"deep", &User{Tags: []string{"a"}}, &User{Tags: []string{"a"}}, ""},
		{"nil and empty", User{}, User{Tags: []string{}}, "value.Tags: got nil, want []"},
		{"other type", int64(5), 5, "value: got 5 (int64), want 5 (int)"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := try(func(t *fakeT) {
				log := stub.New(t, &LoggerStub{})
				log.Note(c.got)
				log.OnNote().With(c.want).Called()
			})
			all := strings.Split(strings.Join(result.errors, "\n"), "\n")
			equal(t, all[len(all)-1], c.difference)
		})
	}
}

func TestEmptyVariadicEqualsNil(t *testing.T) {
	fails(t, func(t *fakeT) {
		log := stub.New(t, &LoggerStub{})
		log.Keys([]string{}...)
		log.Keys()
		log.OnKeys().With([]string{}...).Called(stub.Times(2))
		log.OnKeys().Match(nil).Called(stub.Times(2))
		log.OnKeys().With().Called(stub.Never)
	}, `
		LoggerStub.Keys(nil) at HERE: got 2 calls, want none
		  LoggerStub.Keys([])
		  LoggerStub.Keys(nil)`)
}

func TestMatcherGivenToWith(t *testing.T) {
	fails(t, func(t *fakeT) {
		log := stub.New(t, &LoggerStub{})
		log.OnNote().With(is.HasPrefix("a")).Called(stub.Never)
		log.OnEmit().With(1, "key", is.Any).Return()
		stub.New(t, &PeerStub{}).OnGreet().With(is.Nil).Expect()
	}, `
		LoggerStub.Note at HERE: value: With takes values, but got a matcher (text starting with "a"): use Match
		LoggerStub.Emit at HERE: fields: With takes values, but got a matcher (anything): use Match
		PeerStub.Greet at HERE: other: With takes values, but got a matcher (nil): use Match`)
}

func TestNeverWithinWaitsAllTheTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		fails(t, func(t *fakeT) {
			mail := stub.New(t, &MailerStub{})
			time.AfterFunc(990*time.Millisecond, func() { ignore(mail.Send("7", "late")) })
			mail.OnSend().Called(stub.Never, stub.Within(time.Second))
		}, `
			MailerStub.Send at HERE: got 1 call within 1s, want none
			  MailerStub.Send("7", "late")`)

		start := time.Now()
		stub.New(t, &MailerStub{}).OnSend().Called(stub.AtMost(1), stub.Within(time.Second))
		equal(t, time.Since(start), time.Second)
	})
}

func TestWithinWaitsForTheAnswerToReturn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		mail, sent := stub.New(t, &MailerStub{}), ""
		mail.OnSend().Do(func(to, _ string) error {
			time.Sleep(time.Second)
			sent = to
			return nil
		})
		go func() { ignore(mail.Send("7", "hi")) }()
		mail.OnSend().Called(stub.Once, stub.Within(time.Minute))
		equal(t, sent, "7")

		release := make(chan struct{})
		defer close(release)
		fails(t, func(t *fakeT) {
			sink := stub.New(t, &SinkStub{})
			sink.OnFlush().Do(func() { <-release })
			go sink.Flush()
			sink.OnFlush().Called(stub.Within(time.Second))
		}, `
			SinkStub.Flush at HERE: got 1 call within 1s, want at least 1
			but the answer to 1 of them has not returned`)
	})
}

func TestInOrderCountsEveryCall(t *testing.T) {
	fails(t, func(t *fakeT) {
		store, mail := stub.New(t, &StoreStub{}), stub.New(t, &MailerStub{})
		ignore(mail.Send("7", "early"), store.Put(ctx, ada), mail.Send("7", "late"))
		stub.InOrder(store.OnPut().Called(), store.OnGet().Called(stub.Never), mail.OnSend().Called())
		stub.InOrder(store.OnPut().Called(), store.OnPut().Called())
	}, `
		stub.InOrder at HERE: step 1 must come before step 3
		but first came step 3: MailerStub.Send("7", "early")
		and later came step 1: StoreStub.Put(ctx, User{ID: "7", Name: "Ada"})
		stub.InOrder at HERE: step 1 must come before step 2
		but both count the same call: StoreStub.Put(ctx, User{ID: "7", Name: "Ada"})`)
}

func TestSubtestCannotLiveOffAnotherOnesCalls(t *testing.T) {
	fails(t, func(outer *fakeT) {
		mail := stub.New(outer, &MailerStub{}, stub.Name("mail"))
		outer.sub("first", func(t *fakeT) {
			stub.New(t, mail).OnSend().Return(ErrBusy)
			ignore(mail.Send("7", "hi"))
		})
		second := outer.sub("second", func(t *fakeT) { stub.New(t, mail).OnSend().Expect(stub.Once) })
		sameText(t, second.errors, "mail.Send at HERE: got 0 calls, want 1")
		equal(t, mail.Send("8", "hi"), nil)
		mail.OnSend().Called(stub.Times(2))
	}, "")
}

func TestParallelSubtestsCannotShareAStub(t *testing.T) {
	try(func(outer *fakeT) {
		mail := stub.New(outer, &MailerStub{})
		outer.sub("a", func(a *fakeT) {
			stub.New(a, mail)
			b := outer.sub("ab", func(b *fakeT) { stub.New(b, mail) })
			sameText(t, b.errors, "MailerStub is still in use by Test/a: parallel tests need a stub each")
		})
	})
}

func TestGlobalStateInParallelTest(t *testing.T) {
	fails(t, func(trial *fakeT) {
		trial.parallel = true
		OnParseStub(trial).Return(3, nil).Expect()
		stub.Set(trial, &Timeout, 0)
		equal(t, first(ParseStub("3")), 0)
		equal(t, Timeout, time.Minute)
	}, `
		ParseStub at HERE is shared by the whole process, so a parallel test cannot use it: remove t.Parallel
		stub.Set is shared by the whole process, so a parallel test cannot use it: remove t.Parallel`)
}

func TestCheckOfFuncThatNobodyWatched(t *testing.T) {
	fails(t, func(t *fakeT) {
		ignore(ParseStub("3"))
		OnParseStub(t).Called(stub.Never)
	}, `
		ParseStub at HERE: Called cannot see the calls made before this line
		call stub.New(t, ParseStub) or its hook before the code under test`)
	fails(t, func(t *fakeT) {
		ignore(ParseStub("3"))
		OnParseStub(t).
			With("3").
			Count()
	}, `
		ParseStub("3") at HERE: Count cannot see the calls made before this line
		call stub.New(t, ParseStub) or its hook before the code under test`)
	try(func(outer *fakeT) {
		OnParseStub(outer).Return(1, nil)
		inner := outer.sub("inner", func(t *fakeT) {
			ignore(ParseStub("3"))
			OnParseStub(t).Called(stub.Never)
		})
		equal(t, inner.Failed(), true)
	})
	fails(t, func(t *fakeT) { stub.New(t, Parse) }, "stub.New: Parse is not the stub of a func")
}

func TestHookOfFuncKeptForLater(t *testing.T) {
	three := OnParseStub(t).With("3")
	equal(t, three.Count(), 0)
	ignore(ParseStub("3"))
	three.Called(stub.Once)
}

func TestCallsAfterTheTestEnded(t *testing.T) {
	store := &StoreStub{}
	fails(t, func(t *fakeT) {
		stub.New(t, store, stub.Strict, stub.Log)
		store.OnGet().With(ctx, "7").Return(ada, nil).Expect(stub.Never)
		store.OnLen().Do(func() int { t.Errorf("too late"); return 1 }).Expect(stub.Maybe)
		store.OnPut().When(func(context.Context, User) bool { t.Logf("too late"); return true }).Return(ErrBusy).Expect(stub.Maybe)
	}, "")
	equal(t, name(store.Get(ctx, "7")), "Ada")
	equal(t, store.Put(ctx, ada), nil)
	equal(t, store.Len(), 42)

	stub.New(t, store)
	equal(t, name(store.Get(ctx, "7")), "")
}

type halfStore struct{}

func (halfStore) Get(context.Context, string) (User, error) { return ada, nil }

type oddCounter struct{}

func (oddCounter) Add(int64) int { return 0 }

func TestSpyThatCannotAnswer(t *testing.T) {
	fails(t, func(t *fakeT) {
		stub.New(t, &StoreStub{}, stub.Spy(halfStore{}))
		stub.New(t, &CounterStub{}, stub.Spy(Counter{}))
		stub.New(t, &CounterStub{}, stub.Spy(oddCounter{}))
		stub.New(t, &LatchStub{}, stub.Spy(&LatchStub{}))
		stub.New(t, &StoreStub{}, stub.Spy(nil))
		stub.New(t, ParseStub, stub.Spy(Join))
		itself := &StoreStub{}
		stub.New(t, itself, stub.Spy(itself))
	}, `
		StoreStub: stub.Spy: stubtest.halfStore has no method Len
		CounterStub: stub.Spy: stubtest.Counter has no method Add (a pointer to it has)
		CounterStub: stub.Spy: method Add has type func(int64) int, want func(int) int
		LatchStub: stub.Spy: cannot pass on unexported methods (open): embed the real value in a struct of your own, or use Do
		StoreStub: stub.Spy: got nil, want the value to pass calls to
		ParseStub: stub.Spy: the func has type func(...string) string, want func(string) (int, error)
		StoreStub: stub.Spy: a stub cannot spy on itself`)
}
