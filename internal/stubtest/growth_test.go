package stubtest

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

// probe is a matcher of any value that counts how often it is asked.
type probe struct{ asked *int }

func (p probe) Match(any) error { *p.asked++; return nil }
func (probe) String() string    { return "anything" }

// Each case puts the probe first, so that it counts every comparison of a rule and a call.
func TestWorkGrowsWithTheJob(t *testing.T) {
	const n = 1000
	for name, program := range map[string]func(mail *MailerStub, p probe, subject string){
		"standing": func(mail *MailerStub, p probe, subject string) { mail.OnSend().Match(p, subject).Return(nil) },
		"expected": func(mail *MailerStub, p probe, subject string) { mail.OnSend().Match(p, subject).Expect(stub.Once) },
		"queued":   func(mail *MailerStub, p probe, subject string) { mail.OnSend().Match(p, subject).Once() },
		"alike":    func(mail *MailerStub, p probe, _ string) { mail.OnSend().Match(p, is.Any).Once() },
	} {
		t.Run(name, func(t *testing.T) {
			mail, p := stub.New(t, &MailerStub{}, stub.Strict), probe{new(int)}
			for i := range n {
				program(mail, p, fmt.Sprint(i))
			}
			for i := range n {
				ignore(mail.Send("7", fmt.Sprint(i)))
			}
			for i := range n {
				mail.OnSend().Match(p, fmt.Sprint(i)).Called(stub.Once)
			}
			is.That(t, *p.asked, is.Less(3*n))
		})
	}
}

func TestArgsLoopComparesEachCallOnce(t *testing.T) {
	const n = 1000
	compared := 0
	mail := stub.New(t, &MailerStub{}, stub.Equal(func(got, want string) bool { compared++; return got == want }))
	for range n {
		ignore(mail.Send("7", "hi"))
	}
	for i := range mail.OnSend().With("7", "hi").Count() {
		equal(t, first(mail.OnSend().With("7", "hi").Args(i)), "7")
	}
	for i := range mail.OnSend().Match(is.Any, "hi").Count() {
		equal(t, first(mail.OnSend().Match(is.Any, "hi").Args(i)), "7")
	}
	is.That(t, compared, is.Less(4*n))
}

// A stub with an Equal option uses no index, so it is the oracle for one that does.
func TestIndexChangesNoAnswer(t *testing.T) {
	type never struct{}
	values := []any{1, 2, int64(1), "1", "2", 1.5, nil, ada, bob, &ada, []int{1}, []int{2}, ErrBusy, fmt.Errorf("get: %w", ErrBusy)}
	play := func(seed uint64, options ...stub.Option) string {
		random := rand.New(rand.NewPCG(seed, 0))
		var trace []any
		result := try(func(t *fakeT) {
			cache := stub.New(t, &CacheStub[any, int]{}, options...)
			for step := range 300 {
				hook, v := cache.OnLoad(), values[random.IntN(len(values))]
				if random.IntN(10) > 0 {
					hook = hook.With(v)
				}
				switch random.IntN(6) {
				case 0:
					hook.Return(step, true).Expect(stub.AtMost(5))
				case 1:
					hook.Return(step, true).Times(random.IntN(3))
				case 2:
					trace = append(trace, hook.Count())
				default:
					trace = append(trace, hook.Count(), first(cache.Load(v)))
				}
			}
		})
		return fmt.Sprint(trace, len(result.errors))
	}
	for seed := range uint64(20) {
		equal(t, play(seed), play(seed, stub.Equal(func(never, never) bool { return true })))
	}
}

func TestArgsLoopOverAKeptHookAsksEachMatcherFewTimes(t *testing.T) {
	const n = 1000
	mail, p := stub.New(t, &MailerStub{}), probe{new(int)}
	sent := mail.OnSend().Match(p, is.HasPrefix("a"))
	for i := range n {
		ignore(mail.Send("7", fmt.Sprint("a", i)), mail.Send("7", "b"))
		_, subject := sent.Args(-1)
		equal(t, subject, fmt.Sprint("a", i))
	}
	for i := range sent.Count() {
		_, subject := sent.Args(i)
		equal(t, subject, fmt.Sprint("a", i))
	}
	is.That(t, *p.asked, is.Less(8*n))
}

func TestArgsSeesAChangeBehindAPointer(t *testing.T) {
	directory := stub.New(t, &DirectoryStub{})
	requests := make([]LookupRequest, 40)
	for i := range requests {
		ignore(directory.Lookup(ctx, &requests[i]))
	}
	unnamed := directory.OnLookup().Match(is.Any, is.Fields{"Name": ""})
	equal(t, unnamed.Count(), 40)

	requests[0].Name = "Ada"
	_, request := unnamed.Args(0)
	equal(t, request, &requests[1])
	requests[5].Name = "Bob"
	equal(t, unnamed.Count(), 38)
}
