//go:build go1.21

// Package match compares values with expectations and says where they differ.
// It is the engine of both stub and is.
package match

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Matcher is what users implement; package is documents it.
type Matcher interface {
	Match(got any) error
	String() string
}

// Pattern is a built-in matcher, and the form that every expectation takes
// before it is run.
type Pattern struct {
	// Describe says what is wanted, in words that follow "want".
	Describe func() string
	// Test reports whether got matches. It may explain through the Run.
	Test func(r *Run, got reflect.Value) bool
	// Fits, if set, says why no value of a type can match.
	Fits func(t reflect.Type) error
	// FitsHeld, if set, stands in for Fits in [Pattern.CheckHeld].
	FitsHeld func(t reflect.Type) error
	// Broken says why the pattern is unusable whatever the value.
	Broken error
	// Mode says how much is settled before Test is called.
	Mode Mode

	// A plain value has these in place of the funcs, which would each be an allocation.
	want     any
	tooDeep  bool // want is a []any or a map[string]any that may contain itself
	shortcut shortcut
}

// Mode says what a Pattern is given.
type Mode uint8

const (
	// Typed patterns get a concrete value of a type that fits. Another type is
	// a mistake in the test, which Not does not turn into a match.
	Typed Mode = iota
	// Open patterns get any value, perhaps an interface or the invalid nil.
	Open
	// Anything matches without a Test.
	Anything

	exactValue // see Exact
	plainValue // see Plain
)

// Match implements Matcher.
func (p *Pattern) Match(got any) error {
	r := Run{Explain: true}
	matched := r.Match(p, reflect.ValueOf(got))
	if !matched || r.Mistake != nil {
		return errors.New(strings.Join(r.Report(), "\n"))
	}
	r.Commit()
	return r.Mistake
}

// String implements Matcher.
func (p *Pattern) String() string {
	if p.Describe == nil {
		return value.Format(reflect.ValueOf(p.want))
	}
	return p.Describe()
}

// Check says why p cannot be used for values of type t.
func (p *Pattern) Check(t reflect.Type) error {
	switch {
	case p.Broken != nil:
		return p.Broken
	case p.Mode == plainValue:
		return p.plainFits(t)
	case p.Fits == nil:
		return nil
	case p.Mode == Typed && t.Kind() == reflect.Interface:
		return nil
	}
	return p.Fits(t)
}

// CheckHeld is Check for a value of type t that may have come out of an
// interface, which is.That cannot see. So is.Not(is.Nil) suits an error whose
// type is a struct, although no struct is nil.
func (p *Pattern) CheckHeld(t reflect.Type) error {
	switch {
	case p.Broken != nil:
		return p.Broken
	case p.FitsHeld != nil:
		return p.FitsHeld(t)
	case p.Mode == plainValue && p.plainFitsHeld(t):
		return nil
	}
	return p.Check(t)
}

// For returns the pattern for a matcher or a plain value.
func For(want any) *Pattern {
	if p := matcherPattern(want); p != nil {
		return p
	}
	return Plain(want)
}

// matcherPattern returns nil if want is no matcher.
func matcherPattern(want any) *Pattern {
	switch want := want.(type) {
	case *Pattern:
		return want
	case Fields:
		return want.pattern()
	case AnyContext:
		return anyContext
	}
	return foreignPattern(want)
}

// ForEach is For on each of wants.
func ForEach(wants []any) []*Pattern {
	patterns := make([]*Pattern, len(wants))
	for i, want := range wants {
		patterns[i] = For(want)
	}
	return patterns
}

// Describe joins the descriptions of patterns.
func Describe(patterns []*Pattern, separator string) string {
	texts := make([]string, len(patterns))
	for i, p := range patterns {
		texts[i] = p.String()
	}
	return strings.Join(texts, separator)
}

// CheckAll returns the first reason why one of patterns cannot be used for t.
func CheckAll(patterns []*Pattern, t reflect.Type) error {
	for _, p := range patterns {
		if err := p.Check(t); err != nil {
			return err
		}
	}
	return nil
}

// FirstBroken returns the first reason why one of patterns is unusable.
func FirstBroken(patterns ...*Pattern) error {
	for _, p := range patterns {
		if p.Broken != nil {
			return p.Broken
		}
	}
	return nil
}

// Misfit is the error of a pattern that no value of type t can match.
func Misfit(what string, t reflect.Type) error {
	return fmt.Errorf("%s does not fit type %s", what, value.TypeName(t))
}

// MayShareInterface reports whether a and b look like two implementations of one
// interface. A T beside a *T is more likely a forgotten &.
func MayShareInterface(a, b reflect.Type) bool {
	if value.Pointee(a) == value.Pointee(b) {
		return false
	}
	if value.IsScalar(a) && value.IsScalar(b) {
		return false
	}
	for i := 0; i < a.NumMethod(); i++ {
		if _, shared := b.MethodByName(a.Method(i).Name); shared {
			return true
		}
	}
	return false
}

// MayStandForNil reports whether it makes sense to compare a value of type t with
// nil, if that came out of an interface. A scalar often does, as from recover.
// Only a struct or array that no interface with methods can hold does not.
func MayStandForNil(t reflect.Type) bool {
	isRecord := t.Kind() == reflect.Struct || t.Kind() == reflect.Array
	return !isRecord || t.NumMethod() > 0
}
