//go:build go1.21

package stub

import (
	"reflect"
	"runtime"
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
//
//go:noinline
func Func(stub any) FuncDouble {
	v := reflect.ValueOf(stub)
	known, ok := funcStates.Load(v.Pointer())
	if !ok {
		known, _ = funcStates.LoadOrStore(v.Pointer(), &state{funcName: funcName(v)})
	}
	s, _ := known.(*state)
	return FuncDouble{s, v}
}

// funcName returns the name of a func without its package.
func funcName(f reflect.Value) string {
	_, name := cutSymbol(runtime.FuncForPC(f.Pointer()).Name())
	return name
}

// Call records a call and chooses its answer.
//
//go:noinline
func (f FuncDouble) Call(args ...any) Invocation {
	sc := f.state.innermost.Load()
	if !sc.settings().noRecord {
		f.state.noteCaller()
	}
	if sc == nil {
		return Invocation{}
	}
	var from shortStack
	readStack(anchor{}, from[:])
	if fixed := f.state.callFixed("", args, &from); fixed != nil {
		return Invocation{fixed: fixed}
	}
	decided := f.state.call("", args, from[:])
	if decided.hasReport() {
		decided.scope.t.Helper()
		decided.report()
	}
	return Invocation{decision: decided}
}

// Zero tells the runtime that a call ended in a body that nobody wrote.
func (f FuncDouble) Zero() {
	if refused := f.state.zero(""); refused != nil {
		refused.scope.t.Helper()
		refused.reportUnexpected()
	}
}

// On fills the hook that hook points to, and ties the func to t.
//
//go:noinline
func (f FuncDouble) On(t T, hook any) {
	test, s := newTester(t), f.state
	test.Helper()
	var openedLate *scope
	if !s.belongsTo(test) {
		s, openedLate = f.tie(test)
	}
	s.mu.Lock()
	m := s.method("")
	s.mu.Unlock()

	var caller [1]uintptr
	readStack(anchor{}, caller[:])
	sel := &selection{method: m, shape: shapeOf(reflect.TypeOf(hook).Elem()), origin: &origin{pc: caller}, openedLate: openedLate}
	newChain(sel).storeHook(hook)
}

// tie opens a scope, and returns the state that the test is to program. If calls of
// the test may have come before, it returns the scope too: a check there would be blind.
func (f FuncDouble) tie(test tester) (s *state, openedLate *scope) {
	test.Helper()
	name := f.state.funcName
	if problem := claimProcess(test.Reporter, name+" at "+testSite().callerLine()); problem != "" {
		test.Errorf("%s", problem)
		// Let the test go on without touching the others.
		s = &state{funcName: name}
		s.push(&scope{t: test, typeName: name, refused: true}, &settings{})
		return s, nil
	}
	isLate := f.state.mayHaveBeenCalledBy(currentGoroutine())
	opened, problems := open(test, f.target(), nil)
	test.Cleanup(finalCheck(test, opened))
	for _, problem := range problems {
		test.Errorf("%s", problem)
	}
	if isLate {
		openedLate = f.state.current()
	}
	return f.state, openedLate
}

func (s *state) noteCaller() {
	caller := currentGoroutine()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.callers == nil {
		s.callers = map[goroutine]bool{}
	}
	s.callers[caller] = true
}

func (s *state) mayHaveBeenCalledBy(test goroutine) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for caller := range s.callers {
		if caller.mayWorkFor(test) {
			return true
		}
	}
	return false
}

func (f FuncDouble) target() *target {
	return &target{name: f.state.funcName, value: f.stub, isFunc: true, parts: []part{{state: f.state}}}
}
