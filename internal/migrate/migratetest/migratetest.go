// Package migratetest tests a translator on small modules, against the real generator and its library.
//
// Each testdata/NAME.txtar of the translator's package is laid over testdata/base.txtar, which has
// what they share: the interfaces, their go:generate lines, and a go.mod that gets the requirements
// of peers.txtar.
// The mocks of the base are generated once. A case with go:generate lines of its own is generated again.
//
// Each test of a module is run before and after the migration. One whose name starts with TestFail
// must fail both times, and any other must pass both times. A second migration must change nothing.
// NAME.golden has the notes, the counts and a diff of the files that are not autostub's own. To write
// it, run "go test -update".
//
// Lines in the comment at the top of a case change this:
//
//	dirs: a b               migrate only these folders
//	norun                   the module is broken on purpose, so do not run its tests
//	replace FILE OLD => NEW edit a file once the mocks are generated; \n and \t stand for themselves
package migratetest

import (
	_ "embed"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/migrate"
	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/workspace"
)

var update = flag.Bool("update", false, "write the golden files")

// Run runs every case in testdata as a subtest, with these translators only.
func Run(t *testing.T, translators ...*core.Translator) {
	if testing.Short() {
		t.Skip("builds and runs Go programs")
	}
	base := module{t, t.TempDir()}
	base.extract(readArchive(t, filepath.Join("testdata", "base.txtar")))
	base.addPeers()
	base.goCommand("generate", "./...")

	paths, err := filepath.Glob(filepath.Join("testdata", "*.txtar"))
	check(t, err)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".txtar")
		if name == "base" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, err := filepath.EvalSymlinks(t.TempDir())
			check(t, err)
			check(t, os.CopyFS(dir, os.DirFS(base.dir)))
			module{t, dir}.runCase(path, translators)
		})
	}
}

type module struct {
	*testing.T
	dir string
}

//go:embed peers.txtar
var peers []byte

func (m module) addPeers() {
	files := txtar.Parse(peers).Files
	goMod := filepath.Join(m.dir, "go.mod")
	own, err := os.ReadFile(goMod)
	check(m.T, err)
	check(m.T, os.WriteFile(goMod, slices.Concat(own, []byte("\n"), files[0].Data), 0o666))
	check(m.T, os.WriteFile(filepath.Join(m.dir, "go.sum"), files[1].Data, 0o666))
	m.goCommand("mod", "download")
}

func (m module) runCase(path string, translators []*core.Translator) {
	archive := readArchive(m.T, path)
	m.extract(archive)
	if strings.Contains(string(txtar.Format(archive)), ":generate ") {
		m.generate(archive)
	}
	req, runsTests := m.followComment(string(archive.Comment))
	req.Translators = translators

	var before map[string]bool
	if runsTests {
		before = m.runTests("before")
	}
	result := m.migrate(req)
	m.compareGolden(strings.TrimSuffix(path, ".txtar")+".golden", m.describe(result))
	if runsTests {
		if after := m.runTests("after"); !maps.Equal(before, after) {
			m.Errorf("the tests before the migration were %v, and after it %v", before, after)
		}
	}
	for _, change := range m.migrate(req).Changes {
		m.Errorf("a second migration changes %s", change.Path)
	}
}

func (m module) generate(archive *txtar.Archive) {
	args := []string{"generate"}
	for _, file := range archive.Files {
		if dir := "./" + filepath.Dir(file.Name); strings.Contains(string(file.Data), ":generate ") && !slices.Contains(args, dir) {
			args = append(args, dir)
		}
	}
	m.goCommand(args...)
}

func (m module) followComment(comment string) (req migrate.Request, runsTests bool) {
	runsTests = true
	for line := range strings.Lines(comment) {
		word, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch word {
		case "norun":
			runsTests = false
		case "dirs:":
			for dir := range strings.FieldsSeq(rest) {
				req.Dirs = append(req.Dirs, filepath.Join(m.dir, dir))
			}
		case "replace":
			name, change, _ := strings.Cut(strings.NewReplacer(`\n`, "\n", `\t`, "\t").Replace(rest), " ")
			old, replacement, _ := strings.Cut(change, " => ")
			m.replace(filepath.Join(m.dir, name), old, replacement)
		}
	}
	return req, runsTests
}

