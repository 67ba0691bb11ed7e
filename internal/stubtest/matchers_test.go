package stubtest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/big"
	"net"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/stub/is"
)

type (
	label   string
	account struct {
		*User
		balance float32
	}
	// money is equal by amount alone, through a pointer receiver.
	money struct {
		cents int
		note  string
	}
	version struct {
		number int
		note   string
	}
)

func (v version) Equal(other any) bool { return v.number == other.(version).number }

func (m *money) Equal(other *money) bool { return m.cents == other.cents }

// verdict is a value, an expectation, and the differences; none means a match.
type verdict struct {
	got, want   any
	differences string
}

func judge(t *testing.T, verdicts []verdict) {
	t.Helper()
	for i, v := range verdicts {
		got := ""
		if err := is.Check(v.got, v.want); err != nil {
			got = err.Error()
		}
		if got != v.differences {
			t.Errorf("case %d:\n got: %s\nwant: %s", i, got, v.differences)
		}
	}
}

func TestPlainValues(t *testing.T) {
	closure := func(n int) func() int { return func() int { return n } }
	one := closure(1)
	judge(t, []verdict{
		{uint64(5), 5, ""},
		{float32(0.1), 0.1, ""},
		{byte('a'), 'a', ""},
		{2, 2.0, ""},
		{2, 2.5, "got 2, want 2.5"},
		{uint8(44), 300, "got 44, want 300"},
		{uint64(math.MaxUint64), -1, "got 18446744073709551615, want -1"},
		{5, int64(5), "got 5 (int), want 5 (int64)"},
		{label("a"), is.Eq("a"), ""},
		{[]byte("a"), "a", ""},
		{"a", 97, `got "a", want 97`},
		{math.NaN(), math.NaN(), ""},
		{nil, nil, ""},
		{(*User)(nil), nil, ""},
		{nil, 0, "got nil, want 0"},
		{0, nil, "got 0, want nil"},
		{[]int{1, 2}, []any{1, is.Greater(1)}, ""},
		{[]int{1}, []int{1, 2}, "got [1] (length 1), want [1, 2] (length 2)"},
		{[]int{1, 2, 3, 4}, []int{0, 0, 0, 0}, "[0]: got 1, want 0\n[1]: got 2, want 0\n[2]: got 3, want 0"},
		{map[string]any{"a": 1}, map[string]any{"a": is.Less(2)}, ""},
		{map[int]int{1: 1}, map[int]int{2: 1}, "[2]: missing, want 1\n[1]: got 1, want no such key"},
		{account{&User{}, 1}, account{&User{ID: "7"}, 2}, "User.ID: got \"\", want \"7\"\nbalance: got 1, want 2"},
		{[]money{{1, "a"}}, []money{{1, "b"}}, ""},
		{&money{1, "a"}, (*money)(nil), `got &money{cents: 1, note: "a"}, want nil`},
		{net.IPv4(1, 2, 3, 4), net.IP{1, 2, 3, 4}, ""},
		{big.NewInt(0), new(big.Int).Sub(big.NewInt(5), big.NewInt(5)), ""},
		{big.NewInt(1), big.NewInt(2), "got 1, want 2"},
		{netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2"), "got 192.0.2.1, want 192.0.2.2"},
		{reflect.TypeFor[int](), reflect.TypeFor[string](), "got int, want string"},
		{version{1, "a"}, version{1, "b"}, ""},
		{version{}, 5, "got version{}, want 5"},
		{one, one, ""},
		{one, closure(2), "got func() int, want func() int (compared by identity)"},
	})
}

func TestBasicMatchers(t *testing.T) {
	user, tags := &User{}, []string{"a"}
	judge(t, []verdict{
		{nil, is.Any, ""},
		{context.TODO(), is.AnyContext, ""},
		{1, is.AnyContext, "got 1, want any context"},
		{user, is.Same(user), ""},
		{&User{}, is.Same(user), "got &User{}, want the very same &User{}"},
		{tags, is.Same(tags), ""},
		{[]string{"a"}, is.Same(tags), `got ["a"], want the very same ["a"]`},
		{(*User)(nil), is.Nil, ""},
		{user, is.Nil, "got &User{}, want nil"},
		{time.Time{}, is.Zero, ""},
		{[]int{}, is.Zero, "got [], want the zero value"},
		{1, is.Not(2), ""},
		{1, is.Not(is.Nil), ""},
		{1, is.Not(1), "got 1, want not 1"},
		{5, is.AllOf(is.Greater(1), is.Less(4)), "got 5, want less than 4"},
		{5, is.AnyOf(1, 5), ""},
		{5, is.AnyOf(is.HasPrefix("a"), 5), ""},
		{5, is.Not(is.AnyOf(is.HasPrefix("a"), 6)), ""},
		{5, is.AnyOf(1, is.Less(0)), "got 5, want (1 or less than 0)"},
		{user, is.OfType[*User](is.Fields{"ID": ""}), ""},
		{ErrBusy, is.OfType[error](), ""},
		{nil, is.OfType[error](), "got nil, want any error"},
		{"a", is.OfType[int](), `got "a" of type string, want type int`},
		{2, is.Satisfies("even", func(n int) bool { return n%2 == 0 }), ""},
		{3, is.Satisfies("even", func(n int) bool { return n%2 == 0 }), "got 3, want even"},
	})
}

func TestMisuseSurvivesNot(t *testing.T) {
	judge(t, []verdict{
		{5, is.Not(is.HasPrefix("a")), "is.HasPrefix does not fit type int"},
		{5, is.Not(is.AnyOf(is.HasPrefix("a"), is.Len(1))), "is.Len does not fit type int"},
		{5, is.Not("5"), `"5" (string) does not fit type int`},
		{int64(5), is.Not(int16(5)), "5 (int16) does not fit type int64"},
		{[]any{5}, is.Each(is.Not("5")), ""},
		{5, is.Not(is.Empty), "is.Empty does not fit type int"},
		{ada, is.Not(is.Fields{"Nmae": 1}), "stubtest.User has no field Nmae"},
		{map[string]string{}, is.Not(is.Contains("a")), `is.Contains("a") does not fit type map[string]string`},
		{5, is.Not(is.AnyOf()), "is.AnyOf needs at least one value or matcher"},
		{5, is.Not(is.Less(true)), "is.Less needs a number, a string or a time.Time, got true"},
		{5, is.Not(is.Between(3, 1)), "is.Between(3, 1): nothing lies between them"},
		{5, is.Not(is.CloseTo(1, -1)), "is.CloseTo(1, -1): needs a number or a time.Time, and a tolerance that fits it and is not negative"},
		{"a", is.Not(is.Len("1")), `"1" (string) does not fit type int`},
		{"{}", is.Not(is.JSON("{")), "is.JSON: unexpected end of JSON input"},
		{ErrBusy, is.Not(is.ErrorAs[fs.PathError]()), "is.ErrorAs needs an error type or an interface, got fs.PathError"},
		{5, is.Not(is.Capture[int](nil)), "is.Capture needs a pointer to a variable, got nil"},
		{5, is.Not(is.Satisfies[int]("", nil)), "is.Satisfies needs a func, got nil"},
		{5, is.Not(is.Panics(is.Any)), "is.Panics does not fit type int"},
	})
}

func TestOrderAndText(t *testing.T) {
	noon := time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
	judge(t, []verdict{
		{uint64(math.MaxUint64), is.Greater(-1), ""},
		{int64(1<<62 + 1), is.Greater(int64(1 << 62)), ""},
		{-1, is.Less(uint(0)), ""},
		{float32(0.1), is.Greater(0.1), "got 0.1, want greater than 0.1"},
		{math.NaN(), is.Less(1), "got NaN, want less than 1"},
		{label("a"), is.Less("b"), ""},
		{noon, is.Less(noon), "got 2026-01-05T12:00:00Z, want less than 2026-01-05T12:00:00Z"},
		{3, is.Between(1, 3), ""},
		{time.Hour, is.Between(0, time.Minute), "got 1h0m0s, want between 0 and 1m0s"},
		{0.31, is.CloseTo(0.3, 0.02), ""},
		{7, is.CloseTo(10, 2), "got 7, want within 2 of 10"},
		{noon.Add(-time.Second), is.CloseTo(noon, time.Second), ""},
		{noon.Add(time.Hour), is.Not(is.CloseTo(noon, time.Second)), ""},
		{label("ab"), is.HasPrefix("a"), ""},
		{[]byte("ab"), is.HasSuffix("a"), `got []byte("ab"), want text ending with "a"`},
		{ErrNotFound, is.Contains("t f"), ""},
		{[]byte("abc"), is.Contains([]byte("bc")), ""},
		{"a1", is.Regexp(`\d$`), ""},
		{nil, is.Regexp(`\d$`), `got nil, want text matching /\d$/`},
	})
}

func TestCollections(t *testing.T) {
	judge(t, []verdict{
		{"abc", is.Len(is.Less(4)), ""},
		{[]int{1}, is.Len(2), "got [1] (length 1), want length 2"},
		{nil, is.Empty, ""},
		{map[int]int{}, is.Empty, ""},
		{"a", is.Empty, `got "a", want empty`},
		{[]User{ada, bob}, is.Contains(is.Fields{"Name": "Bob"}), ""},
		{[]string{"ab"}, is.Contains("a"), `got ["ab"], want something containing "a"`},
		{[]User{ada, bob}, is.Contains(User{ID: "8", Name: "Rob"}),
			`got [User{ID: "7", Name: "Ada"}, User{ID: "8", Name: "Bob"}], want something containing User{ID: "8", Name: "Rob"}` +
				"\n[1].Name: got \"Bob\", want \"Rob\""},
		{[]*User{&ada, nil, &bob}, is.Subset(&ada, is.Fields{"ID": "7"}),
			`got [&User{ID: "7", Name: "Ada"}, nil, &User{ID: "8", Name: "Bob"}], which lacks [{"ID": "7"}]` +
				"\n[2].ID: got \"8\", want \"7\""},
		{[2]int{1, 2}, is.Each(is.Less(3)), ""},
		{map[string]int{"a": 1, "b": 5}, is.Each(is.Less(3)), `["b"]: got 5, want less than 3`},
		{[]string{"a", "b"}, is.Unordered(is.Any, "a"), ""},
		{[]string{"b", "a"}, is.Unordered([]string{"a", "b"}), ""},
		{[][]int{{1}}, is.Unordered([]int{1}), ""},
		{[]int{1, 2}, is.Unordered(1, 1), "got [1, 2], which lacks [1]\n[1]: got 2, want no such element"},
		{[]int{1, 2, 3}, is.Subset(3, 1), ""},
		{[]int{1, 2}, is.Subset(1, is.Less(2)), "got [1, 2], which lacks [less than 2]"},
		{&account{&ada, 1.5}, is.Fields{"Name": is.HasPrefix("A"), "balance": 1.5}, ""},
		{account{}, is.Fields{"Name": "Ada"}, `Name: behind a nil embedded pointer, want "Ada"`},
		{(*User)(nil), is.Fields{"Name": "Ada"}, `got nil, want {"Name": "Ada"}`},
		{map[label]any{"a": ada, "b": 1}, is.Fields{"a": is.Fields{"ID": "8"}, "c": 1}, "[\"a\"].ID: got \"7\", want \"8\"\n[\"c\"]: missing, want 1"},
	})
}

func TestJSON(t *testing.T) {
	const document = `{"id": 9007199254740993, "price": 2.0, "owner": {"name": "Ada", "tags": ["a", null]}}`
	judge(t, []verdict{
		{document, is.JSON(`{"price": 2, "owner": {"tags": ["a", null]}}`), ""},
		{json.RawMessage(document), is.JSON(map[string]any{"price": is.Less(3), "owner": is.Fields{"name": label("Ada")}}), ""},
		{document, is.JSON(`{"id": 9007199254740992}`), `["id"]: got 9007199254740993, want 9007199254740992`},
		{document, is.JSON(`{"owner": {"tags": ["b", null], "age": null}}`),
			"[\"owner\"][\"age\"]: missing, want nil\n[\"owner\"][\"tags\"][0]: got \"a\", want \"b\""},
		{document, is.JSON(`{"price": "2"}`), `["price"]: got 2, want "2"`},
		{`[1, 2]`, is.JSON(`[1]`), "got [1, 2] (length 2), want [1] (length 1)"},
		{ada, is.JSON(`{"Name": "Ada"}`), ""},
		{`{} x`, is.JSON(`{}`), `got "{} x", want JSON: invalid character 'x' after top-level value`},
	})
}

func TestErrorsAndPanics(t *testing.T) {
	wrapped := fmt.Errorf("load: %w", &fs.PathError{Op: "open", Path: "a", Err: fs.ErrNotExist})
	judge(t, []verdict{
		{wrapped, is.ErrorIs(fs.ErrNotExist), ""},
		{nil, is.ErrorIs(nil), ""},
		{nil, is.ErrorIs(ErrBusy), `got nil, want error("busy") or an error that wraps it`},
		{wrapped, is.ErrorAs[*fs.PathError](), ""},
		{wrapped, is.ErrorAs[*fs.PathError](is.Fields{"Op": "read"}), `Op: got "open", want "read"`},
		{ErrBusy, is.ErrorAs[interface{ Timeout() bool }](), `got error("busy"), want an error of type interface { Timeout() bool }`},
		{func() { panic(wrapped) }, is.Panics(fs.ErrNotExist), ""},
		{func() { panic("a") }, is.Panics("b"), `panic: got "a", want "b"`},
		{func() {}, is.Panics(is.Any), "got no panic, want one with anything"},
	})
}

func TestCapture(t *testing.T) {
	var kept []string
	user := User{Name: "Ada", Tags: []string{"a"}}
	judge(t, []verdict{
		{user, is.Fields{"Tags": is.Capture(&kept)}, ""},
		{bob, is.AnyOf(is.AllOf(is.Fields{"Tags": is.Capture(&kept)}, ada), bob), ""},
	})
	user.Tags[0] = "changed"
	equal(t, fmt.Sprint(kept), "[a]")
}

type palindrome struct{}

func (palindrome) String() string { return "a palindrome" }

func (palindrome) Match(got any) error {
	text, _ := got.(string)
	for i := range len(text) / 2 {
		if text[i] != text[len(text)-1-i] {
			return errors.New("reads differently backwards")
		}
	}
	return nil
}

func TestOwnMatcherNests(t *testing.T) {
	judge(t, []verdict{
		{User{Tags: []string{"aba", "ab"}}, is.Fields{"Tags": is.Each(palindrome{})}, "Tags[1]: reads differently backwards"},
		{"aba", is.Not(palindrome{}), `got "aba", want not a palindrome`},
	})
}

func TestThat(t *testing.T) {
	fails(t, func(trial *fakeT) {
		equal(t, is.That(trial, ada, ada), true)
		equal(t, is.That(trial, "100%d", is.Empty), false)
	}, `got "100%d", want empty`)
}

func TestLongTextShowsWhereItDiffers(t *testing.T) {
	same := strings.Repeat("é", 500)
	judge(t, []verdict{{same + "a", same + "b", `got ..."ééééééééééa", want ..."ééééééééééb" (from byte 1000 on)`}})
}
