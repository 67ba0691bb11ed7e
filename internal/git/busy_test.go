package git

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestBusy(t *testing.T) {
	top := t.TempDir()
	if err := os.CopyFS(top, fstest.MapFS{
		"main/.git/worktrees/linked/MERGE_HEAD": {},
		"main/.git/modules/sub/index.lock":      {},
		"main/pkg/a.go":                         {},
		"main/sub/.git":                         {Data: []byte("gitdir: ../.git/modules/sub\n")},
		"linked/.git":                           {Data: []byte("gitdir: " + filepath.Join(top, "main/.git/worktrees/linked") + "\r\n")},
	}); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct{ dir, top, operation string }{
		{"main/pkg", "main", ""},
		{"main/sub", "main/sub", "command"},
		{"linked", "linked", "merge"},
	} {
		tree, _ := Find(filepath.Join(top, test.dir))
		if operation, _ := tree.Busy(); tree.Top != filepath.Join(top, test.top) || operation != test.operation {
			t.Errorf("%s: got %q in %s, want %q in %s", test.dir, operation, tree.Top, test.operation, test.top)
		}
	}
}

func TestBusyWithEachRefBackend(t *testing.T) {
	if testing.Short() {
		t.Skip("runs git")
	}
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	for _, backend := range []string{"files", "reftable"} {
		t.Run(backend, func(t *testing.T) {
			t.Setenv("GIT_DEFAULT_REF_FORMAT", backend)
			top := t.TempDir()
			run := func(args ...string) error {
				identity := []string{"-C", top, "-c", "user.name=test", "-c", "user.email=test@example.com"}
				return exec.Command("git", append(identity, args...)...).Run()
			}
			if err := run("init"); err != nil {
				t.Skip(err)
			}
			tree, _ := Find(top)
			if backend == "reftable" && !tree.has("reftable") {
				t.Skip("needs git 2.45")
			}
			for _, text := range []string{"1", "2", "3"} {
				err := os.WriteFile(filepath.Join(top, "file"), []byte(text), 0o666)
				if err := errors.Join(err, run("add", "."), run("commit", "-m", text)); err != nil {
					t.Fatal(err)
				}
			}
			for _, operation := range []string{"cherry-pick", "revert"} {
				_ = run(operation, "HEAD~1") // stops at a conflict
				if got, _ := tree.Busy(); got != operation {
					t.Errorf("during a %s: got %q", operation, got)
				}
				err := run(operation, "--abort")
				if got, _ := tree.Busy(); got != "" || err != nil {
					t.Errorf("after a %s: got %q, %v", operation, got, err)
				}
			}
		})
	}
}
