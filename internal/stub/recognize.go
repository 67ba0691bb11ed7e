//go:build go1.21

package stub

import (
	"fmt"
	"path"
	"reflect"
	"runtime"
	"strings"
	"unsafe"
)

// This file tells the stub of a func from any other func. The source may not be at hand,
// and to call the func could do harm.

// findFunc refuses a func that is no stub: all checks for the absence of calls would pass.
func findFunc(v reflect.Value) (*target, error) {
	if _, hasRun := funcStates.Load(v.Pointer()); !hasRun && !looksLikeFuncStub(v) {
		return nil, fmt.Errorf("%s is not the stub of a func", funcName(v))
	}
	return Func(v.Interface()).target(), nil
}

// looksLikeFuncStub judges a func that has not run, and whose hook has not. A project may
// choose the names of its stubs and of their files, but each stub calls [Func].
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
	if canReadCode() {
		return callsDirectly(v, reflect.ValueOf(Func))
	}
	return hasStubName || inStubFile
}

func canReadCode() bool {
	switch runtime.GOARCH {
	case "amd64", "386", "arm64":
		return runtime.Compiler == "gc" && runtime.GOOS != "openbsd" // whose code is execute-only
	}
	return false
}

// callsDirectly reports whether the machine code of caller has a call of callee.
func callsDirectly(caller, callee reflect.Value) bool {
	code := codeOf(caller)
	want := runtime.FuncForPC(callee.Pointer()).Name()
	for offset := range code {
		distance, isCall := decodeCall(code, offset)
		if !isCall {
			continue
		}
		// In a large program, the call may go to a trampoline such as "stub.Func+0-tramp0".
		target := runtime.FuncForPC(caller.Pointer() + uintptr(offset+distance))
		if name, _, _ := strings.Cut(target.Name(), "+"); name == want {
			return true
		}
	}
	return false
}

//go:nocheckptr
func codeOf(f reflect.Value) []byte {
	const step = 4
	start, size := f.Pointer(), uintptr(0)
	for {
		owner := runtime.FuncForPC(start + size + step - 1)
		if owner == nil || owner.Entry() != start {
			return unsafe.Slice((*byte)(f.UnsafePointer()), size)
		}
		size += step
	}
}

// decodeCall returns how far from itself a call instruction at offset leads.
func decodeCall(code []byte, offset int) (distance int, isCall bool) {
	rest := code[offset:]
	if runtime.GOARCH == "arm64" {
		// BL has six bits of its own, and a distance in words.
		const bl = 0b100101
		if offset%4 != 0 {
			return 0, false
		}
		instruction := *(*uint32)(unsafe.Pointer(&rest[0]))
		return int(int32(instruction<<6) >> 4), instruction>>26 == bl
	}
	// CALL has one byte of its own, and the distance from its end.
	const call, length = 0xE8, 5
	if len(rest) < length || rest[0] != call {
		return 0, false
	}
	return length + int(*(*int32)(unsafe.Pointer(&rest[1]))), true
}
