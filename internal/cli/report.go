package cli

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/autostub/autostub/internal/model"
)

// report prints a plan's notes, or the whole plan as JSON, and notes an error in the exit status.
func (s *session) report(plan *model.Plan) {
	if countLevel(plan.Notes, model.Error) > 0 {
		s.status = exitError
	}
	if s.json {
		s.printJSON(s.resultOf(plan))
		return
	}
	s.printNotes(plan.Notes)
}

// reportWritten ends a run that applied its plan.
func (s *session) reportWritten(plan *model.Plan, summary string) {
	s.report(plan)
	if s.verbose && !s.json {
		for _, change := range byPath(plan.Changes) {
			s.stderr.printf("%s: %sd\n", s.display(change.Path), action(change))
		}
	}
	s.say(summary)
}

// reportPlanned ends a run that wrote nothing, with a diff or a list of what it would write.
func (s *session) reportPlanned(cfg *model.Config, plan *model.Plan, summary string) {
	switch {
	case s.diff:
		s.printDiff(cfg, plan)
	case !s.json:
		for _, change := range byPath(plan.Changes) {
			s.stdout.printf("%s\n", s.display(change.Path))
		}
	}
	s.report(plan)
	s.say(summary)
}

var stateStyles = map[model.State]style{model.Edited: green, model.Archived: yellow, model.Skipped: cyan}

// reportStatus leaves out the warnings of the dry run: they tell of a sync that has not happened.
func (s *session) reportStatus(plan *model.Plan) {
	plan.Notes = slices.DeleteFunc(plan.Notes, func(n model.Note) bool { return n.Level != model.Error })
	if len(plan.Notes) > 0 {
		s.status = exitError
	}
	if s.json {
		s.printJSON(s.statusOf(plan))
		return
	}
	for _, stub := range plan.Status {
		detail := ""
		if stub.Detail != "" {
			detail = " (" + s.shorten(stub.Detail) + ")"
		}
		s.stdout.printf("%s: %s %s%s\n", s.place(stub.Place), s.stdout.paint(stateStyles[stub.State], string(stub.State)), stub.Name, detail)
	}
	s.printNotes(plan.Notes)
	s.say(statusSummary(plan))
}

// say prints a line about the run as a whole.
func (s *session) say(text string) {
	if text != "" && !s.quiet && !s.json {
		s.stderr.printf("autostub: %s\n", text)
	}
}

func (s *session) shows(note model.Note) bool {
	switch note.Level {
	case model.Detail:
		return s.verbose
	case model.Info:
		return !s.quiet
	}
	return true
}

func (s *session) printNotes(notes []model.Note) {
	for _, note := range notes {
		if !s.shows(note) {
			continue
		}
		where, text := "autostub", s.shorten(note.Text)
		if note.Path != "" {
			where = s.place(note.Place)
		}
		switch note.Level {
		case model.Warning:
			text = s.stderr.paint(yellow, "warning:") + " " + text
		case model.Error:
			text = s.stderr.paint(red, text)
		}
		s.stderr.printf("%s %s\n", s.stderr.paint(bold, where+":"), text)
	}
}

func (s *session) place(at model.Place) string {
	at.Path = s.display(at.Path)
	return at.String()
}

// display returns a path as a message shows it: on one line, and unable to steer a terminal.
func (s *session) display(path string) string {
	path = s.relative(path)
	if strings.ContainsFunc(path, unicode.IsControl) {
		return strconv.Quote(path)
	}
	return path
}

func (s *session) relative(path string) string {
	if rel, err := filepath.Rel(s.workDir, path); err == nil {
		return rel
	}
	return path
}

// shorten makes the paths inside a text relative, where they are under the working folder.
func (s *session) shorten(text string) string {
	for _, before := range []string{" ", `"`, "("} {
		text = strings.ReplaceAll(text, before+s.workDir+string(filepath.Separator), before)
	}
	return text
}
