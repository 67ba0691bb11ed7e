// Package git is all that autostub asks of git: where the work tree is, and what git is doing in it.
package git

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
