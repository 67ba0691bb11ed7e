package backup

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/autostub/autostub/internal/model"
)

// A fault decides the fate of an operation, given how many have passed since the chosen one.
type fault func(op string, since int) error

var errKilled = errors.New("killed")

func failOnce(_ string, since int) error {
	if since > 0 {
		return nil
	}
	return syscall.EIO
}

// kill lets nothing more reach the disk, which is all that the death of a process means to it.
func kill(string, int) error { return errKilled }

var failureOrKill = map[string]fault{"failure": failOnce, "kill": kill}

func fillDisk(op string, _ int) error {
	if slices.Contains([]string{"Write", "Mkdir", "Link"}, op) {
		return syscall.ENOSPC
	}
	return nil
}

// gated returns a project that makes one operation at a time, if the gate lets it.
func (s sandbox) gated(gate func(op string) error) *project {
	p := newProject(s.cfg, &fileSystemStub{real: s.disk, gate: gate})
	p.workers, p.swappers = 1, 1
	return p
}

// withFault returns a project whose operations meet the fault from the nth on, and says if they got there.
func (s sandbox) withFault(n int, f fault) (p *project, reached func() bool) {
	count := 0
	return s.gated(func(op string) error {
		if count++; count <= n {
			return nil
		}
		return f(op, count-n-1)
	}), func() bool { return count > n }
}

// atEveryOperation runs a trial for n = 0, 1, ... until its run ends before the nth operation.
// With -short it tries only some.
func atEveryOperation(t *testing.T, trial func(t *testing.T, n int) (reached bool)) {
	t.Parallel()
	n, stride := 0, 1
	if testing.Short() {
		stride = 11
	}
	for reached := true; reached && !t.Failed(); n += stride {
		t.Run(fmt.Sprint(n), func(t *testing.T) { reached = false; reached = trial(t, n) })
	}
	if n < 20 && !t.Failed() {
		t.Errorf("the run has only %d operations", n)
	}
}

// recoverThroughKills kills the recovery too, ever later, until it gets through.
func (s sandbox) recoverThroughKills() {
	for n := 0; ; n++ {
		p, reached := s.withFault(n, kill)
		if err := p.recoverFromKill(); !reached() {
			s.must(err)
			return
		}
	}
}

// forgiveEmptyFolders is for runs in which the removal of a folder may fail. That is no error.
func (s sandbox) forgiveEmptyFolders() {
	for name := range s.files() {
		if strings.HasSuffix(name, "/") {
			s.must(os.Remove(s.path(name)))
		}
	}
}

func (s sandbox) expectNoLitter() {
	s.Helper()
	for name := range s.read(".") {
		if strings.HasSuffix(name, "/") || strings.Contains(name, tempPrefix) ||
			strings.Contains(name, stagingName) || strings.Contains(name, previousName) {
			s.Fatalf("%s is left behind", name)
		}
	}
}

// The run under test marks a source, exchanges two edits, and moves a third to a new folder.
var (
	pristine    = tree{"src.go": "source", "a_stub.go": "edit 1", "b_stub.go": "edit 2", "z/c_stub.go": "edit 3"}
	earlierRun  = tree{"earlier.go": "earlier"}
	runOfChoice = tree{"src.go": "marked", "a_stub.go": "edit 2", "b_stub.go": "edit 1", "new/c_stub.go": "edit 3", "z/c_stub.go": gone}
)

func applied(files, changes tree) tree {
	files = maps.Clone(files)
	maps.Copy(files, changes)
	maps.DeleteFunc(files, func(_, content string) bool { return content == gone })
	return files
}

func exchange(t *testing.T, afterEarlierRun bool) (sandbox, *model.Plan) {
	s := newSandbox(t, pristine)
	if afterEarlierRun {
		s.must(s.apply(s.plan(earlierRun, "a_stub.go")))
	}
	plan := s.plan(runOfChoice, "src.go")
	for i := range plan.Changes {
		plan.Changes[i].Precious = strings.HasSuffix(plan.Changes[i].Path, "_stub.go")
	}
	plan.Changes[0].Spare = s.path("a.spare")
	return s, plan
}

