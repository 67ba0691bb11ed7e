package e2e

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/autostub/autostub/internal/dev/corpus"
)

// workdir is a folder in which a user runs commands.
type workdir struct {
	testing.TB
	dir string
	env []string
}

func newWorkdir(tb testing.TB, files map[string]string) workdir {
	w := workdir{tb, tb.TempDir(), userEnv(tb, tb.TempDir())}
	for name, content := range files {
		file := filepath.Join(w.dir, name)
		if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
			tb.Fatal(err)
		}
		if err := os.WriteFile(file, []byte(content), 0o666); err != nil {
			tb.Fatal(err)
		}
	}
	return w
}

func (w workdir) command(line string) *exec.Cmd {
	args := strings.Fields(line)
	if args[0] == "autostub" {
		args[0] = autostubBinary(w)
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env = w.dir, w.env
	return cmd
}

// run may be called from any goroutine.
func (w workdir) run(line string) string {
	w.Helper()
	out, err := w.command(line).CombinedOutput()
	if err != nil {
		w.Errorf("%s: %v\n%s", line, err, out)
	}
	return string(out)
}

func (w workdir) contents() map[string]string {
	files, tree := map[string]string{}, os.DirFS(w.dir)
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		var content []byte
		if err == nil && !entry.IsDir() {
			content, err = fs.ReadFile(tree, name)
		}
		files[name] = string(content)
		return err
	})
	if err != nil {
		w.Fatal(err)
	}
	return files
}

func expectSameContents(t *testing.T, got, want map[string]string) {
	t.Helper()
	names := maps.Clone(got)
	maps.Copy(names, want)
	for name := range names {
		g, isThere := got[name]
		w, isWanted := want[name]
		if g != w || isThere != isWanted {
			t.Fatalf("%s (there: %v, wanted: %v):\n got %q\nwant %q", name, isThere, isWanted, g, w)
		}
	}
}

func manyPackages() map[string]string {
	files := map[string]string{"go.mod": "module example.com/app\n\ngo 1.22\n", "autostub.json": "{}"}
	for i := range 100 {
		files[fmt.Sprintf("p%d/p.go", i)] = "package p\n\ntype Store interface {\n\tGet(id string) error\n}\n"
	}
	return files
}

func TestEightRunsAtOnceGiveTheResultOfOne(t *testing.T) {
	t.Parallel()
	one, eight := newWorkdir(t, manyPackages()), newWorkdir(t, manyPackages())
	one.run("autostub")
	var runs sync.WaitGroup
	for range 8 {
		runs.Go(func() { eight.run("autostub") })
	}
	runs.Wait()
	want := one.contents()
	if !strings.Contains(want["p99/p_stub.go"], "StoreStub") {
		t.Fatal("the single run wrote no stub")
	}
	expectSameContents(t, eight.contents(), want)
}

// The process is killed as soon as a file shows that it has got that far.
func TestRunAfterAKillFinishesTheWork(t *testing.T) {
	t.Parallel()
	whole := newWorkdir(t, manyPackages())
	whole.run("autostub")
	for _, sign := range []string{".autostub-journal", "autostub", "p0/p_stub.go"} {
		w := newWorkdir(t, manyPackages())
		cmd := w.command("autostub")
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		exists := func(name string) bool { _, err := os.Stat(filepath.Join(w.dir, name)); return err == nil }
		eventually(func() bool { return exists(sign) || exists("p99/p_stub.go") })
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		w.run("autostub")

		// The latest backup has only what the second run had left to do, and the history the rest.
		got, want := w.contents(), whole.contents()
		isLatest := func(name, _ string) bool {
			return strings.HasPrefix(name, "autostub/latestBackup/") || strings.HasPrefix(name, "autostub/history")
		}
		maps.DeleteFunc(got, isLatest)
		maps.DeleteFunc(want, isLatest)
		expectSameContents(t, got, want)
	}
}

func TestRemoveGivesBackTheStandardLibraryModule(t *testing.T) {
	t.Parallel()
	w := newWorkdir(t, map[string]string{"autostub.json": "{}"})
	if err := corpus.Write(w.dir); err != nil {
		t.Fatal(err)
	}
	before := w.contents()
	w.run("autostub")
	if synced := w.contents(); !strings.Contains(synced["io/io.go"], "//autostub:id ") || synced["io/io_stub.go"] == "" {
		t.Fatal("the sync left package io alone")
	}
	w.run("autostub remove")

	// The backups stay, so that restore can undo the removal.
	if err := os.RemoveAll(filepath.Join(w.dir, "autostub")); err != nil {
		t.Fatal(err)
	}
	expectSameContents(t, w.contents(), before)
}

func TestBackupsGuide(t *testing.T) {
	t.Parallel()
	files, blocks := examplesIn(t, "backups.md")
	files["store/store.go"] = "package store\n\nfunc Get() {}\n"
	w := newWorkdir(t, files)
	w.run("autostub")
	w.run("gofmt -w -r Get->Fetch store/store.go")
	w.run("autostub")
	got := w.contents()

	var parents []string
	for line := range strings.Lines(blocks[""]) {
		depth := (len(line) - len(strings.TrimLeft(line, " "))) / 2
		parents = append(parents[:depth], strings.Fields(line)[0])
		if _, there := got[path.Join(parents...)]; !there {
			t.Errorf("there is no %s", path.Join(parents...))
		}
	}
	hashes := regexp.MustCompile(`[0-9a-f]{64}|[0-9a-f]+…`)
	if manifest := got["autostub/latestBackup/manifest.json"]; hashes.ReplaceAllString(manifest, "") != hashes.ReplaceAllString(blocks["json"], "") {
		t.Errorf("the manifest is:\n%s", manifest)
	}
}
