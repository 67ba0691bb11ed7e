//go:build go1.21

package stub

// This file gets messages to a test, from any goroutine and at any time.

// postponed is a message for a *testing.F, which takes none while its target runs.
type postponed struct {
	message   string
	isFailure bool
}

// fail reports to the test, unless that has ended.
func (sc *scope) fail(message string) {
	sc.t.Helper()
	sc.reporting.RLock()
	defer sc.reporting.RUnlock()
	if !sc.ended.Load() && !sc.refused {
		defer sc.recoverFromRunner(postponed{message, true})
		sc.t.Errorf("%s", message)
	}
}

func (sc *scope) log(message string) {
	sc.t.Helper()
	sc.reporting.RLock()
	defer sc.reporting.RUnlock()
	if !sc.ended.Load() {
		defer sc.recoverFromRunner(postponed{message, false})
		sc.t.log(message)
	}
}

// recoverFromRunner is to be deferred around Errorf and Logf, which may panic.
// Ginkgo's Errorf does, to end a spec whose failure it has noted. On the runner's
// own goroutine that panic goes on; on any other it would kill the process.
func (sc *scope) recoverFromRunner(refused postponed) {
	if sc.t.Reporter == NoTest {
		return // its panic is the only report
	}
	if !isFuzzer(sc.t.Reporter) {
		if !sc.t.isStandard() && !currentGoroutine().sameRunner(sc.testGoroutine()) {
			_ = recover()
		}
		return
	}
	if recover() == nil {
		return
	}
	if !inFuzzWorker() {
		sc.state.mu.Lock()
		defer sc.state.mu.Unlock()
		sc.postponed = append(sc.postponed, refused)
	} else if refused.isFailure {
		// Only a panic makes the fuzzer keep the input.
		panic("stub: " + refused.message)
	}
}

func (sc *scope) reportPostponed() {
	sc.state.mu.Lock()
	all := sc.postponed
	sc.postponed = nil
	sc.state.mu.Unlock()
	for _, p := range all {
		if p.isFailure {
			sc.fail(p.message)
		} else {
			sc.log(p.message)
		}
	}
}

func (sc *scope) testGoroutine() goroutine {
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	return sc.goroutine
}

// failOnce is fail for what a loop could repeat. The scope may be nil.
func (sc *scope) failOnce(key any, message func() string) {
	if sc == nil {
		panic("stub: " + message())
	}
	sc.t.Helper()
	sc.state.mu.Lock()
	seen := sc.reported[key]
	if sc.reported == nil {
		sc.reported = map[any]bool{}
	}
	sc.reported[key] = true
	sc.state.mu.Unlock()
	if !seen {
		sc.fail(message())
	}
}

func (sc *scope) hasReported(key any) bool {
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	return sc.reported[key]
}

// failCall reports the wrong call that is in progress, once for each line that
// makes one. Under Fatal it stops the test.
func (sc *scope) failCall(c *call, message func() string) {
	sc.t.Helper()
	sc.failOnce(c.caller().String()+c.method.name, message)
	if sc.settings().fatal && sc.canStop() {
		sc.t.failNow()
	}
}

// canStop reports whether the test's FailNow may be called here.
func (sc *scope) canStop() bool {
	if !sc.isRunning() || sc.refused || isFuzzer(sc.t.Reporter) {
		return false
	}
	current := currentGoroutine()
	if sc.t.isStandard() && !current.runsTest() {
		return false
	}
	return current.sameTest(sc.testGoroutine())
}

// recoverIfLate is to be deferred around a func that the scope's test gave. Once
// that test has ended, it drops two kinds of panic: that of using its T, and one
// in a goroutine that it left behind. Any other reaches the test that made the
// call. The scope may be nil.
func (sc *scope) recoverIfLate() {
	if sc == nil || !sc.ended.Load() {
		return
	}
	current := currentGoroutine()
	isLeftBehind := !current.runsTest() && !current.sameRunner(sc.testGoroutine())
	if isLeftBehind || sc.panicIsFromTest() {
		_ = recover()
	}
}

func (sc *scope) panicIsFromTest() bool {
	for _, frame := range panickingFrames() {
		if isRuntimeFrame(frame) {
			return false
		}
		if sc.t.ownsFunction(frame.Function) {
			return true
		}
	}
	return false
}