func (s sandbox) expectEveryEdit() {
	s.Helper()
	files := s.files()
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.Contains(name, tempPrefix) })
	for _, edit := range []string{"edit 1", "edit 2", "edit 3"} {
		if !slices.Contains(slices.Collect(maps.Values(files)), edit) {
			s.Fatalf("%s is lost from %q", edit, files)
		}
	}
}

func TestFaultAtEveryOperationOfApply(t *testing.T) {
	for name, f := range map[string]fault{"failure": failOnce, "kill": kill, "full disk": fillDisk} {
		for _, afterEarlierRun := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " ", afterEarlierRun), func(t *testing.T) {
				atEveryOperation(t, func(t *testing.T, n int) bool {
					s, plan := exchange(t, afterEarlierRun)
					before := s.files()
					p, reached := s.withFault(n, f)
					err := p.apply(plan)
					s.expectEveryEdit()
					s.recoverThroughKills()
					if name == "failure" {
						s.forgiveEmptyFolders()
					}
					s.expectNoLitter()
					if err == nil {
						s.expect("after success", s.files(), applied(before, runOfChoice))
					} else if name != "kill" {
						s.expectError(err, "/", f("Write", 0).Error())
						s.expect("after failure", s.files(), before)
					}
					s.expectUsableBackup(before)
					return reached()
				})
			})
		}
	}
}

// expectUsableBackup restores the run if it changed anything, and else the run before it.
func (s sandbox) expectUsableBackup(before tree) {
	s.Helper()
	for name, content := range s.read("autostub/" + firstName) {
		if content != pristine[strings.TrimSuffix(name, copySuffix)] {
			s.Fatalf("the first backup has %q for %s", content, name)
		}
	}
	if maps.Equal(s.files(), before) {
		if maps.Equal(before, pristine) {
			return
		}
		before = pristine
	}
	s.restore(false)
	s.expect("restored", s.files(), before)
}

func TestFaultAtEveryOperationOfRestore(t *testing.T) {
	for name, f := range failureOrKill {
		t.Run(name, func(t *testing.T) {
			atEveryOperation(t, func(t *testing.T, n int) bool {
				s, plan := exchange(t, false)
				s.must(s.gated(func(string) error { return nil }).apply(plan))
				p, reached := s.withFault(n, f)
				_, err := p.restore(RestoreOptions{})
				s.recoverThroughKills()
				if name == "failure" {
					s.forgiveEmptyFolders()
				}
				s.expectNoLitter()
				if err == nil || !maps.Equal(s.files(), applied(pristine, runOfChoice)) {
					s.expect("whole or not at all", s.files(), pristine)
				}
				return reached()
			})
		})
	}
}

// A save is safe up to the last look at its file, which on Linux comes after the exchange.
func TestSaveAtEveryOperation(t *testing.T) {
	atEveryOperation(t, func(t *testing.T, n int) bool {
		s, plan := exchange(t, true)
		before, saved := s.files(), false
		p, reached := s.withFault(n, func(op string, since int) error {
			if since == 0 && (op != "Replace" || runtime.GOOS == "linux") && s.files()["src.go"] == "source" {
				s.write(tree{"src.go": "saved"})
				saved = true
			}
			return nil
		})
		if err := p.apply(plan); saved != errors.Is(err, ErrChanged) {
			t.Fatalf("saved: %v, error: %v", saved, err)
		}
		if saved {
			// The run is undone, so the next plan starts afresh, and one restore undoes it all.
			before["src.go"] = "saved"
			s.expect("undone", s.files(), before)
			s.expectNoLitter()
			s.restore(false)
			s.expect("the earlier backup", s.files(), applied(pristine, tree{"src.go": "saved"}))
		}
		return reached()
	})
}
