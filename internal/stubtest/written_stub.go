package stubtest

import (
	"context"
	"fmt"

	"github.com/autostub/autostub/internal/stub"
)

type StoreStub struct {
	Stub stub.Double
}

func (s *StoreStub) Get(ctx context.Context, id string) (r0 User, r1 error) {
	if s.Stub.Call("Get", ctx, id).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Get")
	return
}

func (s *StoreStub) OnGet() (h stub.Hook2x2[context.Context, string, User, error]) {
	s.Stub.On("Get", &h)
	return
}

func (s *StoreStub) Put(ctx context.Context, user User) (r0 error) {
	if s.Stub.Call("Put", ctx, user).Answer(&r0) {
		return
	}
	s.Stub.Zero("Put")
	return
}

func (s *StoreStub) OnPut() (h stub.Hook2x1[context.Context, User, error]) {
	s.Stub.On("Put", &h)
	return
}

func (s *StoreStub) Len() (r0 int) {
	if s.Stub.Call("Len").Answer(&r0) {
		return
	}
	return 42
}

func (s *StoreStub) OnLen() (h stub.Hook0x1[int]) { s.Stub.On("Len", &h); return }

type MailerStub struct {
	Stub stub.Double
}

func (s *MailerStub) Send(to string, subject string) (r0 error) {
	if s.Stub.Call("Send", to, subject).Answer(&r0) {
		return
	}
	s.Stub.Zero("Send")
	return
}

func (s *MailerStub) OnSend() (h stub.Hook2x1[string, string, error]) { s.Stub.On("Send", &h); return }

type DecoderStub struct {
	Stub stub.Double
}

func (s *DecoderStub) Decode(into any) (r0 error) {
	if s.Stub.Call("Decode", into).Answer(&r0) {
		return
	}
	s.Stub.Zero("Decode")
	return
}

func (s *DecoderStub) OnDecode() (h stub.Hook1x1[any, error]) { s.Stub.On("Decode", &h); return }

type DirectoryStub struct {
	Stub stub.Double
}

func (s *DirectoryStub) Lookup(ctx context.Context, req *LookupRequest) (r0 error) {
	if s.Stub.Call("Lookup", ctx, req).Answer(&r0) {
		return
	}
	s.Stub.Zero("Lookup")
	return
}

func (s *DirectoryStub) OnLookup() (h stub.Hook2x1[context.Context, *LookupRequest, error]) {
	s.Stub.On("Lookup", &h)
	return
}

type CloserStub struct {
	Stub stub.Double
}

func (s *CloserStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close")
	return
}

