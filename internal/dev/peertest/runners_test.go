package peertest

import (
	"context"
	"os"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/stretchr/testify/suite"
	"pgregory.net/rapid"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
	. "github.com/autostub/autostub/internal/stubtest"
)

var ada = User{ID: "7", Name: "Ada"}

func TestGinkgo(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "stubs")
}

var _ = Describe("Rename", func() {
	var store *StoreStub
	var mail *MailerStub

	BeforeEach(func() {
		store = stub.New(GinkgoT(), &StoreStub{})
		mail = stub.New(GinkgoT(), &MailerStub{}, stub.Strict)
		store.OnGet().Return(ada, nil)
	})

	It("greets the user by the new name", func(ctx SpecContext) {
		mail.OnSend().Match("7", ContainSubstring("Grace")).Return(nil).Once()

		Expect(Rename(ctx, store, mail, "7", "Grace")).To(Succeed())

		store.OnPut().Match(is.Any, HaveField("Name", "Grace")).Called(stub.Once)
	})

	It("works in the background", func(ctx SpecContext) {
		mail.OnSend().Return(nil).Once()

		go func() { _ = Rename(ctx, store, mail, "7", "Grace") }()

		Eventually(mail.OnSend().Count).Should(Equal(1))
	})
})

type RenameSuite struct {
	suite.Suite
	store *StoreStub
}

func (s *RenameSuite) SetupTest() {
	s.store = stub.New(s.T(), &StoreStub{})
	s.store.OnGet().Return(ada, nil)
}

func (s *RenameSuite) TestBusyStore() {
	s.store.OnPut().Return(ErrBusy).Once()

	err := Rename(context.Background(), s.store, &MailerStub{}, "7", "Grace")

	s.ErrorIs(err, ErrBusy)
}

func (s *RenameSuite) TestEachName() {
	for _, name := range []string{"Grace", "Edsger"} {
		s.Run(name, func() {
			stub.New(s.T(), s.store).OnPut().Match(is.Any, is.Fields{"Name": name}).Once()

			s.NoError(Rename(context.Background(), s.store, &MailerStub{}, "7", name))
		})
	}
}

func TestRenameSuite(t *testing.T) { suite.Run(t, new(RenameSuite)) }

func TestRenameKeepsAnyName(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.String().Draw(t, "name")
		store := stub.New(t, &StoreStub{})
		store.OnPut().Match(is.Any, is.Fields{"Name": name}).Once()

		is.That(t, Rename(t.Context(), store, &MailerStub{}, "7", name), is.NoError)
	})
}

func TestRapidMayDiscardACase(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		store := stub.New(t, &StoreStub{})
		store.OnLen().Once()
		if rapid.Bool().Draw(t, "discard") {
			t.Skip()
		}
		store.Len()
	})
}

func TestGuideQuotesThisFile(t *testing.T) {
	read := func(path string) string {
		data, err := os.ReadFile(path)
		is.That(t, err, is.NoError)
		return strings.ReplaceAll(string(data), "\r", "")
	}
	tested := read("runners_test.go")
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read("../../../docs/runners.md"), -1)
	is.That(t, blocks, is.Not(is.Empty))
	for _, block := range blocks {
		if !strings.Contains(tested, block[1]) {
			t.Errorf("runners.md quotes what is not tested:\n%s", block[1])
		}
	}
}
