package sync

import "github.com/autostub/autostub/internal/model"

// The types of a plan, so that other modules can name them.
type (
	// Result is a plan: all that a run would do and say or, once it is applied, has done.
	Result = model.Plan
	// Change replaces, creates or deletes a file.
	Change = model.Change
	// Note is a message about a place. It is also the error type for bad input.
	Note = model.Note
	// Place is a position in a file.
	Place = model.Place
	// Level is how much a Note matters.
	Level = model.Level
	// Status is one line of "autostub status".
	Status = model.Status
	// State is what a Status says of a stub.
	State = model.State
	// Counts sums a plan up.
	Counts = model.Counts
	// Rename says that a stub or hook changes its name or its package, or goes.
	Rename = model.Rename
)

// The levels of notes, by rising weight.
const (
	Detail  = model.Detail
	Info    = model.Info
	Warning = model.Warning
	Error   = model.Error
)

// The states of stubs.
const (
	Edited   = model.Edited
	Archived = model.Archived
	Skipped  = model.Skipped
)
