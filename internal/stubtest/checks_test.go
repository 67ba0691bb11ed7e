package stubtest

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

func TestCounts(t *testing.T) {
	for _, c := range []struct {
		checks  []stub.Check
		accepts string // of 0 to 4 calls
		wanted  string
	}{
		{nil, "1234", "at least 1"},
		{[]stub.Check{stub.Once}, "1", "1"},
		{[]stub.Check{stub.Never}, "0", "none"},
		{[]stub.Check{stub.Maybe}, "01234", ""},
		{[]stub.Check{stub.Times(3)}, "3", "3"},
		{[]stub.Check{stub.AtLeast(2)}, "234", "at least 2"},
		{[]stub.Check{stub.AtMost(2)}, "012", "at most 2"},
		{[]stub.Check{stub.Between(2, 3)}, "23", "2 to 3"},
		{[]stub.Check{stub.AtLeast(1), stub.AtMost(2)}, "12", "1 to 2"},
	} {
		for calls := range 5 {
			result := try(func(t *fakeT) {
				store := stub.New(t, &StoreStub{})
				store.OnLen().Expect(c.checks...)
				for range calls {
					store.Len()
				}
				store.OnLen().Called(c.checks...)
			})
			failures := 2
			if strings.Contains(c.accepts, fmt.Sprint(calls)) {
				failures = 0
			}
			equal(t, len(result.errors), failures)
			for _, message := range result.errors {
				summary, _, _ := strings.Cut(message, "\n")
				equal(t, summary[strings.LastIndex(summary, ", ")+2:], "want "+c.wanted)
			}
		}
	}
}

func TestChecksCountCallsWhoeverAnswered(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.Len()
	store.OnLen().Return(1).Expect(stub.Times(3))
	store.Len()
	store.OnLen().Return(2)
	equal(t, store.Len(), 2)
	equal(t, store.OnLen().Count(), 3)
	stub.NoOtherCalls(store)
}

func TestTooManyCalls(t *testing.T) {
	fails(t, func(t *fakeT) {
		mail := stub.New(t, &MailerStub{})
		mail.OnSend().Expect(stub.Once)
		for i := range 7 {
			ignore(mail.Send(fmt.Sprint(i), "hi"))
		}
	}, `
		MailerStub.Send at HERE: got 7 calls, want 1
		  MailerStub.Send("0", "hi")
		  MailerStub.Send("1", "hi")
		  MailerStub.Send("2", "hi")
		  MailerStub.Send("3", "hi")
		  MailerStub.Send("4", "hi")
		  and 2 more
		call 2 came from HERE`)
}

func TestMessageNamesTheLineOfTheRule(t *testing.T) {
	_, _, line, _ := runtime.Caller(0)
	result := try(func(t *fakeT) {
		stub.New(t, &StoreStub{}).OnLen().
			Expect()
	})
	equal(t, fmt.Sprint(result.errors), fmt.Sprintf("[StoreStub.Len at checks_test.go:%d: got 0 calls, want at least 1]", line+3))
}

func TestNearestCall(t *testing.T) {
	fails(t, func(t *fakeT) {
		mail := stub.New(t, &MailerStub{})
		ignore(mail.Send("1", "a"), mail.Send("7", "Hi"), mail.Send("2", "b"))
		mail.OnSend().With("7", "hi").Called()
		mail.OnSend().When(func(to, _ string) bool { return to == "" }).Called()
	}, `
		MailerStub.Send("7", "hi") at HERE: got 0 calls, want at least 1
		nearest call: MailerStub.Send("7", "Hi")
		subject: got "Hi", want "hi"
		MailerStub.Send When(...) at HERE: got 0 calls, want at least 1
		nearest call: MailerStub.Send("2", "b")
		the func given to When returned false`)
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		store.Len()
		store.OnGet().Called()
	}, `
		StoreStub.Get at HERE: got 0 calls, want at least 1
		other methods were called:
		  StoreStub.Len()`)
}

func TestStrictShowsTheNearestRule(t *testing.T) {
	fails(t, func(t *fakeT) {
		mail := stub.New(t, &MailerStub{}, stub.Strict, stub.Name("mail"))
		mail.OnSend().With("7", "hi").Expect(stub.Maybe)
		mail.OnSend().With("9", "bye").Expect(stub.Maybe)
		ignore(mail.Send("7", "hi"))
		for range 3 {
			ignore(mail.Send("8", "hi"))
		}
	}, `
		mail.Send("8", "hi") from HERE: no rule answers it (stub.Strict)
		nearest rule: mail.Send("7", "hi") at HERE
		to: got "8", want "7"`)
}

