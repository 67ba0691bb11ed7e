package backup

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

func (p *project) restore(options RestoreOptions) (*model.Plan, error) {
	if !p.cfg.Backup.Latest {
		return nil, p.latestIsOff("nothing to restore")
	}
	folder, err := p.findBackupFolder()
	if err != nil {
		return nil, err
	}
	count := max(options.Steps, 1)
	reversals, twins, err := p.reversals(folder, count)
	if err != nil {
		return nil, err
	}
	forced := slices.DeleteFunc(slices.Clone(reversals), func(r *reversal) bool { return len(r.edits) == 0 })
	if len(forced) > 0 && !options.Force {
		return nil, refusal(forced)
	}
	steps := p.deleteTwinsFirst(stepsOf(reversals), twins)
	plan := &model.Plan{}
	for _, s := range steps {
		plan.Changes = append(plan.Changes, s.Change)
	}
	if len(steps) == 0 || options.DryRun {
		return plan, nil
	}

	err = each(p.workers, steps, func(s *step) error { return s.failed(p.awaitWriter(s)) })
	if err != nil {
		return nil, err
	}
	j := journal{Backup: folder, Restoring: true, Runs: count, Forced: map[string]string{}}
	for _, r := range forced {
		j.Forced[r.rel] = digest(r.Old)
	}
	err = p.transact(j, steps, func() (err error) {
		plan.Notes, err = p.keepEdits(folder, forced)
		return err
	})
	if err != nil {
		return nil, err
	}
	return plan, nil
}

func (p *project) latestIsOff(consequence string) error {
	return model.NewNote(model.Error, codeNoBackup, model.Place{Path: p.cfg.File}, "%s: latestBackup is turned off", consequence)
}

func stepsOf(reversals []*reversal) []*step {
	steps := make([]*step, len(reversals))
	for i, r := range reversals {
		steps[i] = &r.step
	}
	return steps
}

func refusal(forced []*reversal) error {
	var errs []error
	for _, r := range slices.Backward(forced) {
		errs = append(errs, model.NewNote(model.Error, codeRestoreRefused, model.Place{Path: r.Path},
			"changed %s, so nothing was restored; use --force to restore it anyway", r.edits[0].when()))
	}
	return errors.Join(errs...)
}

// when numbers the runs as "autostub history" does.
func (e edit) when() string {
	if e.afterRun == 1 {
		return "since the last run"
	}
	return fmt.Sprintf("since run %d", e.afterRun)
}

// keepEdits copies the versions that a forced restore is about to drop. No copy replaces an
// earlier one, since it may be the only one of an edit.
func (p *project) keepEdits(folder string, forced []*reversal) ([]model.Note, error) {
	var notes []model.Note
	for _, r := range forced {
		for _, e := range r.edits {
			if e.content == nil {
				continue
			}
			kept, err := p.keepEdit(folder, r, e.content)
			if err != nil {
				return nil, failure(r.Path, "cannot back up", err)
			}
			notes = append(notes, model.NewNote(model.Warning, codeRestoreForced, model.Place{Path: r.Path},
				"had changed %s; that version is kept in %s", e.when(), p.relative(kept)))
		}
	}
	return model.SortNotes(notes), nil
}

func (p *project) keepEdit(folder string, r *reversal, content []byte) (string, error) {
	name := r.rel + "." + digest(content)[:8]
	kept, err := p.locate(copyPath(filepath.Join(p.absolute(folder), forcedName), name))
	if err != nil {
		return "", err
	}
	// The name says that a file in the way holds the same, or a part of it after a kill.
	if err := unlessMissing(p.disk.Remove(kept)); err != nil {
		return "", err
	}
	return kept, p.create(kept, content, r.like, true)
}

// finishRestore restores the files that a killed restore did not get to, unless they have changed since it began.
func (p *project) finishRestore(j *journal) error {
	reversals, twins, err := p.reversals(j.Backup, max(j.Runs, 1))
	if isPermanent(err) {
		return nil // It cannot be finished, and must not block every later run.
	}
	if err != nil {
		return err
	}
	reversals = slices.DeleteFunc(reversals, func(r *reversal) bool {
		seen, wasForced := j.Forced[r.rel]
		return len(r.edits) > 0 && (!wasForced || seen != digest(r.Old))
	})
	if _, err := p.keepEdits(j.Backup, reversals); err != nil {
		return err
	}
	steps := p.deleteTwinsFirst(stepsOf(reversals), twins)
	if err := each(p.workers, steps, p.stage); err != nil {
		return err
	}
	return p.commit(steps)
}

// isPermanent reports whether trying again cannot cure a failure to use a backup.
func isPermanent(err error) bool {
	_, damaged := errors.AsType[damage](err)
	_, tooFewRuns := errors.AsType[missingRuns](err)
	unreachable := errors.Is(err, fs.ErrNotExist) || errors.Is(err, errOutside)
	return damaged || tooFewRuns || unreachable
}
