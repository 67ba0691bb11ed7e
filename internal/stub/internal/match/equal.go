//go:build go1.21

package match

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Equal reports whether got equals want. A matcher held in an interface of
// want is applied, at any depth.
func (r *Run) Equal(got, want reflect.Value) bool {
	if want.Kind() == reflect.Interface && IsMatcher(want) && !IsMatcher(got) {
		return r.Match(For(want.Interface()), got)
	}
	got, want = value.Concrete(got), value.Concrete(want)
	if !got.IsValid() || !want.IsValid() {
		return got.IsValid() == want.IsValid() || r.differ(got, want, "")
	}
	if equal, decided := r.byMeaning(got, want); decided {
		return equal
	}
	if got.Type() != want.Type() {
		return r.differ(got, want, "")
	}
	if r.Explain && value.IsOpaque(got.Type()) {
		return r.quietly(func() bool { return r.byStructure(got, want) }) || r.differ(got, want, "")
	}
	return r.byStructure(got, want)
}

// IsMatcher reports whether v is or holds a matcher.
func IsMatcher(v reflect.Value) bool {
	v = value.Concrete(v)
	return v.IsValid() && (v.Type().Implements(value.TypeOf[Matcher]()) || v.Type().Implements(value.TypeOf[Predicate]())) && !value.IsStub(v.Type())
}

// byMeaning settles the types whose fields do not say whether they are equal.
func (r *Run) byMeaning(got, want reflect.Value) (equal, decided bool) {
	g, w := got.Type(), want.Type()
	for i := len(r.Equalities) - 1; i >= 0; i-- {
		if e := r.Equalities[i]; g.AssignableTo(e.Type) && w.AssignableTo(e.Type) {
			return e.Equal(got, want) || r.refused(got, want, "compared by stub.Equal"), true
		}
	}
	switch {
	case g == w && g.PkgPath() == "" && g.Name() != "": // predeclared, and so without methods
		return false, false
	case value.IsDouble(g), g.Kind() == reflect.Pointer && value.IsStub(g), w.Kind() == reflect.Pointer && value.IsStub(w):
		return Identical(got, want) || r.differ(got, want, "stubs are compared by identity"), true
	case value.IsContext(g) && value.IsContext(w) && g.Comparable():
		return Identical(got, want) || r.Fail(otherContext), true
	case got.Kind() == reflect.Pointer && got.IsNil(), want.Kind() == reflect.Pointer && want.IsNil():
		return false, false
	}
	if equal, ok := callEqual(got, want); ok {
		return equal || r.refused(got, want, "compared by its Equal method"), true
	}
	if value.IsError(g) && value.IsError(w) {
		return r.asErrors(got, want)
	}
	return false, false
}

// refused notes two values that a user's func has found unequal. It may ignore
// any field, except in a protobuf message, whose path to a difference is given.
func (r *Run) refused(got, want reflect.Value, how string) bool {
	if r.Explain && got.Type() == want.Type() && value.IsProto(value.Pointee(got.Type())) && !r.byStructure(got, want) {
		return false
	}
	return r.differ(got, want, how)
}

func otherContext() string {
	return "got another context (contexts are compared by identity; is.AnyContext accepts all)"
}

// callEqual uses the Equal method of got, or Cmp for a number of math/big, which
// has several forms of zero.
func callEqual(got, want reflect.Value) (equal, ok bool) {
	name, result := "Equal", reflect.Bool
	if value.Pointee(got.Type()).PkgPath() == "math/big" {
		name, result = "Cmp", reflect.Int
	}
	sameType := got.Type() == want.Type()
	if got.Kind() != reflect.Pointer {
		if _, has := reflect.PointerTo(got.Type()).MethodByName(name); !has {
			return false, false
		}
		got = value.Addressable(got).Addr()
	}
	method := got.MethodByName(name)
	if !method.IsValid() || value.IsStub(got.Type()) {
		return false, false
	}
	t := method.Type()
	// Many an Equal(any) asserts its own type without a check.
	if t.NumIn() != 1 || t.NumOut() != 1 || t.Out(0).Kind() != result || t.In(0) == value.TypeOf[any]() && !sameType {
		return false, false
	}
	if t.In(0) == reflect.PointerTo(want.Type()) {
		want = value.Addressable(want).Addr()
	}
	if !want.Type().AssignableTo(t.In(0)) {
		return false, false
	}
	verdict := method.Call([]reflect.Value{want})[0]
	if result == reflect.Int {
		return verdict.Int() == 0, true
	}
	return verdict.Bool(), true
}

// asErrors leaves two errors of one type to be compared field by field, but not
// those of errors.New and fmt.Errorf: two sentinels may share a text.
func (r *Run) asErrors(got, want reflect.Value) (equal, decided bool) {
	gotErr, _ := got.Interface().(error)
	wantErr, _ := want.Interface().(error)
	if errors.Is(gotErr, wantErr) {
		return true, true
	}
	if pkg := value.Pointee(got.Type()).PkgPath(); got.Type() == want.Type() && pkg != "errors" && pkg != "fmt" {
		return false, false
	}
	return r.differ(got, want, "compared by errors.Is"), true
}

// Identical reports whether a and b are the same object, or else ==.
func Identical(a, b reflect.Value) (identical bool) {
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	if a.Type() != b.Type() {
		return false
	}
	switch a.Kind() {
	case reflect.Func:
		return closure(a) == closure(b)
	case reflect.Map, reflect.Slice:
		return a.Pointer() == b.Pointer() && a.Len() == b.Len()
	}
	defer func() { _ = recover() }() // == panics on what it cannot compare
	return a.Interface() == b.Interface()
}

