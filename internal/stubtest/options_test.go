package stubtest

import (
	"context"
	"fmt"
	"reflect"
	"runtime"
	"sync"
	"testing"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// stoppableT stops by a panic, which tryStoppable catches.
type stoppableT struct{ *fakeT }

func (stoppableT) FailNow() { panic("stopped") }

// tryStoppable returns "stopped" if body was.
func tryStoppable(body func(t stoppableT)) (result *fakeT, outcome string) {
	result = try(func(t *fakeT) { outcome = panicOf(func() { body(stoppableT{t}) }) })
	return result, outcome
}

func TestFatalStopsAtTheWrongCall(t *testing.T) {
	for want, program := range map[string]func(*SinkStub){
		"SinkStub.Flush() from HERE: no rule answers it (stub.Strict)":                                              func(*SinkStub) {},
		"SinkStub.Flush() from HERE: one call too many for SinkStub.Flush at HERE (from HERE), want none":           func(s *SinkStub) { s.OnFlush().Expect(stub.Never) },
		"SinkStub.Flush() from HERE: one call too many\nSinkStub.Flush at HERE (from HERE) is spent: it wants none": func(s *SinkStub) { s.OnFlush().Times(0) },
	} {
		result, outcome := tryStoppable(func(t stoppableT) {
			sink := stub.New(t, &SinkStub{}, stub.Fatal)
			program(sink)
			sink.Flush()
		})
		equal(t, outcome, "stopped")
		sameText(t, result.errors, want)
	}
}

func TestFatalLetsAnotherGoroutineGoOn(t *testing.T) {
	result, outcome := tryStoppable(func(t stoppableT) {
		sink := stub.New(t, &SinkStub{}, stub.Fatal)
		var group sync.WaitGroup
		group.Go(func() { sink.Flush() })
		group.Wait()
	})
	equal(t, outcome, "<nil>")
	equal(t, len(result.errors), 1)
}

func TestDefaults(t *testing.T) {
	stub.Defaults(stub.Strict)
	defer stub.Defaults()
	fails(t, func(t *fakeT) {
		stub.New(t, &SinkStub{}, stub.Name("sink")).Flush()
		OnParseStub(t)
		ignore(ParseStub("1"))
	}, `
		sink.Flush() from HERE: no rule answers it (stub.Strict)
		ParseStub("1") from HERE: no rule answers it (stub.Strict)`)
	equal(t, panicOf(func() { stub.Defaults(stub.Name("all")) }), "stub.Defaults: stub.Name is for one stub")
}

// Reading the map while it is written would crash the test, even without -race.
func TestNoCopyLeavesAnArgumentAlone(t *testing.T) {
	guarded := map[int]int{}
	wait := hammer(func(g int) {
		for i := 0; g == 0 && i < 1000; i++ {
			guarded[i]++
		}
	})
	defer wait()
	result := try(func(trial *fakeT) {
		log := stub.New(trial, &LoggerStub{}, stub.NoCopy, stub.Log)
		log.OnEmit().Match(2, is.Any).Once()
		log.Emit(1, guarded)
		equal(t, fmt.Sprint(stub.Calls(log)), "[LoggerStub.Emit(1, []any{...})]")
	})
	sameText(t, result.errors, `
		LoggerStub.Emit(2, anything) at HERE: got 0 calls, want 1
		nearest call: LoggerStub.Emit(1, []any{...})
		level: got 1, want 2`)
}

func TestDeepCopyKeepsWhatAPointerHeld(t *testing.T) {
	directory := stub.New(t, &DirectoryStub{}, stub.DeepCopy)
	directory.OnLookup().Run(func(_ context.Context, req *LookupRequest) { req.Name = "filled" })
	req := &LookupRequest{Name: "Ada"}
	ignore(directory.Lookup(ctx, req))
	equal(t, req.Name, "filled")
	directory.OnLookup().With(ctx, &LookupRequest{Name: "Ada"}).Called(stub.Once)
	directory.OnLookup().Match(ctx, is.Same(req)).Called(stub.Once)
}

func TestCallsHaveResultsAndCallers(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnGet().Return(ada, nil)
	_, _, line, _ := runtime.Caller(0)
	ignore(store.Get(ctx, "7"))
	ignore(store.Put(ctx, User{}))
	store.Len()
	store.OnLen().Do(func() int { return 3 })
	viaValue := Store(store).Len
	viaValue()

	calls := stub.Calls(store)
	for i, want := range []string{
		fmt.Sprintf(`StoreStub.Get(ctx, "7") = (User{ID: "7", Name: "Ada"}, nil) from options_test.go:%d`, line+1),
		fmt.Sprintf(`StoreStub.Put(ctx, User{}) = (nil) from options_test.go:%d`, line+2),
		fmt.Sprintf(`StoreStub.Len() from options_test.go:%d`, line+3),
		fmt.Sprintf(`StoreStub.Len() = (3) from options_test.go:%d`, line+6),
	} {
		equal(t, fmt.Sprintf("%+v", calls[i]), want)
	}
	equal(t, calls[3].Results()[0], 3)
	equal(t, calls[3].Caller(), fmt.Sprint("options_test.go:", line+6))
	equal(t, reflect.DeepEqual(calls[3], stub.Record{Stub: "StoreStub", Method: "Len"}), true)
}

func TestEveryCallKnowsItsLine(t *testing.T) {
	pipe := stub.New(t, &PipeStub{})
	pipe.OnFlush().Return()
	_, _, line, _ := runtime.Caller(0)
	for range 500 {
		Pipe(pipe).Flush()
		pipe.Flush()
	}
	for i, call := range stub.Calls(pipe) {
		equal(t, call.Caller(), fmt.Sprint("options_test.go:", line+2+i%2))
	}
}

func TestNamedStubAsAnArgument(t *testing.T) {
	result := try(func(t *fakeT) {
		peer := stub.New(t, &PeerStub{})
		peer.Greet(stub.New(t, &PeerStub{}, stub.Name("inner")))
		peer.OnGreet().With(stub.New(t, &PeerStub{}, stub.Name("outer"))).Called()
	})
	is.That(t, result.errors[0], is.Regexp(`other: got .*inner.*, want .*outer`))
}
