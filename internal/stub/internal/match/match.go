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

// maxDifferences is how many differences one comparison reports.
const maxDifferences = 3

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
	// Broken says why the pattern is unusable whatever the value.
	Broken error
	// Mode says how much is settled before Test is called.
	Mode Mode
}

// Mode says what a Pattern is given.
type Mode int

const (
	// Typed patterns get a concrete value of a type that fits. Another type is
	// a mistake in the test, which Not does not turn into a match.
	Typed Mode = iota
	// Open patterns get any value, perhaps an interface or the invalid nil.
	Open
)

// Match implements Matcher.
func (p *Pattern) Match(got any) error {
	r := Run{Explain: true}
	if !r.Match(p, reflect.ValueOf(got)) || r.Mistake != nil {
		return errors.New(strings.Join(r.Report(), "\n"))
	}
	r.Commit()
	return r.Mistake
}

// String implements Matcher.
func (p *Pattern) String() string { return p.Describe() }

// Check says why p cannot be used for values of type t.
func (p *Pattern) Check(t reflect.Type) error {
	if p.Broken != nil || p.Fits == nil || p.Mode == Typed && t.Kind() == reflect.Interface {
		return p.Broken
	}
	return p.Fits(t)
}

// For returns the pattern for a matcher or a plain value.
func For(want any) *Pattern {
	switch want := want.(type) {
	case *Pattern:
		return want
	case Fields:
		return want.pattern()
	case AnyContext:
		return want.pattern()
	case Matcher:
		if !value.IsStub(reflect.TypeOf(want)) {
			return custom(want)
		}
	case Predicate:
		if !value.IsStub(reflect.TypeOf(want)) {
			return custom(fromPredicate{want})
		}
	}
	return Plain(want)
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
		texts[i] = p.Describe()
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

func custom(m Matcher) *Pattern {
	return &Pattern{Mode: Open, Describe: m.String, Test: func(r *Run, got reflect.Value) bool {
		err := m.Match(value.Interface(got))
		return err == nil || r.Fail(err.Error)
	}}
}

// Predicate is the form of gomock's matchers, so that a project can keep its own.
type Predicate interface {
	Matches(got any) bool
	String() string
}

type fromPredicate struct{ Predicate }

func (p fromPredicate) Match(got any) error {
	if p.Matches(got) {
		return nil
	}
	return errors.New("got " + value.Format(reflect.ValueOf(got)) + ", want one that " + p.String())
}

// Equality is a user's definition of equal for the values that fit Type.
type Equality struct {
	Type  reflect.Type
	Equal func(got, want reflect.Value) bool
}

// Run is one comparison. Unless Explain is set it stops at the first
// difference and formats nothing.
type Run struct {
	Explain    bool
	Equalities []Equality
	// Root starts the path of each difference.
	Root string
	// Copy and Original are an argument as recorded and as passed.
	Copy, Original any
	// Mistake is a misuse of a matcher, such as HasPrefix on a number.
	Mistake error
	// Differences is filled if Explain is set.
	Differences []string

	path    []any // a string is a field, an int an index, a reflect.Value a key
	effects []func() error
	visited map[visit]bool
	inProto bool
}

// Match reports whether got matches p.
func (r *Run) Match(p *Pattern, got reflect.Value) bool {
	if p.Broken != nil {
		return r.Abort(p.Broken)
	}
	known := len(r.Differences)
	if r.test(p, got) {
		return true
	}
	if len(r.Differences) == known && r.Mistake == nil {
		r.Fail(func() string { return "got " + value.Format(got) + ", want " + p.Describe() })
	}
	return false
}

func (r *Run) test(p *Pattern, got reflect.Value) bool {
	if p.Mode == Open {
		return p.Test(r, got)
	}
	held := value.Concrete(got)
	if !held.IsValid() {
		return false
	}
	if err := p.Check(held.Type()); err != nil {
		// An interface may hold another type on the next call.
		return got.Kind() != reflect.Interface && r.Abort(err)
	}
	return p.Test(r, held)
}

// Try is Match without a trace: no difference is noted and no effect kept.
func (r *Run) Try(p *Pattern, got reflect.Value) bool {
	defer func(n int) { r.effects = r.effects[:n] }(len(r.effects))
	return r.Keep(p, got)
}

// Keep is like Try, but keeps the effects of a match.
func (r *Run) Keep(p *Pattern, got reflect.Value) bool {
	effects := len(r.effects)
	ok := r.quietly(func() bool { return r.Match(p, got) })
	if !ok {
		r.effects = r.effects[:effects]
	}
	return ok
}

func (r *Run) quietly(test func() bool) bool {
	defer func(explain bool) { r.Explain = explain }(r.Explain)
	r.Explain = false
	return test()
}

// maxCandidates is how many elements Nearest looks at.
const maxCandidates = 200

// Nearest notes how the struct or map in list that is closest to matching p
// differs. It passes over those that are taken. Plain values need no such help.
func (r *Run) Nearest(p *Pattern, list reflect.Value, taken func(i int) bool) {
	nearest, fewest := -1, maxDifferences+1
	for i := 0; r.wantsMore() && i < min(list.Len(), maxCandidates); i++ {
		kind := reflect.Indirect(value.Concrete(list.Index(i))).Kind()
		trial := Run{Explain: true, Equalities: r.Equalities}
		if taken(i) || kind != reflect.Struct && kind != reflect.Map || trial.Match(p, list.Index(i)) {
			continue
		}
		if trial.Mistake == nil && len(trial.Differences) < fewest {
			nearest, fewest = i, len(trial.Differences)
		}
	}
	if nearest >= 0 {
		r.At(nearest, func() bool { return r.Match(p, list.Index(nearest)) })
	}
}

// At runs test one step further down the path: a field's name, an index, or a
// map key as a reflect.Value.
func (r *Run) At(step any, test func() bool) bool {
	if !r.Explain {
		return test()
	}
	r.path = append(r.path, step)
	defer func() { r.path = r.path[:len(r.path)-1] }()
	return test()
}

// All reports whether test holds for 0 to n-1. It goes on after a failure while
// there is room for more differences.
func (r *Run) All(n int, test func(i int) bool) bool {
	ok := true
	for i := 0; i < n && (ok || r.wantsMore()); i++ {
		ok = test(i) && ok
	}
	return ok
}

func (r *Run) wantsMore() bool { return r.Explain && len(r.Differences) < maxDifferences }

// Fail notes a difference at the current path, and returns false.
func (r *Run) Fail(explain func() string) bool {
	if r.wantsMore() {
		r.Differences = append(r.Differences, r.here()+explain())
	}
	return false
}

// Abort notes a mistake in the test, and returns false.
func (r *Run) Abort(err error) bool {
	if r.Mistake == nil {
		r.Mistake = fmt.Errorf("%s%w", r.here(), err)
	}
	return false
}

// Report returns the lines that explain a failed run.
func (r *Run) Report() []string {
	if r.Mistake != nil {
		return []string{r.Mistake.Error()}
	}
	return r.Differences
}

// Later keeps a side effect until the whole comparison has succeeded.
func (r *Run) Later(effect func() error) { r.effects = append(r.effects, effect) }

// Commit carries out the side effects. One that fails becomes the Mistake.
func (r *Run) Commit() {
	for _, effect := range r.effects {
		if err := effect(); err != nil {
			r.Abort(err)
		}
	}
}

// maxPath keeps the path into a long linked list readable.
const maxPath = 12

func (r *Run) here() string {
	text := r.Root
	for i, step := range r.path {
		if maxPath/2 <= i && i < len(r.path)-maxPath/2 {
			text = strings.TrimSuffix(text, "..") + ".."
			continue
		}
		switch step := step.(type) {
		case string:
			text += "." + step
		case int:
			text += fmt.Sprintf("[%d]", step)
		case reflect.Value:
			text += "[" + value.Format(step) + "]"
		}
	}
	if text == "" {
		return ""
	}
	return strings.TrimPrefix(text, ".") + ": "
}

// Misfit is the error of a pattern that no value of type t can match.
func Misfit(what string, t reflect.Type) error {
	return fmt.Errorf("%s does not fit type %s", what, value.TypeName(t))
}
