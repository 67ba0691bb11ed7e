package conflict

import (
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/autostub/autostub/internal/gotext"
)

// Versions are the whole texts that git is merging. Base is empty if both sides added the file.
type Versions struct{ Base, Ours, Theirs string }

// Unmerged asks git for the versions behind a file with conflict markers, with LF line ends. The
// markers alone can mislead: git may merge one side's method header with the other side's body.
// It reports false if git does not have them, or if someone has typed in the file since.
func Unmerged(path, text string) (Versions, bool) {
	stage := func(number string) string {
		cmd := exec.Command("git", "cat-file", "blob", ":"+number+":./"+filepath.Base(path))
		cmd.Dir = filepath.Dir(path)
		out, _ := cmd.Output()
		return gotext.Plain(string(out))
	}
	v := Versions{Ours: stage("2")}
	if v.Ours == "" {
		return v, false
	}
	v.Base, v.Theirs = stage("1"), stage("3")
	known := map[string]bool{}
	for line := range strings.SplitSeq(v.Base+"\n"+v.Ours+"\n"+v.Theirs, "\n") {
		known[line] = true
	}
	for line := range strings.SplitSeq(text, "\n") {
		if !known[line] && Mark(line) == 0 {
			return v, false
		}
	}
	return v, v.Theirs != ""
}
