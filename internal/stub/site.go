//go:build go1.21

package stub

import (
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"
)

// site is a place in the user's code. Turning it into a file and a line is slow,
// and waits until a message needs them.
type site struct {
	stack []uintptr
	// isCall is set for the caller of a stub. The stack then has the stub's own frame too.
	isCall bool
}

// testSite returns the nearest caller outside the runtime.
func testSite() site {
	const skip = 3 // Callers, this function, and its caller
	var stack [16]uintptr
	depth := runtime.Callers(skip, stack[:])
	return site{stack: append([]uintptr(nil), stack[:depth]...)}
}

// callerOfStub returns the caller of the generated method that is running.
func callerOfStub() site {
	return site{stack: testSite().stack, isCall: true}
}

const noCaller = "a goroutine of its own"

// String returns the file and line. For a line in a helper it adds that of the test,
// as in "help_test.go:11 (from shop_test.go:40)".
func (s site) String() string {
	frames := slices.DeleteFunc(framesOf(s.stack), isRuntimeFrame)
	if s.isCall && len(frames) > 0 {
		frames = frames[1:]
	}
	if len(frames) == 0 {
		return noCaller
	}
	text := formatFrame(frames[0])
	if test := testFrame(frames); test > 0 && !s.isCall {
		text += " (from " + formatFrame(frames[test]) + ")"
	}
	return text
}

// line returns where the call came from, or "" if that was not looked up.
func (c *call) line() string {
	if c.caller == 0 {
		return ""
	}
	return formatFrame(framesOf([]uintptr{c.caller})[0])
}

func formatFrame(frame runtime.Frame) string {
	if frame.File == "" || strings.HasPrefix(frame.Function, "runtime.") {
		return noCaller
	}
	return fmt.Sprintf("%s:%d", path.Base(frame.File), frame.Line)
}

func framesOf(stack []uintptr) (all []runtime.Frame) {
	frames := runtime.CallersFrames(stack)
	for more := len(stack) > 0; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		all = append(all, frame)
	}
	return all
}

// isRuntimeFrame reports whether a frame is of this package or of reflect.
func isRuntimeFrame(frame runtime.Frame) bool {
	_, ownFile, _, _ := runtime.Caller(0)
	return path.Dir(frame.File) == path.Dir(ownFile) || strings.HasPrefix(frame.Function, "reflect.")
}

// testFrame returns the index of the frame in which the test itself called the
// helpers above it. That is the first in a Test function, or in a closure of one
// that something else calls. Ginkgo has no such functions; there it is the last of
// a run of frames in test files.
func testFrame(frames []runtime.Frame) (index int) {
	inTestFile := false
	for i, frame := range frames {
		if !strings.HasSuffix(frame.File, "_test.go") {
			if inTestFile {
				break
			}
			continue
		}
		if inTestFile {
			test := enclosingTest(frames[index].Function)
			if test != "" && test != enclosingTest(frame.Function) {
				break
			}
		}
		inTestFile = true
		index = i
	}
	return index
}

// enclosingTest returns "TestGet" for app.TestGet.func1 and for
// app.(*Suite).TestGet, and "" for a function that is no part of a test.
func enclosingTest(function string) string {
	_, name := cutSymbol(function)
	for _, part := range strings.Split(name, ".") {
		for _, prefix := range []string{"Test", "Benchmark", "Fuzz", "Example"} {
			if strings.HasPrefix(part, prefix) {
				return part
			}
		}
	}
	return ""
}

// wholeStack returns the stack of the caller's goroutine, however deep.
func wholeStack() []uintptr {
	for size := 32; ; size *= 4 {
		stack := make([]uintptr, size)
		if depth := runtime.Callers(2, stack); depth < size {
			return stack[:depth]
		}
	}
}

// goroutine tells kinds of goroutines apart by their two outermost frames, since Go
// gives them no identity. That of a test starts in testing.tRunner, which calls the
// function of the test.
type goroutine struct{ start, entry uintptr }

func currentGoroutine() goroutine {
	stack := wholeStack()
	// The last frame is runtime.goexit.
	return goroutine{start: stack[max(len(stack)-2, 0)], entry: stack[max(len(stack)-3, 0)]}
}

func functionAt(pc uintptr) string { return framesOf([]uintptr{pc})[0].Function }

// runsTest reports whether package testing started the goroutine.
func (g goroutine) runsTest() bool { return strings.HasPrefix(functionAt(g.start), "testing.") }

// sameRunner reports whether the same function started both goroutines.
func (g goroutine) sameRunner(other goroutine) bool {
	return other.start != 0 && functionAt(g.start) == functionAt(other.start)
}

// sameTest is like sameRunner, but also tells a subtest from its parent.
func (g goroutine) sameTest(other goroutine) bool {
	if !g.sameRunner(other) {
		return false
	}
	return !g.runsTest() || functionAt(g.entry) == functionAt(other.entry)
}

// mayWorkFor reports false only if g is known to run another test than test does.
func (g goroutine) mayWorkFor(test goroutine) bool {
	if !g.runsTest() || !test.runsTest() {
		return true
	}
	// A subtest is usually a closure, whose name starts with that of its parent.
	return strings.HasPrefix(functionAt(g.entry)+".", functionAt(test.entry)+".")
}

// panickingFrames returns the frames from a panic in progress outwards, or nil if
// there is none. It is for deferred functions.
func panickingFrames() []runtime.Frame {
	frames := framesOf(wholeStack())
	for i, frame := range frames {
		if frame.Function == "runtime.gopanic" {
			return frames[i+1:]
		}
	}
	return nil
}
