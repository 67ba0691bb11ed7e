//go:build go1.21

package stub

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
	"unsafe"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Hook programs and checks one method or func, whose signature is F. A chain first
// selects calls, then answers or checks them.
//
// Only signatures with more than 8 parameters or 4 results get this type, which
// checks what it is given when the test runs. The others get a HookNxM, which has
// the same fields with the types of the signature.
//
// Hooks have fields rather than methods because Go would compile every method for
// every signature.
type Hook[F any] struct {
	chain *chain //nolint:unused // set through the layout that all hooks share
	// With selects the calls with equal arguments.
	With func(...any) Hook[F]
	// When selects the calls for which a func of the arguments is true.
	When func(any) Hook[F]
	// Match selects calls by one value or matcher for each parameter.
	Match func(...any) Hook[F]
	// Return answers with the given results. The answers of one chain are given in
	// turn, and the last repeats.
	Return func(...any) Hook[F]
	// Do answers by calling a func.
	Do func(F) Hook[F]
	// Proceed answers by passing the call to the spied value, or else the body.
	Proceed func() Hook[F]
	// Run calls a func of the arguments before the rule's answer. It is no answer itself.
	Run func(any) Hook[F]
	// Once is Queue(stub.Once).
	Once func() Hook[F]
	// Times is Queue(stub.Times(n)).
	Times func(int) Hook[F]
	// Queue makes the rule a queued one. Those come before standing rules, oldest
	// first, and are spent at the maximum of their count. The minimum is checked when
	// the test ends.
	Queue func(...Check) Hook[F]
	// Expect checks the number of selected calls, whoever took them, when the test ends.
	Expect func(...Check) Hook[F]
	// Called checks the number of selected calls now.
	Called func(...Check) Step
	// Args returns the arguments of selected call i, counted from 0; -1 is the last.
	Args func(int) []any
	// Count returns the number of selected calls.
	Count func() int
}

// rawHook has the memory layout of every hook type: one pointer for each field. So a
// func that returns a rawHook is called just like one that returns a typed hook, and
// one that takes a func() just like one that takes any other func. Most fields can
// therefore hold plain method values. reflect.MakeFunc, which costs five times as
// much, is left for those whose values differ in size between signatures.
type rawHook struct {
	chain   *chain
	With    reflected
	When    func(func()) rawHook
	Match   func(...any) rawHook
	Return  reflected
	Do      func(func()) rawHook
	Proceed func() rawHook
	Run     func(func()) rawHook
	Once    func() rawHook
	Times   func(int) rawHook
	Queue   func(...Check) rawHook
	Expect  func(...Check) rawHook
	Called  func(...Check) Step
	Args    reflected
	Count   func() int
}

// reflected is a func for reflect.MakeFunc. In a hook that a test sees, a field of this
// type holds the func that MakeFunc returned.
type reflected = func([]reflect.Value) []reflect.Value

// hookFields is the number of funcs in a hook.
const hookFields = 14

// The indexes of the fields that are set by reflection.
const (
	withField   = 1
	whenField   = 2
	returnField = 4
	doField     = 5
	runField    = 7
	argsField   = 13
)

// shape is what is known about a hook type.
type shape struct {
	hook      reflect.Type
	signature reflect.Type
	isWide    bool   // it is a Hook[F]
	isContext []bool // for each parameter
	// These are the types of the funcs that When and Run take, unless it is wide.
	predicate, effect reflect.Type
}

var shapes sync.Map // reflect.Type to *shape

func shapeOf(hook reflect.Type) *shape {
	if known, ok := shapes.Load(hook); ok {
		return known.(*shape)
	}
	if !isHookType(hook) {
		panic(fmt.Sprintf("stub: %v is not a hook of this runtime: run autostub", hook))
	}
	s := &shape{
		hook:      hook,
		signature: hook.Field(doField).Type.In(0),
		predicate: hook.Field(whenField).Type.In(0),
		effect:    hook.Field(runField).Type.In(0),
	}
	s.isWide = s.predicate.Kind() == reflect.Interface
	for i := 0; i < s.signature.NumIn(); i++ {
		param := s.signature.In(i)
		s.isContext = append(s.isContext, param.Kind() == reflect.Interface && value.IsContext(param))
	}
	shapes.Store(hook, s)
	return s
}

func isHookType(t reflect.Type) bool {
	return t.PkgPath() == value.TypeOf[Double]().PkgPath() && strings.HasPrefix(t.Name(), "Hook")
}

func (s *shape) isVariadic(param int) bool {
	return s.signature.IsVariadic() && param == s.signature.NumIn()-1
}

// normalize makes an empty variadic argument nil.
func (s *shape) normalize(param int, v reflect.Value) reflect.Value {
	if s.isVariadic(param) && v.Kind() == reflect.Slice && v.Len() == 0 {
		return reflect.Zero(v.Type())
	}
	return v
}

// retype returns a func that came in through a rawHook with the type it really has.
func retype(f func(), actual reflect.Type) reflect.Value {
	return reflect.NewAt(actual, unsafe.Pointer(&f)).Elem()
}
