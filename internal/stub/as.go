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

// As returns a real value of the concrete type V, whose methods go to a stub:
//
//	bank := stub.New(t, &BankStub{})
//	pay(stub.As[*Bank](t, bank))
//
// It runs no constructor: the value has the exported fields of the stub, and is otherwise empty.
// Only this value is affected, for every caller, so parallel tests may use As. A call of a method
// that the stub lacks, such as an unexported one, fails the test.
//
// It works under "autostub test" only. If it cannot make the value, it stops the test and says why.
func As[V any](t Reporter, stub any) V {
	test := newTester(t)
	test.Helper()
	var zero V
	b, err := bind(value.TypeOf[V](), stub)
	if err != nil {
		test.Errorf("stub.As: cannot make a %s: %v", value.TypeName(value.TypeOf[V]()), err)
		test.failNow()
		return zero
	}
	New(t, stub)
	b.scope = b.target.parts[0].state.current()
	b.scope.noteGoroutine()
	b.start()
	test.Cleanup(func() {
		if problem := b.lostIdentity(); problem != "" {
			test.Helper()
			test.Errorf("%s", problem)
		}
	})
	if value.TypeOf[V]().Kind() == reflect.Pointer {
		return b.object.Addr().Interface().(V)
	}
	return b.object.Interface().(V)
}

// binding ties one real value to a stub. It lasts as long as the process, so that a goroutine
// which outlives the test never runs a real method on the empty value.
type binding struct {
	object reflect.Value
	target *target
	scope  *scope
	parts  []*boundPart
}

// boundPart is the object, or something embedded in it, whose type declares methods.
type boundPart struct {
	binding *binding
	value   reflect.Value
	methods map[Seam]boundMethod
	// mark identifies copies of the value. It is zero if no method gets a copy.
	mark mark
}

type boundMethod struct {
	name string        // such as (*app.Bank).Charge
	stub reflect.Value // invalid if the stub lacks it
}

func bind(v reflect.Type, stub any) (*binding, error) {
	objectType := value.Pointee(v)
	switch {
	case objectType.Kind() == reflect.Interface:
		return nil, errors.New("it is an interface; pass the stub itself")
	case objectType.Name() == "" || v.Kind() == reflect.Pointer && v.Name() != "":
		return nil, errors.New("it is neither a type with methods, nor a pointer to one")
	case openSeams.mainModules() == nil:
		return nil, errors.New(needsAutostubTest)
	}
	target, err := find(stub)
	if err != nil {
		return nil, err
	}
	b := &binding{object: newWithAddress(objectType), target: target}
	if target.isFunc {
		return nil, errors.New("got the stub of a func, want that of a type")
	}
	if err := b.findParts(); err != nil {
		return nil, err
	}
	if err := b.checkMethods(v); err != nil {
		return nil, err
	}
	b.copyFields()
	return b, b.markParts()
}

// newWithAddress returns a variable whose address no other shares, even if t has size zero.
func newWithAddress(t reflect.Type) reflect.Value {
	if t.Size() == 0 {
		return reflect.NewAt(t, unsafe.Pointer(new(int64))).Elem()
	}
	return reflect.New(t).Elem()
}

// checkMethods makes sure that no exported method of v would run for real, or reach a method of
// the stub that has another signature.
func (b *binding) checkMethods(v reflect.Type) error {
	object := b.object.Addr()
	if v.Kind() != reflect.Pointer && object.NumMethod() != v.NumMethod() {
		return fmt.Errorf("some of its methods take a pointer, and would not know a copy; write stub.As[*%s]", value.ShortName(v))
	}
	covered := map[string]bool{}
	addCoveredMethods(covered, b.object.Type(), nil)
	served := 0
	for i := 0; i < object.NumMethod(); i++ {
		name := object.Type().Method(i).Name
		if !covered[name] {
			return fmt.Errorf("its method %s cannot be replaced; name the type itself in the call, as in stub.As[*Bank]", name)
		}
		method := b.target.value.MethodByName(name)
		if !method.IsValid() {
			continue
		}
		if err := sameSignature(b.target.name+"."+name, method, object.Method(i).Type()); err != nil {
			return err
		}
		served++
	}
	if served == 0 {
		return fmt.Errorf("%s has none of its methods", b.target.name)
	}
	return nil
}

// addCoveredMethods adds the names of the methods of t that have a seam, or need none.
func addCoveredMethods(covered map[string]bool, t reflect.Type, outer []reflect.Type) {
	if isLock(t) {
		t = reflect.PointerTo(t)
	}
	if t.Kind() == reflect.Interface || t.Kind() == reflect.Pointer {
		for i := 0; i < t.NumMethod(); i++ {
			covered[t.Method(i).Name] = true
		}
		return
	}
	for name := range seamsOf(t) {
		covered[name] = true
	}
	if t.Kind() != reflect.Struct || slices.Contains(outer, t) {
		return
	}
	for i := 0; i < t.NumField(); i++ {
		if field := t.Field(i); field.Anonymous {
			addCoveredMethods(covered, value.Pointee(field.Type), append(outer, t))
		}
	}
}

// copyFields gives the object the exported fields that the test has set in the stub.
func (b *binding) copyFields() {
	from := reflect.Indirect(b.target.value)
	if b.object.Kind() != reflect.Struct {
		return
	}
	for _, field := range reflect.VisibleFields(b.object.Type()) {
		source, ok := from.Type().FieldByName(field.Name)
		isMirrored := ok && source.Type == field.Type
		if !isMirrored || field.Anonymous || !field.IsExported() {
			continue
		}
		given, sourceErr := from.FieldByIndexErr(source.Index)
		destination, err := b.object.FieldByIndexErr(field.Index)
		if errors.Join(sourceErr, err) == nil && !given.IsZero() {
			destination.Set(given)
		}
	}
}

// lostIdentity explains a mark that has been overwritten, or returns "".
func (b *binding) lostIdentity() string {
	for _, part := range b.parts {
		if !part.mark.isIntact(part.value) {
			return fmt.Sprintf("stub.As knows the copies of a %s by its field %s, so that must not be set: real methods would run",
				value.TypeName(part.value.Type()), strings.Join(part.mark.path, "."))
		}
	}
	return ""
}
