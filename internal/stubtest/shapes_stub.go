// Stubs for shapes.go, kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source.
//autostub:file 1 shapes.go
//autostub:with tag=

//nolint:unused,staticcheck // the stubs mirror their source
package stubtest

// ==== Sync Imports ====

import (
	"fmt"

	"github.com/autostub/autostub/internal/stub"
)

// ==== Extra Code ====

// ==== Sync Stub Declarations ====

// CloserStub stands in for [Closer].
//
//autostub:id 3b054739
type CloserStub struct {
	Stub stub.Double
}

//autostub:id 9fddde07
func (s *CloserStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close")
	return
}

// SourceStub stands in for [Source].
//
//autostub:id 361c9f9d
type SourceStub struct {
	Stub       stub.Double
	CloserStub //autostub:field
}

//autostub:id 850dea9b
func (s *SourceStub) Next() (r0 string, r1 bool) {
	if s.Stub.Call("Next").Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Next")
	return
}

// SinkStub stands in for [Sink].
//
//autostub:id f9e26bc1
type SinkStub struct {
	Stub        stub.Double
	CloserStub  //autostub:field
	flusherStub //autostub:field
}

//autostub:id b9abe839
func (s *SinkStub) Write(data []byte) (r0 int, r1 error) {
	if s.Stub.Call("Write", data).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Write")
	return
}

// flusherStub stands in for [flusher].
//
//autostub:id f06b21e0
type flusherStub struct {
	Stub stub.Double
}

//autostub:id 75c12d2d
func (s *flusherStub) Flush() {
	if s.Stub.Call("Flush").Answer() {
		return
	}
	s.Stub.Zero("Flush")
}

// PipeStub stands in for [Pipe].
//
//autostub:id 8471abde
type PipeStub struct {
	Stub       stub.Double
	SourceStub //autostub:field
	SinkStub   //autostub:field
}

//autostub:id 8471abde.9fddde07
func (s *PipeStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close")
	return
}

// CacheStub stands in for [Cache].
//
//autostub:id f3a20975
type CacheStub[K comparable, V any] struct {
	Stub stub.Double
}

//autostub:id 4d59a5b0
func (s *CacheStub[K, V]) Load(key K) (r0 V, r1 bool) {
	if s.Stub.Call("Load", key).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Load")
	return
}

// HandlerStub stands in for [Handler].
//
//autostub:id bcb79fc8
type HandlerStub struct {
	Stub stub.Double
}

//autostub:id bcb79fc8.Call
func (s *HandlerStub) Call(path string) (r0 int) {
	if s.Stub.Call("Call", path).Answer(&r0) {
		return
	}
	s.Stub.Zero("Call")
	return
}

// LoggerStub stands in for [Logger].
//
//autostub:id a46ea318
type LoggerStub struct {
	Stub stub.Double
}

//autostub:id 139329a4
func (s *LoggerStub) Emit(level uint64, fields ...any) {
	if s.Stub.Call("Emit", level, fields).Answer() {
		return
	}
	s.Stub.Zero("Emit")
}

//autostub:id 997a1fd0
func (s *LoggerStub) Keys(keys ...string) (r0 int) {
	if s.Stub.Call("Keys", keys).Answer(&r0) {
		return
	}
	s.Stub.Zero("Keys")
	return
}

//autostub:id 289c7d20
func (s *LoggerStub) Note(value any) (r0 bool) {
	if s.Stub.Call("Note", value).Answer(&r0) {
		return
	}
	s.Stub.Zero("Note")
	return
}

// PeerStub stands in for [Peer].
//
//autostub:id 198ecdfb
type PeerStub struct {
	Stub stub.Double
}

//autostub:id 37c89a77
func (s *PeerStub) Greet(other fmt.Stringer) (r0 bool) {
	if s.Stub.Call("Greet", other).Answer(&r0) {
		return
	}
	s.Stub.Zero("Greet")
	return
}

//autostub:id 198ecdfb.String
func (s *PeerStub) String() (r0 string) {
	if s.Stub.Call("String").Answer(&r0) {
		return
	}
	s.Stub.Zero("String")
	return
}

