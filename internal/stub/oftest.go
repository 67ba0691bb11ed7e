//go:build go1.21

package stub

// statesOfTest returns the stubs that New has tied to a test, and not to its subtests.
func statesOfTest(caller string, t Reporter) (states []*state) {
	test := newTester(t)
	if !test.isPointer() {
		panic(caller + ": cannot tell which stubs belong to a test that is not a pointer: name them")
	}
	var scopes []*scope
	runningTests.Lock()
	for _, running := range runningTests.scopes {
		scopes = append(scopes, running.all...)
	}
	runningTests.Unlock()
	for _, sc := range scopes {
		// Two tests of package testing are one only if their pointers are, whatever their names.
		isOfTest := sc.t.Reporter == t || !test.isStandard() && sc.t.sameTest(test)
		if isOfTest && sc.isRunning() {
			states = append(states, sc.state)
		}
	}
	return states
}
