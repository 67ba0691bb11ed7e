package cli

import (
	"context"
	"fmt"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync"
)

func (s *session) sync([]string) error {
	switch {
	case s.version:
		s.stdout.printf("autostub version %s\n", version())
		return nil
	case s.watch:
		return s.watchFiles(nil)
	}
	dryRun := s.check || s.diff
	cfg, plan, err := s.runOnce(sync.Request{DryRun: dryRun, Clean: s.clean})
	if err != nil {
		return err
	}
	if s.tracked {
		if err := s.checkTracked(cfg, plan); err != nil {
			return err
		}
	}
	if !dryRun {
		s.reportWritten(plan, syncSummary(plan))
		return nil
	}
	if s.check && len(plan.Changes) > 0 {
		s.status = exitDrift
	}
	s.reportPlanned(cfg, plan, driftSummary(plan, s.syncCommand()))
	return nil
}

func (s *session) listStatus([]string) error {
	_, plan, err := s.runOnce(sync.Request{DryRun: true})
	if err == nil {
		s.reportStatus(plan)
	}
	return err
}

func (s *session) remove([]string) error {
	cfg, plan, err := s.runOnce(sync.Request{DryRun: s.diff, Remove: true, Force: s.force})
	switch {
	case err != nil:
		return err
	case s.diff:
		s.reportPlanned(cfg, plan, count(len(plan.Changes), "file")+" would change"+troubles(plan))
	case len(plan.Changes) == 0:
		s.reportWritten(plan, "nothing removed"+troubles(plan))
	default:
		s.reportWritten(plan, "removed: "+fileCounts(plan)+troubles(plan))
	}
	return nil
}

func (s *session) runOnce(req sync.Request) (*model.Config, *model.Plan, error) {
	cfg, err := s.loadConfig()
	if err != nil {
		return nil, nil, err
	}
	plan, err := s.runWith(context.Background(), new(sync.Runner), cfg, req)
	return cfg, plan, err
}

// runWith runs the runner, and tells a person who is kept waiting why.
func (s *session) runWith(ctx context.Context, runner *sync.Runner, cfg *model.Config, req sync.Request) (*model.Plan, error) {
	req.Waiting = func() { s.say("waiting for another run in this project to finish") }
	if s.stderr.terminal && !s.quiet && !s.json {
		meter := startProgress(s.stderr)
		defer meter.stop()
		req.Progress = func(done, total int) { meter.set(fmt.Sprintf("autostub: %d of %d packages", done, total)) }
	}
	return runner.Run(ctx, cfg, req)
}
