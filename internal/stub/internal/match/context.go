//go:build go1.21

package match

import (
	"reflect"
	"time"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// AnyContext is a context, so that it can be passed to With, and a matcher of
// every context.
type AnyContext struct{}

// Match implements Matcher.
func (AnyContext) Match(got any) error { return anyContext.Match(got) }

// String implements Matcher.
func (AnyContext) String() string { return "any context" }

// Deadline implements context.Context.
func (AnyContext) Deadline() (deadline time.Time, ok bool) { return time.Time{}, false }

// Done implements context.Context.
func (AnyContext) Done() <-chan struct{} { return nil }

// Err implements context.Context.
func (AnyContext) Err() error { return nil }

// Value implements context.Context.
func (AnyContext) Value(any) any { return nil }

// anyContext also accepts a nil context, which tests often pass.
var anyContext = &Pattern{
	Mode:     Open,
	shortcut: everyContext,
	Describe: func() string { return AnyContext{}.String() },
	Fits: func(t reflect.Type) error {
		if t.Kind() != reflect.Interface && !value.IsContext(t) {
			return Misfit("is.AnyContext", t)
		}
		return nil
	},
	FitsHeld: func(reflect.Type) error { return nil },
	Test: func(_ *Run, got reflect.Value) bool {
		held := value.Concrete(got)
		if !held.IsValid() {
			return got.IsValid() && value.IsContext(got.Type())
		}
		return value.IsContext(held.Type())
	},
}