// WideStub stands in for [Wide].
//
//autostub:id 02df4a18
type WideStub struct {
	Stub stub.Double
}

//autostub:id 25c4a2b5
func (s *WideStub) Nine(a, b, c, d, e, f, g, h int, rest ...string) (r0 int) {
	if s.Stub.Call("Nine", a, b, c, d, e, f, g, h, rest).Answer(&r0) {
		return
	}
	s.Stub.Zero("Nine")
	return
}

//autostub:id 0e793571
func (s *WideStub) Five() (r0 int, r1 int, r2 int, r3 int, r4 error) {
	if s.Stub.Call("Five").Answer(&r0, &r1, &r2, &r3, &r4) {
		return
	}
	s.Stub.Zero("Five")
	return
}

// LatchStub stands in for [Latch].
//
//autostub:id b5339c3b
type LatchStub struct {
	Stub stub.Double `autostub:"unexported=open"`
}

//autostub:id 779eacb6
func (s *LatchStub) open() (r0 bool) {
	if s.Stub.Call("open").Answer(&r0) {
		return
	}
	s.Stub.Zero("open")
	return
}

//autostub:id b5339c3b.Close
func (s *LatchStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close")
	return
}

// CounterStub stands in for [Counter].
//
//autostub:id f3b3dfd9
type CounterStub struct {
	Stub  stub.Double
	Total int //autostub:field
}

//autostub:id a39a4d8f
func (s *CounterStub) Add(n int) (r0 int) {
	if s.Stub.Call("Add", n).Answer(&r0) {
		return
	}
	s.Stub.Zero("Add")
	return
}

//autostub:id 69ad38f3
func JoinStub(parts ...string) (r0 string) {
	if stub.Func(JoinStub).Call(parts).Answer(&r0) {
		return
	}
	stub.Func(JoinStub).Zero()
	return
}

// ---- Hooks for tests (generated) ----

func (s *CloserStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

func (s *SourceStub) OnNext() (h stub.Hook0x2[string, bool]) { s.Stub.On("Next", &h); return }

func (s *SinkStub) OnWrite() (h stub.Hook1x2[[]byte, int, error]) { s.Stub.On("Write", &h); return }

func (s *flusherStub) OnFlush() (h stub.Hook0x0) { s.Stub.On("Flush", &h); return }

func (s *PipeStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

func (s *CacheStub[K, V]) OnLoad() (h stub.Hook1x2[K, V, bool]) { s.Stub.On("Load", &h); return }

func (s *HandlerStub) OnCall() (h stub.Hook1x1[string, int]) { s.Stub.On("Call", &h); return }

func (s *LoggerStub) OnEmit() (h stub.Hook2Vx0[uint64, any]) { s.Stub.On("Emit", &h); return }

func (s *LoggerStub) OnKeys() (h stub.Hook1Vx1[string, int]) { s.Stub.On("Keys", &h); return }

func (s *LoggerStub) OnNote() (h stub.Hook1x1[any, bool]) { s.Stub.On("Note", &h); return }

func (s *PeerStub) OnGreet() (h stub.Hook1x1[fmt.Stringer, bool]) { s.Stub.On("Greet", &h); return }

func (s *PeerStub) OnString() (h stub.Hook0x1[string]) { s.Stub.On("String", &h); return }

func (s *WideStub) OnNine() (h stub.Hook[func(int, int, int, int, int, int, int, int, ...string) int]) {
	s.Stub.On("Nine", &h)
	return
}

func (s *WideStub) OnFive() (h stub.Hook[func() (int, int, int, int, error)]) {
	s.Stub.On("Five", &h)
	return
}

func (s *LatchStub) onOpen() (h stub.Hook0x1[bool]) { s.Stub.On("open", &h); return }

func (s *LatchStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

func (s *CounterStub) OnAdd() (h stub.Hook1x1[int, int]) { s.Stub.On("Add", &h); return }

func OnJoinStub(t stub.T) (h stub.Hook1Vx1[string, string]) {
	stub.Func(JoinStub).On(t, &h)
	return
}

// ==== Archive Stub Declarations ====
