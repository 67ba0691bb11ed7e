package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/dev/corpus"
)

// editedModule is a module with one func that a test renames again and again.
type editedModule struct {
	tb     testing.TB
	dir    string
	source string // the file with the func
	env    []string
	log    string // where a watch prints
	saves  int
}

// editModule adds the func to a file of a module, and syncs the module.
func editModule(tb testing.TB, dir, source string) *editedModule {
	home := tb.TempDir()
	m := &editedModule{tb: tb, dir: dir, source: filepath.Join(dir, source), env: userEnv(tb, home), log: filepath.Join(home, "log")}
	m.write(m.source, append(m.read(m.source), "\nfunc Saved0x() {}\n"...))
	m.sync()
	return m
}

func editStandardLibrary(b *testing.B) *editedModule {
	dir := b.TempDir()
	if err := corpus.Write(dir); err != nil {
		b.Fatal(err)
	}
	return editModule(b, dir, "text/tabwriter/tabwriter.go")
}

func (m *editedModule) read(path string) []byte {
	return must(m.tb, func() ([]byte, error) { return os.ReadFile(path) })
}

func (m *editedModule) write(path string, data []byte) {
	if err := os.WriteFile(path, data, 0o666); err != nil {
		m.tb.Fatal(err)
	}
}

func (m *editedModule) command(args ...string) *exec.Cmd {
	cmd := exec.Command(autostubBinary(m.tb), append(args, "-i", ".")...)
	cmd.Dir, cmd.Env = m.dir, m.env
	return cmd
}

func (m *editedModule) sync() {
	if out, err := m.command().CombinedOutput(); err != nil {
		m.tb.Fatalf("%v\n%s", err, out)
	}
}

// watch starts a watch that lasts as long as the test.
func (m *editedModule) watch() *os.Process {
	log := must(m.tb, func() (*os.File, error) { return os.Create(m.log) })
	cmd := m.command("watch")
	cmd.Stderr = log
	if err := cmd.Start(); err != nil {
		m.tb.Fatal(err)
	}
	m.tb.Cleanup(func() {
		if err := interrupt(cmd); err != nil {
			m.tb.Errorf("after Ctrl-C: %v\n%s", err, m.read(m.log))
		}
		_ = log.Close()
	})
	m.await(m.log, "watching for changes")
	return cmd.Process
}

func (m *editedModule) await(path, text string) {
	if !eventually(func() bool { data, _ := os.ReadFile(path); return bytes.Contains(data, []byte(text)) }) {
		m.tb.Fatalf("no %q in %s; the watch said:\n%s", text, path, m.read(m.log))
	}
}

// save renames the func.
func (m *editedModule) save() {
	m.saves++
	m.write(m.source, bytes.Replace(m.read(m.source), fmt.Appendf(nil, "Saved%dx", m.saves-1), fmt.Appendf(nil, "Saved%dx", m.saves), 1))
}

func (m *editedModule) awaitStub() {
	m.await(strings.TrimSuffix(m.source, ".go")+"_stub.go", fmt.Sprintf("func Saved%dxStub(", m.saves))
}

// A stopped watch cannot drain its queue, so the kernel drops the event of the save.
func TestWatchRescansAfterOverflow(t *testing.T) {
	setting, _ := os.ReadFile("/proc/sys/fs/inotify/max_queued_events")
	queue, err := strconv.Atoi(strings.TrimSpace(string(setting)))
	if err != nil || queue > 1<<17 {
		t.Skip("needs inotify, with a queue that is quick to fill")
	}
	dir := t.TempDir()
	noise := []string{filepath.Join(dir, "a.go"), filepath.Join(dir, "go.mod")} // two, since repeats are merged
	for i, text := range []string{"package a\n", "module example.com/a\n\ngo 1.22\n"} {
		if err := os.WriteFile(noise[i], []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	m := editModule(t, dir, "a.go")
	process := m.watch()
	signal := func(name string) {
		must(t, exec.Command("sh", "-c", fmt.Sprint("kill -", name, " ", process.Pid)).Output)
	}
	signal("STOP")
	for i := range 2 * queue {
		_ = os.Chmod(noise[i%2], 0o644) // were it to fail, the overflow would not be reported
	}
	m.save()
	signal("CONT")
	m.await(m.log, "too many changes at once")
	m.awaitStub()
}

// The limits are lowered in a user namespace of the test's own, so nothing else feels them.
func TestWatchNamesTheLimit(t *testing.T) {
	for limit, setting := range map[string]string{"max_inotify_watches": "max_user_watches", "max_inotify_instances": "max_user_instances"} {
		lower := []string{"-Ur", "sh", "-c", "echo 0 >/proc/sys/user/" + limit + ` && exec "$@"`, "sh"}
		if out, err := exec.Command("unshare", append(lower, "true")...).CombinedOutput(); err != nil {
			t.Skipf("needs user namespaces: %v: %s", err, out)
		}
		cmd := exec.Command("unshare", append(lower, autostubBinary(t), "watch", "-i", ".")...)
		cmd.Dir, cmd.Env = t.TempDir(), userEnv(t, t.TempDir())
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 2 || !bytes.Contains(out, []byte("sysctl fs.inotify."+setting+"=")) {
			t.Errorf("with no %s: %v\n%s", limit, err, out)
		}
	}
}

// BenchmarkSaveToStub times the way from a save to the updated stub in the standard library's
// module. Three copies take turns: a watch with a full history, a watch that keeps none, and a run
// of autostub after each save.
func BenchmarkSaveToStub(b *testing.B) {
	const fullHistory = 100
	full, none, unwatched := editStandardLibrary(b), editStandardLibrary(b), editStandardLibrary(b)
	none.write(filepath.Join(none.dir, "autostub.json"), []byte(`{"backupForSafety": {"keepRuns": 1}}`))
	none.watch()
	full.watch()
	for range fullHistory {
		full.save()
		full.awaitStub()
	}

	times := map[string][]time.Duration{}
	measure := func(name string, m *editedModule) {
		time.Sleep(100 * time.Millisecond) // a person's saves do not overlap
		start := time.Now()
		m.save()
		if m == unwatched {
			m.sync()
		}
		m.awaitStub()
		times[name] = append(times[name], time.Since(start))
	}
	for b.Loop() {
		measure("watch", full)
		measure("no-history", none)
		measure("run", unwatched)
	}
	b.ReportMetric(0, "ns/op") // it would count the pauses
	for name, samples := range times {
		slices.Sort(samples)
		b.ReportMetric(samples[len(samples)/2].Seconds()*1000, name+"-median-ms")
		b.ReportMetric(samples[len(samples)*9/10].Seconds()*1000, name+"-p90-ms")
	}
}

// BenchmarkWatchMemory reports the resident memory of a watch as 1,000 saves go by.
func BenchmarkWatchMemory(b *testing.B) {
	if _, err := exec.LookPath("ps"); err != nil || runtime.GOOS == "windows" {
		b.Skip("needs ps")
	}
	m := editStandardLibrary(b)
	pid := strconv.Itoa(m.watch().Pid)
	for b.Loop() {
		for save := 1; save <= 1000; save++ {
			m.save()
			m.awaitStub()
			if save == 100 || save%500 == 0 {
				rss := strings.TrimSpace(string(must(b, exec.Command("ps", "-o", "rss=", "-p", pid).Output)))
				kib := must(b, func() (int, error) { return strconv.Atoi(rss) })
				b.ReportMetric(float64(kib)/1024, fmt.Sprintf("MiB-after-%d", save))
			}
		}
	}
}
