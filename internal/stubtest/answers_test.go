package stubtest

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

func TestWhoAnswers(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	equal(t, store.Len(), 42)

	spied := &StoreStub{}
	spied.OnLen().Return(1)
	stub.New(t, store, stub.Spy(spied))
	equal(t, store.Len(), 1)

	store.OnLen().Return(2)
	store.OnLen().Return(3)
	store.OnLen().Expect(stub.AtLeast(1))
	equal(t, store.Len(), 3)

	store.OnLen().Proceed()
	equal(t, store.Len(), 1)
}

func TestAnswersComeInTurn(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Strict)
	store.OnLen().Return(1).Do(func() int { return 2 }).Proceed().Return(4)
	equal(t, fmt.Sprint(store.Len(), store.Len(), store.Len(), store.Len(), store.Len()), "1 2 42 4 4")
}

func TestSelection(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	get := store.OnGet()
	get.Return(User{}, ErrNotFound)
	get.With(is.AnyContext, "7").Return(ada, nil)
	get.Match(is.Any, is.HasPrefix("b")).When(func(_ context.Context, id string) bool { return id[1] == 'o' }).Return(bob, nil)

	equal(t, name(store.Get(t.Context(), "7")), "Ada")
	equal(t, name(store.Get(nil, "7")), "Ada") //nolint:staticcheck // tests do pass nil
	equal(t, name(store.Get(ctx, "bob")), "Bob")
	for _, id := range []string{"", "bill"} {
		_, err := store.Get(ctx, id)
		equal(t, err, ErrNotFound)
	}
}

func TestMatchAdaptsConstants(t *testing.T) {
	log := stub.New(t, &LoggerStub{})
	log.Emit(5, "key", 1.5)
	log.OnEmit().Match(5, []any{is.HasPrefix("k"), 1.5}).Called(stub.Once)
	log.OnEmit().Match(is.Greater(-1), is.Len(2)).Called(stub.Once)
	log.OnEmit().Match(6, is.Any).Called(stub.Never)
}

func TestMistakesInAChainFailAtOnce(t *testing.T) {
	fails(t, func(t *fakeT) {
		store, log := stub.New(t, &StoreStub{}, stub.Strict), stub.New(t, &LoggerStub{})
		store.OnGet().Match("7").Return(ada, nil)
		store.OnGet().Match(is.Any, 7).Called()
		store.OnGet().Match(is.Any, is.Not(is.Less(3))).Expect()
		store.OnPut().Match(is.Any, is.Fields{"Nmae": "Ada"}).Called(stub.Never)
		store.OnPut().Match(is.Any, is.Fields{"Tags": is.Each(1)}).Called(stub.Never)
		store.OnGet().Match(is.Any, is.Regexp("(")).Called(stub.Never)
		log.OnEmit().Match(-1, is.Any).Return()
		log.OnKeys().Match("a").Return(1)
		log.OnNote().Return(true).With(1)
		log.OnNote().Do(nil)
		log.OnNote().When(nil)
		log.OnNote().Expect(stub.Maybe).Expect(stub.Maybe)
		log.OnNote().Expect(stub.Once, stub.Never)
		log.OnNote().Called(stub.Times(-1))
	}, `
		StoreStub.Get at HERE: got 1 argument for Match, want 2, one for each parameter
		StoreStub.Get at HERE: id: 7 (int) does not fit type string
		StoreStub.Get at HERE: id: is.Less(3) does not fit type string
		StoreStub.Put at HERE: user: stubtest.User has no field Nmae
		StoreStub.Put at HERE: user: Tags: 1 (int) does not fit type string
		StoreStub.Get at HERE: id: is.Regexp: error parsing regexp: missing closing ): `+"`(`"+`
		LoggerStub.Emit at HERE: level: -1 (int) does not fit type uint64
		LoggerStub.Keys at HERE: keys: "a" (string) does not fit type []string
		a variadic parameter counts as one slice: give a slice, a []any of values and matchers, or a matcher such as is.Each
		LoggerStub.Note at HERE: With must come before the answers and Expect; for another rule, start another chain
		LoggerStub.Note at HERE: got nil for the func of Do
		LoggerStub.Note at HERE: got nil for the func of When
		LoggerStub.Note at HERE: a chain takes one Expect, which counts the calls of all its answers
		LoggerStub.Note at HERE: no count is at least 1 and at most 0
		LoggerStub.Note at HERE: a count or a time to wait cannot be negative`)
}

func TestDoGetsTheCallersOwnBuffer(t *testing.T) {
	sink, buffer := stub.New(t, &SinkStub{}), []byte("old")
	sink.OnWrite().Match(is.Same(buffer)).Do(func(data []byte) (int, error) { return copy(data, "new"), nil })
	ignore(sink.Write(buffer))
	equal(t, string(buffer), "new")
	equal(t, string(sink.OnWrite().Args(0)), "old")
	sink.OnWrite().Match(is.Same(buffer)).Called(stub.Once)
}

