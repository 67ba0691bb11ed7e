package stubtest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// These are the examples of docs/testing.md and docs/matchers.md.

func TestRename(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	mail := stub.New(t, &MailerStub{})
	store.OnGet().With(is.AnyContext, "7").Return(User{ID: "7", Name: "Ada"}, nil)

	err := Rename(t.Context(), store, mail, "7", "Grace")

	is.That(t, err, is.NoError)
	store.OnPut().With(is.AnyContext, User{ID: "7", Name: "Grace"}).Called(stub.Once)
	mail.OnSend().Match("7", is.Contains("Grace")).Called(stub.Once)
}

func TestGuideFailure(t *testing.T) {
	fails(t, func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		store.OnGet().Return(ada, nil)
		ignore(Rename(ctx, store, &MailerStub{}, "7", "Grace"))
		store.OnPut().With(is.AnyContext, User{ID: "7", Name: "Grete"}).Called(stub.Once)
	}, `
		StoreStub.Put(any context, User{ID: "7", Name: "Grete"}) at HERE: got 0 calls, want 1
		nearest call: StoreStub.Put(ctx, User{ID: "7", Name: "Grace"})
		user.Name: got "Grace", want "Grete"
	`)
}

func TestGuideAnswers(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Strict)

	store.OnGet().Return(User{}, ErrNotFound)
	store.OnGet().With(is.AnyContext, "7").Return(User{}, ErrBusy).Return(ada, nil)
	store.OnGet().
		When(func(_ context.Context, id string) bool { return len(id) > 3 }).
		Do(func(_ context.Context, id string) (User, error) { return User{Name: id}, nil })

	for _, want := range [][2]string{{"1", " not found"}, {"7", " busy"}, {"7", "Ada <nil>"}, {"7", "Ada <nil>"}, {"long", "long <nil>"}} {
		user, err := store.Get(ctx, want[0])
		equal(t, fmt.Sprint(user.Name, " ", err), want[1])
	}
}

func TestGuideAtCall(t *testing.T) {
	store := stub.New(t, &StoreStub{})

	stub.AtCall(store.OnGet(), 2).Return(User{}, ErrBusy)
	store.OnGet().Return(ada, nil)

	for _, want := range []error{nil, nil, ErrBusy, nil} {
		_, err := store.Get(ctx, "7")
		equal(t, err, want)
	}
}

func TestGuideQueue(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Strict)

	store.OnGet().Return(User{}, ErrNotFound)
	store.OnGet().With(ctx, "7").Return(User{}, ErrBusy).Once()
	store.OnGet().With(ctx, "7").Return(ada, nil).Times(2)
	store.OnLen().Return(3).Queue(stub.AtLeast(1))

	for _, want := range []string{" busy", "Ada <nil>", "Ada <nil>", " not found"} {
		user, err := store.Get(ctx, "7")
		equal(t, fmt.Sprint(user.Name, " ", err), want)
	}
	equal(t, store.Len(), 3)
}

func TestGuideRun(t *testing.T) {
	store := stub.New(t, &StoreStub{})

	var saved User
	store.OnPut().Run(func(_ context.Context, user User) { saved = user }).Return(ErrBusy)

	equal(t, store.Put(ctx, ada), ErrBusy)
	equal(t, saved.Name, "Ada")
}

func TestGuideSequence(t *testing.T) {
	store, mail := stub.New(t, &StoreStub{}), stub.New(t, &MailerStub{})

	stub.Sequence(
		store.OnGet().Return(ada, nil).Once(),
		store.OnPut().Return(nil).Once(),
		mail.OnSend().Return(nil).Once(),
	)

	is.That(t, Rename(ctx, store, mail, "7", "Grace"), is.NoError)
}

func TestGuideChecks(t *testing.T) {
	store, mail := stub.New(t, &StoreStub{}), stub.New(t, &MailerStub{})

	store.OnGet().Return(ada, nil).Once()

	is.That(t, Rename(ctx, store, mail, "7", "Grace"), is.NoError)

	stub.InOrder(store.OnPut().Called(), mail.OnSend().Called())
	stub.NoOtherCalls(store, mail)
	_, saved := store.OnPut().Args(-1)
	is.That(t, saved.Name, "Grace")
}

func TestGuideSpy(t *testing.T) {
	counter := stub.New(t, &CounterStub{}, stub.Spy(&Counter{}))
	counter.OnAdd().With(13).Return(-1)

	is.That(t, counter.Add(2), 2)
	is.That(t, counter.Add(13), -1)
	is.That(t, counter.Add(2), 4)
}

func TestGuideSubtests(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	store.OnGet().Return(ada, nil)

	for _, failure := range []error{nil, ErrBusy} {
		t.Run(fmt.Sprint(failure), func(t *testing.T) {
			stub.New(t, store).OnPut().Return(failure).Once()

			is.That(t, Rename(ctx, store, &MailerStub{}, "7", "Grace"), failure)
		})
	}
	store.OnPut().Called(stub.Times(2))
}

func TestGuideFuncs(t *testing.T) {
	OnParseStub(t).With("three").Return(3, nil)
	stub.Set(t, &Timeout, time.Millisecond)

	handler := stub.New(t, &HandlerStub{})
	handler.OnCall().Return(404)
	var handle Handler = handler.Call

	equal(t, fmt.Sprint(first(ParseStub("three")), Timeout, handle("/")), "3 1ms 404")
}

