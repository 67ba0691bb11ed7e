//go:build go1.21

// Package is has the matchers for the Match method of a stub's hook, and asserts
// with them:
//
//	store.OnPut().Match(is.Any, is.Fields{"Name": is.HasPrefix("A")}).Called()
//	is.That(t, err, is.ErrorIs(fs.ErrNotExist))
//
// Wherever a matcher is accepted, a plain value stands for [Eq] of that value.
package is

import (
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/match"
)

// Matcher decides whether a value is acceptable. Implement it to write your own.
// The matchers of gomock and Gomega work too.
type Matcher interface {
	// Match returns nil if got is acceptable, and else says how it differs.
	Match(got any) error
	// String says what is acceptable, in words that follow "want".
	String() string
}

// tester is the part of *testing.T that [That] uses.
type tester interface {
	Helper()
	Errorf(format string, args ...any)
}

// That fails the test unless got matches want, and reports whether it does.
func That(t tester, got, want any) bool {
	t.Helper()
	err := Check(got, want)
	if err != nil {
		t.Errorf("%v", err)
	}
	return err == nil
}

// Check returns nil if got matches want, and else the differences.
func Check(got, want any) error { return match.For(want).Match(got) }

// require returns the error of the named matcher unless it fits t.
func require(fits bool, name string, t reflect.Type) error {
	if fits {
		return nil
	}
	return match.Misfit("is."+name, t)
}

// spread returns the elements of wants[0], if that is all of wants and a slice.
func spread(wants []any) (elements []any, ok bool) {
	if len(wants) != 1 {
		return nil, false
	}
	list := reflect.ValueOf(wants[0])
	if list.Kind() != reflect.Slice {
		return nil, false
	}
	elements = make([]any, list.Len())
	for i := range elements {
		elements[i] = list.Index(i).Interface()
	}
	return elements, true
}
