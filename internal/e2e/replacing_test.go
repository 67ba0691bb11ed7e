package e2e

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/dev/corpus"
)

// BenchmarkAutostubTest alternates "go test" and "autostub test", both warm, in a module made of
// the standard library and the guide's example, and reports the medians.
func BenchmarkAutostubTest(b *testing.B) {
	files, _ := examplesIn(b, "replacing.md")
	files["price/plain_test.go"] = "package price\n\nimport \"testing\"\n\nfunc TestPlain(*testing.T) {}\n"
	files["price/price_test.go"] = strings.ReplaceAll(files["price/price_test.go"], "example.com/app", "example.com/std")
	w := newWorkdir(b, files)
	if err := corpus.Write(w.dir); err != nil {
		b.Fatal(err)
	}
	w.run("autostub")
	for _, flags := range []string{"-count=1", "-count=1 -cover", ""} {
		b.Run("flags="+flags, func(b *testing.B) {
			samples := map[string][]time.Duration{} // by unit
			round := func() {
				for _, program := range []string{"go", "autostub"} {
					cmd, start := w.command(program+" test -run TestPlain ./price "+flags), time.Now()
					if out, err := cmd.CombinedOutput(); err != nil {
						b.Fatalf("%v\n%s", err, out)
					}
					wall, cpu := program+"-ms", program+"-cpu-ms"
					samples[wall] = append(samples[wall], time.Since(start))
					samples[cpu] = append(samples[cpu], cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime())
				}
			}
			for range 3 {
				round()
			}
			clear(samples)
			for b.Loop() {
				round()
			}
			b.ReportMetric(0, "ns/op")
			for unit, times := range samples {
				slices.Sort(times)
				b.ReportMetric(times[len(times)/2].Seconds()*1000, unit)
			}
		})
	}
}

// BenchmarkFirstRunWithClock measures the first "autostub test" of the guide's example, which names
// time.Now, beside the "go test" that filled an empty build cache just before.
func BenchmarkFirstRunWithClock(b *testing.B) {
	files, _ := examplesIn(b, "replacing.md")
	w := newWorkdir(b, files)
	w.run("autostub")
	totals := map[string]time.Duration{} // by unit
	for b.Loop() {
		cache := b.TempDir()
		for _, program := range []string{"go", "autostub"} {
			cmd, start := w.command(program+" test -run NONE ./price"), time.Now()
			cmd.Env = append(cmd.Environ(), "GOCACHE="+cache)
			if out, err := cmd.CombinedOutput(); err != nil {
				b.Fatalf("%v\n%s", err, out)
			}
			totals[program+"-s"] += time.Since(start)
			totals[program+"-cpu-s"] += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
		}
	}
	b.ReportMetric(0, "ns/op")
	for unit, total := range totals {
		b.ReportMetric(total.Seconds()/float64(b.N), unit)
	}
}
