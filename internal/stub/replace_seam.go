//go:build go1.21

package stub

import (
	"errors"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
)

// Seam identifies a function that "autostub test" has made replaceable. It is for the code that
// command adds, and is not generic, so that this code compiles under any go directive.
// Tests use [Replace].
type Seam string

// Open announces a function, such as "(*Client).Get", from an init function of its package.
// A refusal says why it cannot be replaced after all. With no name, Open only announces the module.
func (s Seam) Open(module, name, refusal string) {
	var pc [1]uintptr
	runtime.Callers(2, pc[:])
	caller, _ := runtime.CallersFrames(pc[:]).Next()
	pkg, _ := cutSymbol(caller.Function) // It is not always the import path.

	r := &openSeams
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.modules == nil {
		r.modules, r.bySymbol = map[string]bool{}, map[string]openSeam{}
	}
	r.modules[module] = true
	if name != "" {
		r.bySymbol[pkg+"."+name] = openSeam{s, refusal}
	}
}

// StandIn returns the function to call instead, or nil. The signature is a nil func, whose type
// tells instantiations apart. The caller is a helper that the function itself calls.
func (s Seam) StandIn(signature any) any {
	diversions := openSeams.diversions.Load()
	if diversions == nil {
		return nil
	}
	for _, d := range *diversions {
		if d.seam == s && reflect.TypeOf(d.standIn) == reflect.TypeOf(signature) {
			if calledAsOriginal() {
				break
			}
			return d.standIn
		}
	}
	return nil
}

var openSeams seamRegistry

type seamRegistry struct {
	mu       sync.Mutex
	modules  map[string]bool // nil under plain "go test"
	bySymbol map[string]openSeam

	// The newest comes first. Calls read it without the lock, which would order them in the
	// race detector's eyes and so hide their races.
	diversions atomic.Pointer[[]*diversion]
}

type openSeam struct {
	seam    Seam
	refusal string
}

type diversion struct {
	seam    Seam
	standIn any
}

func (r *seamRegistry) find(symbol string, target reflect.Value) (Seam, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	open, ok := r.bySymbol[symbol]
	if !ok {
		open.refusal = r.whyNoSeam(symbol, target)
	}
	if open.refusal != "" {
		return "", errors.New(open.refusal)
	}
	return open.seam, nil
}

func (s Seam) divert(standIn any) (undo func()) {
	d := &diversion{s, standIn}
	openSeams.change(d, nil)
	return func() { openSeams.change(nil, d) }
}

// change publishes a new list of diversions. Either argument may be nil.
func (r *seamRegistry) change(add, drop *diversion) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var next []*diversion
	if add != nil {
		next = append(next, add)
	}
	if current := r.diversions.Load(); current != nil {
		for _, d := range *current {
			if d != drop {
				next = append(next, d)
			}
		}
	}
	r.diversions.Store(&next)
}

// callOriginal calls a function past its stand-in. Its place on the stack is the whole signal, so
// the bypass serves exactly this call: not another goroutine's, nor a recursive one.
func callOriginal(fn reflect.Value, args []reflect.Value) []reflect.Value {
	if fn.Type().IsVariadic() {
		return fn.CallSlice(args)
	}
	return fn.Call(args)
}

// calledAsOriginal reports whether it was callOriginal that called the replaced function.
func calledAsOriginal() bool {
	const skip = 5 // Callers, this function, StandIn, the helper, and the replaced function
	var pcs [8]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(skip, pcs[:])])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "reflect.Value.") && frame.File != generatedCode {
			return frame.Function == symbolOf(reflect.ValueOf(callOriginal))
		}
	}
}
