package workspace_test

import (
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/autostub/autostub/internal/workspace"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// TestAgreesWithGoList compares the walk and the folders of imports with "go list", for each layout
// in testdata. The comment of a layout has lines of these forms:
//
//	env NAME=value
//	link NAME TARGET
//	walk PATTERN    the packages that Walk must find
//	find PATH...    imports, as the module in the top folder sees them
func TestAgreesWithGoList(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	layouts, err := filepath.Glob("testdata/*.txtar")
	check(t, err)
	for _, layout := range layouts {
		t.Run(filepath.Base(layout), func(t *testing.T) {
			archive, err := txtar.ParseFile(layout)
			check(t, err)
			root := extract(t, archive)
			for _, setting := range []string{"GOFLAGS=-buildvcs=false", "GOWORK=", "GOPROXY=off", "GOTOOLCHAIN=local"} {
				setenv(t, root, setting)
			}
			for line := range strings.Lines(string(archive.Comment)) {
				verb, rest, _ := strings.Cut(line, " ")
				args := strings.Fields(rest)
				switch verb {
				case "env":
					setenv(t, root, args[0])
				case "link":
					if err := os.Symlink(args[1], filepath.Join(root, args[0])); err != nil {
						t.Skip(err)
					}
				case "walk":
					compareWalk(t, root, args[0])
				case "find":
					compareImports(t, root, args)
				}
			}
		})
	}
}

func extract(t *testing.T, archive *txtar.Archive) string {
	t.Helper()
	root, err := filepath.EvalSymlinks(t.TempDir())
	check(t, err)
	files, err := txtar.FS(archive)
	check(t, err)
	check(t, os.CopyFS(root, files))
	return root
}

func setenv(t *testing.T, root, setting string) {
	name, value, _ := strings.Cut(setting, "=")
	t.Setenv(name, strings.ReplaceAll(value, "$ROOT", root))
}

// goList returns "path folder" for each package that go finds.
func goList(t *testing.T, root string, patterns ...string) []string {
	t.Helper()
	cmd := exec.Command("go", append([]string{"list", "-e", "-find", "-f", "{{if .GoFiles}}{{.ImportPath}} {{.Dir}}{{end}}"}, patterns...)...)
	cmd.Dir = root
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(workspace.GoError(err))
	}
	var packages []string
	for line := range strings.Lines(string(out)) {
		importPath, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		dir, err := filepath.EvalSymlinks(dir)
		check(t, err)
		packages = append(packages, importPath+" "+dir)
	}
	return packages
}

func compareWalk(t *testing.T, root, pattern string) {
	t.Helper()
	tree, err := workspace.New(nil, root).Walk(root)
	check(t, err)
	var got []string
	for _, f := range tree.Folders {
		if slices.ContainsFunc(f.Entries, workspace.IsGoFile) {
			got = append(got, f.Module.ImportPath(f.Dir)+" "+f.Dir)
		}
	}
	compare(t, got, goList(t, root, pattern))
}

func compareImports(t *testing.T, root string, paths []string) {
	t.Helper()
	w := workspace.New(nil, root)
	module, err := w.ModuleOf(root)
	check(t, err)
	var got []string
	for _, path := range paths {
		if dir := w.Find(module, path, nil); dir != "" {
			got = append(got, path+" "+dir)
		}
	}
	compare(t, got, goList(t, root, paths...))
}

func compare(t *testing.T, got, want []string) {
	t.Helper()
	slices.Sort(got)
	slices.Sort(want)
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("GOFLAGS=%s GOWORK=%s\ngot:\n%s\ngo list:\n%s", os.Getenv("GOFLAGS"), os.Getenv("GOWORK"), strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// The api folder, where a toolchain has one, is the oracle for the list that TooNew reads.
func TestTooNewAgreesWithAPIFolder(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	w := workspace.New(nil, t.TempDir())
	lists, _ := filepath.Glob(filepath.Join(w.Near(nil, "io"), "..", "..", "api", "go1.2[2-9].txt"))
	if len(lists) == 0 {
		t.Skip("this toolchain has no api folder")
	}
	// A comma after "struct" or "interface" starts a new member of an older type.
	newType := regexp.MustCompile(`(?m)^pkg ([\w/]+), type (\w+)(\[.*\])? (struct|interface \{.*\}|\w+|func.*) #\d+$`)
	for _, list := range lists {
		text, err := os.ReadFile(list)
		check(t, err)
		release := strings.TrimSuffix(filepath.Base(list), ".txt")
		if release == version.Lang(w.GoVersion()) {
			continue // vet's list is made before the release is final, and vet accepts what it lacks
		}
		for _, match := range newType.FindAllStringSubmatch(string(text), -1) {
			for _, goLine := range []string{"go1.21", "go1.23", "go1.25"} {
				want := version.Compare(release, goLine) > 0
				if w.TooNew(&workspace.Module{GoVersion: goLine}, match[1], match[2]) != want {
					t.Errorf("%s.%s of %s, in a module for %s: want %v", match[1], match[2], release, goLine, want)
				}
			}
		}
	}
	if w.TooNew(&workspace.Module{GoVersion: "go1.21"}, "io", "Reader") {
		t.Error("io.Reader is in every release")
	}
}
