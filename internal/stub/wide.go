//go:build go1.21

package stub

import (
	"fmt"
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// This file checks for a Hook[F] what the compiler checks for the other hooks.

func (ch *chain) onWideWhen(in []reflect.Value) []reflect.Value {
	f, err := ch.shape.fitFunc("When", in[0], value.TypeOf[bool]())
	next, err := ch.narrow("When", condition{when: f}, err)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.typed[:]
}

func (ch *chain) onWideRun(in []reflect.Value) []reflect.Value {
	next := ch.withRule()
	f, err := ch.shape.fitFunc("Run", in[0])
	if err == nil {
		err = next.rule.addEffect(f)
	}
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	return next.typed[:]
}

// fitFunc wants given to hold a func with the method's parameters and these results.
func (s *shape) fitFunc(field string, given reflect.Value, results ...reflect.Type) (reflect.Value, error) {
	f := given.Elem()
	if value.IsNil(f) {
		return f, nilFunc(field)
	}
	want := reflect.FuncOf(paramTypes(s.signature), results, s.signature.IsVariadic())
	return f, sameSignature("the func of "+field, f, want)
}

// fitArgs turns the []any that With got into one value for each parameter.
func (s *shape) fitArgs(list reflect.Value) ([]reflect.Value, error) {
	given, _ := list.Interface().([]any)
	types := paramTypes(s.signature)
	if !s.signature.IsVariadic() || len(given) < len(types)-1 {
		return fitValues("With", given, types)
	}
	// The variadic arguments are checked one by one, and then become one slice.
	fixed := len(types) - 1
	sliceType := types[fixed]
	types = types[:fixed]
	for len(types) < len(given) {
		types = append(types, sliceType.Elem())
	}
	args, err := fitValues("With", given, types)
	if err != nil {
		return nil, err
	}
	rest := reflect.Append(reflect.Zero(sliceType), args[fixed:]...)
	return append(args[:fixed], rest), nil
}

// fitResults turns the []any that Return got into one value for each result.
func (s *shape) fitResults(list reflect.Value) ([]reflect.Value, error) {
	given, _ := list.Interface().([]any)
	return fitValues("Return", given, resultTypes(s.signature))
}

func fitValues(field string, given []any, types []reflect.Type) ([]reflect.Value, error) {
	if len(given) != len(types) {
		return nil, fmt.Errorf("got %s for %s, want %d", plural(len(given), "value"), field, len(types))
	}
	values := make([]reflect.Value, len(types))
	for i, t := range types {
		v := reflect.ValueOf(given[i])
		values[i] = reflect.New(t).Elem()
		switch {
		case !v.IsValid() && value.CanBeNil(t):
		case v.IsValid() && v.Type().AssignableTo(t):
			values[i].Set(v)
		case fitsAsConstant(given[i], t):
			values[i].Set(v.Convert(t))
		default:
			return nil, fmt.Errorf("value %d of %s: %s does not fit type %s", i+1, field, value.Format(v), value.TypeName(t))
		}
	}
	return values, nil
}

// fitsAsConstant reports whether an untyped constant with this value could have type t.
func fitsAsConstant(given any, t reflect.Type) bool {
	v, zero := reflect.ValueOf(given), reflect.Zero(t)
	switch given := given.(type) {
	case bool, string:
		return v.Kind() == t.Kind()
	case float64:
		return zero.CanFloat() && !zero.OverflowFloat(given)
	case int, rune:
		fitsInt := zero.CanInt() && !zero.OverflowInt(v.Int())
		fitsUint := zero.CanUint() && v.Int() >= 0 && !zero.OverflowUint(uint64(v.Int()))
		return fitsInt || fitsUint || zero.CanFloat()
	}
	return false
}

func paramTypes(signature reflect.Type) []reflect.Type {
	types := make([]reflect.Type, signature.NumIn())
	for i := range types {
		types[i] = signature.In(i)
	}
	return types
}

func resultTypes(signature reflect.Type) []reflect.Type {
	types := make([]reflect.Type, signature.NumOut())
	for i := range types {
		types[i] = signature.Out(i)
	}
	return types
}

func interfaces(values []reflect.Value) (list []any) {
	for _, v := range values {
		list = append(list, v.Interface())
	}
	return list
}
