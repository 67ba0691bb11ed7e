//go:build go1.21

package stub

import (
	"fmt"
	"sort"
	"strings"
	"sync"
	"unsafe"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Record is one call of a stub. Method is empty for the stub of a func, and a
// variadic parameter is one slice in Args. Tests compare records with literals, so
// the results and the caller are methods rather than fields.
type Record struct {
	Stub   string
	Method string
	Args   []any
}

// String shows the call as Go would spell it, with long arguments cut short.
func (r Record) String() string {
	if c := r.call(); c != nil && c.unreadable {
		return qualify(r.Stub, r.Method) + "(" + c.formatArgs() + ")"
	}
	return qualify(r.Stub, r.Method) + "(" + value.Join(r.Args) + ")"
}

// Results returns what the call returned. It returns nil if the call has not
// returned yet, or if an edited body answered it, which the runtime cannot see.
func (r Record) Results() []any {
	if c := r.call(); c != nil {
		return interfaces(c.results())
	}
	return nil
}

// Caller returns the line that made the call, such as "rename.go:21".
func (r Record) Caller() string {
	if c := r.call(); c != nil {
		return c.caller().String()
	}
	return ""
}

// Format adds the results and the caller for the verb %+v.
func (r Record) Format(f fmt.State, verb rune) {
	text := r.String()
	if verb == 'v' && f.Flag('+') {
		if c := r.call(); c != nil && len(c.results()) > 0 {
			text += " = " + formatResults(c.results())
		}
		if caller := r.Caller(); caller != "" {
			text += " from " + caller
		}
	}
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), text)
}

// recordedCalls leads from a Record to its call, until the test ends. Even an
// unexported field would make reflect.DeepEqual tell a record from a literal. So
// each record has its own copy of the stub's name, whose address is the key.
var recordedCalls sync.Map // *byte to *call

func (r Record) call() *call {
	known, _ := recordedCalls.Load(unsafe.StringData(r.Stub))
	c, _ := known.(*call)
	return c
}

func (e event) record() Record {
	sc, c := e.scope, e.call
	name := sc.name()
	sc.state.mu.Lock()
	defer sc.state.mu.Unlock()
	if sc.recordNames[c] != name {
		if sc.recordNames == nil {
			sc.recordNames = map[*call]string{}
		}
		recordedCalls.Delete(unsafe.StringData(sc.recordNames[c]))
		sc.recordNames[c] = strings.Clone(name)
		recordedCalls.Store(unsafe.StringData(sc.recordNames[c]), c)
	}
	return Record{sc.recordNames[c], c.method.name, append([]any(nil), c.kept...)}
}

// forgetRecords must be called with the lock held.
func (sc *scope) forgetRecords() {
	for _, name := range sc.recordNames {
		recordedCalls.Delete(unsafe.StringData(name))
	}
	sc.recordNames = nil
}

// Calls returns the calls of the stubs in the order in which they were made.
func Calls(stubs ...any) []Record {
	scopes := scopesOf("stub.Calls", stubs)
	if len(scopes) == 0 {
		return nil
	}
	scopes[0].t.Helper()
	var records []Record
	for _, e := range history("stub.Calls", scopes) {
		records = append(records, e.record())
	}
	return records
}

// event is a call with the scope that names its stub.
type event struct {
	scope *scope
	call  *call
}

func (e event) String() string { return e.scope.describe(e.call) }

func (e event) isChecked() bool {
	e.scope.state.mu.Lock()
	defer e.scope.state.mu.Unlock()
	return e.call.checked
}

func sortEvents(events []event) {
	sort.Slice(events, func(i, j int) bool { return events[i].call.time < events[j].call.time })
}

func history(caller string, scopes []*scope) (events []event) {
	for _, sc := range scopes {
		if sc.settings().noRecord {
			sc.t.Helper()
			sc.fail(sc.name() + ": " + needsRecord(caller))
			return nil
		}
		for _, c := range sc.calls() {
			events = append(events, event{sc, c})
		}
	}
	sortEvents(events)
	return events
}
