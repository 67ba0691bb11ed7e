package cli

import (
	"path/filepath"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/git"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
)

func (s *session) printDiff(cfg *model.Config, plan *model.Plan) {
	base := s.patchBase(cfg)
	for _, change := range byPath(plan.Changes) {
		name, err := filepath.Rel(base, change.Path)
		if err != nil {
			name = change.Path
		}
		s.stdout.printf("%s", s.stdout.paintDiff(edit.Unified(filepath.ToSlash(name), change.Old, change.New)))
	}
}

// patchBase returns the folder that the paths of a diff start from. Git takes them to start at
// the top of the work tree, and refuses any with "..".
func (s *session) patchBase(cfg *model.Config) string {
	base := cfg.Root
	if workspace.Within(s.workDir, cfg.Root) {
		base = s.workDir
	}
	if tree, ok := git.Find(base); ok {
		return tree.Top
	}
	return base
}

var diffStyles = map[byte]style{'-': red, '+': green, '@': cyan}

// paintDiff colours the diff of one file.
func (s *stream) paintDiff(patch string) string {
	if !s.colour {
		return patch
	}
	var painted strings.Builder
	inHeader := true
	for line := range strings.Lines(patch) {
		with := diffStyles[line[0]]
		if line[0] == '@' {
			inHeader = false
		}
		if inHeader {
			with = bold
		}
		painted.WriteString(s.paint(with, strings.TrimSuffix(line, "\n")) + "\n")
	}
	return painted.String()
}
