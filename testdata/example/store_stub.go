//go:build !nostub

// Stubs for store.go, kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source.
//autostub:file 2 store.go
//revive:disable:exported,package-comments,var-naming,time-naming,receiver-naming,unused-parameter,context-as-argument,error-return,unexported-return,redefines-builtin-id

package shop

// ==== Sync Imports ====

import (
	"context"

	"example.com/shop/internal/stub"
)

// ==== Extra Code ====
// Your own helpers, types and methods go here. A sync keeps them.

// ==== Sync Stub Declarations ====

// StoreStub stands in for [Store].
//
//autostub:id e4c10190
type StoreStub struct {
	Stub stub.Double // e4c10190
}

//autostub:id de55c1fe
func (s *StoreStub) Get(ctx context.Context, id string) (r0 User, r1 error) {
	if s.Stub.Call("Get", ctx, id).Answer(&r0, &r1) {
		return
	}
	return User{ID: id, Name: "Ada"}, nil
}

//autostub:id b4221f00
func (s *StoreStub) Put(ctx context.Context, user User) (r0 error) {
	if s.Stub.Call("Put", ctx, user).Answer(&r0) {
		return
	}
	s.Stub.Zero("Put") // b4221f00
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

// ==== Archive Stub Declarations ====
