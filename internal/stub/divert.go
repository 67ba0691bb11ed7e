//go:build go1.21

package stub

import (
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// This file runs at the start of every call of a rewritten function. That may be any function of
// the standard library, so until it knows that the caller is the module's, it uses only runtime,
// reflect and sync, which are never rewritten.

// diversion sends the calls of a seam to a stand-in.
type diversion struct {
	seam    Seam
	standIn any
	// receiver is set if only the calls on one value are diverted. The stand-in then lacks that parameter.
	receiver unsafe.Pointer
	// callers is set if only the module's own calls are.
	callers *moduleCode
}

var diversions struct {
	mu sync.Mutex
	// The newest comes first. Calls read it without the lock, which would order them in the
	// race detector's eyes and so hide their races.
	list atomic.Pointer[[]*diversion]
}

func (d *diversion) start() (undo func()) {
	changeDiversions(func(list []*diversion) []*diversion { return slices.Insert(list, 0, d) })
	return func() {
		changeDiversions(func(list []*diversion) []*diversion {
			return slices.DeleteFunc(list, func(other *diversion) bool { return other == d })
		})
	}
}

func changeDiversions(change func([]*diversion) []*diversion) {
	diversions.mu.Lock()
	defer diversions.mu.Unlock()
	next := change(slices.Clone(currentDiversions()))
	diversions.list.Store(&next)
}

func currentDiversions() []*diversion {
	if list := diversions.list.Load(); list != nil {
		return *list
	}
	return nil
}

// findStandIn returns the func that a seam is to call, or nil. What was set up for the receiver
// comes before what was set up for all. frames is how many lie between this function and the caller
// of the replaced one.
func findStandIn(seam Seam, signature, receiver any, frames int) any {
	var forValue, forAll *diversion
	for _, d := range currentDiversions() {
		switch {
		case d.seam != seam:
		case d.receiver != nil:
			if forValue == nil && receiver != nil && d.receiver == reflect.ValueOf(receiver).UnsafePointer() {
				forValue = d
			}
		case forAll == nil && reflect.TypeOf(d.standIn) == reflect.TypeOf(signature):
			forAll = d
		}
	}
	var caller runtime.Frame
	var viaRuntime bool
	if forValue != nil || forAll != nil {
		caller, viaRuntime = callerAbove(frames + 1)
	}
	isOriginal := caller.Function != "" && caller.Function == functionName(callOriginal)
	if forValue != nil && !isOriginal {
		return ignoringReceiver(reflect.TypeOf(signature), reflect.ValueOf(forValue.standIn))
	}
	if part := boundPartOf(receiver); part != nil {
		return part.standIn(seam, reflect.TypeOf(signature))
	}
	if forAll == nil || isOriginal {
		return nil
	}
	// A caller that cannot be told may be the module, whose calls must never reach the real function.
	isUnknown := viaRuntime && !leavesWrapper(reflect.TypeOf(signature))
	if isUnknown || forAll.callers.contains(caller) {
		return forAll.standIn
	}
	return nil
}

// leavesWrapper reports whether a go or defer statement that calls such a func can be found on the
// stack. The compiler wraps the call only if it has arguments or results.
func leavesWrapper(signature reflect.Type) bool {
	return hasFramePointers() && signature.NumIn()+signature.NumOut() > 0
}

// ignoringReceiver returns a func of the signature that passes all but its first argument to f.
func ignoringReceiver(signature reflect.Type, f reflect.Value) any {
	return reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value {
		return callFunc(f, args[1:])
	}).Interface()
}

// callOriginal calls a function past its stand-in. Its place on the stack is the whole signal, so
// the bypass serves exactly this call: not another goroutine's, nor a recursive one.
func callOriginal(fn reflect.Value, args []reflect.Value) []reflect.Value {
	if fn.Type().IsVariadic() {
		return fn.CallSlice(args)
	}
	return fn.Call(args)
}

func functionName(f any) string { return runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name() }

