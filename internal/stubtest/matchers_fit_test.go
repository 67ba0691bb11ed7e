package stubtest

import (
	"context"
	"errors"
	"io/fs"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

type (
	circle struct{ radius int }
	square struct{ side int }
)

func (c circle) Area() int { return 3 * c.radius * c.radius }
func (s square) Area() int { return s.side * s.side }

func TestMisfitsUnderNot(t *testing.T) {
	judge(t, []verdict{
		{&User{}, is.Not(User{}), "User{} (stubtest.User) does not fit type *stubtest.User"},
		{&circle{}, is.Not(circle{}), "circle{} (stubtest.circle) does not fit type *stubtest.circle"},
		{errors.New("boom"), is.Not("boom"), `"boom" (string) does not fit type *errors.errorString`},
		{[]int64{1}, is.Not([]int{1}), "[1] ([]int) does not fit type []int64"},
		{[]int64{1}, is.Not([]any{"1"}), `"1" (string) does not fit type int64`},
		{[2]int{}, is.Not([]any{0}), "a list of length 1 does not fit type [2]int"},
		{[2]int{}, is.Not(is.Unordered(0, 0, 0)), "is.Unordered of length 3 does not fit type [2]int"},
		{map[string]int{}, is.Not(map[string]any{"a": "1"}), `["a"]: "1" (string) does not fit type int`},
		{User{}, is.Not(is.Nil), "is.Nil does not fit type stubtest.User"},
		{User{}, is.Not(nil), "nil does not fit type stubtest.User"},
		{5, is.Not(is.Eq("5")), `"5" (string) does not fit type int`},
		{5, is.Not(is.DeepEqual(int64(5))), "5 (int64) does not fit type int"},
		{5, is.Not(is.AnyOf("5", "6")), `"6" (string) does not fit type int`},
		{5, is.Not(is.AllOf(6, is.HasPrefix("a"))), "is.HasPrefix does not fit type int"},
		{5, is.Not(is.Not(is.Not("5"))), `"5" (string) does not fit type int`},
		{"x", is.Not(is.ErrorIs(ErrBusy)), "is.ErrorIs[error] does not fit type string"},
		{"x", is.Not(is.NoError), "is.NoError does not fit type string"},
		{ada, is.Not(is.Same(&ada)), `is.Same(&User{ID: "7", Name: "Ada"}) does not fit type stubtest.User`},
		{5, is.Not(is.Satisfies("", func(string) bool { return true })), "is.Satisfies[string] does not fit type int"},
		{ada, is.Fields{"Tags": is.Each(is.Not(5))}, "Tags: 5 (int) does not fit type string"},
		{[]int{1}, []any{is.Not(is.Eq("1"))}, `[0]: "1" (string) does not fit type int`},
		{func() {}, is.Not(is.JSON("{}")), "is.JSON does not fit type func()"},
		{map[int]int{}, is.Not(is.HasKey("a")), `"a" (string) does not fit type int`},
	})
}

func TestNotAllowsWhatAnInterfaceMayHold(t *testing.T) {
	judge(t, []verdict{
		{context.DeadlineExceeded, is.Not(is.Nil), ""},
		{syscall.EINVAL, is.Not(nil), ""},
		{context.Background(), is.Not(is.Nil), ""},
		{"recovered", is.Not(is.Nil), ""},
		{&fs.PathError{Err: ErrBusy}, is.Not(ErrNotFound), ""},
		{circle{}, is.Not(square{}), ""},
		{&circle{}, is.Not(is.Same(&square{})), ""},
		{ada, is.Not(is.OfType[string]()), ""},
		{5, is.Not(is.AllOf(is.OfType[string](), is.HasPrefix("a"))), ""},
		{context.DeadlineExceeded, is.OfType[error](is.Not(is.Nil)), ""},
		{time.Second, is.Not(time.January), "January (time.Month) does not fit type time.Duration"},
	})
}

func TestBrokenMatcherInsideAValueFailsAtOnce(t *testing.T) {
	type envelope struct{ Body []any }
	wants := []any{
		[]any{1, is.Regexp("(")},
		map[string]any{"a": []any{is.Regexp("(")}},
		envelope{[]any{is.Fields{"a": is.Regexp("(")}}},
	}
	for _, want := range wants {
		trial := try(func(t *fakeT) { stub.New(t, &LoggerStub{}).OnNote().Match(want).Return(true) })
		if len(trial.errors) != 1 || !strings.Contains(trial.errors[0], "is.Regexp: error parsing regexp") {
			t.Errorf("%v: got %q", shown(want), trial.errors)
		}
	}
}

func TestFieldsThatContainsItselfIsAMistake(t *testing.T) {
	type node struct{ Next any }
	loop := &node{}
	loop.Next = loop
	for name, wrap := range map[string]func(is.Fields) any{
		"directly":    func(f is.Fields) any { return f },
		"in a list":   func(f is.Fields) any { return []any{f} },
		"in a struct": func(f is.Fields) any { return node{f} },
		"in another":  func(f is.Fields) any { return is.Fields{"Next": map[string]any{"a": f}} },
	} {
		t.Run(name, func(t *testing.T) {
			fields := is.Fields{}
			fields["Next"] = wrap(fields)
			is.That(t, is.Check(loop, fields), is.Contains("is.Fields contains itself"))
			is.That(t, is.Check(loop, is.Not(is.Fields{"Next": fields})), is.Contains("is.Fields contains itself"))
			is.That(t, fields.String(), is.Contains("<cycle>"))
		})
	}

	behindPointer := is.Fields{}
	behindPointer["Next"] = &node{behindPointer}
	is.That(t, is.Check(loop, is.Not(behindPointer)), is.Contains("does one contain itself?"))

	shared := is.Fields{"Name": "Ada"}
	is.That(t, map[string]User{"a": ada, "b": ada}, is.Fields{"a": shared, "b": shared})
}
