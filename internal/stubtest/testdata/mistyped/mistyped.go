// Package mistyped must not compile: each line that ends in "wrong" has an error.
package mistyped

import (
	"context"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
	. "github.com/autostub/autostub/internal/stubtest"
)

func chains(t stub.T, s *StoreStub, log *LoggerStub, cache *CacheStub[string, int], wide *WideStub) {
	ctx := is.AnyContext
	yes := func(context.Context, string) bool { return true }
	s.OnGet().With(ctx, "7").When(yes).Match(1, 2).Return(User{}, nil).Do(s.Get).Proceed().Expect().Called()

	s.OnGet().With(ctx, 7)                                             // wrong
	s.OnGet().With(ctx)                                                // wrong
	s.OnGet().With(ctx, "7", "8")                                      // wrong
	s.OnGet().With(ctx, is.Any)                                        // wrong
	s.OnGet().When(func(context.Context, int) bool { return true })    // wrong
	s.OnGet().When(func(string) bool { return true })                  // wrong
	s.OnGet().When(func(context.Context, string) {})                   // wrong
	s.OnGet().Return(&User{}, nil)                                     // wrong
	s.OnGet().Return(User{})                                           // wrong
	s.OnGet().Return(User{}, nil, nil)                                 // wrong
	s.OnGet().Do(s.Put)                                                // wrong
	s.OnGet().Do(func(context.Context, string) User { return User{} }) // wrong
	s.OnGet().With(ctx, "7").Return("Ada", nil)                        // wrong
	s.OnGet().When(yes).With(ctx, 7)                                   // wrong
	s.OnGet().Match(is.Any, is.Any).When(func() bool { return true })  // wrong
	s.OnGet().Match(is.Any, is.Any).Return(nil, nil)                   // wrong
	s.OnGet().Return(User{}, nil).Return(User{}, "busy")               // wrong
	s.OnGet().Do(s.Get).Do(s.Len)                                      // wrong
	s.OnGet().Proceed().Return()                                       // wrong
	s.OnGet().Expect(stub.Once).Return(1, nil)                         // wrong
	s.OnGet().Called(1)                                                // wrong
	var _, _ int = s.OnGet().Args(0)                                   // wrong
	s.OnGet().Run(s.Get)                                               // wrong
	s.OnGet().Once().Run(func(string) {})                              // wrong
	s.OnGet().Times(2).Return(1, nil)                                  // wrong
	s.OnGet().Queue(1)                                                 // wrong
	log.OnKeys().With("a", 1)                                          // wrong
	log.OnKeys().Do(func([]string) int { return 0 })                   // wrong
	log.OnEmit().Return(nil)                                           // wrong
	cache.OnLoad().With(1)                                             // wrong
	cache.OnLoad().With("a").Return("b", true)                         // wrong
	wide.OnFive().Proceed().Do(func() (int, error) { return 0, nil })  // wrong
	OnParseStub(t).With("1").Return("1", nil)                          // wrong
	stub.New(t, &HandlerStub{}).OnCall().Return("404")                 // wrong
	stub.Set(t, &Timeout, "1s")                                        // wrong
}
