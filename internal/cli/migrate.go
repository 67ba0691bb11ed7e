package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/migrate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
)

type jsonMigration struct {
	Mocks        int          `json:"mocks"`
	DeletedMocks int          `json:"deletedMocks"`
	Converted    int          `json:"converted"`
	Left         int          `json:"left"`
	Reasons      []jsonReason `json:"reasons"`
}

type jsonReason struct {
	Text  string `json:"text"`
	Sites int    `json:"sites"`
}

func (s *session) migrate(args []string) error {
	dirs, err := s.folders(args)
	if err != nil {
		return err
	}
	start := s.workDir
	if len(dirs) > 0 {
		start = dirs[0]
	}
	cfg, newConfig, err := config.LoadOrStart(start)
	if err != nil {
		return err
	}
	outcome, err := migrate.Run(context.Background(), cfg, migrate.Request{
		Dirs:      dirs,
		DryRun:    s.diff,
		NewConfig: newConfig,
		Waiting:   func() { s.say("waiting for another run in this project to finish") },
	})
	if err != nil {
		return err
	}
	switch {
	case s.json:
		s.printMigrationJSON(outcome)
	case s.diff:
		s.reportPlanned(cfg, outcome.Plan, migrationSummary(outcome, "would convert", count(len(outcome.Changes), "file")+" would change"))
	default:
		s.reportWritten(outcome.Plan, migrationSummary(outcome, "converted", fileCounts(outcome.Plan)))
	}
	for _, reason := range outcome.Report.Reasons {
		s.say(fmt.Sprintf("left %s because %s", count(reason.Sites, "site"), reason.Text))
	}
	if len(outcome.Changes) > 0 && !s.diff {
		s.say(`now run "go mod tidy" and your tests; "autostub restore" undoes this`)
	}
	return nil
}

// folders resolves the arguments of a command that takes folders.
func (s *session) folders(args []string) ([]string, error) {
	var dirs []string
	for _, arg := range args {
		if strings.HasPrefix(arg, "-") {
			// The parser takes what follows a folder for a folder, so --diff would be lost.
			return nil, model.NewNote(model.Error, codeUsage, model.Place{}, "%s must come before the folders", arg)
		}
		path := workspace.Absolute(s.workDir, strings.TrimSuffix(arg, "..."))
		mode, err := workspace.Disk{}.Mode(path)
		if err != nil || !mode.IsDir() {
			return nil, model.NewNote(model.Error, codeUsage, model.Place{Path: path}, "no such folder")
		}
		dirs = append(dirs, filepath.Clean(workspace.Disk{}.Resolve(path)))
	}
	return dirs, nil
}

func migrationSummary(outcome *migrate.Result, verb, files string) string {
	r := outcome.Report
	if r.Found == 0 {
		return "found no mocks of gomock, mockery, moq or counterfeiter"
	}
	if len(outcome.Changes) == 0 {
		files = "nothing written"
	}
	text := fmt.Sprintf("%s %d of %s, in %s", verb, r.ConvertedSites, count(r.ConvertedSites+r.LeftSites, "site"), count(r.Packages, "package"))
	if r.DeletedMocks > 0 {
		text += fmt.Sprintf("; %d of %s deleted", r.DeletedMocks, count(r.Found, "mock"))
	}
	return text + ": " + files + troubles(outcome.Plan)
}

func (s *session) printMigrationJSON(outcome *migrate.Result) {
	if countLevel(outcome.Notes, model.Error) > 0 {
		s.status = exitError
	}
	r := outcome.Report
	printed := s.resultOf(outcome.Plan)
	printed.Migration = &jsonMigration{r.Found, r.DeletedMocks, r.ConvertedSites, r.LeftSites, []jsonReason{}}
	for _, reason := range r.Reasons {
		printed.Migration.Reasons = append(printed.Migration.Reasons, jsonReason(reason))
	}
	s.printJSON(printed)
}
