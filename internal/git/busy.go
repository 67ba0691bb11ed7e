package git

import (
	"os"
	"os/exec"
	"path/filepath"
)

// signs are what git keeps while it has the work tree half way between two states.
var signs = []struct {
	name, operation string
	isRef           bool // so it is no file with the reftable backend
}{
	{"rebase-merge", "rebase", false},
	{"rebase-apply", "rebase", false},
	{"MERGE_HEAD", "merge", false},
	{"CHERRY_PICK_HEAD", "cherry-pick", true},
	{"REVERT_HEAD", "revert", true},
	{"index.lock", "command", false},
}

// Busy returns the operation that git is in the middle of, and the file or ref that shows it.
// Both are empty if there is none.
func (t Tree) Busy() (operation, evidence string) {
	// Only git can read a reftable. A cherry-pick or revert that has stopped leaves its message
	// in MERGE_MSG, so without that file a save costs no process.
	askGit := t.has("reftable") && t.has("MERGE_MSG")
	for _, sign := range signs {
		if t.has(sign.name) {
			return sign.operation, filepath.Join(t.gitDir, sign.name)
		}
		if askGit && sign.isRef && t.hasRef(sign.name) {
			return sign.operation, sign.name
		}
	}
	return "", ""
}

func (t Tree) has(name string) bool {
	_, err := os.Lstat(filepath.Join(t.gitDir, name))
	return err == nil
}

func (t Tree) hasRef(name string) bool {
	return exec.Command("git", "--git-dir", t.gitDir, "rev-parse", "--quiet", "--verify", name).Run() == nil
}
