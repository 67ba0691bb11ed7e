//go:build go1.21

package match

import (
	"context"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// shortcut is how [Pattern.Quick] can reach a verdict.
type shortcut uint8

const (
	noShortcut   shortcut = iota
	byOperator            // == decides between values of one type
	sameContext           // == decides if it is true
	everyContext          // is.AnyContext
)

func shortcutFor(want any) shortcut {
	switch want.(type) {
	case nil:
		return noShortcut
	case string, int, int64, bool:
		return byOperator
	}
	t := reflect.TypeOf(want)
	rules := rulesOf(t)
	if rules.flat {
		return byOperator
	}
	// == cannot panic on a pointer, nor on the empty struct of context.Background.
	isEmptyStruct := t.Size() == 0 && t.Comparable()
	isSafe := t.Kind() == reflect.Pointer || isEmptyStruct
	if rules.Context && !rules.matcher && isSafe {
		return sameContext
	}
	return noShortcut
}

// Quick matches the common arguments without a Run or an allocation. It knows
// nothing of a Run's Equalities.
func (p *Pattern) Quick(arg any) (matched, decided bool) {
	if p.Mode == Anything {
		return true, true
	}
	switch p.shortcut {
	case byOperator:
		if reflect.TypeOf(arg) == reflect.TypeOf(p.want) {
			return arg == p.want, true
		}
	case sameContext:
		if arg == p.want {
			return true, true
		}
	case everyContext:
		if _, ok := arg.(context.Context); ok {
			return true, true
		}
	}
	return false, false
}

// Constant reports whether p's verdict on a recorded argument of type t stays the same for
// ever. If so, patterns with an equal identity have the same verdicts.
func (p *Pattern) Constant(t reflect.Type) (identity any, ok bool) {
	switch {
	case p.Mode == Anything || p == anyContext:
		return p, true
	case p.Mode != exactValue && p.Mode != plainValue:
		return nil, false
	case p.want == nil:
		return nil, true
	}
	isFixed := p.shortcut != noShortcut || value.IsScalar(reflect.TypeOf(p.want))
	// A string may stand for bytes, which need not have been copied.
	return p.want, isFixed && t.Kind() != reflect.Slice
}
