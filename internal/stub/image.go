//go:build go1.21

package stub

import (
	"reflect"
	"unsafe"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// image is a result as it lies in memory. To copy it takes a third of the time of
// reflect.Value.Set.
type image struct {
	index       int            // which result it is
	pointerType unsafe.Pointer // the type of a pointer to it, as in an interface
	bytes       []byte
	pointers    []uintptr // the offsets of the pointers in it
}

// interfaceWords is the layout of an any.
type interfaceWords struct{ typ, data unsafe.Pointer }

func wordsOf(held *any) *interfaceWords { return (*interfaceWords)(unsafe.Pointer(held)) }

// imagesOf leaves out a nil interface, since results start as zero values.
func imagesOf(results []reflect.Value) []image {
	images := make([]image, 0, len(results))
	for i, result := range results {
		if result.Kind() == reflect.Interface && result.IsNil() {
			continue
		}
		t := result.Type()
		lasting := reflect.New(t)
		lasting.Elem().Set(result)
		pointer := lasting.Interface()
		images = append(images, image{
			index:       i,
			pointerType: wordsOf(&pointer).typ,
			bytes:       unsafe.Slice((*byte)(lasting.UnsafePointer()), t.Size()),
			pointers:    appendPointerOffsets(nil, t, 0),
		})
	}
	return images
}

// appendPointerOffsets adds the places of the pointers in a value of type t that lies at start.
func appendPointerOffsets(offsets []uintptr, t reflect.Type, start uintptr) []uintptr {
	switch t.Kind() {
	case reflect.Struct:
		for i := 0; i < t.NumField(); i++ {
			field := t.Field(i)
			offsets = appendPointerOffsets(offsets, field.Type, start+field.Offset)
		}
		return offsets
	case reflect.Array:
		element := t.Elem()
		within := appendPointerOffsets(nil, element, start)
		for i := 0; i < t.Len() && len(within) > 0; i++ {
			for _, offset := range within {
				offsets = append(offsets, offset+uintptr(i)*element.Size())
			}
		}
		return offsets
	case reflect.Interface:
		return append(offsets, start, start+unsafe.Offsetof(interfaceWords{}.data))
	}
	if t.Kind() == reflect.String || value.CanBeNil(t) {
		return append(offsets, start)
	}
	return offsets
}

// storeIn sets the variable that pointer points to.
func (im *image) storeIn(pointer *any) {
	words := wordsOf(pointer)
	if words.typ != im.pointerType {
		panic(wrongHook)
	}
	from, to := unsafe.Pointer(unsafe.SliceData(im.bytes)), words.data
	// The garbage collector must see each pointer being written, which copy would hide.
	for _, offset := range im.pointers {
		*(*unsafe.Pointer)(unsafe.Add(to, offset)) = *(*unsafe.Pointer)(unsafe.Add(from, offset))
	}
	copy(unsafe.Slice((*byte)(to), len(im.bytes)), im.bytes)
}
