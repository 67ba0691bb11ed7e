package cli

import (
	"fmt"
	"strconv"
	"time"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/internal/model"
)

func (s *session) restore([]string) error {
	cfg, err := s.loadConfig()
	if err != nil {
		return err
	}
	plan, err := backup.RestoreRuns(cfg, backup.RestoreOptions{Steps: s.steps, Force: s.force, DryRun: s.diff})
	switch {
	case err != nil:
		return err
	case len(plan.Changes) == 0:
		s.reportWritten(plan, "nothing to restore: "+asBefore(s.steps)+troubles(plan))
	case s.diff:
		s.reportPlanned(cfg, plan, count(len(plan.Changes), "file")+" would change")
	default:
		s.reportWritten(plan, "restored: "+fileCounts(plan)+troubles(plan))
	}
	return nil
}

func asBefore(steps int) string {
	if steps <= 1 {
		return "the files are as they were before the last run"
	}
	return fmt.Sprintf("the files are as they were before the last %d runs", steps)
}

func (s *session) listHistory([]string) error {
	cfg, err := s.loadConfig()
	if err != nil {
		return err
	}
	history, err := backup.History(cfg)
	if err != nil {
		return err
	}
	// A damaged run is no failure of the listing.
	var warnings []model.Note
	for _, run := range history.Runs {
		if run.Damage != nil {
			note := notesOf(run.Damage)[0]
			note.Level = model.Warning
			warnings = append(warnings, note)
		}
	}
	if s.json {
		s.printJSON(s.historyOf(history, warnings))
		return nil
	}
	width := len(strconv.Itoa(len(history.Runs)))
	for i, run := range history.Runs {
		number := s.stdout.paint(bold, fmt.Sprintf("%*d", width, i+1))
		s.stdout.printf("%s  %s  %s\n", number, run.Time.Local().Format(time.DateTime), s.runLine(cfg, run))
		if s.verbose {
			s.printRunDetails(run, width+2)
		}
	}
	s.printNotes(warnings)
	s.say(historySummary(history))
	return nil
}

func (s *session) runLine(cfg *model.Config, run model.Run) string {
	if run.Damage != nil {
		return "cannot be read"
	}
	return s.nameChanges(cfg, changesOfRun(run)) + stubCounts(run.Counts)
}

func (s *session) printRunDetails(run model.Run, indent int) {
	s.stdout.printf("%*scopies in %s\n", indent, "", s.display(run.Dir))
	for _, change := range changesOfRun(run) {
		s.stdout.printf("%*s%sd %s\n", indent, "", change.action, s.display(change.path))
	}
}

func historySummary(history model.History) string {
	if len(history.Runs) == 0 {
		return "no run has written yet"
	}
	summary := count(len(history.Runs), "run")
	if history.Undone > 0 {
		summary += "; " + asBefore(history.Undone)
	}
	return summary + "; to go back to before run N: autostub restore --steps N"
}
