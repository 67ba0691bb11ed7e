package cli

import (
	"cmp"
	"encoding/json"
	"path/filepath"
	"time"

	"github.com/autostub/autostub/internal/model"
)

// result is what --json prints. Programs read it: within a version, fields may only be added.
type result struct {
	Version int          `json:"version"`
	Changes []jsonChange `json:"changes"`
	Notes   []jsonNote   `json:"notes"`
	Stubs   []jsonStub   `json:"stubs,omitzero"` // of "status" only
	Runs    []jsonRun    `json:"runs,omitzero"`  // of "history" only

	Migration *jsonMigration `json:"migration,omitzero"` // of "migrate" only
	Uses      jsonUses       `json:"uses,omitzero"`
}

type jsonChange struct {
	Path   string `json:"path"`
	Action string `json:"action"`
}

type jsonPlace struct {
	Path   string `json:"path"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

type jsonNote struct {
	jsonPlace
	Level     string `json:"level"`
	Text      string `json:"text"`
	EndLine   int    `json:"endLine"`
	EndColumn int    `json:"endColumn"`
	Code      string `json:"code"`
}

type jsonUses struct {
	Followed int `json:"followed"`
	Left     int `json:"left"`
}

type jsonRun struct {
	Steps   int          `json:"steps"`
	Time    string       `json:"time"`
	Folder  string       `json:"folder"`
	Undone  bool         `json:"undone"`
	Changes []jsonChange `json:"changes"`
	Counts  jsonCounts   `json:"counts"`
}

type jsonCounts struct {
	Added    int `json:"added"`
	Renamed  int `json:"renamed"`
	Archived int `json:"archived"`
	Returned int `json:"returned"`
	Erased   int `json:"erased"`
}

type jsonStub struct {
	jsonPlace
	State  model.State `json:"state"`
	Name   string      `json:"name"`
	Detail string      `json:"detail"`
}

var levelNames = [...]string{model.Detail: "detail", model.Info: "info", model.Warning: "warning", model.Error: "error"}

func (s *session) resultOf(plan *model.Plan) result {
	r := result{Version: 1, Changes: s.jsonChanges(changesOfPlan(plan)), Notes: []jsonNote{}}
	r.Uses = jsonUses{plan.Counts.UsesFollowed, plan.Counts.UsesLeft}
	for _, note := range plan.Notes {
		if s.shows(note) {
			r.Notes = append(r.Notes, s.jsonNote(note))
		}
	}
	return r
}

func (s *session) jsonChanges(changes []fileChange) []jsonChange {
	list := []jsonChange{}
	for _, change := range changes {
		list = append(list, jsonChange{s.jsonPath(change.path), change.action})
	}
	return list
}

func (s *session) jsonNote(note model.Note) jsonNote {
	n := jsonNote{
		jsonPlace: s.jsonPlace(note.Place),
		Level:     levelNames[note.Level],
		Text:      s.shorten(note.Text),
		Code:      cmp.Or(note.Code, codeOther),
		EndLine:   note.EndLine,
		EndColumn: note.EndColumn,
	}
	if n.EndLine == 0 { // A point is an empty range, so that an editor needs no special case.
		n.EndLine, n.EndColumn = n.Line, n.Column
	}
	return n
}

func (s *session) historyOf(history model.History, notes []model.Note) result {
	r := s.resultOf(&model.Plan{Notes: notes})
	r.Runs = []jsonRun{}
	for i, run := range history.Runs {
		c := run.Counts
		r.Runs = append(r.Runs, jsonRun{
			Steps:   i + 1,
			Time:    run.Time.UTC().Format(time.RFC3339),
			Folder:  s.jsonPath(run.Dir),
			Undone:  i < history.Undone,
			Changes: s.jsonChanges(changesOfRun(run)),
			Counts:  jsonCounts{c.Added, c.Renamed, c.Archived, c.Returned, c.Erased},
		})
	}
	return r
}

func (s *session) statusOf(plan *model.Plan) result {
	r := s.resultOf(plan)
	r.Stubs = []jsonStub{}
	for _, stub := range plan.Status {
		r.Stubs = append(r.Stubs, jsonStub{s.jsonPlace(stub.Place), stub.State, stub.Name, s.shorten(stub.Detail)})
	}
	return r
}

func (s *session) jsonPlace(at model.Place) jsonPlace {
	if at.Line > 0 { // as in a message
		at.Column = max(at.Column, 1)
	}
	return jsonPlace{s.jsonPath(at.Path), at.Line, at.Column}
}

func (s *session) jsonPath(path string) string { return filepath.ToSlash(s.relative(path)) }

// printJSON prints one line, so that the results of a watch can be read one by one.
func (s *session) printJSON(r result) {
	encoder := json.NewEncoder(s.stdout)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(r) // every field encodes, and the stream keeps its own error
}
