package backup

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// reversal takes one file back to what it was before the last run.
type reversal struct {
	step
	entry        manifestEntry
	needed       bool // the file is not as it was
	changedSince bool // nor is it as the run left it
}

func (p *project) restore(force bool) (*model.Plan, error) {
	folder, err := p.folderToRestore()
	if err != nil {
		return nil, err
	}
	reversals, err := p.reversals(folder)
	if err != nil {
		return nil, err
	}
	plan := &model.Plan{}
	var steps, forced []*step
	for _, r := range reversals {
		plan.Changes = append(plan.Changes, r.Change)
		steps = append(steps, &r.step)
		if r.changedSince {
			forced = append(forced, &r.step)
		}
	}
	if len(forced) > 0 && !force {
		return nil, refusal(forced)
	}
	if len(steps) == 0 {
		return plan, nil
	}
	err = p.transact(journal{Backup: folder, Restoring: true}, steps, func() (err error) {
		plan.Notes, err = p.keepForced(folder, forced)
		return err
	})
	if err != nil {
		return nil, err
	}
	return plan, nil
}

func (p *project) folderToRestore() (string, error) {
	if !p.cfg.Backup.Latest {
		return "", model.Notef(model.Error, model.Place{Path: p.cfg.File}, "nothing to restore: latestBackup is turned off")
	}
	folder, err := p.findBackupFolder()
	found := false
	if err == nil && folder != "" {
		latest := filepath.Join(p.absolute(folder), latestName)
		found, err = p.exists(latest)
		err = failure(latest, "cannot read", err)
	}
	if err == nil && !found {
		err = model.Notef(model.Error, model.Place{}, "nothing to restore: this project has no backup yet")
	}
	return folder, err
}

// reversals lists the files that are not as they were before the last run, last written first.
func (p *project) reversals(folder string) ([]*reversal, error) {
	latest := filepath.Join(p.absolute(folder), latestName)
	entries, err := p.readManifest(latest)
	if err != nil {
		return nil, err
	}
	var all []*reversal
	for _, entry := range slices.Backward(entries) {
		all = append(all, &reversal{entry: entry})
	}
	err = each(p.workers, all, func(r *reversal) error {
		r.Path = p.absolute(r.entry.Path)
		return failure(r.Path, "cannot restore", p.reverse(r, latest))
	})
	return slices.DeleteFunc(all, func(r *reversal) bool { return !r.needed }), err
}

func (p *project) reverse(r *reversal, latest string) (err error) {
	if r.Old, r.like, err = p.disk.Read(r.Path); unlessMissing(err) != nil {
		return err
	}
	now := digest(r.Old)
	if now == r.entry.Before {
		return nil
	}
	r.needed, r.changedSince = true, now != r.entry.After
	if r.entry.Before != "" {
		var like fs.FileInfo
		copied := copyPath(latest, r.entry.Path)
		if r.New, like, err = p.disk.Read(copied); unlessMissing(err) != nil {
			return err
		}
		if digest(r.New) != r.entry.Before {
			return damage{fmt.Errorf("its copy %s is missing or damaged", p.relative(copied))}
		}
		if r.like == nil {
			r.like = like
		}
	}
	r.target, err = p.targetOf(r.Change)
	return err
}

func refusal(forced []*step) error {
	var errs []error
	for _, s := range slices.Backward(forced) {
		errs = append(errs, model.Notef(model.Error, model.Place{Path: s.Path},
			"changed since the last run, so nothing was restored; use --force to restore it anyway"))
	}
	return errors.Join(errs...)
}

// keepForced copies the files that a forced restore is about to overwrite. No copy replaces an
// earlier one, since it may be the only one of an edit.
func (p *project) keepForced(folder string, forced []*step) (notes []model.Note, err error) {
	for _, s := range forced {
		if s.Old == nil {
			continue
		}
		name := p.relative(s.Path) + "." + digest(s.Old)[:8]
		kept, err := p.locate(copyPath(filepath.Join(p.absolute(folder), forcedName), name))
		if err == nil {
			err = unlessMissing(p.disk.Remove(kept)) // The name says that it holds the same.
		}
		if err == nil {
			err = p.create(kept, s.Old, s.like, true)
		}
		if err != nil {
			return nil, failure(s.Path, "cannot back up", err)
		}
		notes = append(notes, model.Notef(model.Warning, model.Place{Path: s.Path},
			"had changed since the last run; that version is kept in %s", p.relative(kept)))
	}
	return model.SortNotes(notes), nil
}

// finishRestore restores the files that a killed restore did not get to, unless they have changed.
func (p *project) finishRestore(folder string) error {
	reversals, err := p.reversals(folder)
	if _, damaged := errors.AsType[damage](err); damaged || errors.Is(err, fs.ErrNotExist) || errors.Is(err, errOutside) {
		return nil // It cannot be finished, and must not block every later run.
	} else if err != nil {
		return err
	}
	var steps []*step
	for _, r := range reversals {
		if !r.changedSince {
			steps = append(steps, &r.step)
		}
	}
	if err := each(p.workers, steps, p.stage); err != nil {
		return err
	}
	return p.commit(steps)
}
