package refactor_test

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync"
)

// Each case in testdata is a module. In a source file, «old→new» is what a person changes between two
// syncs. In a test file, it is what the second sync must change. A line that ends in "// want text"
// must get a note with that text, and there may be no other warning.
//
// Packages that are not called "left" must then pass their tests.
var (
	change = regexp.MustCompile(`(?s)«([^→]*)→([^»]*)»`)
	wanted = regexp.MustCompile(`// want (.*?)\r?\n`)
)

func TestFollow(t *testing.T) {
	t.Setenv("AUTOSTUB_CACHE", "off")
	names, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(names) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, name := range names {
		title := strings.TrimSuffix(filepath.Base(name), ".txtar")
		t.Run(title, func(t *testing.T) {
			p := follow(t, name, func(text string) string { return text })
			if !testing.Short() && !t.Failed() {
				p.runTests(t)
			}
		})
		t.Run(title+"/BOM+CRLF", func(t *testing.T) {
			follow(t, name, func(text string) string { return "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n") })
		})
	}
}

type project struct {
	root  string
	tests map[string]string // by path, with the «changes» in them
}

// follow runs a case. Save turns each test file into what is on the disk.
func follow(t *testing.T, name string, save func(string) string) project {
	t.Helper()
	archive, err := txtar.ParseFile(name)
	if err != nil {
		t.Fatal(err)
	}
	p := project{root: t.TempDir(), tests: map[string]string{}}
	sources := map[string]string{}
	for _, f := range archive.Files {
		path, text := filepath.Join(p.root, f.Name), string(f.Data)
		if strings.HasSuffix(path, "_test.go") {
			text = save(text)
			p.tests[path] = text
		} else {
			sources[path] = text
		}
		write(t, path, change.ReplaceAllString(text, "$1"))
	}
	p.sync(t)
	for path, text := range sources {
		changeSource(t, path, text)
	}
	p.verify(t, p.sync(t).Notes)
	if again := p.sync(t); len(again.Changes) > 0 {
		t.Errorf("the next sync changes %s", again.Changes[0].Path)
	}
	return p
}

// changeSource makes the changes of a source file, and keeps the markers that it has by now.
func changeSource(t *testing.T, path, text string) {
	t.Helper()
	if !change.MatchString(text) {
		return
	}
	lines := slices.Collect(strings.Lines(text))
	var out strings.Builder
	for line := range strings.Lines(read(t, path)) {
		if len(lines) > 0 && line == change.ReplaceAllString(lines[0], "$1") {
			line, lines = change.ReplaceAllString(lines[0], "$2"), lines[1:]
		}
		out.WriteString(line)
	}
	if len(lines) > 0 {
		t.Fatalf("%s: a change must lie within one line: %q", path, lines[0])
	}
	write(t, path, out.String())
}

func (p project) sync(t *testing.T) *model.Plan {
	t.Helper()
	cfg, err := config.Load(p.root, p.root)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := sync.Run(t.Context(), cfg, sync.Request{})
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func (p project) verify(t *testing.T, notes []model.Note) {
	t.Helper()
	for _, path := range slices.Sorted(maps.Keys(p.tests)) {
		want := change.ReplaceAllString(p.tests[path], "$2")
		if got := read(t, path); got != want {
			t.Errorf("%s", diff.Diff("want/"+filepath.Base(path), []byte(want), "got", []byte(got)))
		}
		for _, match := range wanted.FindAllStringSubmatchIndex(want, -1) {
			line, text := 1+strings.Count(want[:match[0]], "\n"), want[match[2]:match[3]]
			before := len(notes)
			notes = slices.DeleteFunc(notes, func(note model.Note) bool {
				if note.Level >= model.Warning {
					note.Text = "warning: " + note.Text
				}
				return note.Path == path && note.Line == line && strings.Contains(note.Text, text)
			})
			if len(notes) == before {
				t.Errorf("%s:%d: no note %q", filepath.Base(path), line, text)
			}
		}
	}
	for _, note := range notes {
		if note.Level >= model.Warning {
			t.Errorf("unexpected: %v", note)
		}
	}
}

func (p project) runTests(t *testing.T) {
	t.Helper()
	args := []string{"test"}
	for path := range p.tests {
		if dir := filepath.Dir(path); filepath.Base(dir) != "left" && !slices.Contains(args, dir) {
			args = append(args, dir)
		}
	}
	if len(args) == 1 {
		return
	}
	// With -trimpath, all cases share one build of the runtime.
	cmd := exec.Command("go", slices.Insert(args, 1, "-trimpath", "-skip", "Replace")...)
	cmd.Dir = p.root
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("go test: %v\n%s", err, out)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
