package stubtest

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// These are the expressions and claims of docs/migration.md.

var (
	codeSpan      = regexp.MustCompile("`([^`\n]+)`")
	ourExpression = regexp.MustCompile(`\b(stub|is)\.[A-Z]|\.On[A-Z]`)
)

func TestMigrationQuotesTestedCode(t *testing.T) {
	// What comes before is the output of the command, which the golden files of internal/migrate have.
	_, page, _ := strings.Cut(read(t, "../../docs/migration.md"), "\n## Translation\n")
	var quotes []string
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		quotes = append(quotes, indentation.ReplaceAllString(block[2], ""))
	}
	for _, span := range codeSpan.FindAllStringSubmatch(page, -1) {
		if ourExpression.MatchString(span[1]) {
			quotes = append(quotes, span[1])
		}
	}
	if len(quotes) == 0 {
		t.Error("migration.md has no examples")
	}
	tested := indentation.ReplaceAllString(read(t, "migration_test.go"), "")
	for _, quote := range quotes {
		if !strings.Contains(tested, quote) {
			t.Errorf("migration.md quotes what migration_test.go does not have:\n%s", quote)
		}
	}
}

func TestMigrationAnswers(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	equal(t, name(store.Get(ctx, "9")), "")

	store.OnLen().Return(3)
	equal(t, store.Len(), 3)

	store.OnLen().Return(1).Return(2)
	equal(t, [3]int{store.Len(), store.Len(), store.Len()}, [3]int{1, 2, 2})

	store.OnLen().Return(3).Once()
	equal(t, [2]int{store.Len(), store.Len()}, [2]int{3, 2})

	var saved User
	save := func(_ context.Context, user User) { saved = user }
	store.OnPut().Run(save)
	ignore(store.Put(ctx, ada))
	equal(t, saved.Name, "Ada")

	f := func(_ context.Context, id string) (User, error) { return User{Name: id}, nil }
	store.OnGet().Do(f)
	equal(t, name(store.Get(ctx, "9")), "9")
}

func TestMigrationFromFakes(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.MustAnswer)
	i := 1
	stub.AtCall(store.OnLen(), i).Return(3)
	store.OnLen().Return(1)
	equal(t, [3]int{store.Len(), store.Len(), store.Len()}, [3]int{1, 3, 1})

	store.OnPut().Return(nil)
	store.OnGet().Return(ada, nil)
	stub.ResetRules(store.OnGet())
	ignore(store.Put(ctx, ada))
	is.That(t, panicOf(func() { name(store.Get(ctx, "9")) }), is.Contains("no rule answers it"))
}

// hasName has the methods of a gomock matcher.
type hasName string

func (h hasName) String() string { return "named " + string(h) }

func (h hasName) Matches(got any) bool {
	user, ok := got.(User)
	return ok && user.Name == string(h)
}

func TestMigrationSelections(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	ignore(store.Get(ctx, "7"))
	ignore(store.Get(t.Context(), "7"))
	ignore(store.Get(ctx, "8"))
	equal(t, store.OnGet().With(ctx, "7").Count(), 1)
	equal(t, store.OnGet().With(is.AnyContext, "7").Count(), 2)
	equal(t, store.OnGet().Match(is.Any, "7").Count(), 2)
	equal(t, store.OnGet().Count(), 3)

	ignore(store.Put(ctx, ada), store.Put(ctx, ada), store.Put(ctx, User{Tags: []string{"admin"}}))
	isAdmin := func(user User) bool { return slices.Contains(user.Tags, "admin") }
	equal(t, store.OnPut().Match(is.Any, is.Satisfies("an admin", isAdmin)).Count(), 1)
	matcher := hasName("Ada")
	equal(t, store.OnPut().Match(ctx, matcher).Count(), 2)

	decoder := stub.New(t, &DecoderStub{})
	ignore(decoder.Decode(&User{}), decoder.Decode(User{}))
	equal(t, decoder.OnDecode().Match(is.OfType[*User]()).Count(), 1)

	log := stub.New(t, &LoggerStub{})
	log.Keys("a")
	log.Keys("a", "b")
	equal(t, log.OnKeys().Match([]any{"a", is.Any}).Count(), 1)
}

