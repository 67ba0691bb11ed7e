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
func readStack(at anchor, stack []uintptr) (depth int) {
	if framePointers.Load() <= 0 && !hasFramePointers() {
		const skip = 3 // Callers, this function, and its caller
		return runtime.Callers(skip, stack)
	}
	for frame := at.callerFrame(); frame != nil && depth < len(stack); frame = frame.next() {
		stack[depth] = frame.returnAddress
		depth++
	}
	return depth
}

// anchor is a first parameter whose address tells where the frames are, since an array
// is always passed on the stack.
type anchor [2]uintptr

// callerFrame returns the frame of the function that passed the anchor, or nil. On arm64
// that lies just below the anchor. On amd64 the frame of the function that took the
// anchor does; that has one as long as it calls anything.
//
//go:nocheckptr
func (at *anchor) callerFrame() *stackFrame {
	frame := (*stackFrame)(unsafe.Add(unsafe.Pointer(at), -int(unsafe.Sizeof(stackFrame{}))))
	if runtime.GOARCH == "amd64" {
		return frame.next()
	}
	return frame
}

// stackFrame is what a frame pointer points to, on amd64 and arm64.
type stackFrame struct {
	// caller is an integer, since at the end of the chain it may be no valid pointer.
	caller        uintptr
	returnAddress uintptr
}

// maxFrameSize ends the walk where it would leave the goroutine's stack, as it does at
// a callback from C.
const maxFrameSize = 1 << 20

// next returns the frame of the caller, or nil.
//
//go:nocheckptr
func (frame *stackFrame) next() *stackFrame {
	distance := frame.caller - uintptr(unsafe.Pointer(frame))
	if distance == 0 || distance > maxFrameSize {
		return nil
	}
	return (*stackFrame)(unsafe.Add(unsafe.Pointer(frame), distance))
}

// framePointers is 0 until they have been tried, then 1 if they work and -1 if not.
var framePointers atomic.Int32

//go:noinline
func hasFramePointers() bool {
	if framePointers.Load() == 0 {
		framePointers.Store(tryFramePointers(anchor{}))
	}
	return framePointers.Load() > 0
}

//go:noinline
func tryFramePointers(at anchor) int32 {
	isKnownProcessor := runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64"
	if runtime.Compiler != "gc" || !isKnownProcessor {
		return -1
	}
	const skip = 3 // as in readStack
	var want [1]uintptr
	runtime.Callers(skip, want[:])
	// This reads only the words beside the anchor, and at most one frame further.
	frame := at.callerFrame()
	if frame == nil || frame.returnAddress != want[0] {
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
