//go:build go1.21

package stub

import (
	"reflect"
	"strings"
	"sync"
)

// A fingerprint lets a call find its rule among thousands, and a check its calls.
// Equal values have the same one. The matchers still decide, so unequal values may
// share one too: it covers only booleans, integers and strings, also inside structs,
// arrays and slices. It never follows a pointer, whose target may change later.

// paramSet has a bit for each of the first 64 parameters.
type paramSet uint64

// argsKey is the fingerprint of some of the arguments of a call.
type argsKey struct {
	params paramSet
	hash   hasher
}

// key returns the fingerprint that every selected call has. Its set of parameters
// is empty if the selection wants no known value.
func (sel *selection) key() (key argsKey) {
	if sel.broken || len(sel.conditions) == 0 {
		return key
	}
	for i, want := range sel.conditions[0].args {
		if i < 64 && key.hash.addArg(want.value) {
			key.params |= 1 << i
		}
	}
	return key
}

// key returns false if one of the arguments has no fingerprint. It may then be
// equal to anything, as a value with an Equal method can be.
func (c *call) key(params paramSet) (key argsKey, ok bool) {
	key.params = params
	for i, arg := range c.kept {
		if params>>i&1 == 1 && !key.hash.addArg(arg) {
			return key, false
		}
	}
	return key, true
}

// hasher is an FNV-1a hash, over words.
type hasher uint64

func (h *hasher) add(word uint64) { *h = (*h ^ hasher(word) + 1) * 1099511628211 }

func (h *hasher) addArg(arg any) (ok bool) {
	if arg == nil || !hasFingerprint(reflect.TypeOf(arg)) {
		return false
	}
	const depth = 4 // a slice may contain itself
	h.addValue(reflect.ValueOf(arg), depth)
	return true
}

func (h *hasher) addValue(v reflect.Value, depth int) {
	if depth == 0 || !hasFingerprint(v.Type()) {
		return
	}
	switch {
	case v.CanInt():
		h.add(uint64(v.Int()))
	case v.CanUint():
		h.add(v.Uint())
	case v.Kind() == reflect.Bool:
		if v.Bool() {
			h.add(1)
		}
	case v.Kind() == reflect.String:
		text := v.String()
		for i := 0; i < min(len(text), maxHashed); i++ {
			h.add(uint64(text[i]))
		}
	case v.Kind() == reflect.Struct:
		for i := 0; i < v.NumField(); i++ {
			h.addValue(v.Field(i), depth-1)
		}
	default:
		for i := 0; i < min(v.Len(), maxHashed); i++ {
			h.addValue(v.Index(i), depth-1)
		}
	}
}

// maxHashed is how many elements of a list or bytes of a string count.
const maxHashed = 256

var fingerprinted sync.Map // reflect.Type to bool

// hasFingerprint reports whether values of t are equal only if their parts are.
func hasFingerprint(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Struct, reflect.Array, reflect.Slice, reflect.Bool, reflect.String:
	default:
		if t.Kind() < reflect.Int || t.Kind() > reflect.Uint64 {
			return false
		}
	}
	if t.PkgPath() == "" && t.Kind() != reflect.Struct {
		return true
	}
	known, ok := fingerprinted.Load(t)
	if !ok {
		known = !hasOwnEquality(t) && !hasHiddenState(t)
		fingerprinted.Store(t, known)
	}
	return known == true
}

// hasOwnEquality reports whether t has a method by which equality treats it apart.
func hasOwnEquality(t reflect.Type) bool {
	methods := reflect.PointerTo(t)
	for i := 0; i < methods.NumMethod(); i++ {
		switch methods.Method(i).Name {
		case "Equal", "Cmp", "Error", "Deadline", "Match", "Matches", "ProtoMessage", "ProtoReflect":
			return true
		}
	}
	return false
}

// hasHiddenState reports whether t is a struct with a blank field, which equality
// ignores, or with a lock, whose slices are not copied.
func hasHiddenState(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i)
		if field.Name == "_" || strings.HasPrefix(strings.TrimPrefix(field.Type.String(), "*"), "sync.") {
			return true
		}
	}
	return strings.HasPrefix(t.PkgPath(), "sync")
}

// isFingerprintedAs reports whether a plain value of type want, given to Match, has
// the fingerprint of the arguments of type param that it matches.
func isFingerprintedAs(want, param reflect.Type) bool {
	if want == param {
		return true
	}
	isText := want == reflect.TypeOf("") && param.Kind() == reflect.String
	isInteger := want == reflect.TypeOf(0) && hasFingerprint(param)
	isPredeclared := want.PkgPath() == "" && want.Name() != ""
	return isText || isInteger || isPredeclared && param.Kind() == reflect.Interface
}
