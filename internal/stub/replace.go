//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"unsafe"
)

// Replace makes the callers of target reach standIn until the test ends, and returns the real
// function. Name the target in the call:
//
//   - A function or method of the module, such as Parse, Map[int] or (*Client).Get, is replaced for
//     every caller. The stand-in of a method takes the receiver first.
//   - One of the standard library or a dependency, such as time.Now, is replaced for the calls that
//     the module's own code makes.
//   - A method of one value, such as client.Get, is replaced for that value alone. Only this kind is
//     allowed in a parallel test.
//
// It works under "autostub test" only. If it cannot replace the target, it stops the test and says why.
func Replace[F any](t T, target, standIn F) (original F) {
	t.Helper()
	fn := reflect.ValueOf(&target).Elem()
	d, err := diversionOf(fn, reflect.ValueOf(&standIn).Elem())
	problem := ""
	if err != nil {
		problem = "stub.Replace: " + err.Error()
	} else if d.receiver == nil {
		problem = claimProcess(t, "stub.Replace")
	}
	if problem != "" {
		t.Errorf("%s", problem)
		newTester(t).failNow() // Going on would run the real function, which may send mail or delete files.
		return target
	}
	t.Cleanup(d.start())
	return reflect.MakeFunc(fn.Type(), func(args []reflect.Value) []reflect.Value {
		return callOriginal(fn, args)
	}).Interface().(F)
}

// diversionOf returns the diversion that replaces a target, or the reason why there is none.
func diversionOf(target, standIn reflect.Value) (*diversion, error) {
	switch {
	case target.Kind() != reflect.Func:
		return nil, fmt.Errorf("the target is a %v, not a function; for a variable, use stub.Set", target.Type())
	case target.IsNil():
		return nil, errors.New("the target is nil; for a variable, use stub.Set")
	case standIn.IsNil():
		return nil, errors.New("the stand-in is nil")
	}
	symbol := symbolOf(target)
	open, isOpen := openSeams.lookup(symbol)
	d := &diversion{seam: open.seam, standIn: standIn.Convert(unnamedFunc(target.Type())).Interface()}
	refusal := open.refusal
	switch {
	case !isOpen:
		refusal = whyNoSeam(symbol, target)
	case refusal != "":
	case strings.HasSuffix(symbol, methodValueSuffix):
		d.receiver, refusal = receiverToDivert(symbol, target, standIn)
	case symbolOf(standIn) == symbol:
		refusal = ownStandIn
	case open.isOutside:
		d.callers = newModuleCode()
	}
	if refusal != "" {
		name := strings.TrimSuffix(symbol[strings.LastIndex(symbol, "/")+1:], methodValueSuffix)
		return nil, fmt.Errorf("cannot replace %s: %s", unescapeSymbol(name), refusal)
	}
	return d, nil
}

const ownStandIn = "it is its own stand-in, and would call itself for ever"

// receiverToDivert returns the value that a method value is bound to, or why that has no identity.
func receiverToDivert(symbol string, target, standIn reflect.Value) (receiver unsafe.Pointer, refusal string) {
	_, name := cutSymbol(strings.TrimSuffix(symbol, methodValueSuffix))
	allValues := "; to replace the method for all values, write " + name
	if !strings.HasPrefix(name, "(*") {
		return nil, "the method gets a copy of its receiver, which has no identity" + allValues
	}
	receiver = boundReceiver(target)
	switch {
	case receiver == nil:
		return nil, "the receiver is nil, which has no identity" + allValues
	case receiver == reflect.New(reflect.TypeOf(struct{}{})).UnsafePointer():
		return nil, "the receiver has size zero, so it shares its address with others and has no identity" + allValues
	case symbolOf(standIn) == symbol && boundReceiver(standIn) == receiver:
		return nil, ownStandIn
	}
	return receiver, ""
}

// boundReceiver returns the pointer in a method value. Reflection has no way to it, but Go lays a
// func out as a pointer to its code's address and what it has captured.
func boundReceiver(methodValue reflect.Value) unsafe.Pointer {
	type closure struct {
		_        uintptr // the code
		receiver unsafe.Pointer
	}
	return (*(**closure)(methodValue.Addr().UnsafePointer())).receiver
}

// unnamedFunc returns func(ResponseWriter, *Request) for http.HandlerFunc.
func unnamedFunc(fn reflect.Type) reflect.Type {
	if fn.Name() == "" {
		return fn
	}
	return reflect.FuncOf(paramTypes(fn), resultTypes(fn), fn.IsVariadic())
}

// symbolOf names a function as the linker does, less any type arguments: path/to/pkg.(*List).Push.
func symbolOf(fn reflect.Value) string {
	return withoutTypeArgs(runtime.FuncForPC(fn.Pointer()).Name())
}

const needsAutostubTest = `run the tests with "autostub test" in place of "go test"; "autostub test --flags" prints the flags for an IDE`

// whyNoSeam explains a target that "autostub test" did not rewrite.
func whyNoSeam(symbol string, target reflect.Value) string {
	pkg, name := cutSymbol(symbol)
	name, isMethodValue := strings.CutSuffix(name, methodValueSuffix)
	receiver, method, isMethod := strings.Cut(name, ".")
	byValue := strings.Trim(receiver, "(*)") + "." + method
	_, hasValueReceiver := openSeams.lookup(pkg + "." + byValue)
	file, _ := runtime.FuncForPC(target.Pointer()).FileLine(target.Pointer())
	isLiteral := strings.Contains(name, ".func") && file != generatedCode || symbol == "reflect.makeFuncStub"
	takesInterface := target.Type().NumIn() > 0 && target.Type().In(0).Kind() == reflect.Interface
	switch {
	case openSeams.mainModules() == nil:
		return needsAutostubTest
	case isLiteral:
		return "it is a func literal, or an instantiation made in generic code; for a variable, use stub.Set"
	case isMethodValue && !strings.HasPrefix(receiver, "(*"):
		return "it is bound to an interface, or to a copy of its receiver, which has no identity; use a pointer of a concrete type, or stub.As"
	case isMethodValue:
		return "the call does not show the type of the value; write the target as value." + method + ", and declare the variable with its type"
	case isMethod && takesInterface:
		return "it is a method of an interface; pass the interface's stub, or replace the method of a concrete type"
	case hasValueReceiver:
		return "the method has a value receiver; write " + byValue
	case isMethod && file == generatedCode:
		return "the method is promoted from an embedded field, or has a value receiver; name it as it is declared"
	}
	return "no Replace call names it; write the function itself as the target"
}