func TestMigrationCounts(t *testing.T) {
	const n = 2
	for want, rule := range map[string]func(*StoreStub){
		"[0]":       func(store *StoreStub) { store.OnPut().Return(nil).Times(0) },
		"[1]":       func(store *StoreStub) { store.OnPut().Return(nil).Once() },
		"[2]":       func(store *StoreStub) { store.OnPut().Return(nil).Times(n) },
		"[1 2 3]":   func(store *StoreStub) { store.OnPut().Return(nil).Queue(stub.AtLeast(1)) },
		"[0 1 2]":   func(store *StoreStub) { store.OnPut().Return(nil).Queue(stub.AtMost(n)) },
		"[0 1 2 3]": func(store *StoreStub) { store.OnPut().Return(nil).Queue(stub.Maybe) },
	} {
		equal(t, acceptedCounts(rule), want)
	}
	equal(t, acceptedCounts(func(store *StoreStub) { store.OnPut().Return(nil) }), "[1 2 3]")
	equal(t, acceptedCounts(func(*StoreStub) {}), "[0]")
}

// acceptedCounts lists how many calls of Put, up to 3, a strict stub accepts.
func acceptedCounts(program func(*StoreStub)) string {
	var accepted []int
	for calls := range 4 {
		test := try(func(t *fakeT) {
			store := stub.New(t, &StoreStub{}, stub.Fatal)
			program(store)
			for range calls {
				ignore(store.Put(ctx, ada))
			}
		})
		if !test.Failed() {
			accepted = append(accepted, calls)
		}
	}
	return fmt.Sprint(accepted)
}

func TestMigrationStrictAllowsAnEditedBody(t *testing.T) {
	equal(t, stub.New(t, &StoreStub{}, stub.Strict).Len(), 42)
}

func TestMigrationChecks(t *testing.T) {
	const n = 2
	store := stub.New(t, &StoreStub{})
	ignore(store.Get(ctx, "8"))
	store.OnPut().Called(stub.Never)
	ignore(Rename(ctx, store, &MailerStub{}, "7", "Grace"))

	store.OnGet().Called(stub.Times(n))
	_, id := store.OnGet().Args(0)
	equal(t, id, "8")
	stub.InOrder(store.OnGet().Called(), store.OnPut().Called())
	equal(t, stub.Calls(store)[2].Method, "Put")

	stub.ResetCalls(store.OnGet())
	equal(t, len(stub.Calls(store)), 1)
	stub.ResetCalls(store)
	equal(t, len(stub.Calls(store)), 0)
}

func TestMigrationQueue(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Strict)

	store.OnGet().With(ctx, "7").Return(User{}, ErrBusy).Once()
	store.OnGet().With(ctx, "7").Return(ada, nil).Once()
	store.OnGet().Return(User{}, ErrNotFound).Queue(stub.Maybe)

	for _, want := range [][2]string{{"7", " busy"}, {"9", " not found"}, {"7", "Ada <nil>"}} {
		user, err := store.Get(ctx, want[0])
		equal(t, fmt.Sprint(user.Name, " ", err), want[1])
	}
}

func TestMigrationPairwiseSequence(t *testing.T) {
	store := stub.New(t, &StoreStub{})
	a, b, c := store.OnLen().Once(), store.OnGet().Queue(stub.Maybe), store.OnPut().Once()
	stub.Sequence(a, b)
	stub.Sequence(b, c)
	ignore(store.Put(ctx, ada))
	equal(t, stub.Satisfied(store), false)
	store.Len()
	equal(t, stub.Satisfied(store), true)
}

func TestMigrationPhases(t *testing.T) {
	store := stub.New(t, &StoreStub{}, stub.Strict)

	store.OnLen().Return(1).Expect(stub.Once)
	is.That(t, store.Len(), 1)

	stub.Verify(store)
	stub.Reset(store)

	store.OnLen().Return(2).Expect(stub.Once)
	is.That(t, store.Len(), 2)
}

func TestMigrationPhasesNeedAReset(t *testing.T) {
	test := try(func(t *fakeT) {
		store := stub.New(t, &StoreStub{})
		for answer := range 2 {
			store.OnLen().Return(answer).Expect(stub.Once)
			store.Len()
		}
	})
	equal(t, strings.Count(strings.Join(test.errors, "\n"), "got 2 calls, want 1"), 2)
}

func TestMigrationEquality(t *testing.T) {
	noon := time.Date(2000, 1, 1, 12, 0, 0, 0, time.UTC)
	log := stub.New(t, &LoggerStub{})
	log.Note(ErrBusy)
	log.Note(noon)

	equal(t, log.OnNote().With(errors.New("busy")).Count(), 0)
	equal(t, log.OnNote().With(ErrBusy).Count(), 1)
	v := errors.New("busy")
	equal(t, log.OnNote().Match(is.DeepEqual(v)).Count(), 1)
	equal(t, log.OnNote().Match(is.Contains("busy")).Count(), 1)
	equal(t, log.OnNote().With(noon.In(time.FixedZone("east", 3600))).Count(), 1)
}
