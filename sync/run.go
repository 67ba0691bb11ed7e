package sync

import (
	"cmp"
	"context"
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
	"github.com/autostub/autostub/sync/internal/emit"
)

// Request says what one run is to do. The zero value is a plain sync.
type Request struct {
	DryRun bool // plan only: take no lock and write nothing
	Clean  bool // empty the archives
	Remove bool // take autostub out of the project
	Force  bool // let Remove drop edits

	// Now is the time stamp of what the run archives. Zero means the present.
	Now time.Time
	// Progress, if set, is called from any goroutine as packages are read.
	Progress func(done, total int)
	// Waiting, if set, is called once, from any goroutine, if another run holds the lock.
	Waiting func()
}

// Run does what the autostub command does: it takes the project's lock, reads the project, plans,
// makes the tests follow the plan, takes the backups and writes. It returns what it did or, for a
// dry run, would do.
//
// Trouble with one package is a note of level [Error] in the result; the error is for trouble that
// stopped the run. A run whose context ends before it starts to write returns the context's error
// and writes nothing. After that, it finishes.
//
// If cfg.Memory is set, the run reads the files from there, and uses no cache.
func Run(ctx context.Context, cfg *model.Config, req Request) (*Result, error) {
	return new(Runner).Run(ctx, cfg, req)
}

// Runner makes one run after another, and remembers which packages are in step, so that a later run
// reads only what has changed. The zero value is ready. It serves one run at a time.
type Runner struct {
	cache   *cache.Cache
	journal evidence.Journal
}

// mostTries bounds how often a run starts over because a file changed under it.
const mostTries = 10

// Run is like the function [Run].
func (r *Runner) Run(ctx context.Context, cfg *model.Config, req Request) (*Result, error) {
	if req.DryRun {
		return r.plan(ctx, *cfg, req)
	}
	unlock, err := lock(ctx, cfg, req.Waiting)
	if err != nil {
		return nil, err
	}
	defer unlock()
	for try := 1; ; try++ {
		plan, err := r.plan(ctx, *cfg, req)
		if err != nil {
			return nil, err
		}
		err = backup.Apply(cfg, plan)
		if err == nil {
			r.journal.Save(cfg)
		}
		if !errors.Is(err, backup.ErrChanged) || try == mostTries {
			return plan, err
		}
	}
}

// lock is backup.Lock, which cannot be interrupted, with a context.
func lock(ctx context.Context, cfg *model.Config, waiting func()) (unlock func(), err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	type result struct {
		unlock func()
		err    error
	}
	locked := make(chan result)
	go func() {
		unlock, err := backup.Lock(cfg, waiting)
		select {
		case locked <- result{unlock, err}:
		case <-ctx.Done():
			if err == nil {
				unlock()
			}
		}
	}()
	select {
	case r := <-locked:
		return r.unlock, r.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (r *Runner) plan(ctx context.Context, cfg model.Config, req Request) (*model.Plan, error) {
	r.journal.Discard()
	cfg.Progress = req.Progress
	var plan *model.Plan
	var err error
	if req.Remove {
		plan, err = planRemoval(ctx, cfg, req.Force)
	} else {
		plan, err = r.planSync(ctx, cfg, Options{Now: cmp.Or(req.Now, time.Now()), Clean: req.Clean})
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(plan.Notes, emit.IsLoss) {
		plan.Changes = nil // not even those that make tests follow
	}
	return plan, nil
}

func (r *Runner) planSync(ctx context.Context, cfg model.Config, options Options) (*model.Plan, error) {
	var memory recaller = noCache{}
	if cfg.Memory == nil {
		if !r.cache.Serves(&cfg) {
			r.cache = cache.Open(&cfg)
		}
		run := r.cache.Begin()
		memory, cfg.Memory = run, run
	}
	if options.Clean {
		memory.Forget(func(string) bool { return true })
	}
	for {
		project, err := load(ctx, &cfg)
		if err != nil {
			return nil, err
		}
		plan := planProject(project, options)
		// A package's stubs depend on the markers of another, so a change can reach one that was in step.
		if len(project.Settled) > 0 && memory.Forget(changedBy(plan)) {
			continue
		}
		// Only this plan is made from the files as they are on disk, so it says what is in step.
		defer memory.Finish(plan.InStep)
		followed, err := refactor.Follow(&cfg, plan, &r.journal, replanner(ctx, project, plan, memory, options))
		if err != nil {
			return nil, err
		}
		return settleDemand(ctx, project, followed, options)
	}
}

// recaller is the part of the cache that decides which packages a run must read.
type recaller interface {
	Forget(test func(path string) bool) (recalled bool)
	Finish(inStep []*model.Summary)
}

type noCache struct{}

func (noCache) Forget(func(string) bool) bool { return false }
func (noCache) Finish([]*model.Summary)       {}

// replanner returns the function that plans again, once the uses of changed stubs have been rewritten.
func replanner(ctx context.Context, first *model.Project, plan *model.Plan, memory recaller, options Options) refactor.Replan {
	isPlanned := changedBy(plan)
	latest := first
	return func(made []model.Change, uses model.Uses) (*model.Plan, error) {
		// Most renames only change tests that declare nothing, so the project need not be read again.
		recalledTooMuch := memory.Forget(func(path string) bool { return uses.InStubFiles[path] != nil })
		changesInput := slices.ContainsFunc(uses.Changes, func(c model.Change) bool { return isPlanned(c.Path) })
		if recalledTooMuch || changesInput || len(made) > 0 {
			cfg := *first.Config
			cfg.Memory = workspace.WithRewrites(workspace.WithChanges(cfg.Memory, made), uses.Changes)
			var err error
			if latest, err = load(ctx, &cfg); err != nil {
				return nil, err
			}
		}
		project := *latest
		project.Uses = uses
		return planProject(&project, options), nil
	}
}

func load(ctx context.Context, cfg *model.Config) (*model.Project, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	project, err := parse.Load(cfg)
	return project, cmp.Or(err, ctx.Err())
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
func planRemoval(ctx context.Context, cfg model.Config, force bool) (*model.Plan, error) {
	settingsFor := cfg.SettingsFor
	cfg.SettingsFor = func(dir string) *model.Settings {
		settings := *settingsFor(dir)
		settings.Kinds = 0
		settings.Runtime = ""
		settings.OnDemand = false
		return &settings
	}
	project, err := load(ctx, &cfg)
	if err != nil {
		return nil, err
	}
	return Remove(project, force), nil
}
