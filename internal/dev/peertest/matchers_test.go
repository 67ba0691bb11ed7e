package peertest

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/mock"
	"go.uber.org/mock/gomock"

	"github.com/autostub/autostub/internal/stub/is"
	"github.com/autostub/autostub/internal/stubtest"
)

func sampleArguments() []any {
	type key struct{}
	return []any{
		nil, 0, 1, int64(1), "", "ab", new("ab"), []byte("ab"), []byte(nil), errors.New("ab"), errors.New("cd"),
		[]int{1, 2}, []int{2, 1}, [2]int{2, 1}, []int{1, 1}, []int64{1, 2}, []error{errors.New("cd"), errors.New("ab")},
		map[int]int{1: 1, 2: 2}, make(chan int), (func())(nil), (*record)(nil), &record{}, record{},
		context.Background(), context.WithValue(context.Background(), key{}, 1),
	}
}

// peerMatches takes a panic for no match: some matchers of the peers panic on nil.
func peerMatches(matches func() bool) (matched bool) {
	defer func() { _ = recover() }()
	return matches()
}

// wantSameVerdicts passes each sample to a parameter of type any, where no type is ruled out.
func wantSameVerdicts(t *testing.T, ours any, peer func(got any) bool) {
	t.Helper()
	matches := 0
	for _, got := range sampleArguments() {
		want := peerMatches(func() bool { return peer(got) })
		matched := ruleMatches(got, func(log *stubtest.LoggerStub) { log.OnNote().Match(ours).Return(true) })
		if matched != want {
			t.Errorf("%v on %#v: got %v, want %v", ours, got, matched, want)
		}
		if matched {
			matches++
		}
	}
	if matches == 0 {
		t.Errorf("%v matches no sample", ours)
	}
}

func isPositive(n int) bool { return n > 0 }

func isNilOrAB(err error) bool { return err == nil || err.Error() == "ab" }

func TestEachGomockMatcherHasAnEqual(t *testing.T) {
	errs := []error{errors.New("ab"), errors.New("cd")}
	isText := is.AnyOf(is.OfType[string](), is.OfType[[]byte]())
	equals := []struct {
		peer gomock.Matcher
		ours is.Matcher
	}{
		{gomock.Any(), is.Any},
		{gomock.Eq(1), is.DeepEqual(1)},
		{gomock.Eq(nil), is.DeepEqual(nil)},
		{gomock.Eq(errs[0]), is.DeepEqual(errs[0])},
		{gomock.Nil(), is.Nil},
		{gomock.Not(errs[0]), is.Not(is.DeepEqual(errs[0]))},
		{gomock.Not(gomock.Nil()), is.Not(is.Nil)},
		{gomock.Len(2), is.Len(2)},
		{gomock.Len(0), is.Len(0)},
		{gomock.All(gomock.Len(2), gomock.Not("ab")), is.AllOf(is.Len(2), is.Not("ab"))},
		{gomock.AnyOf(1, gomock.Nil()), is.AnyOf(1, is.Nil)},
		{gomock.AssignableToTypeOf(&record{}), is.OfType[*record]()},
		{gomock.InAnyOrder([]int{1, 2}), is.DeepEqual(is.Unordered([]int{1, 2}))},
		{gomock.InAnyOrder(errs), is.DeepEqual(is.Unordered(errs))},
		{gomock.Cond(isPositive), is.Satisfies("", isPositive)},
		{gomock.Cond(isNilOrAB), is.OfType[error](is.Satisfies("", isNilOrAB))},
		{gomock.Regex("b$"), is.AllOf(isText, is.Regexp("b$"))},
	}
	for _, pair := range equals {
		wantSameVerdicts(t, pair.ours, pair.peer.Matches)
	}
}

func TestGomockMatchersWorkAsTheyAre(t *testing.T) {
	for _, matcher := range []gomock.Matcher{gomock.Len(2), gomock.Not(gomock.Nil()), gomock.InAnyOrder([]int{1, 2})} {
		wantSameVerdicts(t, matcher, matcher.Matches)
	}
}

func TestEachTestifyMatcherHasAnEqual(t *testing.T) {
	equals := []struct {
		peer any
		ours is.Matcher
	}{
		{mock.Anything, is.Any},
		{nil, is.DeepEqual(nil)},
		{[]byte("ab"), is.DeepEqual([]byte("ab"))},
		{errors.New("ab"), is.DeepEqual(errors.New("ab"))},
		{mock.AnythingOfType("string"), is.OfType[string]()},
		{mock.AnythingOfType("record"), is.TypeNamed("record")},
		{mock.AnythingOfType("*context.valueCtx"), is.TypeNamed("*context.valueCtx")},
		{mock.IsType(&record{}), is.OfType[*record]()},
		{mock.IsType([]byte{}), is.TypeNamed("[]uint8")},
		{mock.MatchedBy(isPositive), is.Satisfies("", isPositive)},
		{mock.MatchedBy(isNilOrAB), is.Satisfies("", isNilOrAB)},
	}
	for _, pair := range equals {
		wantSameVerdicts(t, pair.ours, func(got any) bool {
			_, differences := mock.Arguments{pair.peer}.Diff([]any{got})
			return differences == 0
		})
	}
}
