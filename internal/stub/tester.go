//go:build go1.21

package stub

import (
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// tester is the T of any runner, with defaults for the methods that it lacks.
//
// Helper costs more than a whole call of a stub. So the runtime works out what to
// report first, and only then calls Helper, in each function that is on the stack.
type tester struct {
	Reporter
	helperT
}

type helperT interface{ Helper() }

type noHelper struct{}

func (noHelper) Helper() {}

func newTester(t Reporter) tester {
	helper, ok := t.(helperT)
	if !ok || isFuzzer(t) {
		helper = noHelper{}
	}
	return tester{t, helper}
}

// isFuzzer reports whether t is a *testing.F, whose Helper, Errorf and Logf panic
// while its fuzz target runs.
func isFuzzer(t Reporter) bool {
	_, ok := t.(interface{ Fuzz(any) })
	return ok
}

// inFuzzWorker reports whether this process tries inputs for "go test -fuzz".
func inFuzzWorker() bool { return slices.Contains(os.Args, "-test.fuzzworker") }

// name returns "" if the runner does not name its tests.
func (t tester) name() string {
	if named, ok := t.Reporter.(interface{ Name() string }); ok {
		return named.Name()
	}
	return ""
}

func (t tester) failed() bool {
	test, ok := t.Reporter.(interface{ Failed() bool })
	return ok && test.Failed()
}

func (t tester) skipped() bool {
	if t.isRapid() {
		// rapid discards a case by a panic. Any other panic fails it anyway.
		return !t.failed() && panickingFrames() != nil
	}
	test, ok := t.Reporter.(interface{ Skipped() bool })
	return ok && test.Skipped()
}

func (t tester) log(message string) {
	t.Helper()
	if test, ok := t.Reporter.(interface{ Logf(string, ...any) }); ok {
		test.Logf("%s", message)
	}
}

func (t tester) failNow() {
	if test, ok := t.Reporter.(interface{ FailNow() }); ok {
		test.FailNow()
	}
}

// isPointer reports whether the T can be compared, and be the key of a map.
func (t tester) isPointer() bool { return reflect.TypeOf(t.Reporter).Kind() == reflect.Pointer }

func (t tester) isStandard() bool {
	return value.Pointee(reflect.TypeOf(t.Reporter)).PkgPath() == "testing"
}

func (t tester) isRapid() bool {
	return value.Pointee(reflect.TypeOf(t.Reporter)).PkgPath() == "pgregory.net/rapid"
}

// sameTest reports whether two values stand for one test. Ginkgo makes a new T
// each time it is asked for one, so the name decides. But the T of one run of a
// rapid property has the name of the test around it; it differs in having no Setenv.
func (t tester) sameTest(other tester) bool {
	if t.isPointer() && t.Reporter == other.Reporter {
		return true
	}
	_, hasSetenv := t.Reporter.(envSetter)
	_, otherHasSetenv := other.Reporter.(envSetter)
	if t.name() == "" {
		return reflect.ValueOf(t.Reporter).Comparable() && t.Reporter == other.Reporter
	}
	return t.name() == other.name() && hasSetenv == otherHasSetenv
}

// mayBeInside reports whether the test can be outer or one of its subtests.
func (t tester) mayBeInside(outer tester) bool {
	// Ginkgo's names do not show nesting, and its specs never share a process in parallel.
	_, isGinkgo := t.Reporter.(interface{ ParallelProcess() int })
	if isGinkgo || t.name() == "" || outer.name() == "" {
		return true
	}
	return strings.HasPrefix(t.name()+"/", outer.name()+"/")
}

// ownsFunction reports whether a function, named as in a stack trace, is a method
// of the T or belongs to package testing.
func (t tester) ownsFunction(function string) bool {
	testType := value.Pointee(reflect.TypeOf(t.Reporter))
	pkg, name := cutSymbol(function)
	if pkg == "testing" {
		return true
	}
	receiver, _, _ := strings.Cut(name, ".")
	return strings.Trim(receiver, "(*)") == testType.Name()
}
