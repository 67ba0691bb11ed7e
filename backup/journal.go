package backup

import (
	"cmp"
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"
	"strings"
)

const journalName = tempPrefix + "journal"

// journal is in the root while a run writes. It tells the next run where to clear up after a
// kill. Its paths are relative to the root.
type journal struct {
	Backup  string   `json:"backup"`  // the backup folder, if the run uses one
	Folders []string `json:"folders"` // may hold temporary files, or be left empty
	// FirstBackup is set if the run found no latest backup, so that undoing it leaves none.
	FirstBackup bool `json:"firstBackup,omitzero"`
	// Steps are listed if they must all be made.
	Steps []journalStep `json:"promises,omitempty"`

	Restoring bool              `json:"restoring"`        // the run is a restore
	Runs      int               `json:"runs,omitzero"`    // how many it undoes; 0 means 1
	Forced    map[string]string `json:"forced,omitempty"` // the digests of the edited files that it overwrites
}

// transact makes all of the steps or none. It calls backUp just before the first change.
func (p *project) transact(j journal, steps []*step, backUp func() error) error {
	// An earlier run under the same lock may have failed to clear up.
	if err := p.clearUpLastRun(); err != nil {
		return err
	}
	if j.Backup != "" && !j.Restoring {
		latest := filepath.Join(p.absolute(j.Backup), latestName)
		found, err := p.exists(latest)
		if err != nil {
			return failure(latest, "cannot back up", err)
		}
		j.FirstBackup = !found
	}
	j.Folders = p.foldersOf(steps, func(*step) bool { return true })
	if err := p.writeJournal(j); err != nil {
		return err
	}
	err := each(p.workers, steps, p.stage)
	if err == nil {
		err = backUp()
	}
	if err == nil {
		err = p.commit(steps)
	}
	if err != nil {
		return p.abort(j, steps, err)
	}
	// The work is done. If clearing up fails, the journal stays, and the next run tries again.
	j.Folders = p.foldersOf(steps, func(s *step) bool { return s.New == nil })
	_ = p.clearUp(j, false)
	return nil
}

// abort undoes a run that failed with cause.
func (p *project) abort(j journal, steps []*step, cause error) error {
	for _, s := range steps {
		if s.temp != "" {
			_ = p.disk.Remove(s.temp) // First, since undoing needs room on the disk.
		}
	}
	err := p.undo(steps)
	if err == nil || !j.Restoring { // Half a restore is left to the next run to finish.
		_ = p.clearUp(j, err == nil)
	}
	if err != nil && !errors.Is(cause, ErrChanged) {
		return errors.Join(cause, errors.New("some files were written and no edit is lost: run autostub again to finish"))
	}
	return cause
}

func (p *project) foldersOf(steps []*step, wanted func(*step) bool) []string {
	var folders []string
	for _, s := range steps {
		if wanted(s) {
			folders = append(folders, p.relative(filepath.Dir(s.target)))
		}
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}

func (p *project) writeJournal(j journal) error {
	path := p.absolute(journalName)
	text, err := json.Marshal(j)
	if err == nil {
		err = p.disk.Create(path, text, nil, false)
	}
	if err != nil {
		_ = p.disk.Remove(path)
	}
	return failure(p.cfg.Root, "cannot write in the project's folder", err)
}

// recoverFromKill clears up after a run that did not end. Half a restore may have an edit in
// the backup only, so that is finished, as is a sync that renames. Any other is safe to plan from.
func (p *project) recoverFromKill() error {
	j, err := p.readJournal()
	if err != nil || j == nil {
		return err
	}
	if j.Restoring {
		err = p.finishRestore(j)
	} else {
		err = p.resume(j.Steps)
	}
	if err != nil {
		return err
	}
	return p.clearUpLastRun()
}

// readJournal returns nil if there is none.
func (p *project) readJournal() (*journal, error) {
	path := p.absolute(journalName)
	text, _, err := p.disk.Read(path)
	if err != nil {
		return nil, failure(path, "cannot read", unlessMissing(err))
	}
	var j journal
	if json.Unmarshal(text, &j) != nil {
		return &journal{}, nil // The run was killed while writing it, and so did nothing else.
	}
	return &j, nil
}

func (p *project) clearUpLastRun() error {
	j, err := p.readJournal()
	if err != nil || j == nil {
		return err
	}
	return p.clearUp(*j, p.leftNoTrace(j.Backup))
}

// clearUp ends a run, and may be repeated. If the run was undone, so is its latest backup.
func (p *project) clearUp(j journal, undone bool) error {
	if j.Backup != "" {
		if err := p.settleBackups(j, undone); err != nil {
			return failure(p.absolute(j.Backup), "cannot clear up", err)
		}
	}
	for _, rel := range j.Folders {
		if err := p.sweep(p.absolute(rel)); err != nil {
			return failure(p.absolute(rel), "cannot clear up", err)
		}
	}
	path := p.absolute(journalName)
	return failure(path, "cannot delete", p.disk.Remove(path))
}

// sweep deletes the temporary files in a folder, then the folders that this leaves empty.
func (p *project) sweep(dir string) error {
	dir, err := p.locateFolder(dir)
	if errors.Is(err, errOutside) {
		return nil // No run of ours wrote there.
	}
	if err != nil {
		return err
	}
	for ; ; dir = filepath.Dir(dir) {
		empty, err := p.removeTemps(dir)
		isTop := dir == p.cfg.Root || dir == p.cfg.Dir
		if !empty || isTop {
			return err
		}
		if unlessMissing(p.disk.Remove(dir)) != nil {
			return nil // It is in use, or somebody has just put a file there.
		}
	}
}

func (p *project) removeTemps(dir string) (empty bool, err error) {
	entries, err := p.disk.ReadDir(dir)
	if unlessMissing(err) != nil {
		return false, err
	}
	empty, err = true, nil
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, tempPrefix) && strings.HasSuffix(name, tempSuffix) {
			err = cmp.Or(err, p.removeEntry(filepath.Join(dir, name), entry.IsDir()))
		} else {
			empty = false
		}
	}
	return empty && err == nil, err
}
