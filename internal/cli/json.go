package cli

import (
	"encoding/json"
	"path/filepath"

	"github.com/autostub/autostub/internal/model"
)

// result is what --json prints. Programs read it: within a version, fields may only be added.
type result struct {
	Version int          `json:"version"`
	Changes []jsonChange `json:"changes"`
	Notes   []jsonNote   `json:"notes"`
	Stubs   []jsonStub   `json:"stubs,omitzero"` // of "status" only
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
	Level string `json:"level"`
	Text  string `json:"text"`
}

type jsonStub struct {
	jsonPlace
	State  model.State `json:"state"`
	Name   string      `json:"name"`
	Detail string      `json:"detail"`
}

var levelNames = [...]string{model.Detail: "detail", model.Info: "info", model.Warning: "warning", model.Error: "error"}

func (s *session) resultOf(plan *model.Plan) result {
	r := result{Version: 1, Changes: []jsonChange{}, Notes: []jsonNote{}}
	for _, change := range byPath(plan.Changes) {
		r.Changes = append(r.Changes, jsonChange{filepath.ToSlash(s.relative(change.Path)), action(change)})
	}
	for _, note := range plan.Notes {
		if s.shows(note) {
			r.Notes = append(r.Notes, jsonNote{s.jsonPlace(note.Place), levelNames[note.Level], s.shorten(note.Text)})
		}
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
	return jsonPlace{filepath.ToSlash(s.relative(at.Path)), at.Line, at.Column}
}

// printJSON prints one line, so that the results of a watch can be read one by one.
func (s *session) printJSON(r result) {
	encoder := json.NewEncoder(s.stdout)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(r) // every field encodes, and the stream keeps its own error
}
