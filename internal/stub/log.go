//go:build go1.21

package stub

import "slices"

// callLog is the recorded calls of one method. The lock of the state guards it.
//
// A loop may call a lone Return a million times, and never look at those calls. So
// they are kept brief, in blocks, and become whole calls when something asks for them.
type callLog struct {
	calls     []*call // oldest first; only appended to, so it can be read without the lock
	full      []briefBlock
	latest    briefBlock
	lastStack *callStack
}

// briefBlock has calls that came after all whole ones, and their arguments end to end.
type briefBlock struct {
	calls []briefCall
	args  []any
}

// briefCall is a call that has returned, and of whose arguments nothing was copied.
type briefCall struct {
	time   uint64
	from   *callStack
	answer *answer
}

// The number of calls in the first and in the largest block.
const (
	minBlock = 2
	maxBlock = 128
)

func (log *callLog) addBrief(c briefCall, args []any) {
	block := &log.latest
	if len(block.calls) == cap(block.calls) {
		if len(block.calls) > 0 {
			log.full = append(log.full, *block)
		}
		size := min(max(4*len(block.calls), minBlock), maxBlock)
		block.calls = make([]briefCall, 0, size)
		block.args = make([]any, 0, size*len(args))
	}
	block.calls = append(block.calls, c)
	block.args = append(block.args, args...)
}

// calls returns all recorded calls, oldest first. It must be called with the lock held.
func (m *method) calls() []*call {
	log := &m.log
	if len(log.latest.calls) == 0 {
		return log.calls
	}
	for _, block := range append(log.full, log.latest) {
		arity := len(block.args) / len(block.calls)
		for i, brief := range block.calls {
			log.calls = append(log.calls, &call{
				method:   m,
				time:     brief.time,
				kept:     block.args[i*arity : (i+1)*arity],
				from:     brief.from,
				answer:   brief.answer,
				returned: true,
			})
		}
	}
	log.full = nil
	log.latest = briefBlock{}
	return log.calls
}

// callStack is the return addresses from the generated method outwards.
type callStack []uintptr

// The length of a callStack leaves room for what may stand between the generated method and its
// caller: the compiler's wrappers, and behind a value from As also reflection.
const (
	shortStack = 4
	longStack  = 20
)

// share returns a lasting copy of from. Calls in a loop get the same one.
func (log *callLog) share(from callStack) *callStack {
	if log.lastStack == nil || !slices.Equal(*log.lastStack, from) {
		lasting := append(callStack(nil), from...)
		log.lastStack = &lasting
	}
	return log.lastStack
}
