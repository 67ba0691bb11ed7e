//go:build go1.21

package stub

import (
	"fmt"
	"path"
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
	var from [shortStack]uintptr
	readStack(from[:])
	inv := f.state.call("", args, from[:])
	if inv.decision.hasReport() {
		inv.decision.scope.t.Helper()
		inv.decision.report()
	}
	return inv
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
	readStack(caller[:])
	destination := reflect.ValueOf(hook).Elem()
	sel := &selection{method: m, shape: shapeOf(destination.Type()), origin: &origin{pc: caller}, openedLate: openedLate}
	destination.Set(newChain(sel).typed)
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

// findFunc refuses a func that is no stub: all checks for the absence of calls would pass.
func findFunc(v reflect.Value) (*target, error) {
	if _, hasRun := funcStates.Load(v.Pointer()); !hasRun && !looksLikeFuncStub(v) {
		return nil, fmt.Errorf("%s is not the stub of a func", funcName(v))
	}
	return Func(v.Interface()).target(), nil
}

// looksLikeFuncStub judges a func that has not run, and whose hook has not. Its name or
// its file's tell. Only a project that has changed both needs its source at hand.
func looksLikeFuncStub(v reflect.Value) bool {
	name := funcName(v)
	if strings.ContainsAny(name, ".[") {
		return false // a closure, a method or an instantiation
	}
	file, _ := runtime.FuncForPC(v.Pointer()).FileLine(v.Pointer())
	hasStubName := strings.HasSuffix(strings.TrimRight(name, "_"), "Stub")
	inStubFile := strings.Contains(path.Base(file), "_stub")
	if hasStubName && inStubFile {
		return true
	}
	if source := readSource(file); source != "" {
		return strings.Contains(source, funcPrologue(name))
	}
	return hasStubName || inStubFile
}

func funcPrologue(name string) string { return ".Func(" + name + ").Call(" }
