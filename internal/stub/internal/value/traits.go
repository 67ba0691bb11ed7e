//go:build go1.21

package value

import (
	"context"
	"reflect"
	"sync"
)

// Marker is the first field of stub.Double, which this package cannot import.
type Marker struct{}

// Traits is what is worth working out only once about a type.
type Traits struct {
	// Stub is true of a stub, a struct that embeds one, and a pointer to either.
	Stub bool
	// Context and Error say which of these interfaces the type implements.
	Context, Error bool
	// Proto is true of the struct of a protobuf message.
	Proto bool
	// HiddenProto is true if the fields of that struct do not tell its data. See [ProtoFields].
	HiddenProto bool
	// Fields make up the value of a struct: all, less blanks and the bookkeeping of a message.
	Fields []DataField

	holdsSlices   bool  // or maps or interfaces, which Snapshot copies
	holdsPointers bool  // which only a deep copy follows
	locks         []int // the fields that may guard the others
	synchronized  bool  // it has a lock or an atomic value, so others may be writing to it
}

// DataField is one of the fields that make up the value of a struct.
type DataField struct {
	Index int
	Name  string
}

// PerType caches something that depends on a type alone.
type PerType[V any] struct{ known sync.Map }

// Get returns the value for t, which it gets from build the first time.
func (c *PerType[V]) Get(t reflect.Type, build func(reflect.Type) *V) *V {
	known, ok := c.known.Load(t)
	if !ok {
		known, _ = c.known.LoadOrStore(t, build(t))
	}
	result, _ := known.(*V)
	return result
}

var knownTraits PerType[Traits]

// TraitsOf returns the traits of t.
func TraitsOf(t reflect.Type) *Traits { return knownTraits.Get(t, newTraits) }

func newTraits(t reflect.Type) *Traits {
	traits := &Traits{
		Stub:    holdsDouble(t, map[reflect.Type]bool{}),
		Context: t.Implements(TypeOf[context.Context]()),
		Error:   t.Implements(TypeOf[error]()),
	}
	if t.Kind() != reflect.Struct || IsDouble(t) {
		return traits
	}
	traits.Proto = !traits.Stub && isProto(t)
	traits.HiddenProto = traits.Proto && isHiddenProto(t)
	traits.Fields = dataFields(t, traits.Proto)
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i).Type
		traits.holdsSlices = traits.holdsSlices || needsCopy(field, false)
		traits.holdsPointers = traits.holdsPointers || needsCopy(field, true)
		if isLock(field) {
			traits.locks = append(traits.locks, i)
		}
		if isLock(field) || isFromSync(field) {
			traits.synchronized = true
		}
	}
	return traits
}

func dataFields(t reflect.Type, proto bool) []DataField {
	var data, unexported []DataField
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i)
		switch {
		case field.Name == "_":
		case proto && isBookkeeping(field.Name):
		case proto && !isProtoData(field):
			unexported = append(unexported, DataField{i, field.Name})
		default:
			data = append(data, DataField{i, field.Name})
		}
	}
	if data == nil {
		return unexported // a hand-written message may export nothing
	}
	return data
}

// IsContext reports whether t implements context.Context.
func IsContext(t reflect.Type) bool { return TraitsOf(t).Context }

// IsError reports whether t implements error.
func IsError(t reflect.Type) bool { return TraitsOf(t).Error }

// IsStub reports whether t is a stub, embeds one, or points to such a struct.
func IsStub(t reflect.Type) bool { return TraitsOf(t).Stub }

// IsDouble reports whether t is stub.Double.
func IsDouble(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || t.Name() != "Double" {
		return false
	}
	return t.NumField() > 0 && t.Field(0).Type == TypeOf[Marker]()
}

func holdsDouble(t reflect.Type, seen map[reflect.Type]bool) bool {
	t = Pointee(t)
	if t.Kind() != reflect.Struct || seen[t] {
		return false
	}
	seen[t] = true
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i)
		if IsDouble(field.Type) {
			return true
		}
		if field.Anonymous && holdsDouble(field.Type, seen) {
			return true
		}
	}
	return false
}

func hasExportedField(t reflect.Type) bool {
	for _, field := range reflect.VisibleFields(t) {
		if field.IsExported() {
			return true
		}
	}
	return false
}
