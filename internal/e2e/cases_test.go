package e2e

import (
	"go/format"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// sample is a file of testdata/cases: a small module with one kind of Go that is easy to mirror
// wrongly. Its want_test.go says what a right result is.
type sample struct {
	name  string
	files map[string]string

	// Its opening comment may have the lines "dir: FOLDER" and "cross: GOOS/GOARCH...".
	dir       string   // to run in
	platforms []string // to vet with -thorough, beside the host
}

func readSamples(t *testing.T) (samples []sample) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(moduleRoot(t), "testdata", "cases", "*.txtar"))
	if len(paths) == 0 {
		t.Fatal("testdata/cases is empty")
	}
	for _, file := range paths {
		archive, err := txtar.ParseFile(file)
		if err != nil {
			t.Fatal(err)
		}
		s := sample{name: strings.TrimSuffix(filepath.Base(file), ".txtar"), files: map[string]string{}}
		for _, f := range archive.Files {
			s.files[f.Name] = string(f.Data)
		}
		for line := range strings.Lines(string(archive.Comment)) {
			switch key, value, _ := strings.Cut(strings.TrimSpace(line), ": "); key {
			case "dir":
				s.dir = value
			case "cross":
				s.platforms = strings.Fields(value)
			}
		}
		samples = append(samples, s)
	}
	return samples
}

func TestCases(t *testing.T) {
	t.Parallel()
	for _, s := range readSamples(t) {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			w := s.syncAndVet(t)
			if out := w.run("go test -vet=off -v -timeout=30s ./..."); !strings.Contains(out, "--- PASS") {
				t.Errorf("no test ran:\n%s", out)
			}
		})
	}
}

var otherSettings = map[string]string{
	"in test files":   `{"stubFileSuffix": "_stub_test.go"}`,
	"in a subpackage": `{"stubPackage": "{package}stub"}`,
	"plain":           `{"runtime": false}`,
}

func TestCasesWithOtherSettings(t *testing.T) {
	t.Parallel()
	for name, settings := range otherSettings {
		for _, s := range joinSamples(readSamples(t)) {
			t.Run(name+"/"+s.name, func(t *testing.T) {
				t.Parallel()
				s.with(settings).syncAndVet(t)
			})
		}
	}
}

// with returns the sample under other settings, less its tests, which expect the defaults.
func (s sample) with(settings string) sample {
	s.files = maps.Clone(s.files)
	maps.DeleteFunc(s.files, func(name, _ string) bool { return path.Base(name) == "want_test.go" })
	s.files[path.Join(s.dir, "autostub.json")] = settings
	return s
}

// joinSamples makes one module of the samples that have no special go.mod, which saves most runs of go vet.
func joinSamples(samples []sample) (joined []sample) {
	const module, goMod = "example.com/m", "module example.com/m\n\ngo 1.22\n"
	all := sample{name: "ordinary", files: map[string]string{"go.mod": goMod}}
	for _, s := range samples {
		if s.files["go.mod"] != goMod {
			joined = append(joined, s)
			continue
		}
		for name, text := range s.files {
			if name != "go.mod" {
				all.files[s.name+"/"+name] = strings.ReplaceAll(text, `"`+module, `"`+module+"/"+s.name)
			}
		}
	}
	return append(joined, all)
}

// syncAndVet checks what every sync promises, and returns the folder that it ran in.
func (s sample) syncAndVet(t *testing.T) workdir {
	t.Helper()
	root := newWorkdir(t, s.files)
	w := root
	w.dir = filepath.Join(root.dir, s.dir)
	w.run("autostub -i .")
	synced := root.contents()
	for name, text := range s.files {
		if markerLine.ReplaceAllString(synced[name], "") != markerLine.ReplaceAllString(text, "") {
			t.Errorf("%s changed by more than markers:\n%s", name, synced[name])
		}
	}
	stubFiles := 0
	for name, text := range synced {
		if _, old := s.files[name]; !old && stubHeader.MatchString(text) && path.Ext(name) == ".go" {
			stubFiles++
			if formatted, err := format.Source([]byte(text)); err != nil || string(formatted) != text {
				t.Errorf("%s is not as gofmt would write it (error: %v):\n%s", name, err, text)
			}
		}
	}
	if stubFiles == 0 && !strings.Contains(s.files[path.Join(s.dir, "autostub.json")], "stubPackage") {
		t.Error("no stub file was written")
	}
	expectSecondRunWritesNothing(t, root, w)
	w.run("go vet ./...")
	return w
}

var (
	markerLine = regexp.MustCompile(`(?m)^[ \t]*//(autostub:id \w+)?\r?\n`)
	stubHeader = regexp.MustCompile(`(?m)^//autostub:file `)
)

// expectSecondRunWritesNothing syncs in w, and looks at all of root. Files are written by rename,
// so one that is written again with the same bytes is another file.
func expectSecondRunWritesNothing(t *testing.T, root, w workdir) {
	t.Helper()
	before, infos := root.contents(), map[string]os.FileInfo{}
	for name := range before {
		infos[name], _ = os.Stat(filepath.Join(root.dir, name))
	}
	w.run("autostub -i .")
	expectSameContents(t, root.contents(), before)
	for name, was := range infos {
		if now, err := os.Stat(filepath.Join(root.dir, name)); err != nil || !os.SameFile(was, now) {
			t.Errorf("a second run wrote %s (error: %v)", name, err)
		}
	}
}
