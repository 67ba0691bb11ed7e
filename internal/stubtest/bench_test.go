package stubtest

import (
	"testing"

	"github.com/autostub/autostub/internal/stub"
)

// BenchmarkCall shows what each way of answering costs. The comparison with
// other tools is in internal/dev/bench/peers.
func BenchmarkCall(b *testing.B) {
	for _, c := range []struct {
		name    string
		prepare func(b *testing.B, store *StoreStub)
	}{
		{"plain", func(*testing.B, *StoreStub) {}},
		{"body", func(b *testing.B, s *StoreStub) { stub.New(b, s) }},
		{"Return", func(b *testing.B, s *StoreStub) { stub.New(b, s).OnGet().Return(ada, nil) }},
		{"NoRecord", func(b *testing.B, s *StoreStub) { stub.New(b, s, stub.NoRecord).OnGet().Return(ada, nil) }},
		{"With", func(b *testing.B, s *StoreStub) { stub.New(b, s).OnGet().With(ctx, ada.ID).Return(ada, nil) }},
		{"Do", func(b *testing.B, s *StoreStub) { stub.New(b, s).OnGet().Do(halfStore{}.Get) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			store := &StoreStub{}
			c.prepare(b, store)
			b.ReportAllocs()
			for b.Loop() {
				_, _ = store.Get(ctx, ada.ID)
			}
		})
	}
}
