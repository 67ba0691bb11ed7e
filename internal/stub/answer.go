//go:build go1.21

package stub

import (
	"reflect"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Invocation is a call on its way to an answer. It is for generated code.
type Invocation struct {
	call   *call
	answer *answer
	extras *extras
}

// extras is what the usual call, answered by Return, does without.
type extras struct {
	scope        *scope
	expectations []*expectation
	met          encounter
}

// Answer stores the results of the call and returns true, or returns false to
// leave the call to the body.
//
//go:noinline
func (inv Invocation) Answer(results ...any) bool {
	if inv.call == nil {
		return false
	}
	defer inv.finish()
	if inv.answer == nil {
		return false
	}
	values, ok := inv.answer.results, true
	if inv.answer.do.IsValid() {
		values, ok = inv.run()
	}
	for i, v := range values {
		v.store(results[i])
	}
	return ok
}

// result is a value as an array of one. Unlike Value.Set, reflect.Copy lets its
// destination stay on the stack, which spares each call an allocation per result.
type result struct {
	array reflect.Value
	isNil bool // a shortcut for the usual error
}

func newResults(values []reflect.Value) []result {
	results := make([]result, len(values))
	for i, v := range values {
		results[i] = result{reflect.New(reflect.ArrayOf(1, v.Type())).Elem(), value.IsNil(v)}
		results[i].array.Index(0).Set(v)
	}
	return results
}

func (r result) store(to any) {
	destination := reflect.ValueOf(to)
	if destination.Type().Elem() != r.array.Type().Elem() {
		panic("stub: a hook does not have the signature of its method: run autostub")
	}
	if r.isNil {
		destination.Elem().SetZero()
		return
	}
	reflect.Copy(reflect.NewAt(r.array.Type(), destination.UnsafePointer()).Elem(), r.array)
}

func (inv Invocation) run() (results []result, ok bool) {
	if inv.extras != nil {
		defer inv.extras.scope.muffleIfEnded()
	}
	return newResults(invoke(inv.answer.do, inv.call.args())), true
}

func (inv Invocation) finish() {
	inv.call.returned.Store(true)
	if inv.extras != nil {
		for _, e := range inv.extras.expectations {
			e.returned.Add(1)
		}
	}
}

func invoke(f reflect.Value, args []any) []reflect.Value {
	in := typedArgs(f.Type(), args)
	if f.Type().IsVariadic() {
		return f.CallSlice(in)
	}
	return f.Call(in)
}

// typedArgs gives args the types of the parameters of signature.
func typedArgs(signature reflect.Type, args []any) []reflect.Value {
	in := make([]reflect.Value, signature.NumIn())
	for i := range in {
		in[i] = reflect.New(signature.In(i)).Elem()
		if i < len(args) && args[i] != nil {
			in[i].Set(reflect.ValueOf(args[i]))
		}
	}
	return in
}
