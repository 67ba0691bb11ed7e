package stubtest

import (
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// canPair tries every way to give each of wants an element of its own.
func canPair(elements []int, wants []any) bool {
	if len(wants) == 0 {
		return true
	}
	for i, element := range elements {
		others := slices.Delete(slices.Clone(elements), i, i+1)
		if is.Check(element, wants[0]) == nil && canPair(others, wants[1:]) {
			return true
		}
	}
	return false
}

func TestSubsetFindsEveryPairing(t *testing.T) {
	small := rapid.IntRange(0, 3)
	wantOf := rapid.Custom(func(t *rapid.T) any {
		n := small.Draw(t, "n")
		return rapid.SampledFrom([]any{n, is.AtMost(n), is.AtLeast(n), is.Not(n)}).Draw(t, "want")
	})
	rapid.Check(t, func(t *rapid.T) {
		elements := rapid.SliceOfN(small, 0, 6).Draw(t, "elements")
		wants := rapid.SliceOfN(wantOf, 0, 6).Draw(t, "wants")
		err := is.Check(elements, is.Subset(wants...))
		if (err == nil) != canPair(elements, wants) {
			t.Fatalf("is.Check says %v", err)
		}
	})
}

func TestUnorderedKeepsTheEquality(t *testing.T) {
	noon := time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
	elsewhere := noon.In(time.FixedZone("", 3600))
	wrapped := fmt.Errorf("get: %w", ErrBusy)
	judge(t, []verdict{
		{[]time.Time{noon, {}}, is.Unordered(time.Time{}, elsewhere), ""},
		{[]any{1, wrapped}, is.Unordered(ErrBusy, 1), ""},
		{[]money{{1, "a"}, {2, "a"}}, is.Unordered(money{2, "b"}, money{1, "b"}), ""},
		{[]uint8{1, 2}, is.Unordered(2, 1.0), ""},
		{[][]byte{[]byte("a"), nil}, is.Unordered(nil, "a"), ""},
		{[][]any{{1}, {2}}, is.Unordered([]any{is.Greater(1)}, []any{1}), ""},
		{[]*node{ring(1), ring(2, 3)}, is.Unordered(ring(2, 3), ring(1, 1)), ""},
		{[]*LookupRequest{{Fields: []string{}}}, is.Unordered(&LookupRequest{sizeCache: 1}), ""},
	})

	log := stub.New(t, &LoggerStub{}, stub.Equal(func(a, b string) bool { return len(a) == len(b) }))
	log.Keys("a", "bb")
	log.OnKeys().Match(is.Unordered("xx", "x")).Called(stub.Once)
}

// At this size, comparing each pair would take many minutes.
func TestUnorderedOfManyElements(t *testing.T) {
	const n = 50_000
	halves, zeros := make([]int, n), make([]int, n)
	users, reversed := make([]*User, n), make([]*User, n)
	for i := range n {
		halves[i] = i % 2
		users[i], reversed[n-1-i] = &User{ID: strconv.Itoa(i)}, &User{ID: strconv.Itoa(i)}
	}
	judge(t, []verdict{
		{halves, is.Not(is.Unordered(zeros)), ""},
		{users, is.Unordered(reversed), ""},
	})
	equal(t, is.Check(halves, is.Unordered(zeros)) != nil, true)
}
