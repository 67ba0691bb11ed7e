// Package gitstate finds a git work tree and tells whether git is busy in it, without running git.
package gitstate

import (
	"os"
	"path/filepath"
	"strings"
)

// Tree is a work tree.
type Tree struct {
	Top    string
	gitDir string
}

// Find returns the work tree that dir is in.
func Find(dir string) (Tree, bool) {
	for {
		dotGit := filepath.Join(dir, ".git")
		if info, err := os.Stat(dotGit); err == nil {
			if info.Mode().IsRegular() {
				return Tree{dir, linkTarget(dotGit)}, true
			}
			return Tree{dir, dotGit}, true
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return Tree{}, false
		}
		dir = parent
	}
}

// linkTarget reads the .git file of a linked work tree or a submodule.
func linkTarget(file string) string {
	data, _ := os.ReadFile(file) // without it, no operation is ever seen
	target := strings.TrimSpace(strings.TrimPrefix(string(data), "gitdir:"))
	if filepath.IsAbs(target) {
		return target
	}
	return filepath.Join(filepath.Dir(file), target)
}

// signs are the files that git keeps while it has the work tree half way between two states.
var signs = []struct{ file, operation string }{
	{"rebase-merge", "rebase"},
	{"rebase-apply", "rebase"},
	{"MERGE_HEAD", "merge"},
	{"CHERRY_PICK_HEAD", "cherry-pick"},
	{"REVERT_HEAD", "revert"},
	{"index.lock", "command"},
}

// Busy names the operation that git is in the middle of, and the file that shows it. Both are
// empty if there is none.
func (t Tree) Busy() (operation, file string) {
	for _, sign := range signs {
		file := filepath.Join(t.gitDir, sign.file)
		if _, err := os.Lstat(file); err == nil {
			return sign.operation, file
		}
	}
	return "", ""
}
