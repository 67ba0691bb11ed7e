//go:build go1.21

package is

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// effect is what a list of functional options does.
type effect struct {
	// configs has a configuration of each type that the options take.
	configs []any
	// others has the texts of the errors that options returned, and the options
	// that cannot be applied, which are compared as values.
	others []any
}

// applyOptions applies options to new configurations, of the types that those in all take.
func applyOptions(options, all []reflect.Value, preset bool) (result effect, err error) {
	var types []reflect.Type
	var configs []reflect.Value
	for _, option := range all {
		apply := optionFunc(option)
		if apply.IsValid() && !slices.Contains(types, apply.Type().In(0)) {
			types = append(types, apply.Type().In(0))
			configs = append(configs, newConfig(apply.Type().In(0), preset))
		}
	}

	result.others = []any{}
	for _, option := range options {
		apply := optionFunc(option)
		if !apply.IsValid() {
			result.others = append(result.others, value.Interface(option))
			continue
		}
		i := slices.Index(types, apply.Type().In(0))
		var returned []reflect.Value
		reason, panicked := provoke(func() { returned = apply.Call(configs[i : i+1]) })
		if panicked {
			return result, fmt.Errorf("is.Options: an option panics on a new %s: %v", value.TypeName(types[i]), reason)
		}
		for _, out := range returned {
			if out.Type() == types[i] {
				configs[i] = out
			} else if refusal, ok := out.Interface().(error); ok {
				result.others = append(result.others, refusal.Error())
			}
		}
	}
	for _, config := range configs {
		result.configs = append(result.configs, config.Interface())
	}
	return result, nil
}

// isOptionFunc reports whether t is a func that changes a configuration: through
// a pointer or a map, or by returning the new one.
func isOptionFunc(t reflect.Type) bool {
	if t.Kind() != reflect.Func || t.NumIn() != 1 || t.IsVariadic() {
		return false
	}
	config := t.In(0)
	returnsConfig := t.NumOut() > 0 && t.Out(0) == config
	return returnsConfig || config.Kind() == reflect.Pointer || config.Kind() == reflect.Map
}

// optionFunc returns the func that applies an option: the option itself, its only
// method, or its only field. Reflection cannot call an unexported method, but
// such an option is commonly a func, wraps one, or is plain data.
func optionFunc(option reflect.Value) reflect.Value {
	option = value.Concrete(option)
	if value.IsNil(option) || value.IsStub(option.Type()) {
		return reflect.Value{}
	}
	if isOptionFunc(option.Type()) {
		return option
	}
	if option.NumMethod() == 1 && isOptionFunc(option.Method(0).Type()) {
		return option.Method(0)
	}
	wrapper := reflect.Indirect(option)
	if wrapper.Kind() != reflect.Struct || wrapper.NumField() != 1 {
		return reflect.Value{}
	}
	field := value.Field(wrapper, 0)
	if isOptionFunc(field.Type()) && !field.IsNil() {
		return field
	}
	return reflect.Value{}
}

func newConfig(t reflect.Type, preset bool) reflect.Value {
	if t.Kind() == reflect.Pointer {
		config := reflect.New(t.Elem())
		prepareConfig(config.Elem(), preset)
		return config.Convert(t)
	}
	config := reflect.New(t).Elem()
	prepareConfig(config, preset)
	return config
}

// prepareConfig makes the maps in v, as its constructor would. If preset is true,
// it also sets each scalar to something other than zero.
func prepareConfig(v reflect.Value, preset bool) {
	switch {
	case v.Kind() == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
	case v.Kind() == reflect.Struct && !hasOwnInvariants(v.Type()):
		for i := 0; i < v.NumField(); i++ {
			prepareConfig(value.Field(v, i), preset)
		}
	case !preset:
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.Kind() == reflect.String:
		v.SetString("default")
	case value.IsNumber(v.Type()):
		v.Set(reflect.ValueOf(presetNumber).Convert(v.Type()))
	}
}

// presetNumber fits every number type.
const presetNumber = 101

// hasOwnInvariants reports whether the fields of the struct t are better left at
// zero: a mutex with a made-up state would be locked.
func hasOwnInvariants(t reflect.Type) bool {
	switch t.PkgPath() {
	case "sync", "sync/atomic", "time", "bytes", "strings", "math/big", "net/netip", "reflect":
		return true
	}
	return value.TraitsOf(t).Proto || value.IsDouble(t)
}
