//go:build go1.21

package match

import (
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// typeRules says how the values of a type are compared.
type typeRules struct {
	*value.Traits
	matcher bool
	// identity is true of a pointer to a stub, and of stub.Double.
	identity bool
	// equalMethod is the func of the method Equal, with the receiver as its first
	// parameter. For the numbers of math/big, which have several forms of zero, it is Cmp.
	equalMethod reflect.Value
	// flat is true if == has the same verdict as Equal.
	flat bool
}

// hasMeaning reports whether something other than its parts may decide about a value.
func (rules *typeRules) hasMeaning() bool {
	byMethod := rules.matcher || rules.equalMethod.IsValid()
	byInterface := rules.Context || rules.Error
	return byMethod || byInterface || rules.identity
}

var knownRules value.PerType[typeRules]

func rulesOf(t reflect.Type) *typeRules { return knownRules.Get(t, newRules) }

func newRules(t reflect.Type) *typeRules {
	rules := &typeRules{Traits: value.TraitsOf(t), matcher: implementsMatcher(t)}
	pointsToStub := t.Kind() == reflect.Pointer && rules.Stub
	rules.identity = pointsToStub || value.IsDouble(t)
	if !rules.Stub {
		rules.equalMethod = findEqualMethod(t)
	}
	rules.flat = !rules.hasMeaning() && !rules.Proto && hasFlatParts(t)
	return rules
}

func hasFlatParts(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Float32, reflect.Float64:
		return false // NaN
	case reflect.Array:
		return rulesOf(t.Elem()).flat
	case reflect.Struct:
		for i := 0; i < t.NumField(); i++ {
			if !rulesOf(t.Field(i).Type).flat {
				return false
			}
		}
		return true
	}
	return value.IsScalar(t)
}

func findEqualMethod(t reflect.Type) reflect.Value {
	if t.Kind() != reflect.Pointer {
		t = reflect.PointerTo(t)
	}
	method, found := t.MethodByName("Equal")
	result := reflect.Bool
	if t.Elem().PkgPath() == "math/big" {
		method, found = t.MethodByName("Cmp")
		result = reflect.Int
	}
	if !found || method.Type.NumIn() != 2 || method.Type.NumOut() != 1 {
		return reflect.Value{}
	}
	if method.Type.Out(0).Kind() != result {
		return reflect.Value{}
	}
	return method.Func
}

// byMeaning settles the types whose fields do not say whether they are equal.
func (c *comparison) byMeaning(got, want reflect.Value) (equal, decided bool) {
	gotType, wantType := got.Type(), want.Type()
	if equality := c.equalityFor(gotType, wantType); equality != nil {
		return equality.Equal(got, want) || c.refused(got, want, "compared by stub.Equal"), true
	}
	if gotType == wantType && isPredeclared(gotType) {
		return false, false
	}
	gotRules, wantRules := rulesOf(gotType), rulesOf(wantType)
	if gotRules.identity || wantRules.identity {
		return Identical(got, want) || c.differ(got, want, "stubs are compared by identity"), true
	}
	if c.deepEqual {
		return false, false
	}
	if gotRules.Context && wantRules.Context && got.Comparable() {
		return Identical(got, want) || c.Fail(otherContext), true
	}
	if isNilPointer(got) || isNilPointer(want) {
		return false, false
	}
	if equalMethodTakes(gotType, wantType) {
		equal, answered := askEqualMethod(gotRules.equalMethod, got, want)
		if !answered {
			return false, false
		}
		return equal || c.refused(got, want, "compared by its Equal method"), true
	}
	if gotRules.Error && wantRules.Error {
		return c.asErrors(got, want)
	}
	return false, false
}

// equalityFor returns the newest of the user's equalities that takes both types.
func (r *Run) equalityFor(got, want reflect.Type) *Equality {
	if r.deepEqual {
		return nil
	}
	for i := len(r.Equalities) - 1; i >= 0; i-- {
		equality := &r.Equalities[i]
		if got.AssignableTo(equality.Type) && want.AssignableTo(equality.Type) {
			return equality
		}
	}
	return nil
}

func isPredeclared(t reflect.Type) bool { return t.PkgPath() == "" && t.Name() != "" }

func isNilPointer(v reflect.Value) bool { return v.Kind() == reflect.Pointer && v.IsNil() }

func otherContext() string {
	return "got another context (contexts are compared by identity; is.AnyContext accepts all)"
}

// refused notes two values that a user's func has found unequal. It may ignore
// any field, except in a protobuf message, whose path to a difference is given.
func (c *comparison) refused(got, want reflect.Value, how string) bool {
	if !c.Explain {
		return false
	}
	isMessage := value.TraitsOf(value.Pointee(got.Type())).Proto
	if isMessage && got.Type() == want.Type() && !c.byStructure(got, want) {
		return false
	}
	return c.differ(got, want, how)
}

// equalMethodTakes reports whether the type got has an Equal method for a want.
func equalMethodTakes(got, want reflect.Type) bool {
	method := rulesOf(got).equalMethod
	if !method.IsValid() {
		return false
	}
	param := method.Type().In(1)
	if param == value.TypeOf[any]() {
		return got == want // many an Equal(any) asserts its own type without a check
	}
	return want.AssignableTo(param) || param == reflect.PointerTo(want)
}

// askEqualMethod gets no answer from a method that panics on a zero value. Some types are valid only
// from a constructor, yet are zero in a literal that leaves their field out.
func askEqualMethod(method, got, want reflect.Value) (equal, answered bool) {
	if got.IsZero() || want.IsZero() {
		defer func() { _ = recover() }()
	}
	return callEqualMethod(method, got, want), true
}

func callEqualMethod(method, got, want reflect.Value) bool {
	if got.Kind() != reflect.Pointer {
		got = value.Addressable(got).Addr()
	}
	if !want.Type().AssignableTo(method.Type().In(1)) {
		want = value.Addressable(want).Addr()
	}
	verdict := method.Call([]reflect.Value{got, want})[0]
	if verdict.Kind() == reflect.Int {
		return verdict.Int() == 0
	}
	return verdict.Bool()
}

// Identical reports whether a and b are the same object, or else ==.
func Identical(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	if a.Type() != b.Type() {
		return false
	}
	switch a.Kind() {
	case reflect.Func:
		return closure(a) == closure(b)
	case reflect.Pointer:
		return a.Pointer() == b.Pointer()
	case reflect.Map, reflect.Slice:
		return a.Pointer() == b.Pointer() && a.Len() == b.Len()
	}
	return a.Comparable() && a.Equal(b)
}

// closure returns the address of a func's closure. Value.Pointer returns that of
// its code, which different closures share.
func closure(f reflect.Value) uint64 {
	address := value.Addressable(f).Addr().UnsafePointer()
	return reflect.NewAt(value.TypeOf[uintptr](), address).Elem().Uint()
}
