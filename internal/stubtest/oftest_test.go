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
