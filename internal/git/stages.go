package git

import (
	"os"
	"os/exec"
	"path/filepath"

	"github.com/autostub/autostub/internal/edit"
)

// Versions are the whole texts that git is merging, with LF line ends.
type Versions struct {
	Base         string // empty if both sides added the file
	Ours, Theirs string
	// Merged is the text with conflict markers as git wrote it, before anybody typed in it.
	Merged string
}

// Unmerged asks git for the versions behind a file with conflict markers. The markers alone can
// mislead: git may merge one side's method header with the other side's body. It reports false
// if git does not have them.
func Unmerged(path string) (Versions, bool) {
	blob := func(revision string) string {
		cmd := exec.Command("git", "cat-file", "blob", revision+":./"+filepath.Base(path))
		cmd.Dir = filepath.Dir(path)
		out, _ := cmd.Output()
		return edit.Plain(string(out))
	}
	v := Versions{Ours: blob(":2")}
	if v.Ours == "" {
		return v, false
	}
	v.Base, v.Theirs, v.Merged = blob(":1"), blob(":3"), blob("AUTO_MERGE")
	// Only git's default merge strategy records its result, and "git apply" does not use that.
	if _, hasConflict := ConflictSides(v.Merged); !hasConflict {
		v.Merged = mergeAgain(v)
	}
	return v, v.Theirs != "" && v.Merged != ""
}

// mergeAgain returns what git makes of three versions, or "" if it cannot be asked.
func mergeAgain(v Versions) string {
	dir, err := os.MkdirTemp("", "autostub-merge-")
	if err != nil {
		return ""
	}
	defer func() { _ = os.RemoveAll(dir) }()
	for name, text := range map[string]string{"ours": v.Ours, "base": v.Base, "theirs": v.Theirs} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			return ""
		}
	}
	cmd := exec.Command("git", "merge-file", "--stdout", "ours", "base", "theirs")
	cmd.Dir = dir
	out, _ := cmd.Output() // the exit status counts the conflicts
	return string(out)
}
