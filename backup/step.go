package backup

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/autostub/autostub/backup/internal/disk"
	"github.com/autostub/autostub/internal/model"
)

// Go tools pass over temporary files twice over: for the dot, and for the extension.
const (
	tempPrefix = ".autostub-"
	tempSuffix = ".tmp"
)

var (
	processID = os.Getpid()
	tempCount atomic.Int64
)

func tempName() string {
	return fmt.Sprintf("%s%d-%d%s", tempPrefix, processID, tempCount.Add(1), tempSuffix)
}

// step is a change on its way to the disk.
type step struct {
	model.Change
	target string      // Path, located
	like   fs.FileInfo // the file whose mode to keep; nil for a new one
	temp   string      // holds New until the rename
	writer disk.Writer // of the file that it replaces
	done   bool

	makesSpare  bool
	dropsSpare  bool // its file is made by an earlier step
	followsTwin bool // an earlier step frees its name, on a disk that ignores case
}

// prepare turns changes into steps, and makes sure that every file is as the plan read it.
func (p *project) prepare(changes []model.Change) ([]*step, error) {
	var before, steps, after []*step
	for _, change := range changes {
		steps = append(steps, &step{Change: change})
		if change.Spare != "" && change.Old != nil {
			before = append(before, &step{Change: model.Change{Path: change.Spare, New: change.Old, Precious: true}, makesSpare: true})
			after = append(after, &step{Change: model.Change{Path: change.Spare, Old: change.Old, Precious: true}, dropsSpare: true})
		}
	}
	steps = slices.Concat(before, steps, after)
	markTwinCreations(steps)
	return steps, each(p.workers, steps, func(s *step) error { return s.failed(p.prepareStep(s)) })
}

func (p *project) prepareStep(s *step) (err error) {
	if s.target, err = p.targetOf(s.Change); err != nil {
		return err
	}
	if s.dropsSpare || s.followsTwin {
		return nil // Its file can be compared only once the earlier step is made.
	}
	if err := p.awaitWriter(s); err != nil {
		return err
	}
	s.like, err = p.compare(s)
	return err
}

// targetOf writes through a symlink, but deletes the link itself.
func (p *project) targetOf(change model.Change) (string, error) {
	if change.New != nil {
		return p.locate(change.Path)
	}
	dir, err := p.locateFolder(filepath.Dir(change.Path))
	return filepath.Join(dir, filepath.Base(change.Path)), err
}

// compare fails with ErrChanged unless the file holds Old.
func (p *project) compare(s *step) (fs.FileInfo, error) {
	content, info, err := p.disk.Read(s.target)
	if unlessMissing(err) != nil {
		return nil, err
	}
	defer disk.Recycle(content)
	exists, existed := content != nil, s.Old != nil
	if exists != existed || !bytes.Equal(content, s.Old) {
		return nil, ErrChanged
	}
	return info, nil
}

func (s *step) failed(err error) error {
	if s.New == nil {
		return failure(s.Path, "cannot delete", err)
	}
	return failure(s.Path, "cannot write", err)
}

// stage writes the new content beside its file. A full disk or a folder that cannot be written
// to shows here, before anything has changed.
func (p *project) stage(s *step) error {
	if s.New == nil {
		return nil
	}
	return s.failed(p.create(s.tempPath(), s.New, s.like, s.Precious))
}

func (s *step) tempPath() string {
	if s.temp == "" {
		s.temp = filepath.Join(filepath.Dir(s.target), tempName())
	}
	return s.temp
}

// commit makes the staged changes. Those between two precious ones are made in parallel.
func (p *project) commit(steps []*step) error {
	var unflushed []string
	for len(steps) > 0 {
		n := slices.IndexFunc(steps, func(s *step) bool { return s.Precious })
		switch n {
		case -1:
			n = len(steps)
		case 0:
			n = 1
			if err := p.flushBefore(steps[0], &unflushed); err != nil {
				return err
			}
		}
		if err := each(p.swappers, steps[:n], p.swap); err != nil {
			return err
		}
		steps = steps[n:]
	}
	return nil
}

// flushBefore makes the order of precious steps hold in a power cut too: the new place of an
// edit is on the disk before its old place goes. It keeps the list of folders still to flush.
func (p *project) flushBefore(s *step, unflushed *[]string) error {
	if s.Old != nil {
		for _, dir := range *unflushed {
			if err := p.disk.FlushDir(dir); err != nil {
				return failure(dir, "cannot flush", err)
			}
		}
		*unflushed = nil
	}
	if dir := filepath.Dir(s.target); s.New != nil && !slices.Contains(*unflushed, dir) {
		*unflushed = append(*unflushed, dir)
	}
	return nil
}

// swap makes one change. It looks at the file again at the last moment, as editors take no lock.
func (p *project) swap(s *step) error {
	if _, err := p.compare(s); err != nil {
		return s.failed(err)
	}
	if err := p.change(s); err != nil {
		return s.failed(err)
	}
	s.temp, s.done = "", true
	return nil
}

func (p *project) change(s *step) error {
	switch {
	case s.New == nil && p.disk.Writer(s.target) == disk.ActiveWriter:
		return ErrChanged
	case s.New == nil:
		return p.disk.Remove(s.target)
	case s.Old == nil:
		return p.disk.Rename(s.temp, s.target)
	}
	replaced, err := p.disk.Replace(s.temp, s.target, s.Old)
	if err == nil && !replaced {
		return ErrChanged
	}
	return err
}

// undo takes back the steps that were made. The reverse of a safe order is safe, so it may stop
// anywhere. A file that has changed again stays, and stops it only if the order matters.
func (p *project) undo(steps []*step) error {
	var unflushed []string
	for _, s := range slices.Backward(steps) {
		if !s.done {
			continue
		}
		back := &step{Change: s.Change, target: s.target, like: s.like}
		back.Old, back.New = s.New, s.Old
		err := p.stage(back)
		if err == nil && s.Precious {
			err = p.flushBefore(back, &unflushed)
		}
		if err == nil {
			err = p.swap(back)
		}
		if err != nil && (s.Precious || !errors.Is(err, ErrChanged)) {
			return err
		}
	}
	return nil
}
