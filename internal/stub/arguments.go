//go:build go1.21

package stub

import (
	"fmt"
	"slices"
)

// This file reads the arguments of Verify, Calls, Reset and their like: stubs, or a test
// that stands for its stubs. It panics on a wrong one, for it has no test to report to.

// scopesOf returns each scope once. A test without stubs has none.
func scopesOf(caller string, stubs []any) (scopes []*scope) {
	if len(stubs) == 0 {
		panic(caller + " needs at least one stub")
	}
	seen := map[*scope]bool{}
	for _, stub := range stubs {
		states, found := resolve(caller, stub)
		for _, s := range states {
			found = append(found, s.mustBeInTest(caller))
		}
		for _, sc := range found {
			if !seen[sc] {
				seen[sc] = true
				scopes = append(scopes, sc)
			}
		}
	}
	return scopes
}

// resolve returns the states of a stub, or the scopes of a test.
func resolve(caller string, stub any) (states []*state, scopes []*scope) {
	target, err := find(stub)
	if err != nil {
		test, isTest := stub.(Reporter)
		if !isTest {
			panic(fmt.Sprintf("%s: %v", caller, err))
		}
		return nil, scopesOfTest(caller, newTester(test))
	}
	for _, p := range target.parts {
		states = append(states, p.state)
	}
	return states, nil
}

// scopesOfTest returns what New has opened for a test, and not for its subtests.
func scopesOfTest(caller string, test tester) (scopes []*scope) {
	if !test.isPointer() {
		panic(caller + ": cannot tell which stubs belong to a test that is not a pointer: name them")
	}
	runningTests.Lock()
	for _, running := range runningTests.scopes {
		scopes = append(scopes, running.all...)
	}
	runningTests.Unlock()
	return slices.DeleteFunc(scopes, func(sc *scope) bool {
		// Two tests of package testing are one only if their pointers are, whatever their names.
		isOfTest := sc.t.Reporter == test.Reporter || !test.isStandard() && sc.t.sameTest(test)
		return !isOfTest || !sc.isRunning()
	})
}
