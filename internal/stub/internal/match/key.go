//go:build go1.21

package match

import (
	"math"
	"reflect"
	"time"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// A key is a hash that equal values share, so that a value need only be compared
// with the patterns of its own key, and with those that have none. It knows
// nothing of a Run's Equalities.

// Key returns the key of an argument. It leaves out what pointers point to, which
// may change between a rule and a call.
func Key(arg any) (key uint64, ok bool) { return hasher{}.keyOf(reflect.ValueOf(arg)) }

// Key returns the key of all the values of type t that p matches.
func (p *Pattern) Key(t reflect.Type) (key uint64, ok bool) { return hasher{}.keyOfPattern(p, t) }

// KeyNow is [Key] for values that are compared at once. It follows pointers.
func KeyNow(v reflect.Value) (key uint64, ok bool) { return hasher{followPointers: true}.keyOf(v) }

// KeyNow is [Pattern.Key] to go with [KeyNow].
func (p *Pattern) KeyNow(t reflect.Type) (key uint64, ok bool) {
	return hasher{followPointers: true}.keyOfPattern(p, t)
}

// Limits of what goes into a key. They end cycles, too.
const (
	maxKeyDepth    = 4
	maxKeyElements = 16
)

type hasher struct {
	followPointers bool
	sum            uint64
	// wild is set by a value that may equal one of another type, as an error
	// equals those that it wraps.
	wild bool
}

func (h hasher) keyOfPattern(p *Pattern, t reflect.Type) (key uint64, ok bool) {
	want := reflect.ValueOf(p.want)
	if p.Mode == plainValue {
		mayBeOtherType := t.Kind() == reflect.Interface || p.isTemplateFor(t)
		if isTemplate(p.want) && mayBeOtherType {
			return 0, false
		}
		want, _ = adapt(want, t)
	}
	return h.keyOf(want)
}

func (h hasher) keyOf(v reflect.Value) (key uint64, ok bool) {
	v = value.Concrete(v)
	if !v.IsValid() {
		return 0, false
	}
	if v.Kind() == reflect.Pointer && !h.followPointers {
		return 0, false
	}
	h.addHeld(v, 0)
	return h.sum, !h.wild
}

// mix multiplies by the prime of FNV. The 1 lets a zero count.
func (h *hasher) mix(n uint64) { h.sum = ((h.sum ^ n) + 1) * 1099511628211 }

func (h *hasher) mixText(text string) {
	for i := 0; i < len(text); i++ {
		h.mix(uint64(text[i]))
	}
}

// addHeld adds a value whose counterpart may be of any type.
func (h *hasher) addHeld(v reflect.Value, depth int) {
	if v.Type() != value.TypeOf[time.Time]() && rulesOf(v.Type()).hasMeaning() {
		h.wild = true
		return
	}
	h.add(v, depth)
}

// add adds a value whose counterpart is of the same type. Leaving a part out is
// always safe, as long as that depends on the type and the place alone.
func (h *hasher) add(v reflect.Value, depth int) {
	t := v.Type()
	if t == value.TypeOf[time.Time]() {
		moment, _ := v.Interface().(time.Time)
		h.mix(uint64(moment.Unix()))
		return
	}
	if !isPredeclared(t) && rulesOf(t).hasMeaning() {
		return
	}
	switch {
	case v.Kind() == reflect.String:
		h.mixText(v.String())
	case v.Kind() == reflect.Bool && v.Bool():
		h.mix(1)
	case v.CanInt():
		h.mix(uint64(v.Int()))
	case v.CanUint():
		h.mix(v.Uint())
	case v.CanFloat():
		// Zero has two forms, and NaN many.
		if x := v.Float(); x != 0 && !math.IsNaN(x) {
			h.mix(math.Float64bits(x))
		}
	case value.IsBytes(t):
		h.mixText(string(v.Bytes()))
	case v.Kind() == reflect.Bool:
		h.mix(0)
	case depth < maxKeyDepth:
		h.addParts(v, depth)
	}
}

func (h *hasher) addParts(v reflect.Value, depth int) {
	switch v.Kind() {
	case reflect.Interface:
		if v.Type().NumMethod() == 0 && !v.IsNil() {
			h.addHeld(v.Elem(), depth)
		}
	case reflect.Pointer:
		if h.followPointers && !v.IsNil() {
			h.add(v.Elem(), depth+1)
		}
	case reflect.Struct:
		h.addFields(value.Addressable(v), depth)
	case reflect.Slice, reflect.Array:
		h.mix(uint64(v.Len()))
		for i := 0; i < min(v.Len(), maxKeyElements); i++ {
			h.add(v.Index(i), depth+1)
		}
	case reflect.Map:
		h.addEntries(v, depth)
	}
}

func (h *hasher) addFields(v reflect.Value, depth int) {
	traits := value.TraitsOf(v.Type())
	if traits.HiddenProto || value.IsSynchronized(v.Type()) {
		return
	}
	for _, field := range traits.Fields {
		h.add(value.Field(v, field.Index), depth+1)
	}
}

// addEntries sums the entries, since a map has no order.
func (h *hasher) addEntries(v reflect.Value, depth int) {
	h.mix(uint64(v.Len()))
	if v.Len() > maxKeyElements {
		return
	}
	for it := v.MapRange(); it.Next(); {
		entry := hasher{followPointers: h.followPointers}
		entry.add(it.Key(), depth+1)
		entry.add(it.Value(), depth+1)
		h.sum += entry.sum
		h.wild = h.wild || entry.wild
	}
}

// KeysApply reports whether the values that are equal in this run share their key.
func (r *Run) KeysApply() bool { return len(r.Equalities) == 0 }
