package backup

import (
	"errors"
	"os"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/autostub/autostub/backup/internal/disk"
)

// beginSave writes the first half of a file, and returns the func that writes the rest.
func (s sandbox) beginSave(name string) (finish func()) {
	s.Helper()
	file, err := os.Create(s.path(name))
	s.must(err)
	_, err = file.WriteString("first half")
	s.must(err)
	return func() {
		_, err := file.WriteString(", second half")
		if err := errors.Join(err, file.Close()); err != nil {
			s.Error(err)
		}
	}
}

func skipUnlessWritersShow(t *testing.T) {
	s := newSandbox(t, tree{"a.go": ""})
	if s.disk.Writer(s.path("a.go")) == disk.UnknownWriter {
		t.Skip("this system does not tell whether a file is being written")
	}
}

func TestRunWaitsForASlowSave(t *testing.T) {
	skipUnlessWritersShow(t)
	for _, change := range []string{"replaced", gone} {
		for duration, want := range map[time.Duration]error{writerPatience / 2: ErrChanged, 2 * writerPatience: ErrBusy} {
			synctest.Test(t, func(t *testing.T) {
				s := newSandbox(t, nil)
				time.AfterFunc(duration, s.beginSave("b.go"))
				err := newProject(s.cfg, s.disk).apply(s.plan(tree{"a.go": "a", "b.go": change}))
				if !errors.Is(err, want) {
					t.Errorf("got %v, want %v", err, want)
				}
				time.Sleep(2 * duration)
				s.expect("project", s.read("."), tree{"b.go": "first half, second half"})
			})
		}
	}
}

// The save has so far written just what the run read, so only the open file gives it away.
func TestSaveThatBeginsDuringTheRunIsKept(t *testing.T) {
	skipUnlessWritersShow(t)
	for _, change := range []string{"replaced", gone} {
		s := newSandbox(t, tree{"b.go": "first half"})
		var finish func()
		p := s.gated(func(op string) error {
			if op == "Create" && finish == nil {
				finish = s.beginSave("b.go")
			}
			return nil
		})
		if err := p.apply(s.plan(tree{"a.go": "a", "b.go": change})); !errors.Is(err, ErrChanged) {
			t.Errorf("got %v", err)
		}
		finish()
		s.expect("project", s.files(), tree{"b.go": "first half, second half"})
	}
}

// unknowing is a system that does not tell whether a file is being written.
type unknowing struct{ disk.OS }

func (unknowing) Writer(string) disk.Writer { return disk.UnknownWriter }

func (d unknowing) Replace(from, to string, _ []byte) (bool, error) { return true, d.Rename(from, to) }

func TestUnseenSaveLandsInTheBackup(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be replaced")
	}
	s := newSandbox(t, nil)
	s.disk = unknowing{}
	finish := s.beginSave("b.go")
	s.play(tree{"b.go": "replaced"})
	finish()
	kept, err := os.ReadFile(s.path("autostub/latestBackup/b.go.replaced.bak"))
	if string(kept) != "first half, second half" {
		t.Errorf("got %q, %v", kept, err)
	}
	s.expectStepsLeadTo(1, tree{"b.go": "first half"})
}
