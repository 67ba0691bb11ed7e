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
	var stack [24]uintptr
	depth := readStack(anchor{}, stack[:])
	return site{stack: append([]uintptr(nil), stack[:depth]...)}
}

// caller returns the line that made the call.
func (c *call) caller() site { return site{stack: *c.from, isCall: true} }

const noCaller = "a goroutine of its own"

// String returns the file and line. For a line in a helper it adds that of the test,
// as in "help_test.go:11 (from shop_test.go:40)".
func (s site) String() string {
	frames := slices.DeleteFunc(framesOf(s.stack), isRuntimeFrame)
	if s.isCall && len(frames) > 0 {
		frames = frames[1:]
	}
	if len(frames) > 1 && s.isCall && s.passedThroughSeam(frames[0]) {
		frames = frames[1:]
	}
	if len(frames) == 0 {
		return "an unknown line"
	}
	text := formatFrame(frames[0])
	if test := testFrame(frames); test > 0 && !s.isCall {
		text += " (from " + formatFrame(frames[test]) + ")"
	}
	return text
}

// callerLine returns the line that called the nearest function outside the runtime.
func (s site) callerLine() string { return site{stack: s.stack, isCall: true}.String() }

// file returns the file of the nearest caller outside the runtime.
func (s site) file() string {
	for _, frame := range framesOf(s.stack) {
		if !isRuntimeFrame(frame) {
			return frame.File
		}
	}
	return ""
}

// passedThroughSeam reports whether frame, which called a stub, only handed its own caller's
// arguments on: it is a replaced function, or a method of a value from As.
func (s site) passedThroughSeam(frame runtime.Frame) bool {
	open, ok := openSeams.lookup(withoutTypeArgs(frame.Function))
	if !ok {
		return false
	}
	throughRuntime := slices.ContainsFunc(framesOf(s.stack), func(f runtime.Frame) bool {
		return strings.Contains(f.Function, ".ignoringReceiver.")
	})
	return throughRuntime || isDiverted(open.seam)
}

func formatFrame(frame runtime.Frame) string {
	if strings.HasPrefix(frame.Function, "runtime.") {
		return noCaller
	}
	return fmt.Sprintf("%s:%d", path.Base(frame.File), frame.Line)
}

// isRuntimeFrame reports whether a frame is of this package or of reflect, or a
// wrapper that the compiler wrote.
func isRuntimeFrame(frame runtime.Frame) bool {
	_, ownFile, _, _ := runtime.Caller(0)
	isWrapper := frame.File == generatedCode || strings.Contains(frame.Function, ".gowrap")
	isReflection := strings.HasPrefix(frame.Function, "reflect.") || strings.HasPrefix(frame.Function, "runtime.call")
	return isWrapper || isReflection || path.Dir(frame.File) == path.Dir(ownFile)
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
