package stubtest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math"
	"math/big"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/stub/is"
)

func TestNoError(t *testing.T) {
	long := strings.Repeat("a", 80) + ": the cause"
	judge(t, []verdict{
		{nil, is.NoError, ""},
		{errors.New(long), is.NoError, `got error("` + long + `"), want no error`},
		{(*fs.PathError)(nil), is.NoError, "got an error that holds a nil *fs.PathError, want no error"},
		{ErrBusy, is.Not(is.NoError), ""},
		{5, is.NoError, "is.NoError does not fit type int"},
	})
}

func TestLargeNumbers(t *testing.T) {
	const nanos = int64(1_700_000_000_000_000_000)
	huge := new(big.Int).Lsh(big.NewInt(1), 100)
	judge(t, []verdict{
		{nanos + 100, is.Not(is.CloseTo(nanos, 1)), ""},
		{nanos + 1, is.CloseTo(nanos, 1), ""},
		{nanos + 100, is.Not(is.CloseTo(float64(nanos), 1)), ""},
		{int64(math.MinInt64), is.Not(is.CloseTo(uint64(math.MaxUint64), int64(math.MaxInt64))), ""},
		{int64(1<<53 + 1), is.Greater(float64(1 << 53)), ""},
		{1<<24 + 1, is.Greater(float32(1 << 24)), ""},
		{int64(math.MaxInt64), is.Less(float64(1 << 63)), ""},
		{float32(math.Inf(1)), is.Greater(1e300), ""},
		{math.Inf(1), is.CloseTo(math.Inf(1), 0), ""},
		{int64(math.MaxInt64), is.Not(float64(1 << 63)), "9.223372036854776e+18 (float64) does not fit type int64"},
		{uint32(math.MaxUint32), -1, "got 4294967295, want -1"},
		{uint64(1 << 63), float64(1 << 63), ""},
		{huge, is.Greater(uint64(math.MaxUint64)), ""},
		{huge, is.Less(math.Inf(1)), ""},
		{5, is.Between(big.NewRat(9, 2), big.NewFloat(5)), ""},
		{*big.NewInt(7), is.CloseTo(big.NewInt(9), 2), ""},
		{new(big.Float).SetInf(true), is.Less(huge), ""},
		{(*big.Int)(nil), is.Less(1), "got nil, want less than 1"},
		{`{"id": 9007199254740993}`, is.JSON(map[string]any{"id": is.Greater(int64(1 << 53))}), ""},
		{`18446744073709551615`, is.JSON(uint64(math.MaxUint64)), ""},
		{`[18446744073709551615]`, is.JSON([]any{is.Greater(0)}), ""},
		{`18446744073709551615`, is.JSON(`18446744073709551614`), "got 18446744073709551615, want 18446744073709551614"},
		{`4294967297`, is.JSON(`1`), "got 4294967297, want 1"},
		{`4294967296`, is.JSON(`4294967296.0`), ""},
	})
}

func TestAtLeastAndAtMost(t *testing.T) {
	judge(t, []verdict{
		{3, is.AllOf(is.AtLeast(3), is.AtMost(3.0)), ""},
		{2, is.AtLeast(3), "got 2, want at least 3"},
		{"b", is.AtMost("a"), `got "b", want at most "a"`},
		{math.NaN(), is.AtLeast(0), "got NaN, want at least 0"},
	})
}

// putInput has the shape of an SDK's request.
type putInput struct {
	Bucket  *string
	Size    *int32
	Expires *time.Time
	URL     *url.URL
	Meta    map[string]any
}

func TestMatchersSeeThroughPointers(t *testing.T) {
	noon := time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
	input := &putInput{Bucket: new("logs"), Size: new(int32(5)), Expires: &noon}
	judge(t, []verdict{
		{input.Bucket, is.AllOf(is.HasPrefix("l"), is.Contains("og"), is.Regexp("s$"), is.Less("m")), ""},
		{input.Size, is.AllOf(is.Between(1, 5), is.CloseTo(4, 1)), ""},
		{input.Expires, is.CloseTo(noon, time.Second), ""},
		{&ErrBusy, is.HasPrefix("busy"), ""},
		{(*string)(nil), is.HasPrefix(""), `got nil, want text starting with ""`},
		{&input, is.Fields{"Bucket": "logs", "Size": is.AnyOf(4, 5), "Expires": noon, "URL": nil}, ""},
		{input, is.Fields{"Bucket": input.Bucket, "Size": is.Not(is.Nil)}, ""},
		{input, is.Fields{"Bucket": is.Not("logs")}, `Bucket: got "logs", want not "logs"`},
		{putInput{}, is.Fields{"Bucket": ""}, `Bucket: got nil, want ""`},
		{input, is.Fields{"Bucket": 5}, "Bucket: 5 (int) does not fit type *string"},
	})
}

