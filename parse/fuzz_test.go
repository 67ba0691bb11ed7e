package parse_test

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/tools/txtar"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/parse"
	"github.com/autostub/autostub/sync"
)

// FuzzStubFile syncs a source file with any text as its stub file. That must not panic or lose
// a word of the person's, and must leave nothing for a second sync to do.
func FuzzStubFile(f *testing.F) {
	empty := newModule(f)
	sources := addSeeds(f, empty)
	f.Fuzz(func(t *testing.T, source uint8, stubs string) {
		m := empty.with("store.go", sources[int(source)%len(sources)]).with("store_stub.go", stubs)
		m.sync(t)
		after := m.ownText()
		for word := range personsWords(stubs) {
			if !strings.Contains(strings.ToLower(after), word) {
				t.Fatalf("%q is lost from:\n%s\nwhich became:\n%s", word, stubs, after)
			}
		}
		m.requireInStep(t, stubs)
	})
}

// FuzzSource changes a synced source file to any text. Most of those that parse do not compile,
// like code in the middle of a refactoring. The person's edit must stay, if only in the archive.
func FuzzSource(f *testing.F) {
	empty := newModule(f)
	var synced []module
	for _, source := range scriptSources(f) {
		m := empty.with("store.go", source)
		m.sync(f)
		if m.files["store_stub.go"] != nil && strings.Contains(m.text("store_stub.go"), "\n\ts.Stub.Zero(") {
			f.Add(uint8(len(synced)), m.text("store.go"))
			synced = append(synced, m.with("store_stub.go", strings.ReplaceAll(m.text("store_stub.go"), "\n\ts.Stub.Zero(", "\n\tprintln(`edited`)\n\ts.Stub.Zero(")))
		}
	}
	f.Fuzz(func(t *testing.T, start uint8, source string) {
		m := synced[int(start)%len(synced)].with("store.go", source)
		edits := strings.Count(m.ownText(), "`edited`")
		m.sync(t)
		if left := strings.Count(m.ownText(), "`edited`"); left < edits {
			t.Fatalf("%d of %d edits are left after a sync of:\n%s\nin:\n%s", left, edits, source, m.ownText())
		}
		m.requireInStep(t, source)
	})
}

// scriptSources returns the Go files that the scripts on mirroring start with.
func scriptSources(f *testing.F) (sources []string) {
	for _, path := range must(f, func() ([]string, error) { return filepath.Glob("../testdata/script/mirror_*.txtar") }) {
		for _, file := range must(f, func() (*txtar.Archive, error) { return txtar.ParseFile(path) }).Files {
			if strings.HasSuffix(file.Name, ".go") && !strings.HasSuffix(file.Name, "_test.go") {
				sources = append(sources, string(file.Data))
			}
		}
	}
	return sources
}

var scriptEdit = regexp.MustCompile(`(?m)^replace (store\.go|store_stub\.go) ('.*?'|\S+) ('.*'|\S+)$`)

// addSeeds replays what the scripts do to store.go and its stub file, and returns the versions of store.go.
func addSeeds(f *testing.F, empty module) (sources []string) {
	unescape := strings.NewReplacer(`\n`, "\n", `\r`, "\r", `\t`, "\t", "'", "").Replace
	for _, name := range []string{
		"testdata/script/stubfile_format", "testdata/script/stubfile_own_code",
		"testdata/script/stubfile_changed_parts", "testdata/script/stubfile_deleted_parts",
		"testdata/script/stubfile_leftovers", "testdata/script/sync_conflict", "testdata/script/sync_signature",
		"sync/testdata/archive", "sync/testdata/rename", "sync/testdata/values_kept", "sync/testdata/half_typed",
	} {
		script := must(f, func() (*txtar.Archive, error) { return txtar.ParseFile("../" + name + ".txtar") })
		files := must(f, func() (fs.FS, error) { return txtar.FS(script) })
		m := empty.with("store.go", string(must(f, func() ([]byte, error) { return fs.ReadFile(files, "store.go") })))
		m.sync(f)
		for _, edit := range scriptEdit.FindAllStringSubmatch(string(script.Comment), -1) {
			old := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(unescape(edit[2])), "<id>", `[\w.]+`))
			m = m.with(edit[1], old.ReplaceAllLiteralString(m.text(edit[1]), unescape(edit[3])))
			sources = append(sources, m.text("store.go"))
			f.Add(uint8(len(sources)-1), m.text("store_stub.go"))
			m.sync(f)
		}
	}
	return sources
}

// module is a module whose Go files are in memory. It is a model.Memory that recalls nothing.
type module struct {
	cfg   *model.Config
	files fstest.MapFS
}

func newModule(tb testing.TB) module {
	tb.Setenv("PATH", "") // asking the go command about each made-up import would be slow
	dir := tb.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module example.com/app\n\ngo 1.22\n"), 0o666); err != nil {
		tb.Fatal(err)
	}
	return module{must(tb, func() (*model.Config, error) { return config.Load(dir, ".") }), fstest.MapFS{}}
}

func (m module) with(name, text string) module {
	m.files = maps.Clone(m.files)
	m.files[name] = &fstest.MapFile{Data: []byte(text)}
	return m
}

func (m module) text(name string) string { return string(m.files[name].Data) }

// ownText returns the files beside store.go, whatever they are called now.
func (m module) ownText() (text string) {
	for name := range m.files {
		if name != "store.go" && !strings.Contains(name, "/") {
			text += m.text(name)
		}
	}
	return text
}

// name returns a path's name among the files, or "" for one outside the module.
func (m module) name(path string) string {
	if rel, err := filepath.Rel(m.cfg.Root, path); err == nil && filepath.IsLocal(rel) {
		return filepath.ToSlash(rel)
	}
	return ""
}

func (m module) List(dir string) ([]fs.DirEntry, error) {
	if m.name(dir) == "" {
		return os.ReadDir(dir)
	}
	return m.files.ReadDir(m.name(dir))
}

func (m module) Read(path string) (string, error) {
	data, err := m.files.ReadFile(m.name(path))
	if m.name(path) == "" {
		data, err = os.ReadFile(path)
	}
	return string(data), err
}

func (module) Recall(_, _ string) *model.Summary { return nil }

func (m module) requireInStep(t *testing.T, input string) {
	if changes := m.sync(t); len(changes) > 0 {
		t.Fatalf("a second sync of:\n%s\nchanges:\n%s", input, edit.Unified(m.name(changes[0].Path), changes[0].Old, changes[0].New))
	}
}

// sync applies a plan, and returns its changes. It leaves out the runtime, which no input affects.
func (m module) sync(tb testing.TB) (changes []model.Change) {
	cfg := *m.cfg
	cfg.Memory = m
	project := must(tb, func() (*model.Project, error) { return parse.Load(&cfg) })
	for _, change := range sync.Plan(project, sync.Options{Now: time.Unix(0, 0)}).Changes {
		name := m.name(change.Path)
		if strings.HasPrefix(name, "internal/stub/") {
			continue
		}
		if name == "" {
			tb.Fatalf("%s is outside the module", change.Path)
		}
		changes, m.files[name] = append(changes, change), &fstest.MapFile{Data: change.New}
		if change.New == nil {
			delete(m.files, name)
		}
	}
	return changes
}

func must[T any](tb testing.TB, get func() (T, error)) T {
	tb.Helper()
	value, err := get()
	if err != nil {
		tb.Fatal(err)
	}
	return value
}
