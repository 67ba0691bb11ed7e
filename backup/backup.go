// Package backup does all of autostub's writing: it locks the project, takes the backups, applies
// a plan, and undoes earlier runs.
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

// ErrBusy is in the chain of an error when a run has waited in vain for another program to finish
// writing a file. Nothing was changed.
var ErrBusy = errors.New("another program has it open for writing; run autostub again once that has closed it")

// Lock keeps other runs out of the project until unlock is called or the process ends. If another
// run holds the lock, Lock calls waiting, which may be nil, and waits. It makes no file.
func Lock(cfg *model.Config, waiting func()) (unlock func(), err error) {
	unlock, err = lockForReading(cfg, waiting)
	if err != nil {
		return nil, err
	}
	if err := newProject(cfg, disk.OS{}).recoverFromKill(); err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}

// lockForReading is [Lock] without the clearing up, which writes.
func lockForReading(cfg *model.Config, waiting func()) (unlock func(), err error) {
	if waiting == nil {
		waiting = func() {}
	}
	unlock, err = disk.Lock(cfg.Root, waiting)
	return unlock, failure(cfg.Root, "cannot lock the project", err)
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
	return RestoreRuns(cfg, RestoreOptions{Steps: 1, Force: force})
}

// RestoreOptions say what [RestoreRuns] is to do.
type RestoreOptions struct {
	Steps  int  // how many runs to undo; 0 means 1
	Force  bool // also overwrite what a person changed since, and keep a copy of it
	DryRun bool // only return the plan
}

// RestoreRuns is [Restore] for several runs, all or none. A file that a person changed between
// two of them counts as changed too.
func RestoreRuns(cfg *model.Config, options RestoreOptions) (*model.Plan, error) {
	lock := Lock
	if options.DryRun {
		lock = lockForReading
	}
	unlock, err := lock(cfg, nil)
	if err != nil {
		return nil, err
	}
	defer unlock()
	return newProject(cfg, disk.OS{}).restore(options)
}

// History returns the runs that the backup folder keeps. It takes the lock itself, and writes nothing.
func History(cfg *model.Config) (Runs, error) {
	unlock, err := lockForReading(cfg, nil)
	if err != nil {
		return Runs{}, err
	}
	defer unlock()
	return newProject(cfg, disk.OS{}).history()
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
	if model.ChangesStubs(plan) {
		j.Steps = p.journalSteps(steps)
	}
	return p.transact(j, steps, func() error {
		return p.takeBackups(folder, steps, plan)
	})
}
