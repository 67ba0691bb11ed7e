// Package engine runs the stages in order: lock, read, plan, write.
package engine

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/internal/cache"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor"
	"github.com/autostub/autostub/internal/refactor/evidence"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/parse"
	"github.com/autostub/autostub/sync"
)

// Request says what one run is to do.
type Request struct {
	DryRun bool // plan only: take no lock and write nothing
	Clean  bool // empty the archives
	Remove bool // take autostub out of the project
	Force  bool // let Remove drop edits

	// Now is the time stamp of what the run archives. Zero means the present.
	Now time.Time
	// Progress, if set, is called from any goroutine as packages are read.
	Progress func(done, total int)
	// Waiting, if set, is called once if another run holds the lock.
	Waiting func()
}

// Engine remembers which packages are in step, so that a later run reads only what changed.
// The zero value is ready. It serves one run at a time.
type Engine struct {
	cache   *cache.Cache
	journal evidence.Journal
}

// mostTries bounds how often a run starts over because a file changed under it.
const mostTries = 10

// Run plans, and applies the plan unless the request is a dry run. Trouble with one package
// is a note of level Error in the plan; the error is for trouble that stopped the run.
func (e *Engine) Run(cfg *model.Config, req Request) (*model.Plan, error) {
	if req.DryRun {
		return e.plan(*cfg, req)
	}
	unlock, err := backup.Lock(cfg, req.Waiting)
	if err != nil {
		return nil, err
	}
	defer unlock()
	for try := 1; ; try++ {
		plan, err := e.plan(*cfg, req)
		if err == nil {
			err = backup.Apply(cfg, plan)
		}
		if err == nil {
			e.journal.Save(cfg)
		}
		if !errors.Is(err, backup.ErrChanged) || try == mostTries {
			return plan, err
		}
	}
}

func (e *Engine) plan(cfg model.Config, req Request) (*model.Plan, error) {
	e.journal.Discard()
	if cfg.Progress = req.Progress; req.Remove {
		return planRemoval(cfg, req.Force)
	}
	options := sync.Options{Now: cmp.Or(req.Now, time.Now()), Clean: req.Clean}
	if !e.cache.Serves(&cfg) {
		e.cache = cache.Open(&cfg)
	}
	memory := e.cache.Begin()
	if req.Clean {
		memory.Forget(func(string) bool { return true })
	}
	cfg.Memory = memory
	project, plan, err := loadAndPlan(&cfg, options)
	// A package's stubs depend on the markers of another, so a change can reach one that was in step.
	for err == nil && len(project.Settled) > 0 && memory.Forget(changedBy(plan)) {
		project, plan, err = loadAndPlan(&cfg, options)
	}
	if err != nil {
		return nil, err
	}
	// Only this plan is made from the files as they are on disk, so it says what is in step.
	defer memory.Finish(plan.InStep)
	isPlanned := changedBy(plan)
	return refactor.Follow(&cfg, plan, &e.journal, func(changes []model.Change, uses model.Uses) (*model.Plan, error) {
		// Most renames only change tests that declare nothing, so the project need not be read again.
		recalledTooMuch := memory.Forget(func(path string) bool { return uses.InStubFiles[path] != nil })
		changesInput := slices.ContainsFunc(changes, func(c model.Change) bool { return isPlanned(c.Path) })
		if recalledTooMuch || changesInput || len(changes) > len(uses.Changes) {
			changed := cfg
			changed.Memory = workspace.WithChanges(memory, changes)
			if project, err = parse.Load(&changed); err != nil {
				return nil, err
			}
		}
		project.Uses = uses
		return sync.Plan(project, options), nil
	})
}

func loadAndPlan(cfg *model.Config, options sync.Options) (*model.Project, *model.Plan, error) {
	project, err := parse.Load(cfg)
	if err != nil {
		return nil, nil, err
	}
	return project, sync.Plan(project, options), nil
}

func changedBy(plan *model.Plan) func(path string) bool {
	paths := make(map[string]bool, len(plan.Changes))
	for _, change := range plan.Changes {
		paths[change.Path] = true
	}
	return func(path string) bool { return paths[path] }
}

// planRemoval reads the project as if nothing were mirrored, so that no dependency is needed and
// every runtime is a former one.
func planRemoval(cfg model.Config, force bool) (*model.Plan, error) {
	settingsFor := cfg.SettingsFor
	cfg.SettingsFor = func(dir string) *model.Settings {
		settings := *settingsFor(dir)
		settings.Kinds, settings.Runtime = 0, ""
		return &settings
	}
	project, err := parse.Load(&cfg)
	if err != nil {
		return nil, err
	}
	return sync.Remove(project, force), nil
}
