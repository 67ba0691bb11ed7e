// Stubs for shapes.go, kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source.
//autostub:file 2 shapes.go
//autostub:with dir=internal/stubtest tag=
//revive:disable:exported,package-comments,var-naming,time-naming,receiver-naming,unused-parameter,context-as-argument,error-return,unexported-return,redefines-builtin-id

//nolint:unused,staticcheck // the stubs mirror their source
package stubtest

// ==== Sync Imports ====

import (
	"fmt"

	"github.com/autostub/autostub/internal/stub"
)

// ==== Extra Code ====
// Your own helpers, types and methods go here. A sync keeps them.

// ==== Sync Stub Declarations ====

// CloserStub stands in for [Closer].
//
//autostub:id 3b054739
type CloserStub struct {
	Stub stub.Double // 3b054739
}

//autostub:id 9fddde07
func (s *CloserStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close") // 9fddde07
	return
}

// SourceStub stands in for [Source].
//
//autostub:id 361c9f9d
type SourceStub struct {
	Stub       stub.Double // 361c9f9d
	CloserStub             //autostub:field
}

//autostub:id 850dea9b
func (s *SourceStub) Next() (r0 string, r1 bool) {
	if s.Stub.Call("Next").Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Next") // 850dea9b
	return
}

// SinkStub stands in for [Sink].
//
//autostub:id f9e26bc1
type SinkStub struct {
	Stub        stub.Double // f9e26bc1
	CloserStub              //autostub:field
	flusherStub             //autostub:field
}

//autostub:id b9abe839
func (s *SinkStub) Write(data []byte) (r0 int, r1 error) {
	if s.Stub.Call("Write", data).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Write") // b9abe839
	return
}

// flusherStub stands in for [flusher].
//
//autostub:id f06b21e0
type flusherStub struct {
	Stub stub.Double // f06b21e0
}

//autostub:id 75c12d2d
func (s *flusherStub) Flush() {
	if s.Stub.Call("Flush").Answer() {
		return
	}
	s.Stub.Zero("Flush") // 75c12d2d
}

// PipeStub stands in for [Pipe].
//
//autostub:id 8471abde
type PipeStub struct {
	Stub       stub.Double // 8471abde
	SourceStub             //autostub:field
	SinkStub               //autostub:field
}

//autostub:id 8471abde.9fddde07
func (s *PipeStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close") // 8471abde.9fddde07
	return
}

// CacheStub stands in for [Cache].
//
//autostub:id f3a20975
type CacheStub[K comparable, V any] struct {
	Stub stub.Double // f3a20975
}

//autostub:id 4d59a5b0
func (s *CacheStub[K, V]) Load(key K) (r0 V, r1 bool) {
	if s.Stub.Call("Load", key).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Load") // 4d59a5b0
	return
}

// HandlerStub stands in for [Handler].
//
//autostub:id bcb79fc8
type HandlerStub struct {
	Stub stub.Double // bcb79fc8
}

//autostub:id bcb79fc8.Call
func (s *HandlerStub) Call(path string) (r0 int) {
	if s.Stub.Call("Call", path).Answer(&r0) {
		return
	}
	s.Stub.Zero("Call") // bcb79fc8.Call
	return
}

// LoggerStub stands in for [Logger].
//
//autostub:id a46ea318
type LoggerStub struct {
	Stub stub.Double // a46ea318
}

//autostub:id 139329a4
func (s *LoggerStub) Emit(level uint64, fields ...any) {
	if s.Stub.Call("Emit", level, fields).Answer() {
		return
	}
	s.Stub.Zero("Emit") // 139329a4
}

//autostub:id 997a1fd0
func (s *LoggerStub) Keys(keys ...string) (r0 int) {
	if s.Stub.Call("Keys", keys).Answer(&r0) {
		return
	}
	s.Stub.Zero("Keys") // 997a1fd0
	return
}

//autostub:id 289c7d20
func (s *LoggerStub) Note(value any) (r0 bool) {
	if s.Stub.Call("Note", value).Answer(&r0) {
		return
	}
	s.Stub.Zero("Note") // 289c7d20
	return
}

// PeerStub stands in for [Peer].
//
//autostub:id 198ecdfb
type PeerStub struct {
	Stub stub.Double // 198ecdfb
}

//autostub:id 37c89a77
func (s *PeerStub) Greet(other fmt.Stringer) (r0 bool) {
	if s.Stub.Call("Greet", other).Answer(&r0) {
		return
	}
	s.Stub.Zero("Greet") // 37c89a77
	return
}

//autostub:id 198ecdfb.String
func (s *PeerStub) String() (r0 string) {
	if s.Stub.Call("String").Answer(&r0) {
		return
	}
	s.Stub.Zero("String") // 198ecdfb.String
	return
}

// WideStub stands in for [Wide].
//
//autostub:id 02df4a18
type WideStub struct {
	Stub stub.Double // 02df4a18
}

