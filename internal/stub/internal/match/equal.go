//go:build go1.21

package match

import (
	"bytes"
	"math"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Equal reports whether got equals want. A matcher held in an interface of
// want is applied, at any depth.
func (r *Run) Equal(got, want reflect.Value) bool {
	c := comparison{Run: r}
	return c.finish(c.equal(got, want))
}

// comparison is one call of Equal. Two values are equal only if all their parts
// are, so a pair of parts can be taken as equal while it is being compared
// further up, or is put off until later: if it differs, the whole does. That
// holds for this one verdict only, so nothing here may outlive it.
type comparison struct {
	*Run
	inProto bool

	references int
	visited    map[visit]bool
	// alive holds the values made for the comparison, whose addresses are in visited.
	alive []any

	depth     int
	postponed []postponedPair
}

type visit struct {
	typ       reflect.Type
	got, want uintptr
	length    int
}

type postponedPair struct {
	got, want reflect.Value
	path      []step
	inProto   bool
}

const (
	// maxRecursion keeps a long linked list from overflowing the stack.
	maxRecursion = 200
	// untrackedReferences spares small values the cost of looking for cycles.
	untrackedReferences = 32
)

// finish compares the postponed pairs, and adds their verdict to equal.
func (c *comparison) finish(equal bool) bool {
	outerPath := c.path
	for len(c.postponed) > 0 && (equal || c.wantsMore()) {
		pair := c.postponed[0]
		c.postponed = c.postponed[1:]
		c.path, c.inProto = pair.path, pair.inProto
		if !c.equal(pair.got, pair.want) {
			equal = false
		}
	}
	c.path = outerPath
	return equal
}

func (c *comparison) equal(got, want reflect.Value) bool {
	if c.depth == maxRecursion {
		c.postponed = append(c.postponed, postponedPair{got, want, c.shortPath(), c.inProto})
		return true
	}
	if c.appliesAsMatcher(got, want) {
		return c.Match(For(want.Interface()), got)
	}
	got, want = value.Concrete(got), value.Concrete(want)
	if !got.IsValid() || !want.IsValid() {
		return got.IsValid() == want.IsValid() || c.differ(got, want, "")
	}
	if equal, decided := c.byMeaning(got, want); decided {
		return equal
	}
	if got.Type() != want.Type() {
		return c.differ(got, want, "")
	}
	if c.Explain && value.IsOpaque(got.Type()) {
		return c.quietly(func() bool { return c.byStructure(got, want) }) || c.differ(got, want, "")
	}
	c.depth++
	equal := c.byStructure(got, want)
	c.depth--
	return equal
}

func (c *comparison) appliesAsMatcher(got, want reflect.Value) bool {
	if c.deepEqual || want.Kind() != reflect.Interface {
		return false
	}
	return IsMatcher(want) && !IsMatcher(got)
}

// byStructure compares two values of one type.
func (c *comparison) byStructure(got, want reflect.Value) bool {
	switch got.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map:
		return c.referents(got, want)
	case reflect.Array:
		return c.elements(got, want)
	case reflect.Struct:
		return c.fields(value.Addressable(got), value.Addressable(want))
	case reflect.String:
		return got.String() == want.String() || c.differentText(got.String(), want.String())
	case reflect.Func:
		if c.deepEqual && !got.IsNil() {
			return c.differ(got, want, "reflect.DeepEqual takes only nil funcs for equal")
		}
		return Identical(got, want) || c.differ(got, want, "compared by identity")
	case reflect.Chan:
		return Identical(got, want) || c.differ(got, want, "compared by identity")
	case reflect.Float32, reflect.Float64:
		bothNaN := math.IsNaN(got.Float()) && math.IsNaN(want.Float())
		if bothNaN && !c.deepEqual {
			return true
		}
	}
	return got.Equal(want) || c.differ(got, want, "")
}

// referents compares what two pointers, slices or maps refer to.
func (c *comparison) referents(got, want reflect.Value) bool {
	if c.inProto && isEmptyCollection(got) && isEmptyCollection(want) {
		return true
	}
	if got.IsNil() || want.IsNil() {
		return got.IsNil() == want.IsNil() || c.differ(got, want, "")
	}
	if Identical(got, want) || c.isRevisit(got, want) {
		return true
	}
	// DeepEqual would have seen the original, which equals itself even if it holds a func.
	if c.deepEqual && c.Originals.IsCopyOf(got, want) {
		return true
	}
	switch {
	case got.Kind() == reflect.Pointer:
		return c.equal(got.Elem(), want.Elem())
	case got.Kind() == reflect.Map:
		return c.entries(got, want, c.equal)
	case value.IsBytes(got.Type()):
		return bytes.Equal(got.Bytes(), want.Bytes()) || c.differentText(string(got.Bytes()), string(want.Bytes()))
	}
	return c.elements(got, want)
}

