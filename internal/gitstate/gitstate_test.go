package gitstate

import (
	"os"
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
