package shop

import (
	"errors"
	"testing"

	"example.com/shop/internal/stub"
	"example.com/shop/internal/stub/is"
)

func TestRename(t *testing.T) {
	store := stub.New(t, &StoreStub{}) // its edited body finds Ada under any id
	store.OnPut().With(is.AnyContext, User{ID: "7", Name: "Grace"}).Expect(stub.Once)

	is.That(t, Rename(t.Context(), store, "7", "Grace"), is.NoError)
}

func TestRenameWhenBusy(t *testing.T) {
	busy := errors.New("busy")
	store := stub.New(t, &StoreStub{})
	store.OnGet().With(is.AnyContext, "7").Return(User{}, busy)

	is.That(t, Rename(t.Context(), store, "7", "Grace"), is.ErrorIs(busy))
	store.OnPut().Called(stub.Never)
}
