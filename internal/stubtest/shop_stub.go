// Stubs for shop.go, kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source.
//autostub:file 2 shop.go
//autostub:with dir=internal/stubtest tag=
//revive:disable:exported,package-comments,var-naming,time-naming,receiver-naming,unused-parameter,context-as-argument,error-return,unexported-return,redefines-builtin-id

package stubtest

// ==== Sync Imports ====

import (
	"context"

	"github.com/autostub/autostub/internal/stub"
)

// ==== Extra Code ====
// Your own helpers, types and methods go here. A sync keeps them.

// ==== Sync Stub Declarations ====

//autostub:id 9e6ef7eb
var TimeoutStub = Timeout // 9e6ef7eb

// StoreStub stands in for [Store].
//
//autostub:id 83607796
type StoreStub struct {
	Stub stub.Double // 83607796
}

//autostub:id 85b20db8
func (s *StoreStub) Get(ctx context.Context, id string) (r0 User, r1 error) {
	if s.Stub.Call("Get", ctx, id).Answer(&r0, &r1) {
		return
	}
	s.Stub.Zero("Get") // 85b20db8
	return
}

//autostub:id db969499
func (s *StoreStub) Put(ctx context.Context, user User) (r0 error) {
	if s.Stub.Call("Put", ctx, user).Answer(&r0) {
		return
	}
	s.Stub.Zero("Put") // db969499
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
	Stub stub.Double // 9c1f5704
}

//autostub:id bbf4bb26
func (s *MailerStub) Send(to, subject string) (r0 error) {
	if s.Stub.Call("Send", to, subject).Answer(&r0) {
		return
	}
	s.Stub.Zero("Send") // bbf4bb26
	return
}

// DecoderStub stands in for [Decoder].
//
//autostub:id 1ad9f062
type DecoderStub struct {
	Stub stub.Double // 1ad9f062
}

//autostub:id 0a18a6ae
func (s *DecoderStub) Decode(into any) (r0 error) {
	if s.Stub.Call("Decode", into).Answer(&r0) {
		return
	}
	s.Stub.Zero("Decode") // 0a18a6ae
	return
}

// DirectoryStub stands in for [Directory].
//
//autostub:id 8d2248eb
type DirectoryStub struct {
	Stub stub.Double // 8d2248eb
}

//autostub:id afe12351
func (s *DirectoryStub) Lookup(ctx context.Context, req *LookupRequest) (r0 error) {
	if s.Stub.Call("Lookup", ctx, req).Answer(&r0) {
		return
	}
	s.Stub.Zero("Lookup") // afe12351
	return
}

//autostub:id a3f61ad8
func ParseStub(text string) (r0 int, r1 error) {
	if stub.Func(ParseStub).Call(text).Answer(&r0, &r1) {
		return
	}
	stub.Func(ParseStub).Zero() // a3f61ad8
	return
}

// ---- Hooks for tests (generated) ----

// OnGet programs and checks Get(ctx, id).
func (s *StoreStub) OnGet() (h stub.Hook2x2[context.Context, string, User, error]) {
	s.Stub.On("Get", &h)
	return
}

// OnPut programs and checks Put(ctx, user).
func (s *StoreStub) OnPut() (h stub.Hook2x1[context.Context, User, error]) {
	s.Stub.On("Put", &h)
	return
}

// OnLen programs and checks Len().
func (s *StoreStub) OnLen() (h stub.Hook0x1[int]) { s.Stub.On("Len", &h); return }

// OnSend programs and checks Send(to, subject).
func (s *MailerStub) OnSend() (h stub.Hook2x1[string, string, error]) {
	s.Stub.On("Send", &h)
	return
}

// OnDecode programs and checks Decode(into).
func (s *DecoderStub) OnDecode() (h stub.Hook1x1[any, error]) { s.Stub.On("Decode", &h); return }

// OnLookup programs and checks Lookup(ctx, req).
func (s *DirectoryStub) OnLookup() (h stub.Hook2x1[context.Context, *LookupRequest, error]) {
	s.Stub.On("Lookup", &h)
	return
}

// OnParseStub programs and checks ParseStub(text).
func OnParseStub(t stub.T) (h stub.Hook1x2[string, int, error]) {
	stub.Func(ParseStub).On(t, &h)
	return
}

// ==== Archive Stub Declarations ====
