//go:build go1.21

package stub

import (
	"reflect"
	"sync"
	"unsafe"
)

// This file makes the hook of a chain: its fields are the chain's methods.

// chain is what a hook value stands for.
type chain struct {
	*selection
	rule *rule // nil until the first answer, side effect or count
	hook rawHook
	// typed is hook, as the type that the test sees. It is an array so that a func
	// of reflect.MakeFunc can return it as it is.
	typed    [1]reflect.Value
	closures [hookFields]closure
}

// chainOf returns nil if hook is none of this runtime's.
func chainOf(hook any) *chain {
	v := reflect.ValueOf(hook)
	if !v.IsValid() || !isHookType(v.Type()) {
		return nil
	}
	return (*chain)(v.Field(0).UnsafePointer())
}

// wholeMethod returns the chain of a hook that has neither a selection nor a rule.
func wholeMethod(caller string, hook any) *chain {
	ch := chainOf(hook)
	if ch == nil || len(ch.conditions) > 0 || ch.rule != nil {
		panic(caller + " works on a whole method, so it takes a hook with nothing after it, such as store.OnGet()")
	}
	return ch
}

// rootChain returns the chain of all calls of a method.
func (s *state) rootChain(name string, hook reflect.Type, caller [1]uintptr) *chain {
	s.mu.Lock()
	defer s.mu.Unlock()
	m := s.method(name)
	if m.root == nil || m.root.shape.hook != hook {
		m.root = newChain(&selection{method: m, shape: shapeOf(hook), origin: &origin{pc: caller}})
	}
	return m.root
}

// newChain returns a chain without a rule.
func newChain(sel *selection) *chain {
	ch := &chain{selection: sel}
	ch.bind()
	ch.reflectField(argsField, ch.hook.Args)
	return ch
}

// withRule returns ch if it has a rule, and else a chain with a new one.
func (ch *chain) withRule() *chain {
	if ch.rule != nil {
		return ch
	}
	ch.continued.Store(true)
	r := &rule{selection: ch.selection, scope: ch.method.state.current(), site: ch.startSite()}
	r.answers = r.first[:0]
	next := &chain{selection: ch.selection, rule: r}
	next.bind()
	next.hook.Args = ch.hook.Args // it depends on the selection alone
	return next
}

// storeHook sets what pointer points to, which must have the type of the chain's hook.
// Reflection would move that to the heap.
func (ch *chain) storeHook(pointer any) { *(*rawHook)(wordsOf(&pointer).data) = ch.hook }

// bind sets the fields of the hook, but leaves Args to be passed to reflectField.
func (ch *chain) bind() {
	ch.typed[0] = reflect.NewAt(ch.shape.hook, unsafe.Pointer(&ch.hook)).Elem()
	ch.bindMethods()
	ch.reflectField(withField, ch.hook.With)
	ch.reflectField(returnField, ch.hook.Return)
	if ch.shape.isWide {
		ch.reflectField(whenField, ch.onWideWhen)
		ch.reflectField(runField, ch.onWideRun)
	}
}

// reflectField sets a field of the hook to a func of the field's real type, which calls f.
func (ch *chain) reflectField(index int, f reflected) {
	field := ch.typed[0].Field(index)
	field.Set(reflect.MakeFunc(field.Type(), f))
}

func (ch *chain) methodValues() rawHook {
	return rawHook{
		chain:   ch,
		With:    ch.onWith,
		When:    ch.onWhen,
		Match:   ch.onMatch,
		Return:  ch.onReturn,
		Do:      ch.onDo,
		Proceed: ch.onProceed,
		Run:     ch.onRun,
		Once:    ch.onOnce,
		Times:   ch.onTimes,
		Queue:   ch.onQueue,
		Expect:  ch.onExpect,
		Called:  ch.onCalled,
		Args:    ch.onArgs,
		Count:   ch.onCount,
	}
}

// closure is what a method value of a chain points to.
type closure struct {
	code     uintptr
	receiver *chain
}

// funcs returns the fields after chain.
func (hook *rawHook) funcs() *[hookFields]*closure {
	return (*[hookFields]*closure)(unsafe.Pointer(&hook.With))
}

// bindMethods does the work of methodValues, whose allocation for each field would be a
// third of all that a short test makes. The closures are parts of the chain instead.
func (ch *chain) bindMethods() {
	methodCode.once.Do(findMethodCode)
	if !methodCode.isKnown {
		ch.hook = ch.methodValues()
		return
	}
	ch.hook.chain = ch
	funcs := ch.hook.funcs()
	for i, code := range &methodCode.addresses {
		ch.closures[i] = closure{code, ch}
		funcs[i] = &ch.closures[i]
	}
}

// methodCode has the code of each method value of a chain.
var methodCode struct {
	once      sync.Once
	addresses [hookFields]uintptr
	isKnown   bool // false if the compiler does not lay out a method value as a closure
}

func findMethodCode() {
	sample := new(chain)
	hook := sample.methodValues()
	for i, made := range hook.funcs() {
		if made.receiver != sample {
			return
		}
		methodCode.addresses[i] = made.code
	}
	methodCode.isKnown = true
}
