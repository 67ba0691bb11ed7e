package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/corpus"
)

// replacingGuide gives the Go files of the guide, each named by its first line, and its command.
func replacingGuide(tb testing.TB) (files map[string]string, command string) {
	guide, err := os.ReadFile(filepath.Join(moduleRoot(tb), "docs", "replacing.md"))
	if err != nil {
		tb.Fatal(err)
	}
	files = map[string]string{"go.mod": "module example.com/app\n\ngo 1.22\n", "autostub.json": "{}"}
	text := strings.ReplaceAll(string(guide), "\r", "")
	for _, block := range regexp.MustCompile("(?s)```(go|sh)\n(.*?)\n(.*?)```").FindAllStringSubmatch(text, -1) {
		if block[1] == "sh" {
			command = block[2]
		} else {
			files[strings.TrimPrefix(block[2], "// ")] = block[3]
		}
	}
	return files, command
}

func TestReplacingGuide(t *testing.T) {
	t.Parallel()
	files, command := replacingGuide(t)
	out := newWorkdir(t, files).run(command + " -v")
	if passed := strings.Count(out, "--- PASS"); passed != 2 {
		t.Errorf("%d tests passed:\n%s", passed, out)
	}
}

// BenchmarkAutostubTest alternates "go test" and "autostub test", both warm, in a module made of
// the standard library and the guide's example, and reports the medians.
func BenchmarkAutostubTest(b *testing.B) {
	files, _ := replacingGuide(b)
	files["price/plain_test.go"] = "package price\n\nimport \"testing\"\n\nfunc TestPlain(*testing.T) {}\n"
	files["price/price_test.go"] = strings.ReplaceAll(files["price/price_test.go"], "example.com/app", "example.com/std")
	w := newWorkdir(b, files)
	if err := corpus.Write(w.dir); err != nil {
		b.Fatal(err)
	}
	for _, flags := range []string{"-count=1", "-count=1 -cover", ""} {
		b.Run("flags="+flags, func(b *testing.B) {
			w.TB = b
			timed := func(program string) float64 {
				start := time.Now()
				w.run(program + " test -run TestPlain ./price " + flags)
				return time.Since(start).Seconds() * 1000
			}
			for range 3 {
				timed("autostub")
				timed("go")
			}
			var plain, replacing []float64
			for b.Loop() {
				plain, replacing = append(plain, timed("go")), append(replacing, timed("autostub"))
			}
			slices.Sort(plain)
			slices.Sort(replacing)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(plain[len(plain)/2], "go-ms")
			b.ReportMetric(replacing[len(plain)/2], "autostub-ms")
		})
	}
}