func (s *CloserStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

type SourceStub struct {
	Stub stub.Double
	CloserStub
}

func (s *SourceStub) Next() (r0 string, r1 bool) {
	if s.Stub.Call("Next").Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Next")
	return
}

func (s *SourceStub) OnNext() (h stub.Hook0x2[string, bool]) { s.Stub.On("Next", &h); return }

type SinkStub struct {
	Stub stub.Double
	CloserStub
	flusherStub
}

func (s *SinkStub) Write(data []byte) (r0 int, r1 error) {
	if s.Stub.Call("Write", data).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Write")
	return
}

func (s *SinkStub) OnWrite() (h stub.Hook1x2[[]byte, int, error]) { s.Stub.On("Write", &h); return }

type flusherStub struct {
	Stub stub.Double
}

func (s *flusherStub) Flush() {
	if s.Stub.Call("Flush").Answer() {
		return
	}
	s.Stub.Zero("Flush")
	return
}

func (s *flusherStub) OnFlush() (h stub.Hook0x0) { s.Stub.On("Flush", &h); return }

type PipeStub struct {
	Stub stub.Double
	SourceStub
	SinkStub
}

func (s *PipeStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close")
	return
}

func (s *PipeStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

type CacheStub[K comparable, V any] struct {
	Stub stub.Double
}

func (s *CacheStub[K, V]) Load(key K) (r0 V, r1 bool) {
	if s.Stub.Call("Load", key).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Load")
	return
}

func (s *CacheStub[K, V]) OnLoad() (h stub.Hook1x2[K, V, bool]) { s.Stub.On("Load", &h); return }

type HandlerStub struct {
	Stub stub.Double
}

func (s *HandlerStub) Call(path string) (r0 int) {
	if s.Stub.Call("Call", path).Answer(&r0) {
		return
	}
	s.Stub.Zero("Call")
	return
}

func (s *HandlerStub) OnCall() (h stub.Hook1x1[string, int]) { s.Stub.On("Call", &h); return }

type LoggerStub struct {
	Stub stub.Double
}

func (s *LoggerStub) Emit(level uint64, fields ...any) {
	if s.Stub.Call("Emit", level, fields).Answer() {
		return
	}
	s.Stub.Zero("Emit")
	return
}

func (s *LoggerStub) OnEmit() (h stub.Hook2Vx0[uint64, any]) { s.Stub.On("Emit", &h); return }

func (s *LoggerStub) Keys(keys ...string) (r0 int) {
	if s.Stub.Call("Keys", keys).Answer(&r0) {
		return
	}
	s.Stub.Zero("Keys")
	return
}

func (s *LoggerStub) OnKeys() (h stub.Hook1Vx1[string, int]) { s.Stub.On("Keys", &h); return }

func (s *LoggerStub) Note(value any) (r0 bool) {
	if s.Stub.Call("Note", value).Answer(&r0) {
		return
	}
	s.Stub.Zero("Note")
	return
}

func (s *LoggerStub) OnNote() (h stub.Hook1x1[any, bool]) { s.Stub.On("Note", &h); return }

type PeerStub struct {
	Stub stub.Double
}

func (s *PeerStub) String() (r0 string) {
	if s.Stub.Call("String").Answer(&r0) {
		return
	}
	s.Stub.Zero("String")
	return
}

func (s *PeerStub) OnString() (h stub.Hook0x1[string]) { s.Stub.On("String", &h); return }

func (s *PeerStub) Greet(other fmt.Stringer) (r0 bool) {
	if s.Stub.Call("Greet", other).Answer(&r0) {
		return
	}
	s.Stub.Zero("Greet")
	return
}

func (s *PeerStub) OnGreet() (h stub.Hook1x1[fmt.Stringer, bool]) { s.Stub.On("Greet", &h); return }

type WideStub struct {
	Stub stub.Double
}

func (s *WideStub) Nine(a int, b int, c int, d int, e int, f int, g int, h int, rest ...string) (r0 int) {
	if s.Stub.Call("Nine", a, b, c, d, e, f, g, h, rest).Answer(&r0) {
		return
	}
	s.Stub.Zero("Nine")
	return
}

func (s *WideStub) OnNine() (h stub.Hook[func(int, int, int, int, int, int, int, int, ...string) int]) {
	s.Stub.On("Nine", &h)
	return
}

func (s *WideStub) Five() (r0 int, r1 int, r2 int, r3 int, r4 error) {
	if s.Stub.Call("Five").Answer(&r0, &r1, &r2, &r3, &r4) {
		return
	}
	s.Stub.Zero("Five")
	return
}

func (s *WideStub) OnFive() (h stub.Hook[func() (int, int, int, int, error)]) {
	s.Stub.On("Five", &h)
	return
}

type LatchStub struct {
	Stub stub.Double `autostub:"unexported=open"`
}

func (s *LatchStub) Close() (r0 error) {
	if s.Stub.Call("Close").Answer(&r0) {
		return
	}
	s.Stub.Zero("Close")
	return
}

func (s *LatchStub) OnClose() (h stub.Hook0x1[error]) { s.Stub.On("Close", &h); return }

func (s *LatchStub) open() (r0 bool) {
	if s.Stub.Call("open").Answer(&r0) {
		return
	}
	s.Stub.Zero("open")
	return
}

func (s *LatchStub) onOpen() (h stub.Hook0x1[bool]) { s.Stub.On("open", &h); return }

type CounterStub struct {
	Stub stub.Double
}

func (s *CounterStub) Add(n int) (r0 int) {
	if s.Stub.Call("Add", n).Answer(&r0) {
		return
	}
	s.Stub.Zero("Add")
	return
}

func (s *CounterStub) OnAdd() (h stub.Hook1x1[int, int]) { s.Stub.On("Add", &h); return }

func ParseStub(text string) (r0 int, r1 error) {
	if stub.Func(ParseStub).Call(text).Answer(&r0, &r1) {
		return
	}
	stub.Func(ParseStub).Zero()
	return
}

func OnParseStub(t stub.T) (h stub.Hook1x2[string, int, error]) {
	stub.Func(ParseStub).On(t, &h)
	return
}

func JoinStub(parts ...string) (r0 string) {
	if stub.Func(JoinStub).Call(parts).Answer(&r0) {
		return
	}
	stub.Func(JoinStub).Zero()
	return
}

func OnJoinStub(t stub.T) (h stub.Hook1Vx1[string, string]) { stub.Func(JoinStub).On(t, &h); return }
