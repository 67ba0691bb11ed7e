package cli

import (
	"os"

	"github.com/autostub/autostub/internal/git"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/parse"
)

// checkTracked warns of each of autostub's files that a commit would leave out. A hook needs this:
// pre-commit notices changes only to files that git already has.
func (s *session) checkTracked(cfg *model.Config, plan *model.Plan) error {
	paths, err := forgottenFiles(cfg)
	for _, path := range paths {
		s.status = exitDrift
		plan.Notes = append(plan.Notes, model.NewNote(model.Warning, codeUntracked, model.Place{Path: path},
			`is not tracked by git, so a commit would lack it; run "git add"`))
	}
	plan.Notes = model.SortNotes(plan.Notes)
	return err
}

// forgottenFiles returns the untracked stub files of tracked sources, and the untracked files of
// the runtime. The stub of a draft that git does not have yet is no reason to stop a commit.
func forgottenFiles(cfg *model.Config) ([]string, error) {
	tree, inGit := git.Find(cfg.Root)
	if !inGit {
		return nil, nil
	}
	paths, err := tree.UntrackedGoFiles(cfg.Root)
	if err != nil {
		return nil, err
	}
	untracked := map[string]bool{}
	var runtimeFiles []string
	hasStubFile := false
	for _, path := range paths {
		untracked[path] = true
		switch kindOf(path) {
		case workspace.RuntimeFile:
			runtimeFiles = append(runtimeFiles, path)
		case workspace.StubFile:
			hasStubFile = true
		}
	}
	if !hasStubFile && len(runtimeFiles) == 0 {
		return nil, nil
	}

	project, err := parse.Load(cfg)
	if err != nil {
		return nil, err
	}
	var forgotten []string
	commitsStubs := false
	for _, pkg := range project.Packages {
		for _, file := range pkg.StubFiles {
			if untracked[file.Source] {
				continue
			}
			commitsStubs = true
			if untracked[file.Path] {
				forgotten = append(forgotten, file.Path)
			}
		}
	}
	if commitsStubs {
		forgotten = append(forgotten, runtimeFiles...)
	}
	return forgotten, nil
}

func kindOf(path string) workspace.Kind {
	text, _ := os.ReadFile(path) // What cannot be read is not known to be ours.
	return workspace.ReadHead(path, string(text)).Kind
}