func isEmptyCollection(v reflect.Value) bool { return v.Kind() != reflect.Pointer && v.Len() == 0 }

// isRevisit notes a pair of references, and reports whether it was noted before.
func (c *comparison) isRevisit(got, want reflect.Value) bool {
	c.references++
	if !c.Explain && c.references <= untrackedReferences {
		return false
	}
	pair := visit{typ: got.Type(), got: got.Pointer(), want: want.Pointer()}
	if got.Kind() == reflect.Slice {
		if got.Len() != want.Len() {
			pair.length = -1 // such pairs differ, so it does no harm to mix them up
		} else {
			pair.length = got.Len()
		}
	}
	if c.visited[pair] {
		return true
	}
	if c.visited == nil {
		c.visited = map[visit]bool{}
	}
	c.visited[pair] = true
	return false
}

func (c *comparison) elements(got, want reflect.Value) bool {
	if got.Len() != want.Len() {
		return c.differentLengths(got, want, c.Equal, c.equal)
	}
	return c.All(got.Len(), func(i int) bool {
		return c.AtIndex(i, func() bool { return c.equal(got.Index(i), want.Index(i)) })
	})
}

// fields compares two addressable structs.
func (c *comparison) fields(got, want reflect.Value) bool {
	if c.deepEqual {
		return c.All(got.NumField(), func(i int) bool {
			return c.field(got, want, value.DataField{Index: i, Name: got.Type().Field(i).Name})
		})
	}
	traits := value.TraitsOf(got.Type())
	if traits.HiddenProto {
		return c.protoFields(value.ProtoFields(got), value.ProtoFields(want))
	}
	outer := c.inProto
	c.inProto = outer || traits.Proto
	equal := c.All(len(traits.Fields), func(i int) bool {
		field := traits.Fields[i]
		if traits.Proto && differInPresence(got, want, field.Index) {
			return c.AtField(field.Name, func() bool {
				return c.differ(got.Field(field.Index), want.Field(field.Index), "")
			})
		}
		return c.field(got, want, field)
	})
	c.inProto = outer
	return equal
}

func (c *comparison) field(got, want reflect.Value, field value.DataField) bool {
	return c.AtField(field.Name, func() bool {
		return c.equal(value.Field(got, field.Index), value.Field(want, field.Index))
	})
}

// differInPresence reports whether field i of two messages is optional bytes,
// which are unset in one and empty in the other.
func differInPresence(got, want reflect.Value, i int) bool {
	a, b := got.Field(i), want.Field(i)
	if !value.IsBytes(a.Type()) || a.Len()+b.Len() > 0 {
		return false
	}
	return a.IsNil() != b.IsNil() && value.ProtoKeepsEmpty(got.Type(), i)
}

func (c *comparison) protoFields(gotFields, wantFields map[string]any) bool {
	c.alive = append(c.alive, gotFields, wantFields)
	got, want := reflect.ValueOf(gotFields), reflect.ValueOf(wantFields)
	names := c.keysOfBoth(got, want)
	outer := c.inProto
	c.inProto = true
	equal := c.All(len(names), func(i int) bool {
		g, w := got.MapIndex(names[i]), want.MapIndex(names[i])
		return c.AtField(names[i].String(), func() bool {
			switch {
			case !g.IsValid():
				return c.Fail(func() string { return "not set, want " + value.Format(w) })
			case !w.IsValid():
				return c.Fail(func() string { return "got " + value.Format(g) + ", want it not set" })
			}
			return c.equal(g, w)
		})
	})
	c.inProto = outer
	return equal
}

// entries compares two maps with keys of one type, and their values by equal.
func (r *Run) entries(got, want reflect.Value, equal func(got, want reflect.Value) bool) bool {
	if !r.Explain && got.Len() != want.Len() {
		return false
	}
	keys := r.keysOfBoth(got, want)
	return r.All(len(keys), func(i int) bool {
		g, w := got.MapIndex(keys[i]), want.MapIndex(keys[i])
		return r.AtKey(keys[i], func() bool {
			switch {
			case !g.IsValid():
				return r.Fail(func() string { return "missing, want " + value.Format(w) })
			case !w.IsValid():
				return r.Fail(func() string { return "got " + value.Format(g) + ", want no such key" })
			}
			return equal(g, w)
		})
	})
}

func (r *Run) keysOfBoth(got, want reflect.Value) []reflect.Value {
	keys := r.Keys(want)
	for _, key := range r.Keys(got) {
		if !want.MapIndex(key).IsValid() {
			keys = append(keys, key)
		}
	}
	return keys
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
