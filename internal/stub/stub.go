//go:build go1.21

// Package stub programs and checks the stubs that autostub writes.
package stub

// T is the part of *testing.T, *testing.B and *testing.F that stubs use.
type T interface {
	Helper()
	Name() string
	Cleanup(func())
	Errorf(format string, args ...any)
	Logf(format string, args ...any)
	Failed() bool
	Setenv(key, value string)
}

// Double is the field that connects a stub to the runtime.
type Double struct{}

// Invocation is a call on its way to an answer.
type Invocation struct{}

// Check says how often a call must happen.
type Check struct{}

// Step is the calls that one Called matched.
type Step struct{}

// Hook programs and checks a method with a long signature.
type Hook[F any] struct{ Do func(F) Hook[F] }

// Call starts a call.
func (d *Double) Call(method string, args ...any) Invocation { return Invocation{} }

// Zero reports that nobody wrote an answer.
func (d *Double) Zero(method string) {}

// On fills a hook.
func (d *Double) On(method string, hook any) {}

// Answer fills the results.
func (Invocation) Answer(results ...any) bool { return false }

// FuncDouble is the Double of a func's stub.
type FuncDouble struct{}

// Func returns the Double of a func's stub.
func Func(stub any) FuncDouble { return FuncDouble{} }

// Call starts a call.
func (FuncDouble) Call(args ...any) Invocation { return Invocation{} }

// Zero reports that nobody wrote an answer.
func (FuncDouble) Zero() {}

// On fills a hook.
func (FuncDouble) On(t T, hook any) {}