func TestFieldPaths(t *testing.T) {
	input := putInput{URL: &url.URL{Path: "/a"}, Meta: map[string]any{"owner": ada, "a.b": 1, "a": is.Fields{"b": 2}}}
	judge(t, []verdict{
		{input, is.Fields{"URL.Path": "/a", "Meta.owner.Name": "Ada", "Meta.a.b": 1}, ""},
		{input, is.Fields{"URL.Path": "/b"}, `URL.Path: got "/a", want "/b"`},
		{putInput{}, is.Fields{"URL.Path": ""}, `URL: got nil, want {"Path": ""}`},
		{input, is.Not(is.Fields{"URL.Pth": ""}), "URL: url.URL has no field Pth"},
		{map[string]int{}, is.Fields{"a.b": 1}, `["a.b"]: missing, want 1`},
		{`{"a": {"b": 1}}`, is.JSON(`{"a.b": 1}`), `["a.b"]: missing, want 1`},
	})
}

func TestIterators(t *testing.T) {
	numbers := slices.Values([]int{1, 2})
	used := false
	once := func(yield func(int) bool) {
		if !used {
			used = true
			yield(1)
		}
	}
	endless := func(yield func(int) bool) {
		for yield(0) {
		}
	}
	judge(t, []verdict{
		{numbers, is.AllOf(is.Len(2), is.Contains(2), is.Each(is.Less(3)), is.Unordered(2, 1), is.Subset(1), []any{1, 2}), ""},
		{numbers, is.Empty, "got [1, 2], want empty"},
		{numbers, []any{1, 3}, "[1]: got 2, want 3"},
		{numbers, is.Not(is.Contains("a")), `"a" (string) does not fit type int`},
		{iter.Seq[int](nil), is.Empty, ""},
		{once, is.AllOf(is.Len(1), is.Contains(1)), ""},
		{endless, is.Not(is.Empty), "the iterator yields more than 1000000 values"},
	})
}

func TestSetsAndMaps(t *testing.T) {
	set := map[string]struct{}{"a": {}, "b": {}}
	flags := map[string]bool{"a": true, "b": false}
	judge(t, []verdict{
		{set, is.AllOf(is.Contains("a"), is.Unordered("b", "a"), is.Each(is.Len(1))), ""},
		{set, is.Unordered("a"), `got "b", want no such element`},
		{flags, is.AllOf(is.Unordered("a"), is.Each("a"), is.HasKey("b")), ""},
		{flags, is.Contains("b"), `got ["a"], want something containing "b"`},
		{flags, is.Each(true), `["b"]: got false, want true`},
		{map[uint8]int{7: 1}, is.HasKey(7), ""},
		{set, is.HasKey(is.Len(2)), `got {"a": {}, "b": {}}, want a map with the key length 2`},
		{map[label]uint8{"a": 1, "b": 2}, map[string]any{"a": 1, "b": is.Less(3)}, ""},
		{map[string][]int{"a": {1}}, map[string]any{"a": []any{is.Any}}, ""},
		{map[string]int{"a": 1, "b": 2}, map[string]any{"a": is.Any}, `["b"]: got 2, want no such key`},
		{[]any{map[string]int{"a": 1}}, is.Contains(map[string]any{"a": is.Any}), ""},
		{[]any{map[string]int{"a": 1}}, is.Not(is.Contains(map[string]any{"a": 1})), ""},
	})
}

func TestTypeNamed(t *testing.T) {
	type key struct{}
	judge(t, []verdict{
		{context.WithValue(ctx, key{}, 1), is.TypeNamed("*context.valueCtx"), ""},
		{ada, is.AllOf(is.TypeNamed("User"), is.TypeNamed("stubtest.User")), ""},
		{5, is.TypeNamed("string"), "got 5 of type int, want type string"},
		{nil, is.TypeNamed("string"), "got nil, want any string"},
		{[]int{}, is.TypeNamed(""), "is.TypeNamed needs the name of a type"},
	})
}