//autostub:id 25c4a2b5
func (s *WideStub) Nine(a, b, c, d, e, f, g, h int, rest ...string) (r0 int) {
	if s.Stub.Call("Nine", a, b, c, d, e, f, g, h, rest).Answer(&r0) {
		return
	}
	s.Stub.Zero("Nine") // 25c4a2b5
	return
}

//autostub:id 0e793571
func (s *WideStub) Five() (r0 int, r1 int, r2 int, r3 int, r4 error) {
	if s.Stub.Call("Five").Answer(&r0, &r1, &r2, &r3, &r4) {
		return
	}
	s.Stub.Zero("Five") // 0e793571
	return
}

// LatchStub stands in for [Latch].
//
//autostub:id b5339c3b
type LatchStub struct {
	Stub stub.Double `autostub:"unexported=open"` // b5339c3b
}

//autostub:id 779eacb6
func (s *LatchStub) open() (r0 bool) {
	if s.Stub.Call("open").Answer(&r0) {
		return
	}
	s.Stub.Zero("open") // 779eacb6
	return
}

//autostub:id b5339c3b.Close
func (s *LatchStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close") // b5339c3b.Close
	return
}

// CounterStub stands in for [Counter].
//
//autostub:id f3b3dfd9
type CounterStub struct {
	Stub  stub.Double // f3b3dfd9
	Total int         //autostub:field
}

//autostub:id a39a4d8f
func (s *CounterStub) Add(n int) (r0 int) {
	if s.Stub.Call("Add", n).Answer(&r0) {
		return
	}
	s.Stub.Zero("Add") // a39a4d8f
	return
}

//autostub:id 69ad38f3
func JoinStub(parts ...string) (r0 string) {
	if stub.Func(JoinStub).Call(parts).Answer(&r0) {
		return
	}
	stub.Func(JoinStub).Zero() // 69ad38f3
	return
}

// ---- Hooks for tests (generated) ----

// OnClose programs and checks Close().
func (s *CloserStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

// OnNext programs and checks Next().
func (s *SourceStub) OnNext() (h stub.Hook0x2[string, bool]) { s.Stub.On("Next", &h); return }

// OnWrite programs and checks Write(data).
func (s *SinkStub) OnWrite() (h stub.Hook1x2[[]byte, int, error]) { s.Stub.On("Write", &h); return }

// OnFlush programs and checks Flush().
func (s *flusherStub) OnFlush() (h stub.Hook0x0) { s.Stub.On("Flush", &h); return }

// OnClose programs and checks Close().
func (s *PipeStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

// OnLoad programs and checks Load(key).
func (s *CacheStub[K, V]) OnLoad() (h stub.Hook1x2[K, V, bool]) { s.Stub.On("Load", &h); return }

// OnCall programs and checks Call(path).
func (s *HandlerStub) OnCall() (h stub.Hook1x1[string, int]) { s.Stub.On("Call", &h); return }

// OnEmit programs and checks Emit(level, fields...).
func (s *LoggerStub) OnEmit() (h stub.Hook2Vx0[uint64, any]) { s.Stub.On("Emit", &h); return }

// OnKeys programs and checks Keys(keys...).
func (s *LoggerStub) OnKeys() (h stub.Hook1Vx1[string, int]) { s.Stub.On("Keys", &h); return }

// OnNote programs and checks Note(value).
func (s *LoggerStub) OnNote() (h stub.Hook1x1[any, bool]) { s.Stub.On("Note", &h); return }

// OnGreet programs and checks Greet(other).
func (s *PeerStub) OnGreet() (h stub.Hook1x1[fmt.Stringer, bool]) { s.Stub.On("Greet", &h); return }

// OnString programs and checks String().
func (s *PeerStub) OnString() (h stub.Hook0x1[string]) { s.Stub.On("String", &h); return }

// OnNine programs and checks Nine(a, b, c, d, e, f, g, h, rest...).
func (s *WideStub) OnNine() (h stub.Hook[func(int, int, int, int, int, int, int, int, ...string) int]) {
	s.Stub.On("Nine", &h)
	return
}

// OnFive programs and checks Five().
func (s *WideStub) OnFive() (h stub.Hook[func() (int, int, int, int, error)]) {
	s.Stub.On("Five", &h)
	return
}

// onOpen programs and checks open().
func (s *LatchStub) onOpen() (h stub.Hook0x1[bool]) { s.Stub.On("open", &h); return }

// OnClose programs and checks Close().
func (s *LatchStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

// OnAdd programs and checks Add(n).
func (s *CounterStub) OnAdd() (h stub.Hook1x1[int, int]) { s.Stub.On("Add", &h); return }

// OnJoinStub programs and checks JoinStub(parts...).
func OnJoinStub(t stub.T) (h stub.Hook1Vx1[string, string]) {
	stub.Func(JoinStub).On(t, &h)
	return
}

// ==== Archive Stub Declarations ====
