package stubtest

import (
	"runtime"
	"testing"

	"github.com/autostub/autostub/internal/stub"
)

// fakeDial is like the stub of a project that has chosen other names for stubs and their files.
func fakeDial(address string) (r0 error) {
	if stub.Func(fakeDial).Call(address).Answer(&r0) {
		return
	}
	stub.Func(fakeDial).Zero()
	return
}

// ticketStub has the name of a stub, and nothing else of one.
func ticketStub() int { return first(Parse("1")) }

func TestFuncStubIsKnownByItsCode(t *testing.T) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "386" && runtime.GOARCH != "arm64" {
		t.Skip("only the names decide on this processor")
	}
	stub.New(t, fakeDial)
	ignore(fakeDial("db"))
	equal(t, len(stub.Calls(fakeDial)), 1)

	fails(t, func(t *fakeT) { stub.New(t, ticketStub) }, "stub.New: ticketStub is not the stub of a func")
}
