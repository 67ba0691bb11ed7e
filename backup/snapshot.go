package backup

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
)

// copySuffix keeps Go tools from building and rewriting the copies.
const copySuffix = ".bak"

func copyPath(backup, rel string) string {
	return filepath.Join(backup, filepath.FromSlash(rel)+copySuffix)
}

// snapshot is the backups of one run. They are built in a staging folder and moved out whole,
// so that a kill leaves no half-written copy.
type snapshot struct {
	*project
	dir, staging string
}

// original is a file to copy.
type original struct {
	path          string
	step          *step // nil if the run leaves the file alone
	first, latest bool  // the backups that want it
}

func (p *project) takeBackups(folder string, steps []*step, matched []string) error {
	if folder == "" {
		return nil
	}
	dir := p.absolute(folder)
	s := snapshot{project: p, dir: dir, staging: filepath.Join(dir, stagingName)}
	return failure(dir, "cannot back up", s.take(steps, matched))
}

func (s snapshot) take(steps []*step, matched []string) error {
	if err := s.makeBackupFolder(s.dir); err != nil {
		return err
	}
	// Whatever is there could be a symlink, or stand in the way of a rename.
	if err := errors.Join(s.removeTree(s.staging), s.removeTree(filepath.Join(s.dir, previousName))); err != nil {
		return err
	}
	originals, err := s.originals(steps, matched)
	if err != nil {
		return err
	}
	if err := each(s.workers, originals, s.copy); err != nil {
		return err
	}
	if err := s.publishFirst(originals); err != nil || !s.cfg.Backup.Latest {
		return err
	}
	return s.publishLatest(steps)
}

// originals lists the files that the run replaces, and the matched ones that the first backup lacks.
func (s snapshot) originals(steps []*step, matched []string) ([]*original, error) {
	byPath := map[string]*original{}
	var all []*original
	for _, st := range steps {
		if st.Old != nil && !st.dropsSpare {
			byPath[st.Path] = &original{path: st.Path, step: st, latest: s.cfg.Backup.Latest}
			all = append(all, byPath[st.Path])
		}
	}
	unsaved, err := s.missingFromFirst(matched)
	for _, path := range unsaved {
		if byPath[path] == nil {
			byPath[path] = &original{path: path}
			all = append(all, byPath[path])
		}
		byPath[path].first = true
	}
	return all, err
}

// missingFromFirst lists each folder of the first backup once, which is cheaper than asking for each file.
func (s snapshot) missingFromFirst(matched []string) (missing []string, err error) {
	if !s.cfg.Backup.First {
		return nil, nil
	}
	listed, saved := map[string]bool{}, map[string]bool{}
	for _, path := range matched {
		rel := s.relative(path)
		if rel == "" {
			continue
		}
		copied := copyPath(filepath.Join(s.dir, firstName), rel)
		if dir := filepath.Dir(copied); !listed[dir] {
			listed[dir] = true
			entries, err := s.disk.ReadDir(dir)
			if unlessMissing(err) != nil {
				return nil, err
			}
			for _, entry := range entries {
				saved[filepath.Join(dir, entry.Name())] = true
			}
		}
		if !saved[copied] {
			missing = append(missing, path)
		}
	}
	return missing, nil
}

// copy stages a file for the backups that want it. If both do, they share one file on the disk.
func (s snapshot) copy(o *original) error {
	content, like, err := s.contentOf(o)
	if err != nil {
		o.first = false
		return failure(o.path, "cannot back up", unlessMissing(err))
	}
	rel := s.relative(o.path)
	first := copyPath(filepath.Join(s.staging, firstName), rel)
	latest := copyPath(filepath.Join(s.staging, latestName), rel)
	if o.first {
		err = s.create(first, content, like, false)
	}
	if err == nil && o.latest {
		if !o.first || s.inFolder(latest, func() error { return s.disk.Link(first, latest) }) != nil {
			err = s.create(latest, content, like, false)
		}
	}
	return err
}

func (s snapshot) contentOf(o *original) ([]byte, fs.FileInfo, error) {
	if o.step != nil {
		return o.step.Old, o.step.like, nil
	}
	return s.disk.Read(o.path)
}

// publishFirst moves the staged copies to the first backup: all at once, if there is none yet.
func (s snapshot) publishFirst(originals []*original) error {
	added := slices.DeleteFunc(slices.Clone(originals), func(o *original) bool { return !o.first })
	if len(added) == 0 {
		return nil
	}
	staged, first := filepath.Join(s.staging, firstName), filepath.Join(s.dir, firstName)
	if found, err := s.exists(first); err != nil {
		return err
	} else if !found {
		return s.disk.Rename(staged, first)
	}
	return each(s.workers, added, func(o *original) error {
		rel := s.relative(o.path)
		to, err := s.locate(copyPath(first, rel))
		if err != nil {
			return err
		}
		return s.inFolder(to, func() error { return s.disk.Rename(copyPath(staged, rel), to) })
	})
}

// publishLatest replaces the latest backup. The previous one stays until the run has succeeded.
func (s snapshot) publishLatest(steps []*step) error {
	staged, latest := filepath.Join(s.staging, latestName), filepath.Join(s.dir, latestName)
	if err := s.writeManifest(staged, steps); err != nil {
		return err
	}
	if err := unlessMissing(s.disk.Rename(latest, filepath.Join(s.dir, previousName))); err != nil {
		return err
	}
	return s.disk.Rename(staged, latest)
}

// leftNoTrace reports whether a killed run replaced the latest backup, but changed no file.
func (p *project) leftNoTrace(folder string) bool {
	if folder == "" {
		return false
	}
	entries, err := p.readManifest(filepath.Join(p.absolute(folder), latestName))
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	for _, entry := range entries {
		if content, _, err := p.disk.Read(p.absolute(entry.Path)); unlessMissing(err) != nil || digest(content) != entry.Before {
			return false
		}
	}
	return true
}

// settleBackups removes what is there only during a run. If the run was undone, the previous
// backup is the latest again.
func (p *project) settleBackups(folder string, undone bool) error {
	if found, err := p.isBackupFolder(folder); errors.Is(err, errOutside) {
		return nil
	} else if err != nil {
		return err
	} else if !found {
		return p.removeTree(p.absolute(newFolderName))
	}
	dir := p.absolute(folder)
	staging, previous := filepath.Join(dir, stagingName), filepath.Join(dir, previousName)
	if err := p.removeTree(staging); err != nil {
		return err
	}
	info, err := p.disk.Lstat(previous)
	if err != nil {
		return unlessMissing(err)
	}
	// A backup is renamed before it is deleted, so that half of one is never taken for a whole one.
	discard, latest := previous, filepath.Join(dir, latestName)
	if undone && info.IsDir() {
		discard = latest
	}
	if err := unlessMissing(p.disk.Rename(discard, staging)); err != nil {
		return err
	}
	if discard == latest {
		if err := p.disk.Rename(previous, latest); err != nil {
			return err
		}
	}
	return p.removeTree(staging)
}
