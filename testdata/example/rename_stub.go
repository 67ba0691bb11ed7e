//go:build !nostub

// Stubs for rename.go, kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source.
//autostub:file 2 rename.go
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

//autostub:id d0d6110f
func RenameStub(ctx context.Context, store Store, id, name string) (r0 error) {
	if stub.Func(RenameStub).Call(ctx, store, id, name).Answer(&r0) {
		return
	}
	stub.Func(RenameStub).Zero() // d0d6110f
	return
}

// ---- Hooks for tests (generated) ----

// OnRenameStub programs and checks RenameStub(ctx, store, id, name).
func OnRenameStub(t stub.T) (h stub.Hook4x1[context.Context, Store, string, string, error]) {
	stub.Func(RenameStub).On(t, &h)
	return
}

// ==== Archive Stub Declarations ====
