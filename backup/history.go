package backup

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/autostub/autostub/internal/model"
)

// The newest run is in latestBackup. Once the next one has succeeded, a single rename moves that
// folder into the history, so a run is there whole or not at all, and nothing is copied twice.

// maxHistoryKiB bounds the runs in the history together. The latest backup does not count.
const maxHistoryKiB = 256 << 10

// savedRun is a folder with a manifest and copies.
type savedRun struct {
	dir     string
	number  int // counts up in the history; the clock may not
	time    time.Time
	sizeKiB int64
}

// The name of a run in the history holds all that pruning needs, so that a save under watch
// opens none of them: 0042_2026-03-01_17.05.09Z_12KiB.
const runTimeLayout = "2006-01-02_15.04.05Z"

func (r savedRun) name() string {
	return fmt.Sprintf("%04d_%s_%dKiB", r.number, r.time.UTC().Format(runTimeLayout), r.sizeKiB)
}

func parseRunName(name string) (run savedRun, ok bool) {
	serial, rest, _ := strings.Cut(name, "_")
	stamp, size, _ := strings.Cut(rest, "Z_")
	size, hasUnit := strings.CutSuffix(size, "KiB")
	number, numberErr := strconv.ParseUint(serial, 10, 30)
	when, timeErr := time.Parse(runTimeLayout, stamp+"Z")
	sizeKiB, sizeErr := strconv.ParseUint(size, 10, 40)
	run = savedRun{number: int(number), time: when, sizeKiB: int64(sizeKiB)}
	return run, hasUnit && cmp.Or(numberErr, timeErr, sizeErr) == nil
}

var errHistoryTaken = errors.New("it is not a folder; move it away")

// listHistory returns the runs in the history of a backup folder, newest first. It passes over
// whatever else is there.
func (p *project) listHistory(backupDir string) ([]savedRun, error) {
	history := filepath.Join(backupDir, historyName)
	info, err := p.disk.Lstat(history)
	if err != nil || !info.IsDir() { // A symlink could lead a deletion out of the project.
		return nil, unlessMissing(err)
	}
	entries, err := p.disk.ReadDir(history)
	if err != nil {
		return nil, err
	}
	var runs []savedRun
	for _, entry := range entries {
		if run, ok := parseRunName(entry.Name()); ok && entry.IsDir() {
			run.dir = filepath.Join(history, entry.Name())
			runs = append(runs, run)
		}
	}
	slices.SortFunc(runs, func(a, b savedRun) int { return cmp.Compare(b.number, a.number) })
	return runs, nil
}

// makeHistory makes the history's folder, if the settings want one.
func (p *project) makeHistory(backupDir string) error {
	if p.cfg.Backup.KeepRuns <= 1 {
		return nil
	}
	history := filepath.Join(backupDir, historyName)
	info, err := p.disk.Lstat(history)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return p.disk.Mkdir(history)
	case err == nil && !info.IsDir():
		return errHistoryTaken
	}
	return err
}

// retire moves the backup that has just been superseded to the history, and drops the runs that
// no longer fit. The move comes last, so after a kill all of it is simply done again.
func (p *project) retire(backupDir, previous string) error {
	runs, err := p.listHistory(backupDir)
	if err != nil {
		return err
	}
	newest := savedRun{dir: previous, number: 1}
	if len(runs) > 0 {
		newest.number = runs[0].number + 1
	}
	if newest.time, err = p.timeOf(previous); err != nil {
		return err
	}
	size, err := p.sizeOf(previous)
	if err != nil {
		return err
	}
	newest.sizeKiB = (size + 1023) / 1024

	runs = slices.Insert(runs, 0, newest)
	kept := p.countFitting(runs)
	for _, run := range slices.Backward(runs[kept:]) {
		if err := p.discard(backupDir, run.dir); err != nil {
			return err
		}
	}
	if kept == 0 {
		return p.removeEmptyHistory(backupDir)
	}
	if err := p.makeHistory(backupDir); err != nil {
		return err
	}
	return p.disk.Rename(previous, filepath.Join(backupDir, historyName, newest.name()))
}

// countFitting returns how many of the newest runs the history has room for. It never keeps a run
// while dropping a later one, since undoing goes through each in turn.
func (p *project) countFitting(runs []savedRun) int {
	room := max(p.cfg.Backup.KeepRuns-1, 0) // the latest backup is one of them
	var totalKiB int64
	for i, run := range runs {
		totalKiB += run.sizeKiB
		if i == room || totalKiB > maxHistoryKiB {
			return i
		}
	}
	return len(runs)
}

