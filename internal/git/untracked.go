package git

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
)

// UntrackedGoFiles returns the Go files below dir that git neither has in its index nor ignores.
func (t Tree) UntrackedGoFiles(dir string) ([]string, error) {
	// A hook's GIT_INDEX_FILE is relative to the top, so git must start there.
	cmd := exec.Command("git", "--literal-pathspecs", "ls-files", "-z", "--others", "--exclude-standard", "--", dir)
	cmd.Dir = t.Top
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("cannot ask git which files it tracks: %w %s", err, bytes.TrimSpace(complaint.Bytes()))
	}
	var paths []string
	for name := range strings.SplitSeq(string(output), "\x00") {
		if strings.HasSuffix(name, ".go") {
			paths = append(paths, filepath.Join(t.Top, filepath.FromSlash(name)))
		}
	}
	return paths, nil
}
