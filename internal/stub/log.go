//go:build go1.21

package stub

import (
	"slices"
	"unsafe"
)

// callLog is the recorded calls of one method. The lock of the state guards it.
//
// A loop may call a lone Return a million times, and never look at those calls. So
// they are kept in runs, and become whole calls when something asks for them.
type callLog struct {
	calls []*call // oldest first; only appended to, so it can be read without the lock
	// The runs came after all whole calls. The latest may be the zero value.
	earlier   []callRun
	latest    callRun
	blockSize int // of the latest block of memory for their arguments
	lastStack *callStack
}

// callRun is calls that came from one place with arguments of the same types, and got one
// fixed answer.
type callRun struct {
	from    shortStack
	fixed   *fixedAnswer
	version uint64 // of the state
	// The times of the calls are those of ticks, the last of which is still growing.
	earlierTicks []ticks
	ticks        ticks
	// The two words of each argument are kept apart, which halves the memory. The data of
	// all calls lie end to end, and its capacity reaches the end of a block.
	types, data []unsafe.Pointer
}

// ticks is the times from start up to, but not including, end.
type ticks struct{ start, end uint64 }

// maxBlock is the number of words in the largest block: 4 KB, with the allocator's header.
const maxBlock = 511

// startRun records a call as the first of run.
func (log *callLog) startRun(run callRun, args []any) {
	arity := len(args)
	room := log.latest.data[len(log.latest.data):]
	if cap(room) < 2*arity {
		log.blockSize = max(min(4*log.blockSize, maxBlock), 4*arity)
		room = make([]unsafe.Pointer, 0, log.blockSize)
	}
	run.types, run.data = room[:arity], room[arity:2*arity]
	for i := range args {
		words := wordsOf(&args[i])
		run.types[i], run.data[i] = words.typ, words.data
	}
	now := clock.Add(1)
	run.ticks = ticks{now, now + 1}
	if log.latest.fixed != nil {
		log.earlier = append(log.earlier, log.latest)
	}
	log.latest = run
}

// addArgs adds the arguments of a call, if they have the run's types and there is room
// for them.
func (run *callRun) addArgs(args []any) bool {
	known := len(run.data)
	if len(args) != len(run.types) || known+len(args) > cap(run.data) {
		return false
	}
	added := run.data[known:][:len(args)]
	for i, typ := range run.types {
		words := wordsOf(&args[i])
		if words.typ != typ {
			return false
		}
		added[i] = words.data
	}
	run.data = run.data[:known+len(args)]
	return true
}

// addTime completes the call whose arguments were added last.
func (run *callRun) addTime(now uint64) {
	if now != run.ticks.end {
		run.earlierTicks = append(run.earlierTicks, run.ticks)
		run.ticks.start = now
	}
	run.ticks.end = now + 1
}

// args returns the arguments of call i of the run.
func (run *callRun) args(i int) []any {
	args := make([]any, len(run.types))
	for n, typ := range run.types {
		*wordsOf(&args[n]) = interfaceWords{typ, run.data[i*len(args)+n]}
	}
	return args
}

// calls returns all recorded calls, oldest first. It must be called with the lock held.
func (m *method) calls() []*call {
	log := &m.log
	if log.latest.fixed == nil {
		return log.calls
	}
	for _, run := range append(log.earlier, log.latest) {
		from := log.share(run.from[:])
		index := 0
		for _, span := range append(run.earlierTicks, run.ticks) {
			for time := span.start; time < span.end; time++ {
				c := &call{method: m, time: time, kept: run.args(index), from: from, answer: run.fixed.answer, returned: true}
				log.calls = append(log.calls, c)
				index++
			}
		}
	}
	log.earlier, log.latest, log.blockSize = nil, callRun{}, 0
	return log.calls
}

// callStack is the return addresses from the generated method outwards.
type callStack []uintptr

// shortStack is the usual callStack. It has room for the compiler's wrappers, which may
// stand between the generated method and its caller.
type shortStack [4]uintptr

// equals is quicker than ==, which calls a function.
func (a *shortStack) equals(b *shortStack) bool {
	return (a[0]^b[0])|(a[1]^b[1])|(a[2]^b[2])|(a[3]^b[3]) == 0
}

// longStack is the length of a callStack behind a value from As, where reflection does too.
const longStack = 20

// share returns a lasting copy of from. Calls in a loop get the same one.
func (log *callLog) share(from callStack) *callStack {
	if log.lastStack == nil || !slices.Equal(*log.lastStack, from) {
		lasting := append(callStack(nil), from...)
		log.lastStack = &lasting
	}
	return log.lastStack
}
