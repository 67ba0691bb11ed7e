// Package parallel spreads independent work over the processors.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Each calls do for 0 to n-1 and waits. A panic in one call is raised again in the caller, where
// it can be reported.
func Each(n int, do func(i int)) {
	if n == 1 || runtime.GOMAXPROCS(0) == 1 {
		for i := range n {
			do(i)
		}
		return
	}
	var next atomic.Int64
	var failure atomic.Pointer[string]
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failure.Store(new(fmt.Sprintf("%v\n%s", cause, debug.Stack())))
				}
			}()
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				do(i)
			}
		})
	}
	workers.Wait()
	if text := failure.Load(); text != nil {
		panic(*text)
	}
}

// Do calls some functions side by side, as [Each] does.
func Do(tasks ...func()) {
	Each(len(tasks), func(i int) { tasks[i]() })
}

// Map returns the result of a function for each element of a list, in order. It calls it as [Each] does.
func Map[In, Out any](list []In, do func(In) Out) []Out {
	results := make([]Out, len(list))
	Each(len(list), func(i int) { results[i] = do(list[i]) })
	return results
}
