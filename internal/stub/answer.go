//go:build go1.21

package stub

import (
	"reflect"
	"unsafe"
)

// answer is a Return, a Do or a Proceed.
type answer struct {
	rule     *rule // nil for a spied value
	site     site
	results  []reflect.Value
	do       reflect.Value
	proceeds bool
}

// Invocation is a call on its way to an answer. It is for generated code.
type Invocation struct {
	// At most one of these is set.
	fixed    *fixedAnswer
	decision *decision
}

// Answer stores the results of the call and returns true, or returns false to
// leave the call to the body.
//
//go:noinline
func (inv Invocation) Answer(results ...any) bool {
	if inv.fixed != nil {
		for i := range inv.fixed.images {
			im := &inv.fixed.images[i]
			im.storeIn(&results[im.index])
		}
		return true
	}
	d := inv.decision
	if d == nil {
		return false
	}
	if d.answer == nil {
		d.call.method.noteResultTypes(results)
	}
	given := d.run()
	if given != d.answer && d.scope.settings().log {
		d.scope.t.Helper()
		d.logResults(given)
	}
	if given == nil {
		return false
	}
	for i, result := range given.results {
		// The results start as zero values, so the usual nil error needs no work.
		if result.Kind() != reflect.Interface || !result.IsNil() {
			store(results[i], result)
		}
	}
	return true
}

const wrongHook = "stub: a hook does not have the signature of its method: run autostub"

// store sets the variable that pointer points to.
func store(pointer any, result reflect.Value) {
	// Value.Set keeps no pointer to its destination, but the compiler cannot tell,
	// and would move every result of every stub method to the heap. A copy made
	// through an integer hides the pointer from that analysis.
	address := uintptr(unsafe.Pointer(&pointer))
	hidden := **(**any)(unsafe.Pointer(&address))

	destination := reflect.ValueOf(hidden).Elem()
	if destination.Type() != result.Type() {
		panic(wrongHook)
	}
	destination.Set(result)
}

func (m *method) noteResultTypes(pointers []any) {
	m.state.mu.Lock()
	defer m.state.mu.Unlock()
	for _, pointer := range pointers[len(m.resultTypes):] {
		m.resultTypes = append(m.resultTypes, reflect.TypeOf(pointer).Elem())
	}
}

// run calls the funcs of Run and Do. It returns an answer that has results, or nil
// to leave the call to the body.
func (d *decision) run() (given *answer) {
	defer func() { d.finish(given) }()
	for _, e := range d.effects {
		invokeFor(e.rule.scope, e.run, d.call.args())
	}
	if d.answer == nil || !d.answer.do.IsValid() {
		return d.answer
	}
	owner := d.scope
	if d.answer.rule != nil {
		owner = d.answer.rule.scope
	}
	results, ok := invokeFor(owner, d.answer.do, d.call.args())
	if !ok {
		return nil
	}
	return &answer{rule: d.answer.rule, results: results}
}

// finish notes that the answer has returned, or has panicked.
func (d *decision) finish(given *answer) {
	s := d.call.method.state
	s.mu.Lock()
	defer s.mu.Unlock()
	d.call.returned = true
	if given != nil {
		d.call.answer = given
	}
	for _, counter := range d.counters {
		counter.returned.Add(1)
	}
	s.signalChange()
}

func (d *decision) logResults(given *answer) {
	d.scope.t.Helper()
	if given != nil && len(given.results) > 0 {
		d.scope.log(d.scope.describe(d.call) + " returned " + formatResults(given.results))
	}
}

// invokeFor calls a func that the test of owner gave. It returns false if that
// panicked and the panic was dropped.
func invokeFor(owner *scope, f reflect.Value, args []any) (results []reflect.Value, ok bool) {
	defer owner.recoverIfLate()
	return invoke(f, args), true
}

func invoke(f reflect.Value, args []any) []reflect.Value {
	return callFunc(f, typedArgs(f.Type(), args))
}

// callFunc takes the variadic arguments of f, if it has any, as one slice.
func callFunc(f reflect.Value, args []reflect.Value) []reflect.Value {
	if f.Type().IsVariadic() {
		return f.CallSlice(args)
	}
	return f.Call(args)
}

// typedArgs returns args with the types of the parameters of signature. Missing
// ones are zero.
func typedArgs(signature reflect.Type, args []any) []reflect.Value {
	in := make([]reflect.Value, signature.NumIn())
	for i := range in {
		if i < len(args) && args[i] != nil {
			in[i] = reflect.ValueOf(args[i])
		} else {
			in[i] = reflect.Zero(signature.In(i))
		}
	}
	return in
}
