//go:build go1.21

package stub

import (
	"runtime"
	"slices"
	"strings"
)

// wholeStack returns the stack of the goroutine, in buffer if it fits.
func wholeStack(buffer []uintptr) []uintptr {
	for {
		if depth := readStack(anchor{}, buffer); depth < len(buffer) {
			return buffer[:depth]
		}
		buffer = make([]uintptr, 4*len(buffer))
	}
}

// goroutine tells kinds of goroutines apart by their outermost frames, since Go gives
// them no identity. That of a test starts in package testing, which calls the function
// of the test. The zero value is like no other.
type goroutine [6]uintptr

func currentGoroutine() (g goroutine) {
	var buffer [64]uintptr
	stack := wholeStack(buffer[:])
	copy(g[:], stack[max(0, len(stack)-len(g)):])
	return g
}

// outermost returns the outermost function that is of none of the packages.
func (g goroutine) outermost(packages ...string) string {
	frames := framesOf(g[:])
	for i := len(frames) - 1; i >= 0; i-- {
		pkg, _ := cutSymbol(frames[i].Function)
		if !slices.Contains(packages, pkg) && frames[i].File != generatedCode {
			return frames[i].Function
		}
	}
	return ""
}

func (g goroutine) start() string { return g.outermost("runtime") }

func (g goroutine) testFunction() string { return g.outermost("runtime", "testing", "reflect") }

// runsTest reports whether package testing started the goroutine.
func (g goroutine) runsTest() bool { return strings.HasPrefix(g.start(), "testing.") }

// sameRunner reports whether the same function started both goroutines.
func (g goroutine) sameRunner(other goroutine) bool {
	return g.start() == other.start() || g.runsTest() && other.runsTest()
}

// sameTest is like sameRunner, but also tells a subtest from its parent.
func (g goroutine) sameTest(other goroutine) bool {
	if g.runsTest() && other.runsTest() {
		return g.testFunction() == other.testFunction()
	}
	return g.sameRunner(other)
}

// mayWorkFor reports false only if g is known to run another test than test does.
func (g goroutine) mayWorkFor(test goroutine) bool {
	if !g.runsTest() || !test.runsTest() {
		return true
	}
	// A subtest is usually a closure, whose name starts with that of its parent.
	return strings.HasPrefix(g.testFunction()+".", test.testFunction()+".")
}

// panickingFrames returns the frames from a panic in progress outwards, or nil if
// there is none. It is for deferred functions.
func panickingFrames() []runtime.Frame {
	var stack [64]uintptr
	frames := framesOf(stack[:runtime.Callers(1, stack[:])])
	for i, frame := range frames {
		if frame.Function == "runtime.gopanic" {
			return frames[i+1:]
		}
	}
	return nil
}
