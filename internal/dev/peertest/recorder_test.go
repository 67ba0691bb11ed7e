package peertest

import (
	"fmt"
	"runtime"
	"slices"
)

// recorder stands in for a test that may fail.
type recorder struct {
	failures []string
	cleanups []func()
}

func (r *recorder) Helper()          {}
func (r *recorder) Cleanup(f func()) { r.cleanups = append(r.cleanups, f) }
func (r *recorder) FailNow()         { runtime.Goexit() }

func (r *recorder) Errorf(format string, args ...any) {
	r.failures = append(r.failures, fmt.Sprintf(format, args...))
}

func (r *recorder) Fatalf(format string, args ...any) {
	r.Errorf(format, args...)
	r.FailNow()
}

// run runs body and then the cleanups, each until it returns or stops the test.
func (r *recorder) run(body func()) {
	untilStopped(body)
	for _, cleanup := range slices.Backward(r.cleanups) {
		untilStopped(cleanup)
	}
}

func untilStopped(f func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	<-done
}