// callerAbove returns the frame that lies so many above its own caller's, or the next that is
// more than a go-between. It also reports whether the runtime made the call, for go or defer.
func callerAbove(skip int) (caller runtime.Frame, viaRuntime bool) {
	var stack [8]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(skip+2, stack[:])])
	for {
		frame, more := frames.Next()
		if runsForOthers(frame) && hasFramePointers() {
			return goOrDeferWrapper(), true
		}
		if runsForOthers(frame) {
			return frame, true
		}
		isGoBetween := hasPrefix(frame.Function, "reflect.Value.") || frame.File == generatedCode
		if !more || !isGoBetween {
			return frame, false
		}
	}
}

// runsForOthers reports whether a frame makes the calls of go and defer statements.
func runsForOthers(frame runtime.Frame) bool {
	isReflection := hasPrefix(frame.Function, "runtime.call")
	return hasPrefix(frame.Function, "runtime.") && !isReflection
}

// goOrDeferWrapper returns the frame that the nearest go or defer statement started. For
// "defer os.Remove(name)" that is a wrapper in the function that says so. runtime.Callers leaves it
// out, and would show whoever panicked or called FailNow.
func goOrDeferWrapper() (wrapper runtime.Frame) {
	var stack [24]uintptr
	frames := runtime.CallersFrames(stack[:readStack(anchor{}, stack[:])])
	for {
		frame, more := frames.Next()
		if runsForOthers(frame) || !more {
			return wrapper
		}
		wrapper = frame
	}
}

// generatedCode is the file of the wrappers that the compiler writes.
const generatedCode = "<autogenerated>"

// hasPrefix stands in for strings.HasPrefix, which a test may have replaced.
func hasPrefix(text, prefix string) bool {
	return len(text) >= len(prefix) && text[:len(prefix)] == prefix
}

// moduleCode tells the code of the main modules from the rest.
type moduleCode struct {
	prefixes    []string // of the symbols of their functions
	runtimePath string
	// foreignDirs are parts of a folder's path that show it to be someone else's.
	foreignDirs []string
}

func newModuleCode() *moduleCode {
	const namedFiles = "command-line-arguments" // the package of "go test a.go a_test.go"
	code := &moduleCode{runtimePath: value.TypeOf[Double]().PkgPath()}
	for _, path := range append(openSeams.mainModules(), namedFiles) {
		last := strings.LastIndex(path, "/") + 1
		root := path[:last] + strings.ReplaceAll(path[last:], ".", "%2e")
		code.prefixes = append(code.prefixes, path+"/", root+".", root+"_test.")
	}
	dirs := []string{"/vendor/", "@v"}
	goFile, _ := runtime.FuncForPC(reflect.ValueOf(runtime.Gosched).Pointer()).FileLine(reflect.ValueOf(runtime.Gosched).Pointer())
	if standard, _, ok := strings.Cut(goFile, "/src/runtime/"); ok {
		dirs = append(dirs, standard+"/src/")
	}
	// The module itself may lie below such a folder.
	testDir := dirOf(testSite().file())
	code.foreignDirs = slices.DeleteFunc(dirs, func(dir string) bool { return strings.Contains(testDir, dir) })
	return code
}

// contains reports whether a frame is the module's. A nil moduleCode contains all.
func (code *moduleCode) contains(frame runtime.Frame) bool {
	if code == nil {
		return true
	}
	if hasPrefix(frame.Function, code.runtimePath+".") || hasPrefix(frame.Function, code.runtimePath+"/") {
		return false
	}
	hasModuleName := false
	for _, prefix := range code.prefixes {
		hasModuleName = hasModuleName || hasPrefix(frame.Function, prefix)
	}
	if !hasModuleName {
		return false
	}
	// The name can mislead: a dependency's path may extend the module's, and a closure is named
	// after the function that it was inlined into.
	for _, dir := range code.foreignDirs {
		if strings.Contains(dirOf(frame.File), dir) {
			return false
		}
	}
	return true
}

// dirOf leaves out the last slash, so that a package of the module may be called vendor.
func dirOf(file string) string { return file[:max(strings.LastIndexByte(file, '/'), 0)] }

// isDiverted reports whether any calls of a seam go to a stand-in now.
func isDiverted(seam Seam) bool {
	return slices.ContainsFunc(currentDiversions(), func(d *diversion) bool { return d.seam == seam })
}