type (
	dialConfig struct {
		retries int
		tags    []string
		headers map[string]string
		next    *dialConfig
	}
	dialOption func(*dialConfig)

	// sealedOption has the form in which gRPC and zap hide their options.
	sealedOption  interface{ apply(*dialConfig) }
	wrappedOption struct{ f func(*dialConfig) }
	retriesOption int
)

func (o dialOption) apply(c *dialConfig)     { o(c) }
func (o *wrappedOption) apply(c *dialConfig) { o.f(c) }
func (o retriesOption) apply(c *dialConfig)  { c.retries = int(o) }

func withRetries(n int) dialOption { return func(c *dialConfig) { c.retries = n } }

func withTag(tag string) dialOption { return func(c *dialConfig) { c.tags = append(c.tags, tag) } }

func TestOptionsAreComparedByEffect(t *testing.T) {
	given := []dialOption{withRetries(3), withTag("a")}
	withHeader := func(c *dialConfig) { c.headers["a"] = "b" }
	refusing := func(text string) func(*dialConfig) error {
		return func(*dialConfig) error { return errors.New(text) }
	}
	byValue := func(n int) func(dialConfig) dialConfig {
		return func(c dialConfig) dialConfig {
			c.retries = n
			return c
		}
	}
	judge(t, []verdict{
		{given, is.Options(withTag("a"), withRetries(1), withRetries(3)), ""},
		{given, is.Options(given), ""},
		{given, is.Options(withRetries(4), withTag("a")), "retries: got 3, want 4"},
		{given, is.Options(is.Fields{"retries": is.Less(4)}), ""},
		{given, is.Options(is.Fields{"tries": 3}), "stubtest.dialConfig has no field tries"},
		{[]dialOption(nil), is.AllOf(is.Options(), is.Options(is.Fields{"retries": 0})), ""},
		{[]dialOption(nil), is.Options(withRetries(0)), "(over defaults).retries: got 101, want 0"},
		{withRetries(3), is.Options(withRetries(3)), ""},
		{[]dialOption{withHeader}, is.Options(withHeader), ""},
		{[]sealedOption{&wrappedOption{withRetries(3)}, retriesOption(1)}, is.Options(withRetries(3), retriesOption(1)), ""},
		{[]sealedOption{retriesOption(1)}, is.Options(retriesOption(2)), "[0]: got 1, want 2"},
		{refusing("a"), is.Options(refusing("b")), `[0]: got "a", want "b"`},
		{byValue(1), is.Options(byValue(2)), "retries: got 1, want 2"},
		{given, is.Not(is.Options(3)), "the option 3 (int) does not fit type []stubtest.dialOption"},
		{[]int{1}, is.Not(is.Options()), "is.Options does not fit type []int"},
		{given, is.Options(withTag("a"), is.Any), "is.Options takes either options or matchers, got both"},
		{given, is.Not(is.Options(func(c *dialConfig) { c.next.retries++ })),
			"is.Options: an option panics on a new *stubtest.dialConfig: runtime error: invalid memory address or nil pointer dereference"},
	})
	equal(t, is.Options(withRetries(3)).String(), "options that give &dialConfig{retries: 3, headers: {}}")
}

// beEven has the methods of a Gomega matcher.
type beEven struct{}

func (beEven) Match(got any) (bool, error) {
	n, ok := got.(int)
	if !ok {
		return false, errors.New("beEven needs an int")
	}
	return n%2 == 0, nil
}

func (beEven) FailureMessage(got any) string { return fmt.Sprint("Expected ", got, " to be even") }
func (beEven) NegatedFailureMessage(got any) string {
	return fmt.Sprint("Expected ", got, " to be odd")
}

func TestGomegaMatcherNests(t *testing.T) {
	judge(t, []verdict{
		{[]int{2, 3}, is.Each(beEven{}), "[1]: Expected 3 to be even"},
		{[]any{2}, []any{beEven{}}, ""},
		{`[2]`, is.JSON([]any{beEven{}}), ""},
		{2, is.Not(beEven{}), "got 2, want not beEven{}"},
		{"a", beEven{}, "beEven needs an int"},
		{"a", is.Not(beEven{}), "beEven needs an int"},
	})
}
