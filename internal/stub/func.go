//go:build go1.21

package stub

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"sync"
)

// FuncDouble is to the stub of a func what [Double] is to a struct. It is for
// generated code.
type FuncDouble struct {
	state *state
	stub  reflect.Value
}

var funcStates sync.Map // the address of a func's code to its *state

// Func returns the FuncDouble of a func's stub.
func Func(stub any) FuncDouble {
	v := reflect.ValueOf(stub)
	known, ok := funcStates.Load(v.Pointer())
	if !ok {
		known, _ = funcStates.LoadOrStore(v.Pointer(), &state{isFunc: true})
	}
	s, _ := known.(*state)
	return FuncDouble{s, v}
}

// Call records a call and chooses its answer.
func (f FuncDouble) Call(args ...any) Invocation {
	if f.state.innermost.Load() == nil {
		return Invocation{}
	}
	f.state.voice().Helper()
	return f.state.call("", args)
}

// Zero tells the runtime that a call ended in a body that nobody wrote.
func (f FuncDouble) Zero() {
	f.state.voice().Helper()
	f.state.zero("")
}

// On fills the hook that hook points to, and ties the func to t.
func (f FuncDouble) On(t T, hook any) {
	t.Helper()
	target, s := f.target(), f.state
	var opening site
	switch {
	case s.belongsTo(t):
	case runsAlone(t, target.name+" at "+testSite(1).String()):
		open(t, target, nil)
		opening = testSite(1)
	default:
		// The test has failed. Let it go on without touching the others.
		s = &state{}
		s.push(&scope{t: t, refused: true}, settings{}, target.name)
	}
	ch := s.newSelection("", hook, target.name)
	ch.opening = opening
	ch.fill(reflect.ValueOf(hook).Elem())
}

func (f FuncDouble) target() *target {
	name := runtime.FuncForPC(f.stub.Pointer()).Name()
	name = name[strings.LastIndex(name, "/")+1:]
	name = name[strings.Index(name, ".")+1:]
	return &target{name: name, value: f.stub, isFunc: true, parts: []part{{state: f.state}}}
}

// findFunc refuses a func that is known to be no stub: all checks for the
// absence of calls would pass.
func findFunc(v reflect.Value) (*target, error) {
	t := Func(v.Interface()).target()
	file, _ := runtime.FuncForPC(v.Pointer()).FileLine(v.Pointer())
	if text := readSource(file); strings.ContainsAny(t.name, ".[") || text != "" && !strings.Contains(text, funcPrologue(t.name)) {
		return nil, fmt.Errorf("%s is not the stub of a func", t.name)
	}
	return t, nil
}