// discard renames a backup before it deletes it, so that half of one is never taken for a whole one.
func (p *project) discard(backupDir, run string) error {
	trash := filepath.Join(backupDir, stagingName)
	if err := p.disk.Rename(run, trash); err != nil {
		return unlessMissing(err)
	}
	return p.removeTree(trash)
}

func (p *project) removeEmptyHistory(backupDir string) error {
	history := filepath.Join(backupDir, historyName)
	info, err := p.disk.Lstat(history)
	if err != nil || !info.IsDir() {
		return unlessMissing(err)
	}
	entries, err := p.disk.ReadDir(history)
	if err != nil || len(entries) > 0 {
		return err
	}
	return p.disk.Remove(history)
}

// timeOf returns when a run wrote its manifest, or the present if it has none.
func (p *project) timeOf(run string) (time.Time, error) {
	info, err := p.disk.Lstat(filepath.Join(run, manifestName))
	if err != nil {
		return time.Now(), unlessMissing(err)
	}
	return info.ModTime(), nil
}

// sizeOf returns the bytes of all the files below a folder.
func (p *project) sizeOf(dir string) (int64, error) {
	entries, err := p.disk.ReadDir(dir)
	if err != nil {
		return 0, err
	}
	var total int64
	for _, entry := range entries {
		if entry.IsDir() {
			size, err := p.sizeOf(filepath.Join(dir, entry.Name()))
			if err != nil {
				return 0, err
			}
			total += size
		} else if info, err := entry.Info(); err == nil {
			total += info.Size()
		}
	}
	return total, nil
}

// savedRuns returns all the runs that can be undone, newest first.
func (p *project) savedRuns(folder string) ([]savedRun, error) {
	if folder == "" {
		return nil, nil
	}
	backupDir := p.absolute(folder)
	// A reader does not clear up after a killed run, so it looks at the folder as that would leave it.
	names := []string{latestName}
	j, err := p.readJournal()
	if err != nil {
		return nil, err
	}
	if j != nil && !j.Restoring {
		interrupted, err := p.exists(filepath.Join(backupDir, previousName))
		if err != nil {
			return nil, failure(backupDir, "cannot read", err)
		}
		if interrupted && p.leftNoTrace(folder) {
			names = []string{previousName}
		} else if interrupted {
			names = []string{latestName, previousName}
		}
	}

	var runs []savedRun
	for _, name := range names {
		run := savedRun{dir: filepath.Join(backupDir, name)}
		found, err := p.exists(run.dir)
		if found {
			run.time, err = p.timeOf(run.dir)
			runs = append(runs, run)
		}
		if err != nil {
			return nil, failure(run.dir, "cannot read", err)
		}
	}
	older, err := p.listHistory(backupDir)
	return append(runs, older...), failure(filepath.Join(backupDir, historyName), "cannot read", err)
}

func (p *project) history() (model.History, error) {
	if !p.cfg.Backup.Latest {
		return model.History{}, p.latestIsOff("no history")
	}
	folder, err := p.findBackupFolder()
	if err != nil {
		return model.History{}, err
	}
	saved, err := p.savedRuns(folder)
	if err != nil {
		return model.History{}, err
	}
	var history model.History
	var sound []manifest // up to the first that is damaged
	for i, run := range saved {
		m, err := p.readManifest(run.dir)
		described := p.describe(m)
		described.Time, described.Dir, described.Damage = run.time, run.dir, err
		history.Runs = append(history.Runs, described)
		if err == nil && len(sound) == i {
			sound = append(sound, m)
		}
	}
	history.Undone = p.countUndone(sound)
	return history, nil
}

func (p *project) describe(m manifest) model.Run {
	run := model.Run{Counts: m.Stubs.counts()}
	for _, entry := range m.Files {
		path := p.absolute(entry.Path)
		switch {
		case entry.Spare:
		case entry.Before == "":
			run.Created = append(run.Created, path)
		case entry.After == "":
			run.Deleted = append(run.Deleted, path)
		default:
			run.Updated = append(run.Updated, path)
		}
	}
	return run
}

// countUndone returns the most steps for which a restore would have nothing to do, or 0.
func (p *project) countUndone(manifests []manifest) int {
	twins := caseTwins(pathsIn(manifests...))
	digests := map[string]string{} // of the files as they are
	differing := map[string]bool{}
	undone := 0
	for i, m := range manifests {
		for _, entry := range m.Files {
			if _, known := digests[entry.Path]; !known {
				content, _, _ := p.readNamed(entry.Path, twins)
				digests[entry.Path] = digest(content)
			}
			if digests[entry.Path] == entry.Before {
				delete(differing, entry.Path)
			} else {
				differing[entry.Path] = true
			}
		}
		if len(differing) == 0 {
			undone = i + 1
		}
	}
	return undone
}