func TestStrictAcceptsEditedBodyAndProceed(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Strict)
	store.OnPut().Proceed()
	equal(t, store.Len(), 42)
	equal(t, store.Put(ctx, ada), nil)
}

func TestUnansweredCallsAreListedOnlyOnFailure(t *testing.T) {
	scenario := func(want stub.Check) *fakeT {
		return try(func(t *fakeT) {
			stub.New(t, &MailerStub{}).OnSend().Expect(want)
			store := stub.New(t, &StoreStub{})
			ignore(store.Get(ctx, "7"))
			store.Len()
		})
	}
	sameText(t, scenario(stub.Never).logs, "")
	sameText(t, scenario(stub.Once).logs, `
		1 call had no rule and no edited body, and got zero values:
		  StoreStub.Get(ctx, "7")`)
}

func TestArgs(t *testing.T) {
	fails(t, func(trial *fakeT) {
		store := stub.New(trial, &StoreStub{})
		for _, id := range []string{"a", "b", "ab"} {
			ignore(store.Get(ctx, id))
		}
		id := func(_ context.Context, id string) string { return id }
		equal(t, id(store.OnGet().Args(1)), "b")
		equal(t, id(store.OnGet().Args(-3)), "a")
		equal(t, id(store.OnGet().Match(is.Any, is.HasPrefix("a")).Args(1)), "ab")
		equal(t, id(store.OnGet().Args(3)), "")
	}, "StoreStub.Get at HERE: Args(3), but got 3 calls")
}

func TestNoOtherCalls(t *testing.T) {
	fails(t, func(t *fakeT) {
		store, mail := stub.New(t, &StoreStub{}), stub.New(t, &MailerStub{})
		store.OnLen().Expect(stub.Maybe)
		store.OnPut().Return(nil)
		ignore(store.Len(), mail.Send("7", "a"), mail.Send("8", "b"), store.Put(ctx, User{}))
		mail.OnSend().With("7", "a").Called()
		stub.NoOtherCalls(store, mail, store)
	}, `
		stub.NoOtherCalls at HERE: got 2 other calls
		  MailerStub.Send("8", "b")
		  StoreStub.Put(ctx, User{})`)
}

func TestCalls(t *testing.T) {
	store, mail := stub.New(t, &StoreStub{}, stub.Name("db")), stub.New(t, &MailerStub{})
	ignore(store.Len(), mail.Send("7", "hi"), store.Len())
	calls := stub.Calls(mail, store)
	equal(t, fmt.Sprint(calls), `[db.Len() MailerStub.Send("7", "hi") db.Len()]`)
	is.That(t, calls[1], stub.Record{Stub: "MailerStub", Method: "Send", Args: []any{"7", is.Any}})
}

func TestVerifyReportsOnce(t *testing.T) {
	fails(t, func(trial *fakeT) {
		store := stub.New(trial, &StoreStub{})
		store.OnLen().Expect(stub.Once)
		stub.Verify(store)
		equal(t, trial.Failed(), true)
	}, "StoreStub.Len at HERE: got 0 calls, want 1")
}

func TestExpectWithinWaitsAtTheEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sink := stub.New(t, &SinkStub{})
		sink.OnFlush().Expect(stub.Once, stub.Within(time.Minute))
		time.AfterFunc(time.Second, sink.Flush)
	})
}

func TestResets(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnLen().Return(1).Expect(stub.Once)
	ignore(store.Len(), store.Len())
	stub.ResetCalls(store)
	equal(t, store.Len(), 1)
	stub.Verify(store)

	t.Run("in a subtest", func(t *testing.T) {
		stub.New(t, store).OnPut().Expect()
		stub.Reset(store)
		equal(t, store.Len(), 42)
	})
	equal(t, store.Len(), 1)

	stub.ResetRules(store)
	equal(t, store.Len(), 42)
	equal(t, store.OnLen().Count(), 4)
}

