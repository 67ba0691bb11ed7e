package stubtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime/debug"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

type family struct {
	Parent   *family
	Children []*family
	Name     string
}

func childrenOf(parent string) []*family {
	p := &family{Name: parent}
	p.Children = []*family{{Parent: p, Name: "a"}, {Parent: p, Name: "b"}}
	return p.Children
}

// The comparison with the first child fails only after it has met the second.
func TestFailedComparisonLeavesNoAssumption(t *testing.T) {
	judge(t, []verdict{
		{childrenOf("x"), is.Not(is.Contains(childrenOf("y")[1])), ""},
		{childrenOf("x"), is.Contains(childrenOf("x")[1]), ""},
		{childrenOf("x")[1], is.Not(is.AnyOf(childrenOf("y")[0], childrenOf("y")[1])), ""},
	})
}

func TestTemplateThatContainsItself(t *testing.T) {
	type nested []nested
	got := nested{nil}
	got[0] = got
	want := []any{nil}
	want[0] = want
	equal(t, is.Check(got, want) != nil, true)
	judge(t, []verdict{{"[]", is.JSON(want), "is.JSON: the document contains itself, or is nested too deeply"}})
}

type detailedError struct{ Detail any }

func (detailedError) Error() string { return "detailed" }

func TestErrorsThatCannotBeCompared(t *testing.T) {
	about := func(text string) error { return detailedError{[]string{text}} }
	cyclic := func() error {
		causes := []any{nil}
		causes[0] = detailedError{causes}
		return detailedError{causes}
	}
	judge(t, []verdict{
		{cyclic(), cyclic(), ""},
		{about("a"), about("a"), ""},
		{about("a"), about("b"), `Detail[0]: got "a", want "b"`},
		{fmt.Errorf("get: %w", about("a")), about("a"), ""},
		{errors.Join(ErrBusy, about("a")), is.ErrorIs(about("a")), ""},
		{fmt.Errorf("get: %w", about("a")), is.Not(is.ErrorIs(about("b"))), ""},
	})
}

func TestStructThatEmbedsAMessageOrAContext(t *testing.T) {
	type envelope struct {
		*LookupRequest
		retries int
	}
	type request struct {
		context.Context
		Body any
	}
	judge(t, []verdict{
		{envelope{&LookupRequest{sizeCache: 1}, 1}, envelope{&LookupRequest{}, 1}, ""},
		{envelope{&LookupRequest{}, 1}, envelope{&LookupRequest{}, 2}, "retries: got 1, want 2"},
		{request{ctx, []int{1}}, request{ctx, []int{1}}, ""},
		{request{ctx, []int{1}}, request{ctx, []int{2}}, "Body[0]: got 1, want 2"},
	})
}

func TestDeepEqual(t *testing.T) {
	noon := time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
	judge(t, []verdict{
		{errors.New("busy"), is.DeepEqual(ErrBusy), ""},
		{fmt.Errorf("%w", ErrBusy), is.Not(is.DeepEqual(ErrBusy)), ""},
		{noon.In(time.FixedZone("", 3600)), is.Not(is.DeepEqual(noon)), ""},
		{money{1, "a"}, is.DeepEqual(money{1, "b"}), `note: got "a", want "b"`},
		{math.NaN(), is.Not(is.DeepEqual(math.NaN())), ""},
		{Join, is.Not(is.DeepEqual(Join)), ""},
		{[]error{ErrNotFound, errors.New("busy")}, is.DeepEqual(is.Unordered(ErrBusy, ErrNotFound)), ""},
		{&StoreStub{}, is.Not(is.DeepEqual(&StoreStub{})), ""},
	})

	type job struct{ Steps []func() }
	sent := job{[]func(){func() {}}}
	buffer := []byte("old")
	log := stub.New(t, &LoggerStub{})
	log.OnNote().Match(is.DeepEqual(sent)).Once()
	log.OnNote().Match(is.DeepEqual(buffer)).Once()
	copy(buffer, "new")
	log.Note(sent)
	log.Note(buffer)

	store := stub.New(t, &LoggerStub{}, stub.Equal(reflect.DeepEqual))
	store.Note(errors.New("busy"))
	store.OnNote().With(ErrBusy).Called(stub.Once)
}

// cons is a list that is linked through an interface.
type cons struct {
	Head []int
	Tail any
}

func TestLongListsNeedNoDeepStack(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a second or two")
	}
	const n = 100_000
	limitStack(t)
	list := func(last int) (head *node) {
		head = &node{Value: last}
		for range n {
			head = &node{Next: head}
		}
		return head
	}
	var chain any
	for i := range n {
		chain = cons{[]int{i}, chain}
	}
	judge(t, []verdict{
		{list(1), list(1), ""},
		{list(1), is.Not(is.DeepEqual(list(2))), ""},
		{list(1), list(2), "Next.Next.Next.Next.Next.Next...Next.Next.Next.Next.Next.Value: got 1, want 2"},
		{chain, chain, ""},
	})
	log := stub.New(t, &LoggerStub{}, stub.DeepCopy)
	log.Note(list(1))
	log.OnNote().With(list(1)).Called(stub.Once)
}

// limitStack makes a list of moderate length as hard as one of many millions.
func limitStack(t *testing.T) {
	before := debug.SetMaxStack(32 << 20)
	t.Cleanup(func() { debug.SetMaxStack(before) })
}
