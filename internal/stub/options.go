//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Option changes how a stub behaves for the test given to [New].
type Option struct {
	// apply gets a nil target from Defaults.
	apply func(*settings, *target) error
}

// Strict fails a call that no rule matches and nobody wrote a body for, and a
// rule that is never used.
var Strict = Option{func(s *settings, _ *target) error {
	s.strict = true
	return nil
}}

// Fatal is [Strict], and also stops the test at a wrong call. Go allows that only
// on the test's own goroutine; any other gets zero values and goes on.
var Fatal = Option{func(s *settings, _ *target) error {
	s.strict = true
	s.fatal = true
	return nil
}}

// MustAnswer panics on a call that no rule matches and nobody wrote a body for.
// Unlike [Strict], it allows a rule that is never used.
var MustAnswer = Option{func(s *settings, _ *target) error {
	s.mustAnswer = true
	return nil
}}

// NoVerify leaves out the checks at the end of the test, so that a rule may go unused
// or miss its minimum. [Verify] still makes them.
var NoVerify = Option{func(s *settings, _ *target) error {
	s.noVerify = true
	return nil
}}

// Log writes each call, its results and the line that made it to the log of the test.
var Log = Option{func(s *settings, _ *target) error {
	s.log = true
	return nil
}}

// NoRecord keeps no calls, for benchmarks and fuzzing. Expect and the counts of
// queued rules are then the only checks.
var NoRecord = Option{func(s *settings, _ *target) error {
	s.noRecord = true
	return nil
}}

// NoCopy never reads an argument that no rule looks at, not even for a message.
// Use it for a map or slice that the caller guards with a lock. Checks then see
// such an argument as it is by the time they run.
var NoCopy = Option{func(s *settings, _ *target) error {
	s.copying = copyNothing
	return nil
}}

// DeepCopy also copies what the pointers in an argument point to, so that checks
// see it as it was during the call.
var DeepCopy = Option{func(s *settings, _ *target) error {
	s.copying = copyPointees
	return nil
}}

// Name is what messages call the stub, instead of the name of its type.
func Name(name string) Option {
	return Option{func(s *settings, target *target) error {
		if target == nil {
			return errors.New("stub.Name is for one stub")
		}
		s.name = name
		return nil
	}}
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
		if target == nil {
			return errors.New("stub.Spy is for one stub")
		}
		spied, err := target.spyOn(reflect.ValueOf(original))
		if err != nil {
			return fmt.Errorf("stub.Spy: %w", err)
		}
		s.spied = spied
		return nil
	}}
}

var defaultSettings atomic.Pointer[settings]

// Defaults sets options for every stub that is tied to a test from now on, in
// place of any earlier defaults. Call it in TestMain. It panics on [Name] and [Spy].
func Defaults(options ...Option) {
	chosen, errs := applyOptions(options, nil)
	if len(errs) > 0 {
		panic("stub.Defaults: " + errs[0].Error())
	}
	defaultSettings.Store(chosen)
}

// settings are the options in force. They do not change once a scope has them.
type settings struct {
	name       string // from the option Name
	strict     bool
	fatal      bool
	mustAnswer bool
	log        bool
	noRecord   bool
	noVerify   bool
	copying    copyMode
	equalities []match.Equality
	spied      map[*state]map[string]reflect.Value
}

// copyMode says how much of an argument is copied when a call is recorded.
type copyMode uint8

const (
	copySlicesAndMaps copyMode = iota
	copyNothing
	copyPointees
)

func applyOptions(options []Option, target *target) (chosen *settings, errs []error) {
	chosen = &settings{}
	for _, option := range options {
		if option.apply == nil {
			continue
		}
		if err := option.apply(chosen, target); err != nil {
			errs = append(errs, err)
		}
	}
	return chosen, errs
}

// addedTo returns outer, which may be nil, with s added.
func (s *settings) addedTo(outer *settings) *settings {
	if outer == nil {
		return s
	}
	sum := *outer
	if s.name != "" {
		sum.name = s.name
	}
	if s.spied != nil {
		sum.spied = s.spied
	}
	if s.copying != copySlicesAndMaps {
		sum.copying = s.copying
	}
	sum.strict = sum.strict || s.strict
	sum.fatal = sum.fatal || s.fatal
	sum.mustAnswer = sum.mustAnswer || s.mustAnswer
	sum.log = sum.log || s.log
	sum.noVerify = sum.noVerify || s.noVerify
	sum.noRecord = sum.noRecord || s.noRecord
	sum.equalities = append(slices.Clip(sum.equalities), s.equalities...)
	return &sum
}
