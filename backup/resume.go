package backup

import (
	"errors"
	"path/filepath"
)

// A run that renames stubs cannot be planned again from where a kill stopped it: two swapped
// names would be swapped once more in the files that it had reached. So the journal lists its
// steps, and the next run makes the rest of them from the files that were staged.

// promise is a step as the journal lists it.
type promise struct {
	manifestEntry
	Temp string `json:"temp"` // the name of the staged file, beside Path
}

func (p *project) promisesOf(steps []*step) (promises []promise) {
	for _, s := range steps {
		entry := manifestEntry{p.relative(s.target), digest(s.Old), digest(s.New)}
		promises = append(promises, promise{entry, filepath.Base(s.tempPath())})
	}
	return promises
}

// resume makes the steps that a killed run did not get to. It makes none if that run made none,
// or if a file has changed since: a new plan then loses no edit either.
func (p *project) resume(promises []promise) error {
	var steps []*step
	planned := map[string][]byte{} // A spare has two steps.
	for _, promised := range promises {
		s, err := p.stagedStep(promised, planned)
		if errors.Is(err, ErrChanged) || errors.Is(err, errOutside) {
			return nil
		} else if err != nil {
			return failure(p.absolute(promised.Path), "cannot finish the last run", err)
		}
		if s != nil {
			steps, planned[s.target] = append(steps, s), s.New
		}
	}
	if len(steps) == len(promises) {
		return nil
	}
	return p.commit(steps)
}

// stagedStep gives the step that keeps a promise, or nil if it has been kept.
func (p *project) stagedStep(promised promise, planned map[string][]byte) (*step, error) {
	path := p.absolute(promised.Path)
	dir, err := p.locateFolder(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	s := &step{target: filepath.Join(dir, filepath.Base(path)), temp: filepath.Join(dir, filepath.Base(promised.Temp))}
	s.Path, s.Precious = path, true
	var isPlanned bool
	if s.Old, isPlanned = planned[s.target]; !isPlanned {
		if s.Old, _, err = p.disk.Read(s.target); unlessMissing(err) != nil {
			return nil, err
		}
	}
	if digest(s.Old) == promised.After {
		return nil, nil
	}
	if s.New, _, err = p.disk.Read(s.temp); unlessMissing(err) != nil {
		return nil, err
	}
	if digest(s.Old) != promised.Before || digest(s.New) != promised.After {
		return nil, ErrChanged
	}
	return s, nil
}
