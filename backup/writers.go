package backup

import (
	"time"

	"github.com/autostub/autostub/backup/internal/disk"
)

// A save can be slow: a program empties a file, and fills it over seconds. Half of it may well
// parse. If a run replaced the file meanwhile, the other half would go to a file with no name.

const (
	// writerPatience is how long a run waits for another program to close a file.
	writerPatience = 10 * time.Second
	writerPoll     = 20 * time.Millisecond

	// recentSave is how long after its last write a file may still be open, where the system does not tell.
	recentSave = time.Minute
	// replacedSuffix marks the link that keeps such a file in the backup.
	replacedSuffix = ".replaced"
)

// awaitWriter waits until no program is writing the file that a step replaces or deletes.
func (p *project) awaitWriter(s *step) error {
	if s.Old == nil {
		return nil
	}
	deadline := time.Now().Add(writerPatience)
	for {
		s.writer = p.disk.Writer(s.target)
		if s.writer != disk.ActiveWriter {
			return nil
		}
		if time.Now().After(deadline) {
			return ErrBusy
		}
		time.Sleep(writerPoll)
	}
}

// keepReplaced gives a file that may still be open a second name in the backup, where the rest
// of the save will then land. It does its best, since not every file system has links.
func (p *project) keepReplaced(s *step, backup string) {
	mayBeOpen := s.writer == disk.UnknownWriter && time.Since(s.like.ModTime()) < recentSave
	if mayBeOpen {
		_ = p.disk.Link(s.target, copyPath(backup, p.relative(s.Path)+replacedSuffix))
	}
}
