//go:build go1.21

package stub

import (
	"errors"
	"fmt"
)

// AtCall selects one call of a method: 0 is the first since [New] or [ResetCalls].
// Its rule comes before the other standing rules, however old it is.
//
//	stub.AtCall(store.OnGet(), 2).Return(User{}, ErrBusy)
//	store.OnGet().Return(ada, nil)
func AtCall[H any](hook H, index int) H {
	ch := chainOf(hook)
	if ch == nil || len(ch.conditions) > 0 {
		panic("stub.AtCall counts all calls of a method, so it takes a hook with nothing after it, such as store.OnGet()")
	}
	sc := ch.method.state.mustBeInTest("AtCall")
	var err error
	switch {
	case index < 0:
		err = fmt.Errorf("AtCall counts from 0, got %d", index)
	case sc.settings().noRecord:
		err = errors.New("AtCall needs the calls that stub.NoRecord drops")
	}
	next, err := ch.narrow("AtCall", condition{number: index + 1}, err)
	if err != nil {
		ch.helper().Helper()
		ch.refuse(err)
	}
	narrowed, _ := next.typed[0].Interface().(H)
	return narrowed
}

func (sel *selection) isNumbered() bool {
	return len(sel.conditions) > 0 && sel.conditions[0].number != 0
}

// excludes reports whether the condition is for another call than c. It goes by the
// order of the record, so concurrent calls each have a number of their own.
func (cond condition) excludes(sc *scope, c *call) bool {
	if cond.number == 0 {
		return false
	}
	if sc == nil {
		return true
	}
	calls := sc.callsOf(c.method)
	return len(calls) < cond.number || calls[cond.number-1] != c
}
