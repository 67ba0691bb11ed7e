package backup

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/backup/internal/disk"
	"github.com/autostub/autostub/internal/model"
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

func (p *project) takeBackups(folder string, steps []*step, plan *model.Plan) error {
	if folder == "" {
		return nil
	}
	dir := p.absolute(folder)
	s := snapshot{project: p, dir: dir, staging: filepath.Join(dir, stagingName)}
	return failure(dir, "cannot back up", s.take(steps, plan))
}

func (s snapshot) take(steps []*step, plan *model.Plan) error {
	if err := s.makeBackupFolder(s.dir); err != nil {
		return err
	}
	// Whatever is there could be a symlink, or stand in the way of a rename.
	if err := errors.Join(s.removeTree(s.staging), s.removeTree(filepath.Join(s.dir, previousName))); err != nil {
		return err
	}
	originals, err := s.originals(steps, plan.Matched)
	if err != nil {
		return err
	}
	if err := each(s.workers, originals, s.copy); err != nil {
		return err
	}
	if err := s.publishFirst(originals); err != nil || !s.cfg.Backup.Latest {
		return err
	}
	return s.publishLatest(steps, plan.Counts)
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
	folded := map[string]bool{} // saved, in lower case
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
				name := filepath.Join(dir, entry.Name())
				saved[name], folded[strings.ToLower(name)] = true, true
			}
		}
		found := saved[copied]
		if !found && folded[strings.ToLower(copied)] {
			// On a disk that ignores case, a new copy would replace the one under the old spelling.
			if found, err = s.exists(copied); err != nil {
				return nil, err
			}
		}
		if !found {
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
	if o.step == nil {
		defer disk.Recycle(content)
	}
	rel := s.relative(o.path)
	first := copyPath(filepath.Join(s.staging, firstName), rel)
	if o.first {
		if err := s.create(first, content, like, false); err != nil {
			return err
		}
	}
	if !o.latest {
		return nil
	}
	backup := filepath.Join(s.staging, latestName)
	latest := copyPath(backup, rel)
	linked := o.first && s.inFolder(latest, func() error { return s.disk.Link(first, latest) }) == nil
	if !linked {
		if err := s.create(latest, content, like, false); err != nil {
			return err
		}
	}
	s.keepReplaced(o.step, backup)
	return nil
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
	found, err := s.exists(first)
	if err != nil {
		return err
	}
	if !found {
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
func (s snapshot) publishLatest(steps []*step, counts model.Counts) error {
	staged, latest := filepath.Join(s.staging, latestName), filepath.Join(s.dir, latestName)
	if err := s.writeManifest(staged, steps, counts); err != nil {
		return err
	}
	err := s.disk.Rename(latest, filepath.Join(s.dir, previousName))
	if err == nil {
		// The history's folder is made now, so that ending the run needs no room on the disk.
		err = failure(filepath.Join(s.dir, historyName), "cannot back up", s.makeHistory(s.dir))
	}
	if unlessMissing(err) != nil {
		return err
	}
	return s.disk.Rename(staged, latest)
}
