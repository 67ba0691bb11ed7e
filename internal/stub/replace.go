//go:build go1.21

package stub

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strings"
)

// Replace makes every caller of target reach standIn until the test ends, and returns the real
// function. Name the target in the call: a function of the module, such as Parse or Map[int], or
// a method, such as (*Client).Get, whose stand-in takes the receiver first.
//
// It works under "autostub test" only, and not in a parallel test. If it cannot replace the
// target, it stops the test and says why.
func Replace[F any](t T, target, standIn F) (original F) {
	t.Helper()
	fn := reflect.ValueOf(&target).Elem()
	seam, err := seamFor(fn, reflect.ValueOf(&standIn).Elem())
	if err == nil && runsInParallel(t) {
		err = errors.New("a parallel test cannot replace a function, since the tests beside it would reach the stand-in too")
	}
	if err != nil {
		t.Errorf("stub.Replace: %v", err)
		// Going on would run the real function, which may send mail or delete files.
		if stopper, ok := t.(interface{ FailNow() }); ok {
			stopper.FailNow()
		}
		return target
	}
	t.Cleanup(seam.divert(reflect.ValueOf(standIn).Convert(unnamedFunc(fn.Type())).Interface()))
	return reflect.MakeFunc(fn.Type(), func(args []reflect.Value) []reflect.Value {
		return callOriginal(fn, args)
	}).Interface().(F)
}

// runsInParallel asks through Setenv, which also keeps the test from becoming parallel later.
func runsInParallel(t T) (parallel bool) {
	defer func() { parallel = recover() != nil }()
	t.Setenv("AUTOSTUB_REPLACE", "1")
	return false
}

// unnamedFunc gives func(ResponseWriter, *Request) for http.HandlerFunc.
func unnamedFunc(fn reflect.Type) reflect.Type {
	if fn.Name() == "" {
		return fn
	}
	in, out := make([]reflect.Type, fn.NumIn()), make([]reflect.Type, fn.NumOut())
	for i := range in {
		in[i] = fn.In(i)
	}
	for i := range out {
		out[i] = fn.Out(i)
	}
	return reflect.FuncOf(in, out, fn.IsVariadic())
}

// seamFor finds the seam of a target, or the reason why it has none.
func seamFor(target, standIn reflect.Value) (Seam, error) {
	switch {
	case target.Kind() != reflect.Func:
		return "", fmt.Errorf("the target is a %v, not a function; for a variable, use stub.Set", target.Type())
	case target.IsNil():
		return "", errors.New("the target is nil; for a variable, use stub.Set")
	case standIn.IsNil():
		return "", errors.New("the stand-in is nil")
	}
	symbol := symbolOf(target)
	seam, err := openSeams.find(symbol, target)
	if err == nil && symbolOf(standIn) == symbol {
		err = errors.New("it is its own stand-in, and would call itself for ever")
	}
	if err != nil {
		return "", fmt.Errorf("cannot replace %s: %w", strings.TrimSuffix(symbol[strings.LastIndex(symbol, "/")+1:], "-fm"), err)
	}
	return seam, nil
}

// symbolOf names a function as the linker does, less any type arguments: path/to/pkg.(*List).Push.
func symbolOf(fn reflect.Value) string {
	return strings.ReplaceAll(runtime.FuncForPC(fn.Pointer()).Name(), "[...]", "")
}

// cutSymbol splits a symbol into package and name. The linker escapes the dots that would mislead.
func cutSymbol(symbol string) (pkg, name string) {
	slash := strings.LastIndex(symbol, "/") + 1
	base, name, _ := strings.Cut(symbol[slash:], ".")
	return symbol[:slash] + base, name
}

// whyNoSeam explains a target that "autostub test" did not rewrite. The caller holds the lock.
func (r *seamRegistry) whyNoSeam(symbol string, target reflect.Value) string {
	pkg, name := cutSymbol(symbol)
	receiver, method, isMethod := strings.Cut(strings.TrimSuffix(name, "-fm"), ".")
	byValue := strings.Trim(receiver, "(*)") + "." + method
	_, hasValueReceiver := r.bySymbol[pkg+"."+byValue]
	file, _ := runtime.FuncForPC(target.Pointer()).FileLine(target.Pointer())
	switch {
	case r.modules == nil:
		return `run the tests with "autostub test" in place of "go test"; "autostub test --flags" prints the flags for an IDE`
	case strings.HasSuffix(name, "-fm"):
		return "it is a method value, bound to one receiver; name the method by its concrete type, as in (*T)." + method
	case strings.Contains(name, ".func") && file != generatedCode || symbol == "reflect.makeFuncStub":
		return "it is a func literal, or an instantiation made in generic code; for a variable, use stub.Set"
	case isMethod && target.Type().NumIn() > 0 && target.Type().In(0).Kind() == reflect.Interface:
		return "it is a method of an interface; pass the interface's stub, or replace the method of a concrete type"
	case hasValueReceiver:
		return "the method has a value receiver; write " + byValue
	case isMethod && file == generatedCode:
		return "the method is promoted from an embedded field, or has a value receiver; name it as it is declared"
	case !r.inModule(pkg):
		return "it is outside the module; call it through a function of your own, and replace that"
	}
	return "no Replace call names it; write the function itself as the target, in a package that may import the runtime"
}

// generatedCode is the file of the wrappers that the compiler writes.
const generatedCode = "<autogenerated>"

func (r *seamRegistry) inModule(pkg string) bool {
	pkg = strings.TrimSuffix(strings.ReplaceAll(pkg, "%2e", "."), "_test")
	for module := range r.modules {
		if strings.HasPrefix(pkg+"/", module+"/") {
			return true
		}
	}
	return false
}
