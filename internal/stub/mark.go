//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// mark lets [As] know the copies of a value, which methods with a value receiver get. It is a
// field that has been given an address of its own: an empty string, say, that points to a new byte.
// The kinds that can hold a mark all start with that address.
type mark struct {
	path   []string // the names of the fields that lead to it; empty if it is the value itself
	offset uintptr
	word   unsafe.Pointer
}

func wordAt(object unsafe.Pointer, offset uintptr) unsafe.Pointer {
	return *(*unsafe.Pointer)(unsafe.Add(object, offset))
}

// isIntact is true of the zero mark.
func (m mark) isIntact(v reflect.Value) bool {
	return m.word == nil || m.word == wordAt(v.Addr().UnsafePointer(), m.offset)
}

// markKinds are the kinds that can hold a mark, first those in which it shows least.
var markKinds = []reflect.Kind{reflect.String, reflect.Slice, reflect.Map, reflect.Pointer, reflect.Chan, reflect.Func}

// markPlace is a field that could hold the mark.
type markPlace struct {
	mark
	field reflect.Value
	rank  int // the lowest is taken
}

// embeddedRank is that of an embedded pointer, which has an address of its own already.
const embeddedRank = -1

// markValue marks v, which must be addressable. The place depends on its type alone, and may be
// one of the earlier marks, which the values that embed v have.
func markValue(v reflect.Value, earlier map[unsafe.Pointer]bool) (mark, error) {
	places := markPlaces(markPlace{field: v}, true)
	if len(places) == 0 {
		return mark{}, errors.New("it holds no pointer, string, slice, map, channel or func to know it by; " +
			"replace its methods for all values with stub.Replace")
	}
	best := slices.MinFunc(places, func(a, b markPlace) int { return a.rank - b.rank })
	object, field := v.Addr().UnsafePointer(), best.field
	switch word := wordAt(object, best.offset); {
	case word == nil:
		field.Set(uniqueValue(field.Type(), field.Type().Size() == v.Type().Size()))
	case earlier[word] || best.rank == embeddedRank:
	case field.Kind() == reflect.String:
		field.SetString(strings.Clone(field.String()))
	default:
		return mark{}, fmt.Errorf("it is known by its field %s, so that must not be set", strings.Join(best.path, "."))
	}
	best.word = wordAt(object, best.offset)
	return best.mark, nil
}

// markPlaces returns the places in owner. Those that other packages can set rank last.
func markPlaces(owner markPlace, isExported bool) (places []markPlace) {
	t := owner.field.Type()
	if rank := slices.Index(markKinds, t.Kind()); rank >= 0 {
		owner.rank = rank
		if isExported {
			owner.rank += len(markKinds)
		}
		return []markPlace{owner}
	}
	if t.Kind() != reflect.Struct || isLock(t) {
		return nil
	}
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i)
		place := markPlace{field: value.Field(owner.field, i)}
		place.path = append(slices.Clip(owner.path), field.Name)
		place.offset = owner.offset + field.Offset
		switch {
		case field.Name == "_":
		case field.Anonymous && field.Type.Kind() == reflect.Pointer:
			place.rank = embeddedRank
			places = append(places, place)
		default:
			places = append(places, markPlaces(place, isExported && (field.IsExported() || field.Anonymous))...)
		}
	}
	return places
}

// uniqueValue returns a value of t that is as empty as one with an address of its own can be.
// isAlone says that it is all that its owner holds.
func uniqueValue(t reflect.Type, isAlone bool) reflect.Value {
	switch t.Kind() {
	case reflect.String:
		text := strings.Clone("stub")
		if !isAlone { // Go drops the address of a lone empty string when it goes into an interface.
			text = text[:0]
		}
		return reflect.ValueOf(&text).Elem().Convert(t)
	case reflect.Slice:
		// With no room, so that appending to a copy does not keep the mark.
		made := reflect.New(t)
		*(*unsafe.Pointer)(made.UnsafePointer()) = newWithAddress(t.Elem()).Addr().UnsafePointer()
		return made.Elem()
	case reflect.Map:
		return reflect.MakeMap(t)
	case reflect.Pointer:
		return newWithAddress(t.Elem()).Addr().Convert(t)
	case reflect.Chan:
		return reflect.MakeChan(reflect.ChanOf(reflect.BothDir, t.Elem()), 0).Convert(t)
	}
	return reflect.MakeFunc(t, func([]reflect.Value) []reflect.Value {
		panic("stub: a func in a value from stub.As was called, but no constructor has set it")
	})
}