func TestPanicInDoReachesTheCaller(t *testing.T) {
	sink := stub.New(t, &SinkStub{})
	sink.OnFlush().Do(func() { panic("disk full") }).Expect(stub.Once, stub.Within(time.Minute))
	equal(t, panicOf(sink.Flush), "disk full")
}

func TestPlainStub(t *testing.T) {
	var store StoreStub
	equal(t, name(store.Get(ctx, "7")), "")
	store.OnGet().With(ctx, "7").Return(ada, nil)
	equal(t, name(store.Get(ctx, "7")), "Ada")

	t.Run("scope", func(t *testing.T) {
		stub.New(t, &store).OnGet().Return(bob, nil)
		equal(t, name(store.Get(ctx, "7")), "Bob")
	})
	equal(t, name(store.Get(ctx, "7")), "Ada")
	stub.Reset(&store)
	equal(t, name(store.Get(ctx, "7")), "")

	for check, f := range map[string]func(){
		"Called":            func() { store.OnGet().Called() },
		"Expect":            func() { store.OnGet().Expect() },
		"Count":             func() { store.OnGet().Count() },
		"Args":              func() { store.OnGet().Args(0) },
		"stub.Verify":       func() { stub.Verify(&store) },
		"stub.NoOtherCalls": func() { stub.NoOtherCalls(&store) },
		"stub.Calls":        func() { stub.Calls(&store) },
	} {
		equal(t, panicOf(f), "stub: "+check+" needs a running test: pass the stub to stub.New(t, ...) first")
	}
}

func TestWhatIsNoStub(t *testing.T) {
	fails(t, func(t *fakeT) {
		stub.New(t, StoreStub{})
		stub.New(t, &Counter{})
		stub.New(t, (*StoreStub)(nil))
		stub.New(t, (&StoreStub{}).Len)
		stub.Set(t, nil, 1)
	}, `
		stub.New: got a copy of the stub, want a pointer: &StoreStub{}
		stub.New: *stubtest.Counter is not a stub: it has no stub.Double field and embeds no stub
		stub.New: got nil, want a stub
		stub.New: (*StoreStub).Len-fm is not the stub of a func
		stub.Set needs a pointer to a variable, got nil`)
	equal(t, panicOf(func() { stub.Verify(1) }), "stub.Verify: int is not a stub: it has no stub.Double field and embeds no stub")
	equal(t, panicOf(func() { stub.NoOtherCalls() }), "stub.NoOtherCalls needs at least one stub")
}

func TestEmbeddedStubsAreOneStub(t *testing.T) {
	fails(t, func(trial *fakeT) {
		pipe := stub.New(trial, &PipeStub{}, stub.Strict)
		pipe.OnNext().Return("a", true)
		pipe.OnClose().Return(ErrBusy)
		equal(t, first(pipe.Next()), "a")
		pipe.Flush()
		equal(t, pipe.Close(), ErrBusy)
		equal(t, fmt.Sprint(stub.Calls(pipe)), "[PipeStub.Next() PipeStub.Flush() PipeStub.Close()]")
		stub.InOrder(pipe.OnNext().Called(), pipe.OnFlush().Called(), pipe.OnClose().Called(stub.Once))
		stub.NoOtherCalls(pipe)
	}, "PipeStub.Flush() from HERE: no rule answers it (stub.Strict)")
}

func TestSpyThroughEmbeddedStubs(t *testing.T) {
	spied := stub.New(t, &PipeStub{})
	pipe := stub.New(t, &PipeStub{}, stub.Spy(spied), stub.Strict)
	pipe.Flush()
	ignore(pipe.Close())
	ignore(pipe.Write(nil))
	equal(t, fmt.Sprint(stub.Calls(spied)), "[PipeStub.Flush() PipeStub.Close() PipeStub.Write(nil)]")
}

type pointerFake struct{ *StoreStub }

func (pointerFake) Helper() string { return "not hooked, so the spied value may lack it" }

func TestStubEmbeddedByPointer(t *testing.T) {
	spied := &StoreStub{}
	spied.OnLen().Return(1)
	fake := stub.New(t, &pointerFake{}, stub.Spy(spied))
	equal(t, fake.Len(), 1)
	equal(t, fmt.Sprint(stub.Calls(fake)), "[pointerFake.Len()]")

	byValue := stub.New(t, pointerFake{&StoreStub{}})
	byValue.Len()
	byValue.OnLen().Called(stub.Once)
}