// closure returns the address of a func's closure. Value.Pointer gives that of
// its code, which different closures share.
func closure(f reflect.Value) uint64 {
	return reflect.NewAt(value.TypeOf[uintptr](), value.Addressable(f).Addr().UnsafePointer()).Elem().Uint()
}

func (r *Run) byStructure(got, want reflect.Value) bool {
	switch got.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map:
		return r.references(got, want)
	case reflect.Array:
		return r.elements(got, want)
	case reflect.Struct:
		return r.fields(got, want)
	case reflect.String:
		return got.String() == want.String() || r.differentText(got.String(), want.String())
	case reflect.Func, reflect.Chan:
		return Identical(got, want) || r.differ(got, want, "compared by identity")
	case reflect.Float32, reflect.Float64:
		if math.IsNaN(got.Float()) && math.IsNaN(want.Float()) {
			return true
		}
	}
	return got.Equal(want) || r.differ(got, want, "")
}

// visit is a pair of references that is being compared further up, or has been
// found equal.
type visit struct {
	typ       reflect.Type
	got, want uintptr
	length    int
}

func (r *Run) references(got, want reflect.Value) bool {
	v := visit{typ: got.Type(), got: got.Pointer(), want: want.Pointer()}
	if got.Kind() != reflect.Pointer {
		if r.inProto && got.Len() == 0 && want.Len() == 0 {
			return true
		}
		v.length = got.Len()
	}
	if got.IsNil() || want.IsNil() {
		return got.IsNil() == want.IsNil() || r.differ(got, want, "")
	}
	if Identical(got, want) || r.visited[v] && (got.Kind() == reflect.Pointer || want.Len() == v.length) {
		return true
	}
	if r.visited == nil {
		r.visited = map[visit]bool{}
	}
	r.visited[v] = true
	equal := r.contents(got, want)
	r.visited[v] = equal
	return equal
}

func (r *Run) contents(got, want reflect.Value) bool {
	switch {
	case got.Kind() == reflect.Pointer:
		return r.Equal(got.Elem(), want.Elem())
	case got.Kind() == reflect.Map:
		return r.entries(got, want)
	case value.IsBytes(got.Type()):
		return bytes.Equal(got.Bytes(), want.Bytes()) || r.differentText(string(got.Bytes()), string(want.Bytes()))
	}
	return r.sameLength(got, want) && r.elements(got, want)
}

func (r *Run) sameLength(got, want reflect.Value) bool {
	return got.Len() == want.Len() || r.Fail(func() string {
		return fmt.Sprintf("got %s (length %d), want %s (length %d)", value.Format(got), got.Len(), value.Format(want), want.Len())
	})
}

func (r *Run) elements(got, want reflect.Value) bool {
	return r.All(got.Len(), func(i int) bool {
		return r.At(i, func() bool { return r.Equal(got.Index(i), want.Index(i)) })
	})
}

func (r *Run) fields(got, want reflect.Value) bool {
	defer func(outer bool) { r.inProto = outer }(r.inProto)
	r.inProto = r.inProto || value.IsProto(got.Type())
	got, want = value.Addressable(got), value.Addressable(want)
	fields := value.DataFields(got.Type())
	return r.All(len(fields), func(n int) bool {
		i := fields[n]
		return r.At(got.Type().Field(i).Name, func() bool { return r.Equal(value.Field(got, i), value.Field(want, i)) })
	})
}

func (r *Run) entries(got, want reflect.Value) bool {
	if !r.Explain && got.Len() != want.Len() {
		return false
	}
	keys := r.Keys(want)
	for _, key := range r.Keys(got) {
		if !want.MapIndex(key).IsValid() {
			keys = append(keys, key)
		}
	}
	return r.All(len(keys), func(i int) bool {
		g, w := got.MapIndex(keys[i]), want.MapIndex(keys[i])
		return r.At(keys[i], func() bool {
			switch {
			case !g.IsValid():
				return r.Fail(func() string { return "missing, want " + value.Format(w) })
			case !w.IsValid():
				return r.Fail(func() string { return "got " + value.Format(g) + ", want no such key" })
			}
			return r.Equal(g, w)
		})
	})
}

// Keys returns the keys of the map v, in a fixed order if the run explains.
func (r *Run) Keys(v reflect.Value) []reflect.Value {
	if !r.Explain {
		return v.MapKeys()
	}
	keys := make([]reflect.Value, v.Len())
	for i, entry := range value.Entries(v) {
		keys[i] = entry.Key
	}
	return keys
}

// differ notes two unequal values. If they print alike it adds their types, or
// else how they were compared.
func (r *Run) differ(got, want reflect.Value, how string) bool {
	return r.Fail(func() string {
		g, w := value.Format(got), value.Format(want)
		switch {
		case g != w:
		case typed(got) != typed(want):
			g, w = typed(got), typed(want)
		case how != "":
			w += " (" + how + ")"
		}
		return "got " + g + ", want " + w
	})
}

func (r *Run) differentText(got, want string) bool {
	return r.Fail(func() string { return TextDifference(got, want) })
}

// TextDifference shows two texts where they first differ.
func TextDifference(got, want string) string {
	at := 0
	for at < len(got) && at < len(want) && got[at] == want[at] {
		at++
	}
	g, w := value.Excerpt(got, 0), value.Excerpt(want, 0)
	if !strings.HasSuffix(g, "...") && !strings.HasSuffix(w, "...") {
		return "got " + g + ", want " + w
	}
	return fmt.Sprintf("got %s, want %s (from byte %d on)", value.Excerpt(got, at), value.Excerpt(want, at), at)
}