func (m module) replace(path, old, replacement string) {
	text, err := os.ReadFile(path)
	check(m.T, err)
	if !strings.Contains(string(text), old) {
		m.Fatalf("%s does not have %q", path, old)
	}
	check(m.T, os.WriteFile(path, []byte(strings.Replace(string(text), old, replacement, 1)), 0o666))
}

func (m module) migrate(req migrate.Request) *migrate.Result {
	cfg, newConfig, err := config.LoadOrStart(m.dir)
	check(m.T, err)
	req.NewConfig = newConfig
	result, err := migrate.Run(m.Context(), cfg, req)
	check(m.T, err)
	return result
}

// describe returns the text of a golden file.
func (m module) describe(result *migrate.Result) string {
	var out, diffs strings.Builder
	for _, note := range result.Notes {
		fmt.Fprintln(&out, note.Error())
	}
	fmt.Fprintf(&out, "%+v\n", result.Report)
	var lines []string
	for _, change := range result.Changes {
		kind := workspace.ReadHead(change.Path, string(change.New)).Kind
		isOwnedByPeople := kind == workspace.Test || filepath.Base(change.Path) == "go.mod"
		switch {
		case change.New == nil:
			lines = append(lines, "deleted "+change.Path)
		case kind == workspace.RuntimeFile:
		case isOwnedByPeople || change.Old != nil && kind == workspace.Source:
			diffs.WriteString(diff(change.Path, string(change.Old), string(change.New)))
		default:
			lines = append(lines, "wrote "+change.Path)
		}
	}
	slices.Sort(lines)
	text := out.String() + strings.Join(lines, "\n") + "\n" + diffs.String()
	return strings.ReplaceAll(text, m.dir+string(filepath.Separator), "")
}

// diff leaves out markers, which are the sync's business.
func diff(path, before, after string) string {
	var kept strings.Builder
	for line := range strings.Lines(after) {
		if !strings.Contains(line, "//autostub:") {
			kept.WriteString(line)
		}
	}
	return edit.Unified(path, []byte(before), []byte(kept.String()))
}

func (m module) compareGolden(path, got string) {
	if *update {
		check(m.T, os.WriteFile(path, []byte(got), 0o666))
		return
	}
	want, err := os.ReadFile(path)
	check(m.T, err)
	if got != string(want) {
		m.Errorf("the result is not as in %s; if it is right, run go test -update:\n%s", path, edit.Unified(path, want, []byte(got)))
	}
}

// runTests runs each test in a process of its own, since some mocks fail by a panic. It returns which passed.
func (m module) runTests(when string) map[string]bool {
	passed := map[string]bool{}
	binaries := m.TempDir()
	m.goCommand("test", "-c", "-trimpath", "-vet=off", "-ldflags=-s -w", "-o", binaries+string(filepath.Separator), "./...")
	entries, err := os.ReadDir(binaries)
	check(m.T, err)
	for _, entry := range entries {
		binary := filepath.Join(binaries, entry.Name())
		list, err := exec.Command(binary, "-test.list=^Test").Output()
		check(m.T, err)
		for name := range strings.FieldsSeq(string(list)) {
			output, err := exec.Command(binary, "-test.timeout=1m", "-test.run=^"+name+"$").CombinedOutput()
			passed[entry.Name()+" "+name] = err == nil
			if shouldFail := strings.HasPrefix(name, "TestFail"); shouldFail != (err != nil) {
				m.Errorf("%s the migration, %s has the wrong verdict:\n%s", when, name, output)
			}
		}
	}
	return passed
}

func (m module) goCommand(args ...string) {
	cmd := exec.Command("go", args...)
	cmd.Dir = m.dir
	cmd.Env = append(os.Environ(), "GOWORK=off")
	if output, err := cmd.CombinedOutput(); err != nil {
		m.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, output)
	}
}

func (m module) extract(archive *txtar.Archive) {
	for _, file := range archive.Files {
		path := filepath.Join(m.dir, file.Name)
		check(m.T, os.MkdirAll(filepath.Dir(path), 0o777))
		check(m.T, os.WriteFile(path, file.Data, 0o666))
	}
}

func readArchive(t *testing.T, path string) *txtar.Archive {
	archive, err := txtar.ParseFile(path)
	check(t, err)
	return archive
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
