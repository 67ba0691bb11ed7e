package stubtest

import (
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/autostub/autostub/internal/stub"
)

// bareT has only what New needs.
type bareT struct {
	errorf  func(string, ...any)
	cleanup func(func())
}

func (t bareT) Errorf(format string, args ...any) { t.errorf(format, args...) }
func (t bareT) Cleanup(f func())                  { t.cleanup(f) }

func TestRunnerThatOnlyReportsAndCleansUp(t *testing.T) {
	fails(t, func(trial *fakeT) {
		bare := bareT{trial.Errorf, trial.Cleanup}
		store := stub.New(bare, &StoreStub{}, stub.Fatal, stub.Log)
		store.OnLen().Once()
		ignore(store.Put(ctx, User{}))
		stub.New(bare, ParseStub)
	}, `
		StoreStub.Put(ctx, User{}) from HERE: no rule answers it (stub.Strict)
		ParseStub is shared by the whole process, so it needs a test with Setenv, which rules out parallel ones: pass the enclosing *testing.T
		StoreStub.Len at HERE: got 0 calls, want 1
		other methods were called:
		  StoreStub.Put(ctx, User{})`)
}

// specT is like Ginkgo's: a new value each time, whose Errorf panics.
type specT struct{ *fakeT }

func (t *specT) Errorf(format string, args ...any) {
	t.fakeT.Errorf(format, args...)
	panic("the spec has failed")
}

func TestRunnerWhoseErrorfPanics(t *testing.T) {
	result := try(func(trial *fakeT) {
		sink := stub.New(&specT{trial}, &SinkStub{}, stub.Strict)
		var group sync.WaitGroup
		group.Go(func() { sink.Flush() })
		group.Wait()
		equal(t, panicOf(func() { ignore(sink.Close()) }), "the spec has failed")
	})
	equal(t, len(result.errors), 2)
}

func TestSecondNewThroughAnotherWrapper(t *testing.T) {
	try(func(trial *fakeT) {
		store := stub.New(&specT{trial}, &StoreStub{})
		store.Len()
		stub.New(&specT{trial}, store)
		stub.New(trial, store)
		equal(t, store.OnLen().Count(), 1)
	})
}

// propertyT is like rapid's: it has the name of its test, but cleanups of its own.
type propertyT struct {
	stub.Reporter
	name string
}

func (t propertyT) Name() string { return t.name }

func TestRunOfAPropertyIsAScope(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	for range 3 {
		fails(t, func(run *fakeT) {
			stub.New(propertyT{run, t.Name()}, store).OnLen().Expect(stub.Once)
			store.Len()
		}, "")
	}
}

func FuzzStrictStub(f *testing.F) {
	store := stub.New(f, &StoreStub{}, stub.Fatal, stub.Log)
	store.OnGet().Return(ada, nil).Expect(stub.Maybe)
	f.Add("7")
	f.Fuzz(func(t *testing.T, id string) { equal(t, name(store.Get(ctx, id)), "Ada") })
}

func wantSend(t stub.T, mail *MailerStub, to string) (line int) {
	t.Helper()
	mail.OnSend().With(to, "hi").Once()
	_, _, line, _ = runtime.Caller(0)
	return line - 1
}

func TestMessageNamesTheLineThatCalledTheHelper(t *testing.T) {
	var helperLine, line int
	result := try(func(t *fakeT) {
		mail := stub.New(t, &MailerStub{})
		wantLater := func() { mail.OnSend().With("9", "hi").Once() }
		_, _, line, _ = runtime.Caller(0)
		helperLine = wantSend(t, mail, "8")
		wantLater()
	})
	const want = `MailerStub.Send(%q, "hi") at runners_test.go:%d (from runners_test.go:%d): got 0 calls, want 1`
	equal(t, result.errors[0], fmt.Sprintf(want, "8", helperLine, line+1))
	equal(t, result.errors[1], fmt.Sprintf(want, "9", line-1, line+2))
}

func TestUnansweredCallsAreListedWhenTheTestPanics(t *testing.T) {
	trial := &fakeT{name: "Test"}
	panicOf(func() {
		store := stub.New(trial, &StoreStub{})
		defer trial.cleanups[0]()
		user, _ := store.Get(ctx, "7")
		ignore(user.Tags[0])
	})
	sameText(t, trial.logs, `
		1 call had no rule and no edited body, and got zero values:
		  StoreStub.Get(ctx, "7")`)
}

func TestPanicAfterASubtestArrives(t *testing.T) {
	sink := &SinkStub{}
	t.Run("leaves a rule", func(t *testing.T) { stub.New(t, sink).OnFlush().Do(func() { panic("old") }) })
	equal(t, panicOf(sink.Flush), "old")
	var leftBehind sync.WaitGroup
	leftBehind.Go(sink.Flush)
	leftBehind.Wait()

	sink.OnFlush().Do(func() { panic("new") })
	sink.OnClose().When(func() bool { panic("when") }).Return(nil)
	leftBehind.Go(func() {
		equal(t, panicOf(sink.Flush), "new")
		equal(t, panicOf(func() { ignore(sink.Close()) }), "when")
	})
	leftBehind.Wait()
}

func TestLateCheckOfAFuncHoweverItIsWritten(t *testing.T) {
	for _, check := range []func(*fakeT){
		func(t *fakeT) {
			OnParseStub(t).With(
				"x",
			).Called(stub.Never)
		},
		func(t *fakeT) {
			OnParseStub(t). // must not parse
					Called(stub.Never)
		},
		func(t *fakeT) {
			hook := OnParseStub(t)
			hook.Called(stub.Never)
		},
	} {
		result := try(func(t *fakeT) {
			ignore(ParseStub("x"))
			check(t)
		})
		equal(t, strings.Contains(fmt.Sprint(result.errors), "cannot see the calls made before"), true)
	}
}

func TestLateCheckOfAFuncThatAGoroutineCalled(t *testing.T) {
	result := try(func(t *fakeT) {
		hammer(func(int) { ignore(ParseStub("x")) })()
		OnParseStub(t).Called(stub.Never)
	})
	equal(t, result.Failed(), true)
}

func TestCallOfAFuncByAnotherTestIsNotHeldAgainstACheck(t *testing.T) {
	t.Run("calls it unwatched", func(*testing.T) { ignore(ParseStub("x")) })
	t.Run("watches it from the start", func(t *testing.T) {
		parse := OnParseStub(t)
		parse.Called(stub.Never)
	})
}

// Polling would wake up millions of times here.
func TestWithinLetsFakeTimeJump(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const year = 365 * 24 * time.Hour
		sink, start := stub.New(t, &SinkStub{}), time.Now()
		time.AfterFunc(year, sink.Flush)
		sink.OnFlush().Called(stub.Once, stub.Within(2*year))
		equal(t, time.Since(start), year)
	})
}
