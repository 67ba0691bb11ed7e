package git

import (
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	"github.com/autostub/autostub/internal/edit"
)

// Versions are three whole texts that git has merged, with LF line ends. One is empty if the file
// did not exist there.
type Versions struct{ Base, Ours, Theirs string }

// Unmerged is what lies behind a file with conflict markers. The markers alone can mislead: git
// may merge one side's method header with the other side's body.
type Unmerged struct {
	// Inputs has one element, and a second where a renamed file has collided with another.
	Inputs []Versions
	// Result is the text with conflict markers as git wrote it, before anybody typed in it.
	Result string
}

// ReadUnmerged asks git about a file with conflict markers. It reports false if git does not know.
func ReadUnmerged(file string) (Unmerged, bool) {
	dir, name := filepath.Dir(file), filepath.Base(file)
	v := readStages(dir, name, "--unmerged")
	if v == (Versions{}) {
		v = readStages(dir, name, "--resolve-undo") // where "git add" has put them
	}
	if v.Ours == "" || v.Theirs == "" {
		// If the branches gave a file two new names, the one stage of each is the merged text.
		result := v.Ours + v.Theirs
		renamed, ok := readRenamed(dir, name, result)
		return Unmerged{Inputs: []Versions{renamed}, Result: result}, ok
	}
	// Only git's default merge strategy records its result, and "git apply" does not use that.
	result := blob(dir, "AUTO_MERGE:./"+name)
	if _, hasConflict := SplitConflict(result); !hasConflict {
		result = mergeAgain(v)
	}
	var inputs []Versions
	for _, stage := range []*string{&v.Ours, &v.Theirs} {
		if renamed, collides := readRenamed(dir, name, *stage); collides {
			inputs, *stage = append(inputs, renamed), ""
		}
	}
	return Unmerged{Inputs: append(inputs, v), Result: result}, result != ""
}

// readStages reads the versions of a file that one of the lists of "git ls-files" has.
func readStages(dir, name, list string) Versions {
	var v Versions
	stages := map[string]*string{"1": &v.Base, "2": &v.Ours, "3": &v.Theirs}
	for line := range strings.Lines(output(dir, "--literal-pathspecs", "ls-files", list, "--", name)) {
		words := strings.Fields(line) // mode, object, stage, path
		if len(words) > 3 && stages[words[2]] != nil {
			*stages[words[2]] = blob(dir, words[1])
		}
	}
	return v
}

// readRenamed returns the versions behind a stage that git has itself merged, with conflicts,
// from a file that was renamed. The labels of its markers have the paths.
func readRenamed(dir, name, stage string) (Versions, bool) {
	conflict, hasConflict := SplitConflict(stage)
	if !hasConflict {
		return Versions{}, false
	}
	m, inProgress := mergeInProgress(dir)
	if !inProgress {
		m, inProgress = pickedIn(dir, conflict.TheirLabel)
	}
	pathIn := func(label string) string { return label[strings.LastIndexByte(label, ':')+1:] }
	ourPath, theirPath := pathIn(conflict.OurLabel), pathIn(conflict.TheirLabel)
	if !inProgress || ourPath == theirPath {
		return Versions{}, false
	}
	oldPath := ourPath
	if conflict.BaseLabel != "" {
		oldPath = pathIn(conflict.BaseLabel)
	} else if path.Base(ourPath) == name {
		oldPath = theirPath
	}
	v := Versions{
		Base:   blob(dir, m.base+":"+oldPath),
		Ours:   blob(dir, "HEAD:"+ourPath),
		Theirs: blob(dir, m.theirs+":"+theirPath),
	}
	return v, v.Ours != "" && v.Theirs != ""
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
	return output(dir, "merge-file", "--stdout", "ours", "base", "theirs")
}

// merge is a merge, rebase, cherry-pick or revert that has stopped at a conflict.
type merge struct {
	base, theirs string // revisions; ours is HEAD
}

// mergeInProgress returns the merge that the work tree around a folder is in.
func mergeInProgress(dir string) (merge, bool) {
	if exists(dir, "MERGE_HEAD") {
		base := strings.TrimSpace(output(dir, "merge-base", "HEAD", "MERGE_HEAD"))
		return merge{base: base, theirs: "MERGE_HEAD"}, base != ""
	}
	if exists(dir, "REVERT_HEAD") {
		return merge{base: "REVERT_HEAD", theirs: "REVERT_HEAD^"}, true
	}
	if exists(dir, "CHERRY_PICK_HEAD") {
		return merge{base: "CHERRY_PICK_HEAD^", theirs: "CHERRY_PICK_HEAD"}, true
	}
	// Git may leave REBASE_HEAD behind when a rebase is over.
	if tree, found := Find(dir); found && exists(dir, "REBASE_HEAD") {
		operation, _ := tree.Busy()
		return merge{base: "REBASE_HEAD^", theirs: "REBASE_HEAD"}, operation != ""
	}
	return merge{}, false
}

// pickedIn returns the cherry-pick that a label such as "5cdc16c (Add Get):store.go" speaks of. With
// --no-commit, git has no other record of it.
func pickedIn(dir, label string) (merge, bool) {
	commit, _, isPicked := strings.Cut(label, " (")
	return merge{base: commit + "^", theirs: commit}, isPicked && exists(dir, commit)
}

// AncestorFiles returns the texts, of those that contain a word, that a folder's files have in the
// common ancestor of a merge that is not committed yet.
func AncestorFiles(dir, word string) []string {
	var revisions []string
	if m, inProgress := mergeInProgress(dir); inProgress {
		found := output(dir, "grep", "--files-with-matches", "--null", "--full-name", "--max-depth=0", "--fixed-strings", "-e", word, m.base)
		revisions = strings.FieldsFunc(found, func(r rune) bool { return r == 0 })
	} else {
		revisions = ancestorsInIndex(dir)
	}
	var texts []string
	for _, revision := range revisions {
		if text := blob(dir, revision); strings.Contains(text, word) {
			texts = append(texts, text)
		}
	}
	return texts
}

// ancestorsInIndex returns the ancestors of a folder's conflicted files. That is all that "git stash
// pop" and "git cherry-pick --no-commit" record.
func ancestorsInIndex(dir string) []string {
	listed := output(dir, "ls-files", "--unmerged")
	// What "git add" has resolved is kept for long, but AUTO_MERGE only until the next commit.
	if exists(dir, "AUTO_MERGE") {
		listed += output(dir, "ls-files", "--resolve-undo")
	}
	var objects []string
	for line := range strings.Lines(listed) {
		words := strings.Fields(line) // mode, object, stage, path
		if len(words) > 3 && words[2] == "1" && !strings.Contains(line, "/") {
			objects = append(objects, words[1])
		}
	}
	return objects
}

func exists(dir, revision string) bool {
	return output(dir, "rev-parse", "--quiet", "--verify", "--end-of-options", revision) != ""
}

// blob returns a file's text with LF line ends, or "" if git does not have it.
func blob(dir, revision string) string { return edit.Plain(output(dir, "cat-file", "blob", revision)) }

// output returns what git prints. A failure prints nothing, and merge-file fails on any conflict.
func output(dir string, args ...string) string {
	cmd := exec.Command("git", args...)
	cmd.Dir = dir
	out, _ := cmd.Output()
	return string(out)
}