func TestGuideVariadics(t *testing.T) {
	log := stub.New(t, &LoggerStub{})
	log.Keys("a", "b")

	log.OnKeys().With("a", "b").Called()
	log.OnKeys().Match(is.Contains("b")).Called()
	log.OnKeys().Match([]any{"a", is.Any}).Called()
}

type memoryStore struct {
	StoreStub
	users map[string]User
}

func newMemoryStore(t *testing.T) *memoryStore {
	s := stub.New(t, &memoryStore{users: map[string]User{}})
	s.OnPut().Do(func(_ context.Context, user User) error {
		s.users[user.ID] = user
		return nil
	})
	s.OnGet().Do(func(_ context.Context, id string) (User, error) {
		if user, ok := s.users[id]; ok {
			return user, nil
		}
		return User{}, ErrNotFound
	})
	return s
}

func TestGuideStatefulFake(t *testing.T) {
	store := newMemoryStore(t)
	store.users["7"] = ada
	store.OnGet().With(is.AnyContext, "9").Return(User{}, ErrBusy)

	is.That(t, Rename(ctx, store, &MailerStub{}, "7", "Grace"), is.NoError)
	is.That(t, Rename(ctx, store, &MailerStub{}, "9", "Grace"), ErrBusy)
	is.That(t, store.users["7"].Name, "Grace")
}

type readOnlyStore struct{ StoreStub }

func (s *readOnlyStore) Put(ctx context.Context, user User) error {
	return errors.Join(s.StoreStub.Put(ctx, user), fs.ErrPermission)
}

func TestGuideSetInterface(t *testing.T) {
	var defaultStore Store
	stub.Set[Store](t, &defaultStore, &StoreStub{})
	equal(t, defaultStore.Len(), 42)
}

func TestGuideSecondStub(t *testing.T) {
	store := stub.New(t, &readOnlyStore{})
	store.OnGet().Return(ada, nil)

	is.That(t, Rename(ctx, store, &MailerStub{}, "7", "Grace"), fs.ErrPermission)
	store.OnPut().Called(stub.Once)
}

func TestGuideOutParameter(t *testing.T) {
	decoder := stub.New(t, &DecoderStub{})
	decoder.OnDecode().Match(is.OfType[*User]()).Do(func(into any) error {
		return json.Unmarshal([]byte(`{"Name": "Ada"}`), into)
	})

	var user User
	is.That(t, decoder.Decode(&user), is.NoError)
	is.That(t, user.Name, "Ada")
}

func TestGuideProtobuf(t *testing.T) {
	directory := stub.New(t, &DirectoryStub{})
	sent := &LookupRequest{Name: "Ada", Fields: []string{"mail"}}
	sent.Size()
	ignore(directory.Lookup(ctx, sent))

	directory.OnLookup().With(is.AnyContext, &LookupRequest{Name: "Ada", Fields: []string{"mail"}}).Called()
	directory.OnLookup().Match(is.Any, is.Fields{"Name": "Ada"}).Called()
}

func TestGuideGoroutines(t *testing.T) {
	store, mail := stub.New(t, &StoreStub{}), stub.New(t, &MailerStub{})

	go func() { _ = Rename(ctx, store, mail, "7", "Grace") }()

	mail.OnSend().Called(stub.Once, stub.Within(time.Minute))
	store.OnLen().Called(stub.Never, stub.Within(10*time.Millisecond))
}

func TestGuideMatchers(t *testing.T) {
	user := User{ID: "7", Name: "Ada", Tags: []string{"red", "admin"}}

	is.That(t, user, is.Fields{
		"Name": is.HasPrefix("A"),
		"Tags": is.Unordered("admin", is.Len(3)),
	})

	_, err := os.Open("missing")
	is.That(t, err, is.ErrorAs[*fs.PathError](is.Fields{"Op": "open"}))

	body := `{"user": {"id": 7, "name": "Ada"}, "took": 0.2}`
	is.That(t, body, is.JSON(`{"user": {"id": 7}}`))
	is.That(t, body, is.JSON(map[string]any{"took": is.Less(1)}))
}

func TestGuideCapture(t *testing.T) {
	store := stub.New(t, &StoreStub{})

	var tags []string
	store.OnPut().Match(is.Any, is.Fields{"Tags": is.Capture(&tags)}).Return(nil)

	ignore(store.Put(ctx, User{Tags: []string{"red"}}))
	equal(t, fmt.Sprint(tags), "[red]")
}

type multipleOf int

func (m multipleOf) String() string { return fmt.Sprint("a multiple of ", int(m)) }

func (m multipleOf) Match(got any) error {
	if n, ok := got.(int); !ok || n%int(m) != 0 {
		return fmt.Errorf("got %v, want %v", got, m)
	}
	return nil
}

func TestGuideOwnMatcher(t *testing.T) {
	fails(t, func(t *fakeT) {
		is.That(t, []int{3, 7}, is.Each(multipleOf(3)))
	}, `
		[1]: got 7, want a multiple of 3
	`)
}
