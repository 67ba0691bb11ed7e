// Package engine runs the stages in order: lock, read, plan, write.
package engine

import (
	"errors"

	"github.com/autostub/autostub/internal/model"
)

// Request says what one run is to do.
type Request struct {
	DryRun bool // plan only: take no lock and write nothing
	Clean  bool // empty the archives
	Remove bool // take autostub out of the project
	Force  bool // let Remove drop edits

	// Progress, if set, is called from any goroutine as packages are read.
	Progress func(done, total int)
	// Waiting, if set, is called once if another run holds the lock.
	Waiting func()
}

// Engine remembers which packages are in step, so that a later run reads only what changed.
// The zero value is ready. It serves one run at a time.
type Engine struct{}

// Run plans, and applies the plan unless the request is a dry run. Trouble with one package
// is a note of level Error in the plan; the error is for trouble that stopped the run.
func (e *Engine) Run(cfg *model.Config, req Request) (*model.Plan, error) {
	return nil, errors.ErrUnsupported
}