func TestLog(t *testing.T) {
	sameText(t, try(func(t *fakeT) {
		counter := stub.New(t, &CounterStub{}, stub.Log)
		counter.Add(1)
		stub.New(t, counter, stub.Spy(&Counter{}))
		counter.OnAdd().Return(5).Do(func(int) int { return 0 }).Proceed()
		ignore(counter.Add(2), counter.Add(3), counter.Add(4))
	}).logs, `
		CounterStub.Add(1) goes to the body; called from HERE
		CounterStub.Add(2) returns (5) from HERE; called from HERE
		CounterStub.Add(3) goes to Do at HERE; called from HERE
		CounterStub.Add(3) returned (0)
		CounterStub.Add(4) goes to the spied value; called from HERE
		CounterStub.Add(4) returned (4)`)
}

func TestEqualOption(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Equal(strings.EqualFold))
	ignore(store.Put(ctx, User{Tags: []string{"RED"}}))
	store.OnPut().With(ctx, User{Tags: []string{"red"}}).Called(stub.Once)
	store.OnPut().Match(ctx, is.Fields{"Tags": is.Contains("red")}).Called(stub.Once)
	store.OnPut().With(ctx, User{Tags: []string{"blue"}}).Called(stub.Never)
}

func TestEqualOptionKeepsThePathInAMessage(t *testing.T) {
	fails(t, func(t *fakeT) {
		sameName := func(got, want *LookupRequest) bool { return got.Name == want.Name }
		directory := stub.New(t, &DirectoryStub{}, stub.Equal(sameName))
		ignore(directory.Lookup(ctx, &LookupRequest{Name: "Ada"}))
		directory.OnLookup().With(ctx, &LookupRequest{Name: "Bob"}).Called()
	}, `
		DirectoryStub.Lookup(ctx, &LookupRequest{Name: "Bob"}) at HERE: got 0 calls, want at least 1
		nearest call: DirectoryStub.Lookup(ctx, &LookupRequest{Name: "Ada"})
		req.Name: got "Ada", want "Bob"`)
}

func TestNoRecord(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{}, stub.NoRecord)
		store.OnLen().Return(1).Expect(stub.Times(2))
		ignore(store.Len(), store.Len())
		store.OnLen().Called(stub.Never)
		stub.NoOtherCalls(store)
	}, `
		StoreStub.Len at HERE: Called needs the calls that stub.NoRecord drops: use Expect
		StoreStub: stub.NoOtherCalls needs the calls that stub.NoRecord drops: use Expect`)
}

func TestCaptureWaitsForTheWholeCallToMatch(t *testing.T) {
	mail, to := stub.New(t, &MailerStub{}), ""
	mail.OnSend().Match(is.Capture(&to), "hi").Return(nil)
	ignore(mail.Send("7", "hi"), mail.Send("8", "bye"))
	equal(t, to, "7")
}

type loud struct{ printed *bool }

func (l loud) Error() string { *l.printed = true; return "" }

func TestArgumentsAreFormattedOnlyOnFailure(t *testing.T) {
	printed := false
	try(func(t *fakeT) {
		log := stub.New(t, &LoggerStub{})
		log.OnNote().Match(is.AnyOf(is.Fields{"Name": 1}, is.Len(1), 5)).Return(true).Expect(stub.Never)
		log.Note(loud{&printed})
		log.OnNote().With(ErrBusy).Called(stub.Never)
	})
	equal(t, printed, false)
}

func TestSkippedTestIsNotChecked(t *testing.T) {
	t.Run("skipped", func(t *testing.T) {
		stub.New(t, &StoreStub{}).OnLen().Expect()
		t.Skip("an unmet expectation must not turn this into a failure")
	})
}

func TestEachEmbeddedStubKeepsItsOptions(t *testing.T) {
	type both struct {
		*StoreStub
		*MailerStub
	}
	fails(t, func(t *fakeT) {
		outer := stub.New(t, &both{stub.New(t, &StoreStub{}), stub.New(t, &MailerStub{}, stub.Strict)})
		ignore(outer.Put(ctx, ada), outer.Send("7", "hi"))
	}, `MailerStub.Send("7", "hi") from HERE: no rule answers it (stub.Strict)`)
}

func TestRuleOfOuterTestMissedInSubtest(t *testing.T) {
	fails(t, func(t *fakeT) {
		mail := stub.New(t, &MailerStub{})
		mail.OnSend().With("7", "hi").Return(ErrBusy)
		t.sub("inner", func(t *fakeT) { ignore(stub.New(t, mail).Send("8", "hi")) })
	}, `
		MailerStub.Send("7", "hi") at HERE: never used
		unanswered call: MailerStub.Send("8", "hi")
		to: got "8", want "7"`)
}
