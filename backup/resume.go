package backup

import (
	"errors"
	"path/filepath"
)

// A run that renames stubs cannot be planned again from where a kill stopped it: two swapped
// names would be swapped once more in the files that it had reached. So the journal lists its
// steps, and the next run makes the rest of them from the files that were staged.

// journalStep is a step as the journal lists it.
type journalStep struct {
	manifestEntry
	Temp string `json:"temp"` // the name of the staged file, beside Path
}

func (p *project) journalSteps(steps []*step) []journalStep {
	var listed []journalStep
	for _, s := range steps {
		entry := manifestEntry{Path: p.relative(s.target), Before: digest(s.Old), After: digest(s.New)}
		listed = append(listed, journalStep{entry, filepath.Base(s.tempPath())})
	}
	return listed
}

// resume makes the steps that a killed run did not get to. It makes none if that run made none,
// or if a file has changed since: a new plan then loses no edit either.
func (p *project) resume(listed []journalStep) error {
	var paths []string
	for _, entry := range listed {
		paths = append(paths, entry.Path)
	}
	twins := caseTwins(paths)

	var steps []*step
	planned := map[string][]byte{} // A spare has two steps.
	for _, entry := range listed {
		s, err := p.stagedStep(entry, planned, twins)
		if errors.Is(err, ErrChanged) || errors.Is(err, errOutside) {
			return nil
		}
		if err != nil {
			return failure(p.absolute(entry.Path), "cannot finish the last run", err)
		}
		if s != nil {
			steps = append(steps, s)
			planned[s.target] = s.New
		}
	}
	if len(steps) == len(listed) {
		return nil
	}
	return p.commit(steps)
}

// stagedStep returns the step that the journal lists, or nil if it has been made.
func (p *project) stagedStep(entry journalStep, planned map[string][]byte, twins map[string]bool) (*step, error) {
	path := p.absolute(entry.Path)
	dir, err := p.locateFolder(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	s := &step{target: filepath.Join(dir, filepath.Base(path)), temp: filepath.Join(dir, filepath.Base(entry.Temp))}
	s.Path, s.Precious = path, true

	old, isPlanned := planned[s.target]
	if !isPlanned {
		old, _, err = p.readNamed(entry.Path, twins)
		if unlessMissing(err) != nil {
			return nil, err
		}
	}
	s.Old = old
	if digest(s.Old) == entry.After {
		return nil, nil
	}
	s.New, _, err = p.disk.Read(s.temp)
	if unlessMissing(err) != nil {
		return nil, err
	}
	if digest(s.Old) != entry.Before || digest(s.New) != entry.After {
		return nil, ErrChanged
	}
	return s, nil
}
