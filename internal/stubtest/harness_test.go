package stubtest

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

var (
	ctx = context.Background()
	ada = User{ID: "7", Name: "Ada"}
	bob = User{ID: "8", Name: "Bob"}
)

// fakeT stands in for a test that is meant to fail. Like *testing.T, it panics
// when it is used after its end. It is not a stub, since it judges them.
type fakeT struct {
	name     string
	parallel bool

	mu           sync.Mutex
	cleanups     []func()
	errors, logs []string
	ended        bool
}

func (t *fakeT) Helper()      {}
func (t *fakeT) Name() string { return t.name }

func (t *fakeT) Cleanup(f func()) { t.cleanups = append(t.cleanups, f) }

func (t *fakeT) Errorf(format string, args ...any) { t.add(&t.errors, fmt.Sprintf(format, args...)) }
func (t *fakeT) Logf(format string, args ...any)   { t.add(&t.logs, fmt.Sprintf(format, args...)) }

func (t *fakeT) add(list *[]string, message string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ended {
		panic("used after the test ended: " + message)
	}
	*list = append(*list, message)
}

func (t *fakeT) Failed() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.errors) > 0
}

func (t *fakeT) Setenv(string, string) {
	if t.parallel {
		panic("testing: test using t.Setenv can not use t.Parallel")
	}
}

func (t *fakeT) run(body func(t *fakeT)) *fakeT {
	body(t)
	for _, cleanup := range slices.Backward(t.cleanups) {
		cleanup()
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ended = true
	return t
}

func (t *fakeT) sub(name string, body func(t *fakeT)) *fakeT {
	return (&fakeT{name: t.name + "/" + name}).run(body)
}

func try(body func(t *fakeT)) *fakeT { return (&fakeT{name: "Test"}).run(body) }

var place = regexp.MustCompile(`\w+_test\.go:\d+`)

// sameText compares messages with want, in which HERE stands for a line of a
// test. Each line of want may be indented with tabs.
func sameText(t *testing.T, messages []string, want string) {
	t.Helper()
	got := place.ReplaceAllString(strings.Join(messages, "\n"), "HERE")
	if want = strings.TrimSpace(strings.ReplaceAll(want, "\t", "")); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

// fails checks that body, run as a test, reports exactly want.
func fails(t *testing.T, body func(t *fakeT), want string) {
	t.Helper()
	sameText(t, try(body).errors, want)
}

// equal keeps the matchers from being their own judge.
func equal[V comparable](t *testing.T, got, want V) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func name(user User, _ error) string { return user.Name }

func first[A, B any](a A, _ B) A { return a }

func ignore(...any) {}

func panicOf(f func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	f()
	return ""
}
