package backup

import (
	"errors"
	"io/fs"
	"path/filepath"
)

// leftNoTrace reports whether a killed run replaced the latest backup, but changed no file.
func (p *project) leftNoTrace(folder string) bool {
	if folder == "" {
		return false
	}
	m, err := p.readManifest(filepath.Join(p.absolute(folder), latestName))
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	twins := caseTwins(pathsIn(m))
	for _, entry := range m.Files {
		content, _, err := p.readNamed(entry.Path, twins)
		if unlessMissing(err) != nil || digest(content) != entry.Before {
			return false
		}
	}
	return true
}

// settleBackups removes what is there only during a run, and may be repeated. The previous backup
// joins the history, or is the latest again if the run was undone.
func (p *project) settleBackups(j journal, undone bool) error {
	found, err := p.isBackupFolder(j.Backup)
	if errors.Is(err, errOutside) {
		return nil
	}
	if err != nil {
		return err
	}
	if !found {
		return p.removeTree(p.absolute(newFolderName))
	}
	dir := p.absolute(j.Backup)
	if err := p.removeTree(filepath.Join(dir, stagingName)); err != nil {
		return err
	}
	latest, previous := filepath.Join(dir, latestName), filepath.Join(dir, previousName)
	info, err := p.disk.Lstat(previous)
	switch {
	case unlessMissing(err) != nil:
		return err
	case err != nil && undone && j.FirstBackup:
		return p.discard(dir, latest)
	case err != nil:
		return p.removeEmptyHistory(dir)
	case !info.IsDir():
		return p.disk.Remove(previous)
	case !undone:
		return p.retire(dir, previous)
	}
	if err := p.discard(dir, latest); err != nil {
		return err
	}
	if err := p.disk.Rename(previous, latest); err != nil {
		return err
	}
	return p.removeEmptyHistory(dir)
}
