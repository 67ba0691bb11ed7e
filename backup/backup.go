// Package backup does all of autostub's writing: it locks the project, takes the backups, applies
// a plan, and restores the latest backup.
//
// A run happens whole or not at all. The new files are first written under temporary names, then
// the backups are taken, and only then are the files renamed into place. After a failure, what
// was done is undone. After a kill, the next [Lock] clears up.
package backup

import (
	"errors"

	"github.com/autostub/autostub/backup/internal/disk"
	"github.com/autostub/autostub/internal/model"
)

// ErrChanged is in the chain of the error from [Apply] when a file is no longer what the plan
// read. The file is left alone: plan again.
var ErrChanged = errors.New("changed while autostub was running")

// Lock keeps other runs out of the project until unlock is called or the process ends. If another
// run holds the lock, Lock calls waiting, which may be nil, and waits. It makes no file.
func Lock(cfg *model.Config, waiting func()) (unlock func(), err error) {
	if waiting == nil {
		waiting = func() {}
	}
	if unlock, err = disk.Lock(cfg.Root, waiting); err != nil {
		return nil, failure(cfg.Root, "cannot lock the project", err)
	}
	if err := newProject(cfg, disk.OS{}).recoverFromKill(); err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}

// Apply takes the backups and makes the changes of a plan. The caller holds the lock, and took it
// before reading the project. A plan without changes writes nothing.
func Apply(cfg *model.Config, plan *model.Plan) error {
	return newProject(cfg, disk.OS{}).apply(plan)
}

// Restore undoes the last run that wrote, and returns what that changed. It takes the lock itself.
// If a file has changed since that run, Restore changes nothing, unless force is set; it then
// keeps a copy of the file, and a note of the plan says where.
func Restore(cfg *model.Config, force bool) (*model.Plan, error) {
	unlock, err := Lock(cfg, nil)
	if err != nil {
		return nil, err
	}
	defer unlock()
	return newProject(cfg, disk.OS{}).restore(force)
}

func (p *project) apply(plan *model.Plan) error {
	if len(plan.Changes) == 0 {
		return nil
	}
	steps, err := p.prepare(plan.Changes)
	if err != nil {
		return err
	}
	folder, err := p.chooseBackupFolder(steps)
	if err != nil {
		return err
	}
	j := journal{Backup: folder}
	if len(plan.Renames)+len(plan.Reshapes) > 0 {
		j.Promises = p.promisesOf(steps)
	}
	return p.transact(j, steps, func() error {
		return p.takeBackups(folder, steps, plan.Matched)
	})
}
