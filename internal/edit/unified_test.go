package edit

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestUnified(t *testing.T) {
	// Each letter is a line.
	lines := func(letters string) []byte { return []byte(strings.Join(strings.Split(letters, ""), "\n") + "\n") }
	const header = "diff --git a/p.go b/p.go|--- a/p.go|+++ b/p.go|"
	for _, test := range []struct {
		name, path    string
		before, after []byte
		want          string
	}{
		{"same", "p.go", lines("ab"), lines("ab"), ""},
		{"new", "p.go", nil, lines("a"), "diff --git a/p.go b/p.go|new file mode 100644|--- /dev/null|+++ b/p.go|@@ -0,0 +1 @@|+a|"},
		{"deleted", "p.go", lines("ab"), nil, "diff --git a/p.go b/p.go|deleted file mode 100644|--- a/p.go|+++ /dev/null|@@ -1,2 +0,0 @@|-a|-b|"},
		{"contexts touch", "p.go", lines("AbcdefgH"), lines("bcdefg"), header + "@@ -1,8 +1,6 @@|-A| b| c| d| e| f| g|-H|"},
		{"contexts apart", "p.go", lines("Abcdefghi"), lines("bcdefghXi"), header + "@@ -1,4 +1,3 @@|-A| b| c| d|@@ -6,4 +5,5 @@| f| g| h|+X| i|"},
		{"no final newline", "p.go", []byte("a\nb"), lines("ab"), header + `@@ -1,2 +1,2 @@| a|-b|\ No newline at end of file|+b|`},
		{"odd name", "é \"\n.go", lines("a"), lines("b"),
			`diff --git "a/é \"\012.go" "b/é \"\012.go"|--- "a/é \"\012.go"` + "\t" + `|+++ "b/é \"\012.go"` + "\t|@@ -1 +1 @@|-a|+b|"},
	} {
		if got := strings.ReplaceAll(Unified(test.path, test.before, test.after), "\n", "|"); got != test.want {
			t.Errorf("%s:\ngot  %s\nwant %s", test.name, got, test.want)
		}
	}
}

// The codes of so many lines pass the surrogates and U+FFFD.
func TestManyDistinctLines(t *testing.T) {
	var before, after []byte
	for i := range 70_000 {
		before = fmt.Appendf(before, "%d\n", i)
		after = fmt.Appendf(after, "// marker\n%d\n", i)
	}
	got := Unified("p.go", append(before, "0\n"...), after)
	if added, removed := strings.Count(got, "\n+// marker"), strings.Count(got, "\n-"); added != 70_000 || removed != 2 {
		t.Errorf("%d lines added and %d removed, want 70000, and 1 beside the header", added, removed)
	}
}

func TestGitApplies(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	names := []string{"a.go", "a b/c d.go", "naïve/日本.go", "-dash.go", "it's.go", "a/b b/x.go"}
	if runtime.GOOS != "windows" {
		names = append(names, `q"uo te.go`, `back\slash.go`, "tab\t.go", "new\nline.go")
	}
	line := rapid.SampledFrom([]string{"a\n", "b\n", "c\n", "d\n", "a\r\n", "\n", "\r\n", "x", "\xff\n", "\uFEFF", "-- a\n", "++ b\n", "\\ no\n", " \n"})
	text := rapid.OneOf(rapid.Just([]byte(nil)), rapid.Map(rapid.SliceOfN(line, 0, 40), func(lines []string) []byte {
		return append([]byte{}, strings.Join(lines, "")...)
	}))
	rapid.Check(t, func(rt *rapid.T) {
		dir, patch, want := t.TempDir(), "", map[string][]byte{}
		for _, name := range names {
			before := text.Draw(rt, "before")
			want[name] = text.Draw(rt, "after")
			patch += Unified(name, before, want[name])
			if before != nil {
				write(rt, filepath.Join(dir, name), before)
			}
		}
		if patch != "" {
			apply(rt, dir, patch)
		}
		for name, want := range want {
			if got, err := os.ReadFile(filepath.Join(dir, name)); (err != nil) != (want == nil) || !bytes.Equal(got, want) {
				rt.Fatalf("%q: got %q (%v), want %q\n%s", name, got, err, want, patch)
			}
		}
	})
}

func write(t *rapid.T, path string, data []byte) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
}

func apply(t *rapid.T, dir, patch string) {
	git := exec.Command("git", "-c", "core.autocrlf=false", "apply", "--whitespace=nowarn")
	git.Dir, git.Stdin = dir, strings.NewReader(patch)
	git.Env = append(os.Environ(), "GIT_CEILING_DIRECTORIES="+filepath.Dir(dir))
	if out, err := git.CombinedOutput(); err != nil {
		t.Fatalf("git apply: %v\n%s\n%s", err, out, patch)
	}
}
