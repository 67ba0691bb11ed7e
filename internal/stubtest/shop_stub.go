// Stubs for shop.go, kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source.
//autostub:file 1 shop.go
//autostub:with tag=

package stubtest

// ==== Sync Imports ====

import (
	"context"

	"github.com/autostub/autostub/internal/stub"
)

// ==== Extra Code ====

// ==== Sync Stub Declarations ====

//autostub:id 9e6ef7eb
var TimeoutStub = Timeout

// StoreStub stands in for [Store].
//
//autostub:id 83607796
type StoreStub struct {
	Stub stub.Double
}

//autostub:id 85b20db8
func (s *StoreStub) Get(ctx context.Context, id string) (r0 User, r1 error) {
	if s.Stub.Call("Get", ctx, id).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Get")
	return
}

//autostub:id db969499
func (s *StoreStub) Put(ctx context.Context, user User) (r0 error) {
	if s.Stub.Call("Put", ctx, user).Answer(&r0) {
		return
	}
	s.Stub.Zero("Put")
	return
}

//autostub:id fd9e7b9d
func (s *StoreStub) Len() (r0 int) {
	if s.Stub.Call("Len").Answer(&r0) {
		return
	}
	return 42
}

// MailerStub stands in for [Mailer].
//
//autostub:id 9c1f5704
type MailerStub struct {
	Stub stub.Double
}

//autostub:id bbf4bb26
func (s *MailerStub) Send(to, subject string) (r0 error) {
	if s.Stub.Call("Send", to, subject).Answer(&r0) {
		return
	}
	s.Stub.Zero("Send")
	return
}

// DecoderStub stands in for [Decoder].
//
//autostub:id 1ad9f062
type DecoderStub struct {
	Stub stub.Double
}

//autostub:id 0a18a6ae
func (s *DecoderStub) Decode(into any) (r0 error) {
	if s.Stub.Call("Decode", into).Answer(&r0) {
		return
	}
	s.Stub.Zero("Decode")
	return
}

// DirectoryStub stands in for [Directory].
//
//autostub:id 8d2248eb
type DirectoryStub struct {
	Stub stub.Double
}

//autostub:id afe12351
func (s *DirectoryStub) Lookup(ctx context.Context, req *LookupRequest) (r0 error) {
	if s.Stub.Call("Lookup", ctx, req).Answer(&r0) {
		return
	}
	s.Stub.Zero("Lookup")
	return
}

//autostub:id a3f61ad8
func ParseStub(text string) (r0 int, r1 error) {
	if stub.Func(ParseStub).Call(text).Answer(&r0, &r1) {
		return
	}
	stub.Func(ParseStub).Zero()
	return
}

// ---- Hooks for tests (generated) ----

func (s *StoreStub) OnGet() (h stub.Hook2x2[context.Context, string, User, error]) {
	s.Stub.On("Get", &h)
	return
}

func (s *StoreStub) OnPut() (h stub.Hook2x1[context.Context, User, error]) {
	s.Stub.On("Put", &h)
	return
}

func (s *StoreStub) OnLen() (h stub.Hook0x1[int]) { s.Stub.On("Len", &h); return }

func (s *MailerStub) OnSend() (h stub.Hook2x1[string, string, error]) {
	s.Stub.On("Send", &h)
	return
}

func (s *DecoderStub) OnDecode() (h stub.Hook1x1[any, error]) { s.Stub.On("Decode", &h); return }

func (s *DirectoryStub) OnLookup() (h stub.Hook2x1[context.Context, *LookupRequest, error]) {
	s.Stub.On("Lookup", &h)
	return
}

func OnParseStub(t stub.T) (h stub.Hook1x2[string, int, error]) {
	stub.Func(ParseStub).On(t, &h)
	return
}

// ==== Archive Stub Declarations ====
