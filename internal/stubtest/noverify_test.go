package stubtest

import (
	"testing"

	"github.com/autostub/autostub/internal/stub"
)

func TestNoVerifyAllowsUnusedRules(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Fatal, stub.NoVerify)
	store.OnLen().Return(1).Times(2)
	store.OnLen().Return(2)
	equal(t, store.Len(), 1)
}

func TestVerifyChecksDespiteNoVerify(t *testing.T) {
	fails(t, func(trial *fakeT) {
		store := stub.New(trial, &StoreStub{}, stub.NoVerify)
		store.OnLen().Expect(stub.Once)
		stub.Verify(store)
	}, "StoreStub.Len at HERE: got 0 calls, want 1")
}
