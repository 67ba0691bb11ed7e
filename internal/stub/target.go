//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// target is a stub as a test sees it: one value, with a Double for itself and
// for each stub that it embeds.
type target struct {
	name   string
	value  reflect.Value
	isFunc bool
	parts  []part
}

type part struct {
	state *state
	owner reflect.Value // points to the struct that has the Double
	tag   reflect.StructTag
}

func find(stub any) (*target, error) {
	v := reflect.ValueOf(stub)
	switch {
	case value.IsNil(v):
		return nil, errors.New("got nil, want a stub")
	case v.Kind() == reflect.Func:
		return findFunc(v)
	case !value.IsStub(v.Type()):
		if other := foreignRuntime(v.Type(), map[reflect.Type]bool{}); other != "" {
			return nil, errOtherRuntime(v.Type(), other)
		}
		return nil, fmt.Errorf("%s is not a stub: it has no stub.Double field and embeds no stub", value.TypeName(v.Type()))
	}
	t := &target{name: value.ShortName(value.Pointee(v.Type())), value: v}
	if t.name == "" {
		t.name = "stub"
	}
	t.collect(reflect.Indirect(v), nil)
	if len(t.parts) == 0 {
		return nil, fmt.Errorf("got a copy of the stub, want a pointer: &%s{}", t.name)
	}
	return t, nil
}

// collect finds the Doubles in the struct v, and allocates an embedded stub that
// is a nil pointer. outer has the types that v is embedded in.
func (t *target) collect(v reflect.Value, outer []reflect.Type) {
	outer = append(outer, v.Type())
	for i := 0; i < v.NumField(); i++ {
		field := v.Type().Field(i)
		if field.Type == value.TypeOf[Double]() && v.CanAddr() {
			double := (*Double)(v.Field(i).Addr().UnsafePointer())
			t.parts = append(t.parts, part{double.activate(), v.Addr(), field.Tag})
			continue
		}
		embedsStub := field.Anonymous && value.IsStub(field.Type)
		if !embedsStub || slices.Contains(outer, value.Pointee(field.Type)) {
			continue
		}
		embedded := value.Field(v, i)
		if field.Type.Kind() == reflect.Pointer {
			if embedded.IsNil() && v.CanAddr() {
				embedded.Set(reflect.New(field.Type.Elem()))
			}
			if !embedded.IsNil() {
				t.collect(embedded.Elem(), outer)
			}
		} else if v.CanAddr() {
			t.collect(embedded, outer)
		}
	}
}

// foreignRuntime returns the import path of another copy of this package, if t is
// one of its stubs or hooks. Each module has its own copy, unless they share one.
func foreignRuntime(t reflect.Type, seen map[reflect.Type]bool) string {
	t = value.Pointee(t)
	if t.Kind() != reflect.Struct || seen[t] {
		return ""
	}
	seen[t] = true
	_, hasProceed := t.FieldByName("Proceed")
	if hasProceed && strings.HasPrefix(t.Name(), "Hook") && !isHookType(t) {
		return t.PkgPath()
	}
	for i := 0; i < t.NumField(); i++ {
		field := t.Field(i)
		if looksLikeDouble(field.Type) {
			return field.Type.PkgPath()
		}
		if !field.Anonymous {
			continue
		}
		if other := foreignRuntime(field.Type, seen); other != "" {
			return other
		}
	}
	return ""
}

func looksLikeDouble(t reflect.Type) bool {
	if t.Name() != "Double" || t.Kind() != reflect.Struct || t.NumField() == 0 {
		return false
	}
	return t.Field(0).Type.Name() == "Marker"
}

func errOtherRuntime(t reflect.Type, other string) error {
	return fmt.Errorf("%s belongs to the runtime %s, but this one is %s\n"+
		`import that one for it, or let both modules share one with the key "runtime" in autostub.json`,
		value.TypeName(t), other, value.TypeOf[Double]().PkgPath())
}

// notARule explains an argument that should have been a hook.
func notARule(given any) error {
	t := reflect.TypeOf(given)
	if t == nil {
		return errors.New("got nil, want a queued rule")
	}
	if other := foreignRuntime(t, map[reflect.Type]bool{}); other != "" && !value.IsStub(t) {
		return errOtherRuntime(t, other)
	}
	return fmt.Errorf("got %s, want a queued rule, such as store.OnGet().Once()", value.TypeName(t))
}
