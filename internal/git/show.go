package git

import (
	"os/exec"
	"path/filepath"
	"strings"
)

// Show returns the text that a file has in a commit. It reports false if git does not have it.
func (t Tree) Show(commit, path string) (string, bool) {
	relative, err := filepath.Rel(t.Top, path)
	if err != nil {
		return "", false
	}
	cmd := exec.Command("git", "cat-file", "blob", commit+":"+filepath.ToSlash(relative))
	cmd.Dir = t.Top
	text, err := cmd.Output()
	return string(text), err == nil
}

// GoFilesWith returns the paths of the Go files that have a text in a commit.
func (t Tree) GoFilesWith(commit, text string) []string {
	cmd := exec.Command("git", "grep", "--files-with-matches", "--null", "--fixed-strings", "-e", text, commit, "--", "*.go")
	cmd.Dir = t.Top
	out, _ := cmd.Output() // it fails if there are none
	var paths []string
	for name := range strings.SplitSeq(string(out), "\x00") {
		if name, ok := strings.CutPrefix(name, commit+":"); ok {
			paths = append(paths, filepath.Join(t.Top, filepath.FromSlash(name)))
		}
	}
	return paths
}

// Incoming returns the commit whose files git is merging into HEAD, or "" if it names none. That
// is so for a stash and a squashed merge too.
func (t Tree) Incoming() string {
	switch operation, _ := t.Busy(); operation {
	case "merge":
		return "MERGE_HEAD"
	case "rebase":
		return "REBASE_HEAD"
	case "cherry-pick":
		return "CHERRY_PICK_HEAD"
	case "revert":
		return "REVERT_HEAD^"
	}
	return ""
}
