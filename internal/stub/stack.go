//go:build go1.21

package stub

import (
	"runtime"
	"slices"
	"sync/atomic"
	"unsafe"
)

// Every call and every rule notes where it was made. runtime.Callers takes five times
// as long as the rest of a call, so where Go keeps frame pointers this file follows
// those, as Go's own tracer does. It first tries them against runtime.Callers, and on
// any other processor or layout it uses that.

// readStack fills stack with the return addresses of its caller's callers, and returns
// how many it found. Unlike runtime.Callers, it may include the compiler's wrappers.
//
//go:noinline
func readStack(stack []uintptr) (depth int) {
	if hasFramePointers() {
		const skip = 1 // the return to the caller
		return followFramePointers([2]uintptr{}, skip, stack)
	}
	const skip = 3 // Callers, this function, and its caller
	return runtime.Callers(skip, stack)
}

// stackFrame is what a frame pointer points to, on amd64 and arm64.
type stackFrame struct {
	caller        *stackFrame
	returnAddress uintptr
}

// maxFrameSize ends the walk where it would leave the goroutine's stack, as it does at
// a callback from C.
const maxFrameSize = 1 << 20

// followFramePointers starts at the address to which its caller returns. An array is
// always passed on the stack, so anchor tells where the frames are: on amd64 the
// function's own lies just below it, and on arm64 its caller's.
//
//go:noinline
//go:nocheckptr
func followFramePointers(anchor [2]uintptr, skip int, stack []uintptr) (depth int) {
	frame := (*stackFrame)(unsafe.Add(unsafe.Pointer(&anchor), -int(unsafe.Sizeof(stackFrame{}))))
	if runtime.GOARCH == "amd64" {
		needFrame()
		skip++
	}
	for depth < len(stack) {
		if skip > 0 {
			skip--
		} else {
			stack[depth] = frame.returnAddress
			depth++
		}
		// As an integer, since at the end of the chain it may be no valid pointer.
		distance := *(*uintptr)(unsafe.Pointer(frame)) - uintptr(unsafe.Pointer(frame))
		if distance == 0 || distance > maxFrameSize {
			break
		}
		frame = frame.caller
	}
	return depth
}

// needFrame gives its caller a frame, which a function that calls nothing may lack.
//
//go:noinline
func needFrame() {}

// framePointers is 0 until they have been tried, then 1 if they work and -1 if not.
var framePointers atomic.Int32

func hasFramePointers() bool {
	if framePointers.Load() == 0 {
		framePointers.Store(tryFramePointers())
	}
	return framePointers.Load() > 0
}

//go:noinline
func tryFramePointers() int32 {
	if runtime.Compiler != "gc" || runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		return -1
	}
	// This reads only the words beside the anchor, and at most one frame further.
	var found, want [1]uintptr
	followFramePointers([2]uintptr{}, 0, found[:])
	runtime.Callers(2, want[:])
	if found != want {
		return -1
	}
	return 1
}

// framesOf ignores zeros at the end of stack.
func framesOf(stack []uintptr) (all []runtime.Frame) {
	// The last address gets the callers that it was inlined into only if another follows.
	frames := runtime.CallersFrames(append(slices.Clone(stack), 0))
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if frame.Function != "" {
			all = append(all, frame)
		}
	}
	return all
}
