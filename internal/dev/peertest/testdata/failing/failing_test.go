// Package failing has tests that must fail, each under a real runner.
package failing

import (
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/stretchr/testify/suite"
	"pgregory.net/rapid"

	"github.com/autostub/autostub/internal/stub"
	. "github.com/autostub/autostub/internal/stubtest"
)

func TestGinkgo(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "failing")
}

var _ = Describe("a stub", func() {
	var mail *MailerStub
	BeforeEach(func() { mail = stub.New(GinkgoT(), &MailerStub{}, stub.Strict) })

	It("misses a call", func() {
		mail.OnSend().With("missing", "").Once()
	})

	It("gets a wrong call from a goroutine", func() {
		done := make(chan error)
		go func() { done <- mail.Send("worker", "") }()
		Eventually(done, time.Minute).Should(Receive())
	})

	It("fails a Gomega matcher", func() {
		mail.OnSend().Return(nil)
		Expect(mail.Send("ada", "")).To(Succeed())
		mail.OnSend().Match(HavePrefix("bob"), "").Called()
	})

	It("is in order", func() {
		stub.New(GinkgoT(), mail, stub.Name("mail")).OnSend().Return(nil).Once()
		Expect(mail.Send("ada", "")).To(Succeed())
	})
})

type MailSuite struct {
	suite.Suite
	mail *MailerStub
}

func (s *MailSuite) SetupTest() { s.mail = stub.New(s.T(), &MailerStub{}) }

func (s *MailSuite) TestMissing() { s.mail.OnSend().With("missing", "").Once() }

func (s *MailSuite) TestRight() { s.mail.OnSend().Called(stub.Never) }

func TestSuite(t *testing.T) { suite.Run(t, new(MailSuite)) }

// TestRapid fails only in the stub's cleanup, and only from 5 calls on.
func TestRapid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		store := stub.New(t, &StoreStub{})
		store.OnLen().Expect(stub.AtMost(4))
		for range rapid.IntRange(0, 100).Draw(t, "calls") {
			store.Len()
		}
	})
}
