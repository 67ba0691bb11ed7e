package watch

import "context"

// relay passes values on in order, and never keeps their sender waiting.
//
// The loop cannot read from the system's watcher directly. While that waits to send, its Add and
// Remove wait too (on Windows for an event, on Linux for an error), and it is the loop that calls them.
func relay[T any](ctx context.Context, in <-chan T) <-chan T {
	out := make(chan T)
	go func() {
		var queue []T
		for {
			var (
				ready chan<- T // nil, and so never ready, while there is nothing to pass on
				next  T
			)
			if len(queue) > 0 {
				ready, next = out, queue[0]
			}
			select {
			case <-ctx.Done():
				return
			case value := <-in:
				queue = append(queue, value)
			case ready <- next:
				queue = queue[1:]
			}
		}
	}()
	return out
}
