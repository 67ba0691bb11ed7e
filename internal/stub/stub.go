//go:build go1.21

// Package stub programs and checks the stubs that autostub writes.
//
//	store := stub.New(t, &StoreStub{})
//	store.OnGet().With(is.AnyContext, "7").Return(ada, nil)
//	// run the code under test
//	store.OnPut().Called(stub.Once)
//
// A call is answered by the newest matching rule that has an answer, else by the
// spied value, else by the body of the stub. [Hook] lists what a rule can do.
package stub

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// T is the part of *testing.T, *testing.B and *testing.F that stubs use.
type T interface {
	Helper()
	Name() string
	Cleanup(func())
	Errorf(format string, args ...any)
	Logf(format string, args ...any)
	Failed() bool
	Setenv(key, value string)
}

// New ties a stub to a test and returns it. The stub is a pointer to a struct
// that is or embeds one, or the stub of a func. From now on it records its
// calls, and when the test ends its expectations are checked.
//
// On a stub that belongs to an enclosing test, New opens a scope: the rules and
// options from outside still apply, checks see only the calls made since, and
// new rules end with t. On one that belongs to t already, it adds the options.
func New[S any](t T, stub S, options ...Option) S {
	t.Helper()
	target, err := find(stub)
	if err != nil {
		t.Errorf("stub.New: %v", err)
		return stub
	}
	if !target.isFunc || runsAlone(t, target.name) {
		open(t, target, options)
	}
	return stub
}

// Set gives a variable a value until the test ends. It refuses parallel tests.
// Go does not infer an interface from what implements it, so name that:
//
//	stub.Set[Store](t, &DefaultStore, store)
func Set[V any](t T, variable *V, to V) {
	t.Helper()
	if variable == nil {
		t.Errorf("stub.Set needs a pointer to a variable, got nil")
		return
	}
	if runsAlone(t, "stub.Set") {
		before := *variable
		t.Cleanup(func() { *variable = before })
		*variable = to
	}
}

// runsAlone fails a parallel test, and keeps any other from becoming one. Setenv
// is the only way that package testing offers: it panics in a parallel test.
func runsAlone(t T, what string) (alone bool) {
	t.Helper()
	func() {
		defer func() { alone = recover() == nil }()
		t.Setenv("AUTOSTUB_SERIAL", "1")
	}()
	if !alone {
		t.Errorf("%s is shared by the whole process, so a parallel test cannot use it: remove t.Parallel", what)
	}
	return alone
}

// Option changes how a stub behaves for the test given to [New].
type Option struct {
	apply func(*settings, *target) error
}

type settings struct {
	name       string
	strict     bool
	log        bool
	noRecord   bool
	equalities []match.Equality
	spied      map[*state]map[string]reflect.Value
}

// over returns outer with s added.
func (s settings) over(outer *settings) *settings {
	if s.name == "" {
		s.name = outer.name
	}
	if s.spied == nil {
		s.spied = outer.spied
	}
	s.strict, s.log, s.noRecord = s.strict || outer.strict, s.log || outer.log, s.noRecord || outer.noRecord
	s.equalities = append(slices.Clip(outer.equalities), s.equalities...)
	return &s
}

// Strict fails a call that no rule matches and nobody wrote a body for, and a
// rule that is never used.
var Strict = Option{func(s *settings, _ *target) error { s.strict = true; return nil }}

// Log writes each call, and who answers it, to the log of the test.
var Log = Option{func(s *settings, _ *target) error { s.log = true; return nil }}

// NoRecord keeps no calls, for benchmarks and fuzzing. Expect is then the only check.
var NoRecord = Option{func(s *settings, _ *target) error { s.noRecord = true; return nil }}

// Name is what messages call the stub, instead of the name of its type.
func Name(name string) Option {
	return Option{func(s *settings, _ *target) error { s.name = name; return nil }}
}

// Equal makes equal decide for values of type V, at any depth of an argument.
func Equal[V any](equal func(got, want V) bool) Option {
	return Option{func(s *settings, _ *target) error {
		if equal == nil {
			return errors.New("stub.Equal needs a func, got nil")
		}
		s.equalities = append(s.equalities, match.Equality{
			Type: value.TypeOf[V](),
			Equal: func(got, want reflect.Value) bool {
				return reflect.ValueOf(equal).Call([]reflect.Value{got, want})[0].Bool()
			},
		})
		return nil
	}}
}

// Spy passes the calls that no rule answers to original, instead of to the body.
// For the stub of a func or func type, original is a func.
func Spy(original any) Option {
	return Option{func(s *settings, target *target) error {
		spied, err := target.spyOn(reflect.ValueOf(original))
		if err != nil {
			return fmt.Errorf("stub.Spy: %w", err)
		}
		s.spied = spied
		return nil
	}}
}
