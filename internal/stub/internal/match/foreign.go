//go:build go1.21

package match

import (
	"fmt"
	"reflect"
	"sync"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Predicate is the form of gomock's matchers, so that a project can keep its own.
type Predicate interface {
	Matches(got any) bool
	String() string
}

// gomegaMatcher is the form of Gomega's matchers.
type gomegaMatcher interface {
	Match(got any) (bool, error)
	FailureMessage(got any) string
	NegatedFailureMessage(got any) string
}

// IsMatcherType reports whether t has the methods of a matcher of any form.
func IsMatcherType(t reflect.Type) bool { return rulesOf(t).matcher }

func implementsMatcher(t reflect.Type) bool {
	return t.Implements(value.TypeOf[Matcher]()) ||
		t.Implements(value.TypeOf[Predicate]()) ||
		t.Implements(value.TypeOf[gomegaMatcher]())
}

// IsMatcher reports whether v is or holds a matcher. The stub of one is a value.
func IsMatcher(v reflect.Value) bool {
	v = value.Concrete(v)
	return v.IsValid() && IsMatcherType(v.Type()) && !value.IsStub(v.Type())
}

// foreignPattern returns the pattern for a user's matcher, or nil if want is none.
func foreignPattern(want any) *Pattern {
	if !IsMatcher(reflect.ValueOf(want)) {
		return nil
	}
	if value.IsNil(reflect.ValueOf(want)) && reflect.TypeOf(want).Kind() == reflect.Func {
		return &Pattern{Broken: fmt.Errorf("got a nil %T for a matcher", want)}
	}
	switch want := want.(type) {
	case Matcher:
		return fromMatcher(want)
	case Predicate:
		return fromPredicate(want)
	case gomegaMatcher:
		return fromGomega(want)
	}
	return nil
}

func fromMatcher(m Matcher) *Pattern {
	return &Pattern{Mode: Open, Describe: m.String, Test: func(r *Run, got reflect.Value) bool {
		err := m.Match(value.Interface(got))
		return err == nil || r.Fail(err.Error)
	}}
}

func fromPredicate(m Predicate) *Pattern {
	return &Pattern{Mode: Open, Describe: m.String, Test: func(r *Run, got reflect.Value) bool {
		if m.Matches(value.Interface(got)) {
			return true
		}
		return r.Fail(func() string { return "got " + value.Format(got) + ", want one that " + m.String() })
	}}
}

// fromGomega lets one goroutine at a time use m: many of Gomega's matchers keep
// the details of a failure in their fields.
func fromGomega(m gomegaMatcher) *Pattern {
	var inUse sync.Mutex
	description := value.Format(reflect.Indirect(reflect.ValueOf(m)))
	return &Pattern{
		Mode:     Open,
		Describe: func() string { return description },
		Test: func(r *Run, got reflect.Value) bool {
			inUse.Lock()
			defer inUse.Unlock()
			actual := value.Interface(got)
			matched, err := m.Match(actual)
			switch {
			case err != nil && r.negated:
				// Gomega could not judge the value, and Not must not make a match of that.
				return r.Abort(err)
			case err != nil:
				return r.Fail(err.Error)
			}
			return matched || r.Fail(func() string { return m.FailureMessage(actual) })
		},
	}
}
