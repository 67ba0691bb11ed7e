//go:build !nostub

// Stubs for store.go, kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source.
//autostub:file 1 store.go

package shop

// ==== Sync Imports ====

import (
	"context"

	"example.com/shop/internal/stub"
)

// ==== Extra Code ====

// ==== Sync Stub Declarations ====

// StoreStub stands in for [Store].
//
//autostub:id e4c10190
type StoreStub struct {
	Stub stub.Double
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
	s.Stub.Zero("Put")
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

// ==== Archive Stub Declarations ====
