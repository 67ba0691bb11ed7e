package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/dev/corpus"
)

// examplesIn gives a module of the Go files in a page of the docs, each named by its first line,
// and the page's other blocks by their language.
func examplesIn(tb testing.TB, page string) (files, blocks map[string]string) {
	content, err := os.ReadFile(filepath.Join(moduleRoot(tb), "docs", page))
	if err != nil {
		tb.Fatal(err)
	}
	files = map[string]string{"go.mod": "module example.com/app\n\ngo 1.22\n", "autostub.json": "{}"}
	blocks = map[string]string{}
	text := strings.ReplaceAll(string(content), "\r", "")
	for _, block := range regexp.MustCompile("(?s)```(\\w*)\n(.*?)```").FindAllStringSubmatch(text, -1) {
		if name, code, _ := strings.Cut(block[2], "\n"); block[1] == "go" {
			files[strings.TrimPrefix(name, "// ")] = code
		} else {
			blocks[block[1]] += block[2]
		}
	}
	return files, blocks
}

func TestReplacingGuide(t *testing.T) {
	t.Parallel()
	files, blocks := examplesIn(t, "replacing.md")
	out := newWorkdir(t, files).run(blocks["sh"] + " -v")
	if passed := strings.Count(out, "--- PASS"); passed != 4 {
		t.Errorf("%d tests passed:\n%s", passed, out)
	}
}

func TestRenamesGuide(t *testing.T) {
	t.Parallel()
	files, blocks := examplesIn(t, "renames.md")
	w := newWorkdir(t, files)
	w.run("autostub")
	// changed returns a file as the page's diff of it leaves it.
	changed := func(name string) string {
		_, diff, _ := strings.Cut(blocks["diff"], "--- "+name+"\n")
		diff, _, _ = strings.Cut(diff, "--- ")
		sides := map[byte]string{}
		for line := range strings.Lines(diff) {
			sides[line[0]] += line[1:]
		}
		return strings.Replace(w.contents()[name], sides['-'], sides['+'], 1)
	}
	const source, test = "store/store.go", "web/web_test.go"
	want := changed(test)
	if err := os.WriteFile(filepath.Join(w.dir, source), []byte(changed(source)), 0o600); err != nil {
		t.Fatal(err)
	}
	w.run("autostub")
	if got := w.contents()[test]; got != want || got == files[test] {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	w.run("go test ./web")
}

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
