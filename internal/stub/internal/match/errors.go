//go:build go1.21

package match

import (
	"errors"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// asErrors leaves two errors of one type to be compared field by field, but not
// those of errors.New and fmt.Errorf: two sentinels may share a text.
func (c *comparison) asErrors(got, want reflect.Value) (equal, decided bool) {
	gotErr, _ := got.Interface().(error)
	wantErr, _ := want.Interface().(error)
	sameType := got.Type() == want.Type()
	if sameType && panicsAsTarget(wantErr) {
		// ErrorIs would start another comparison, which knows nothing of this one's cycles.
		claims := claimsToBe(gotErr, wantErr)
		return claims, claims
	}
	if c.ErrorIs(gotErr, wantErr) {
		return true, true
	}
	pkg := value.Pointee(got.Type()).PkgPath()
	if sameType && pkg != "errors" && pkg != "fmt" {
		return false, false
	}
	return c.differ(got, want, "compared by errors.Is"), true
}

// panicsAsTarget reports whether errors.Is may panic on target, as it does on a
// struct with a slice or a map in a field of interface type.
func panicsAsTarget(target error) bool {
	v := reflect.ValueOf(target)
	return v.IsValid() && v.Type().Comparable() && !v.Comparable()
}

// ErrorIs is errors.Is, but compares field by field where that would panic.
func (r *Run) ErrorIs(err, target error) bool {
	if !panicsAsTarget(target) {
		return errors.Is(err, target)
	}
	want := reflect.ValueOf(target)
	return anyInChain(err, func(link error) bool {
		got := reflect.ValueOf(link)
		if got.Type() != want.Type() {
			return claimsToBe(link, target)
		}
		return r.withoutTrace(func() bool { return r.Equal(got, want) })
	})
}

// claimsToBe asks the Is method of err itself, and not of those that it wraps.
func claimsToBe(err any, target error) bool {
	own, ok := err.(interface{ Is(error) bool })
	return ok && own.Is(target)
}

func anyInChain(err error, test func(error) bool) bool {
	if err == nil {
		return false
	}
	if test(err) {
		return true
	}
	joined, ok := any(err).(interface{ Unwrap() []error })
	if !ok {
		return anyInChain(errors.Unwrap(err), test)
	}
	for _, branch := range joined.Unwrap() {
		if anyInChain(branch, test) {
			return true
		}
	}
	return false
}
