package backup

import (
	"fmt"
	"io/fs"
	"slices"

	"github.com/autostub/autostub/internal/model"
)

// reversal takes one file back to what it was before the runs that are undone.
type reversal struct {
	step
	rel    string
	writes []write // what those runs did to it, newest first
	needed bool    // the file is not as it was
	edits  []edit  // newest first; only --force drops them
}

// write is what one run did to a file.
type write struct {
	manifestEntry
	run    int    // 1 for the newest
	backup string // the folder of that run's copies
}

// edit is a version of a file that no run made.
type edit struct {
	afterRun int
	content  []byte // nil if the file was deleted
}

// missingRuns is the error for a restore that goes further back than the history.
type missingRuns struct{ model.Note }

func (e missingRuns) Unwrap() error { return e.Note }

func tooFewRuns(kept, wanted int) error {
	text := fmt.Sprintf(`cannot undo %d runs: the backups keep only %d; "autostub history" lists them`, wanted, kept)
	if kept == 0 {
		text = "nothing to restore: this project has no backup yet"
	}
	return missingRuns{model.NewNote(model.Error, codeNoBackup, model.Place{}, "%s", text)}
}

// reversals lists the files that are not as they were before the last count runs, last written
// first. It also returns the [caseTwins] among those runs' files.
func (p *project) reversals(folder string, count int) (all []*reversal, twins map[string]bool, err error) {
	runs, err := p.savedRuns(folder)
	if err != nil {
		return nil, nil, err
	}
	if len(runs) < count {
		return nil, nil, tooFewRuns(len(runs), count)
	}
	var manifests []manifest
	byPath := map[string]*reversal{}
	for i, run := range runs[:count] {
		m, err := p.readManifest(run.dir)
		if err != nil {
			return nil, nil, err
		}
		manifests = append(manifests, m)
		for _, entry := range slices.Backward(m.Files) {
			r := byPath[entry.Path]
			if r == nil {
				r = &reversal{rel: entry.Path}
				r.Path = p.absolute(entry.Path)
				byPath[entry.Path] = r
				all = append(all, r)
			}
			r.writes = append(r.writes, write{entry, i + 1, run.dir})
		}
	}
	twins = caseTwins(pathsIn(manifests...))
	err = each(p.workers, all, func(r *reversal) error {
		return failure(r.Path, "cannot restore", p.reverse(r, twins))
	})
	return slices.DeleteFunc(all, func(r *reversal) bool { return !r.needed }), twins, err
}

// reverse fills in the step of a reversal, from the file as it is and its oldest copy.
func (p *project) reverse(r *reversal, twins map[string]bool) (err error) {
	r.Old, r.like, err = p.readNamed(r.rel, twins)
	if unlessMissing(err) != nil {
		return err
	}
	oldest := r.writes[len(r.writes)-1]
	if digest(r.Old) == oldest.Before {
		return nil
	}
	r.needed = true
	var like fs.FileInfo
	if r.New, like, err = p.readCopy(oldest); err != nil {
		return err
	}
	if r.like == nil {
		r.like = like
	}
	if r.edits, err = p.findEdits(r); err != nil {
		return err
	}
	r.target, err = p.targetOf(r.Change)
	return err
}

// findEdits plays the writes backwards. Each must have left the file as the next one found it,
// and the newest as it is now; else a person changed it in between. With the writes
//
//	run 1: C to D
//	run 2: A to B
//
// and D on the disk, C is an edit made after run 2. With A or C on the disk, an earlier restore
// has been there, so the writes down to that version are passed over.
func (p *project) findEdits(r *reversal) ([]edit, error) {
	oldestFinder := map[string]int{} // the index of the oldest write that found each version
	for i, w := range r.writes {
		oldestFinder[w.Before] = i
	}
	var edits []edit
	version := digest(r.Old)
	var undone *write // the write whose copy holds that version; nil for the file itself
	for i, w := range r.writes {
		if version != w.After {
			if finder, found := oldestFinder[version]; found && finder >= i {
				continue
			}
			content := r.Old
			if undone != nil {
				var err error
				if content, _, err = p.readCopy(*undone); err != nil {
					return nil, err
				}
			}
			edits = append(edits, edit{w.run, content})
		}
		version, undone = w.Before, &w
	}
	return edits, nil
}

// readCopy returns a file as a write found it, which is nil if it did not exist.
func (p *project) readCopy(w write) ([]byte, fs.FileInfo, error) {
	if w.Before == "" {
		return nil, nil, nil
	}
	copied := copyPath(w.backup, w.Path)
	content, info, err := p.disk.Read(copied)
	if unlessMissing(err) != nil {
		return nil, nil, err
	}
	if digest(content) != w.Before {
		return nil, nil, damage{fmt.Errorf("its copy %s is missing or damaged", p.relative(copied))}
	}
	return content, info, nil
}