func TestSpyFillsEmbeddedInterface(t *testing.T) {
	spied := &SourceStub{}
	spied.OnNext().Return("a", true)
	type owner struct {
		Stub stub.Double
		Source
	}
	equal(t, first(stub.New(t, &owner{}, stub.Spy(spied)).Next()), "a")
}

func TestConcreteType(t *testing.T) {
	counter := &Counter{}
	spy := stub.New(t, &CounterStub{}, stub.Spy(counter))
	spy.OnAdd().With(13).Return(-1)
	equal(t, fmt.Sprint(spy.Add(1), spy.Add(13), spy.Add(2)), "1 -1 3")
	equal(t, counter.Total, 3)
}

func TestGenericType(t *testing.T) {
	fails(t, func(trial *fakeT) {
		cache := stub.New(trial, &CacheStub[string, error]{})
		cache.OnLoad().With("a").Return(ErrBusy, true)
		equal(t, first(cache.Load("a")), ErrBusy)
		cache.OnLoad().With("b").Called()
	}, `
		CacheStub.Load("b") at HERE: got 0 calls, want at least 1
		nearest call: CacheStub.Load("a")
		key: got "a", want "b"`)
}

func TestFuncType(t *testing.T) {
	handler := stub.New(t, &HandlerStub{}, stub.Spy(func(path string) int { return len(path) }))
	handler.OnCall().With("/").Return(404)
	var handle Handler = handler.Call
	equal(t, fmt.Sprint(handle("/"), handle("/ok")), "404 3")
	equal(t, stub.New(t, &HandlerStub{}, stub.Spy(handle)).Call("/"), 404)
}

func TestFunc(t *testing.T) {
	fails(t, func(trial *fakeT) {
		OnParseStub(trial).With("three").Return(3, nil)
		equal(t, first(ParseStub("three")), 3)
		trial.sub("inner", func(trial *fakeT) {
			OnParseStub(trial).Return(4, nil).Expect(stub.Once)
			equal(t, first(ParseStub("three")), 4)
		})
		equal(t, first(ParseStub("three")), 3)
		OnParseStub(trial).With("tree").Called()
	}, `
		ParseStub("tree") at HERE: got 0 calls, want at least 1
		nearest call: ParseStub("three")
		text: got "three", want "tree"`)
	equal(t, first(ParseStub("three")), 0)
}

func TestFuncWithOptions(t *testing.T) {
	join := stub.New(t, JoinStub, stub.Spy(Join))
	equal(t, join("a", "b"), "a/b")
	equal(t, fmt.Sprint(stub.Calls(JoinStub)), `[JoinStub(["a", "b"])]`)
	OnJoinStub(t).With("a", "b").Called(stub.Once)
	stub.NoOtherCalls(JoinStub)

	fails(t, func(t *fakeT) { ignore(stub.New(t, ParseStub, stub.Strict)("x")) },
		`ParseStub("x") from HERE: no rule answers it (stub.Strict)`)
}

func TestVariadic(t *testing.T) {
	log := stub.New(t, &LoggerStub{})
	log.OnKeys().Do(func(keys ...string) int { return len(keys) })
	log.OnKeys().With("a", "b").Return(-1)
	log.OnKeys().When(func(keys ...string) bool { return len(keys) > 2 }).Return(-2)
	equal(t, fmt.Sprint(log.Keys(), log.Keys("a"), log.Keys("a", "b"), log.Keys("a", "b", "c")), "0 1 -1 -2")
	equal(t, strings.Join(log.OnKeys().Args(-1), ""), "abc")
}

func TestLongSignatures(t *testing.T) {
	wide := stub.New(t, &WideStub{})
	wide.OnNine().Match(1, 2, 3, 4, 5, 6, 7, is.Any, is.Len(1)).Expect(stub.Once).
		Do(func(a, _, _, _, _, _, _, h int, rest ...string) int { return a + h + len(rest) })
	wide.OnFive().Do(func() (int, int, int, int, error) { return 1, 2, 3, 4, errors.ErrUnsupported })
	equal(t, wide.Nine(1, 2, 3, 4, 5, 6, 7, 8, "x"), 10)
	equal(t, fmt.Sprint(wide.Five()), "1 2 3 4 unsupported operation")
	equal(t, wide.OnFive().Count(), 1)
}

func TestUnexportedMethod(t *testing.T) {
	latch := stub.New(t, &LatchStub{})
	latch.onOpen().Return(true)
	equal(t, Latch(latch).open(), true)
}

func TestSet(t *testing.T) {
	t.Run("set", func(t *testing.T) {
		stub.Set(t, &Timeout, 1)
		stub.Set(t, &Timeout, 2)
		equal(t, Timeout, 2)
	})
	equal(t, Timeout, time.Minute)
}
