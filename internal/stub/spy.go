//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// spyOn returns, for each part, the methods of original that answer for it.
func (t *target) spyOn(original reflect.Value) (map[*state]map[string]reflect.Value, error) {
	switch {
	case value.IsNil(original):
		return nil, errors.New("got nil, want the value to pass calls to")
	case original.Type() == t.value.Type() && original.Kind() != reflect.Struct && original.Pointer() == t.value.Pointer():
		return nil, errors.New("a stub cannot spy on itself")
	case t.isFunc:
		spied := map[*state]map[string]reflect.Value{t.parts[0].state: {"": original}}
		return spied, sameSignature("the func", original, t.value.Type())
	}
	spied := map[*state]map[string]reflect.Value{}
	for _, p := range t.parts {
		if names, ok := strings.CutPrefix(p.tag.Get("autostub"), "unexported="); ok {
			return nil, fmt.Errorf("cannot pass on unexported methods (%s): embed the real value in a struct of your own, or use Do",
				strings.ReplaceAll(names, ",", ", "))
		}
		methods, err := t.spyFor(p, original)
		if err != nil {
			return nil, err
		}
		spied[p.state] = methods
	}
	for _, p := range t.parts {
		p.fillInterfaces(original)
	}
	return spied, nil
}

// spyFor leaves out the methods of p that the outer stub hides.
func (t *target) spyFor(p part, original reflect.Value) (map[string]reflect.Value, error) {
	methods, hooked := map[string]reflect.Value{}, hookedMethods(p.owner)
	for i := 0; i < p.owner.NumMethod(); i++ {
		name, signature := p.owner.Type().Method(i).Name, p.owner.Method(i).Type()
		outer := t.value.MethodByName(name)
		isGenerated := hooked[strings.TrimRight(name, "_")] && !returnsHook(signature)
		isHidden := !outer.IsValid() || outer.Type() != signature
		if !isGenerated || isHidden {
			continue
		}
		method := original.MethodByName(name)
		if !method.IsValid() && original.Kind() == reflect.Func && strings.TrimRight(name, "_") == "Call" {
			method = original
		}
		if !method.IsValid() {
			return nil, missingMethod(original.Type(), name)
		}
		if err := sameSignature("method "+name, method, signature); err != nil {
			return nil, err
		}
		methods[name] = method
	}
	return methods, nil
}

// hookedMethods tells the generated methods from a person's. Its keys lack the
// underscores that are added to a name that is taken.
func hookedMethods(owner reflect.Value) map[string]bool {
	hooked := map[string]bool{}
	for i := 0; i < owner.NumMethod(); i++ {
		if name, ok := strings.CutPrefix(owner.Type().Method(i).Name, "On"); ok && returnsHook(owner.Method(i).Type()) {
			hooked[strings.TrimRight(name, "_")] = true
		}
	}
	return hooked
}

func returnsHook(signature reflect.Type) bool {
	return signature.NumOut() == 1 && isHookType(signature.Out(0))
}

func missingMethod(t reflect.Type, name string) error {
	hint := ""
	if _, ok := reflect.PointerTo(t).MethodByName(name); ok {
		hint = " (a pointer to it has)"
	}
	return fmt.Errorf("%s has no method %s%s", value.TypeName(t), name, hint)
}

func sameSignature(what string, got reflect.Value, want reflect.Type) error {
	if got.Kind() == reflect.Func && got.Type().ConvertibleTo(want) {
		return nil
	}
	return fmt.Errorf("%s has type %s, want %s", what, value.TypeName(got.Type()), value.TypeName(want))
}

// fillInterfaces passes on the methods that a stub cannot spell, for which it
// embeds the interface itself.
func (p part) fillInterfaces(original reflect.Value) {
	owner := p.owner.Elem()
	for i := 0; i < owner.NumField(); i++ {
		field := owner.Type().Field(i)
		embedsInterface := field.Anonymous && field.Type.Kind() == reflect.Interface
		if embedsInterface && owner.Field(i).IsNil() && original.Type().Implements(field.Type) {
			value.Field(owner, i).Set(original)
		}
	}
}
