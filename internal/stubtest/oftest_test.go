package stubtest

import (
	"testing"

	"github.com/autostub/autostub/internal/stub"
)

func TestATestStandsForItsStubs(t *testing.T) {
	equal(t, stub.Satisfied(t), true)
	store, mail := stub.New(t, &StoreStub{}), stub.New(t, &MailerStub{})
	store.OnLen().Once()
	mail.OnSend().Once()
	store.Len()
	equal(t, stub.Satisfied(t), false)

	t.Run("a subtest has only its own", func(t *testing.T) {
		equal(t, stub.Satisfied(t), true)
	})
	ignore(mail.Send("7", "hi"))
	equal(t, stub.Satisfied(t), true)
	equal(t, len(stub.Calls(t)), 2)
}

func TestATestWithoutStubsHasNoCalls(t *testing.T) {
	equal(t, len(stub.Calls(t)), 0)
	stub.NoOtherCalls(t)
	stub.Reset(t)
}

func TestAStubNamedTwiceCountsOnce(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.Len()
	equal(t, len(stub.Calls(store, t, store)), 1)
}

func TestASubtestCanAskForItsParent(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnLen().Once()
	t.Run("sub", func(sub *testing.T) {
		stub.New(sub, store)
		equal(sub, stub.Satisfied(t), false)
		store.Len()
		equal(sub, stub.Satisfied(t), true)
	})
}
