//go:build go1.21

package stub

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"
)

// This file sends the calls on a value from [As] to its stub.

// identity is the address of a value or its mark, with the type of a pointer to it.
type identity struct {
	receiver reflect.Type
	word     unsafe.Pointer
}

var (
	boundParts  sync.Map // identity to *boundPart
	markOffsets sync.Map // the type of a pointer to a marked type, to the offset of the mark
)

func (b *binding) start() {
	for _, p := range b.target.parts {
		p.state.isBehindValue.Store(true)
	}
	for _, part := range b.parts {
		pointer := part.value.Addr()
		boundParts.Store(identity{pointer.Type(), pointer.UnsafePointer()}, part)
		if part.mark.word != nil {
			markOffsets.Store(pointer.Type(), part.mark.offset)
			boundParts.Store(identity{pointer.Type(), part.mark.word}, part)
		}
	}
}

// boundPartOf returns the part that receiver points to, or to a copy of. It returns nil for any other value.
func boundPartOf(receiver any) *boundPart {
	pointer := reflect.ValueOf(receiver)
	if receiver == nil || pointer.IsNil() {
		return nil
	}
	found, ok := boundParts.Load(identity{pointer.Type(), pointer.UnsafePointer()})
	if !ok {
		if offset, isMarked := markOffsets.Load(pointer.Type()); isMarked {
			found, _ = boundParts.Load(identity{pointer.Type(), wordAt(pointer.UnsafePointer(), offset.(uintptr))})
		}
	}
	part, _ := found.(*boundPart)
	return part
}

// standIn returns a func of the signature, which has the receiver first, for one of the part's methods.
func (part *boundPart) standIn(seam Seam, signature reflect.Type) any {
	method := part.methods[seam]
	if method.stub.IsValid() {
		return ignoringReceiver(signature, method.stub)
	}
	return reflect.MakeFunc(signature, func([]reflect.Value) (zeros []reflect.Value) {
		part.binding.refuse(method)
		for _, t := range resultTypes(signature) {
			zeros = append(zeros, reflect.Zero(t))
		}
		return zeros
	}).Interface()
}

func (b *binding) refuse(method boundMethod) {
	sc := b.scope
	message := fmt.Sprintf("%s from %s: the value is from stub.As, and %s has no such method", method.name, testSite().callerLine(), sc.name())
	sc.failOnce(message, func() string { return message })
	if sc.canStop() {
		sc.t.failNow()
	}
}
