package backup

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/model"
)

// play applies the runs in turn, and returns the project before each of them and after the last.
func (s sandbox) play(runs ...tree) []tree {
	s.Helper()
	states := []tree{s.files()}
	for _, run := range runs {
		s.must(s.gated(func(string) error { return nil }).apply(s.plan(run)))
		states = append(states, s.files())
	}
	return states
}

func (s sandbox) history() model.History {
	s.Helper()
	history, err := newProject(s.cfg, s.disk).history()
	s.must(err)
	return history
}

func (s sandbox) goBack(options RestoreOptions) (*model.Plan, error) {
	return newProject(s.cfg, s.disk).restore(options)
}

func (s sandbox) expectStepsLeadTo(steps int, want tree) {
	s.Helper()
	_, err := s.goBack(RestoreOptions{Steps: steps})
	s.must(err)
	s.expect(fmt.Sprint("after ", steps, " steps"), s.files(), want)
}

func keeping(t testing.TB, runs int, files tree) sandbox {
	s := newSandbox(t, files)
	s.cfg.Backup.KeepRuns = runs
	return s
}

var (
	start    = tree{"a.go": "a0", "b.go": "b0"}
	fourRuns = []tree{
		{"a.go": "a1", "new/c.go": "c1"},
		{"a.go": "a2", "b.go": gone},
		{"new/c.go": gone, "b.go": "b3"},
		{"a.go": "a4", "d.go": "d4"},
	}
)

func TestStepsLeadFromAnyStateToAnyEarlierOne(t *testing.T) {
	for first := 1; first <= len(fourRuns); first++ {
		for second := first; second <= len(fourRuns); second++ {
			s := keeping(t, 100, start)
			states := s.play(fourRuns...)
			s.expectStepsLeadTo(first, states[len(fourRuns)-first])
			s.expectStepsLeadTo(second, states[len(fourRuns)-second])
			if got := s.history().Undone; got != second {
				t.Errorf("%d runs count as undone, want %d", got, second)
			}
		}
	}
}

func TestStepsPassOverRunsThatWereUndone(t *testing.T) {
	s := keeping(t, 100, start)
	states := s.play(fourRuns...)
	s.expectStepsLeadTo(3, states[1])
	s.play(tree{"a.go": "a5", "b.go": "b5"})
	s.expectStepsLeadTo(5, start)
}

func TestEditBetweenRunsIsRefusedUnlessForced(t *testing.T) {
	s := keeping(t, 100, start)
	s.play(tree{"a.go": "a1", "b.go": "b1"})
	s.write(tree{"a.go": "between", "b.go": "after"})
	s.play(tree{"a.go": "a2"})
	s.write(tree{"a.go": "since"})
	before := s.read(".")

	_, err := s.goBack(RestoreOptions{Steps: 2})
	s.expectError(err, "a.go: changed since the last run", "b.go: changed since run 2")
	plan, err := s.goBack(RestoreOptions{Steps: 2, Force: true, DryRun: true})
	s.must(err)
	s.expect("after a refusal and a dry run", s.read("."), before)
	if len(plan.Changes) != 2 {
		t.Errorf("the dry run has %d changes", len(plan.Changes))
	}

	_, err = s.goBack(RestoreOptions{Steps: 2, Force: true})
	s.must(err)
	s.expect("forced", s.files(), start)
	s.expectKept("after", "between", "since")
}

func (s sandbox) expectKept(want ...string) {
	s.Helper()
	if got := slices.Sorted(maps.Values(s.read("autostub/" + forcedName))); !slices.Equal(got, want) {
		s.Fatalf("kept %q, want %q", got, want)
	}
}

func TestHistoryListsTheRuns(t *testing.T) {
	s := keeping(t, 100, start)
	if got := s.history(); len(got.Runs) != 0 {
		t.Errorf("a new project has %v", got)
	}
	plan := s.plan(tree{"a.go": "a1", "b.go": gone, "c.go": "c"})
	plan.Changes[0].Spare, plan.Counts.Erased = s.path("a.spare"), 2
	s.must(s.apply(plan))
	then := time.Date(2020, 3, 1, 17, 5, 9, 0, time.UTC)
	s.must(os.Chtimes(s.path("autostub/latestBackup/manifest.json"), then, then))
	s.play(tree{"d.go": "d"})

	runs := s.history().Runs
	if len(runs) != 2 || time.Since(runs[0].Time) > time.Hour {
		t.Fatalf("got %+v", runs)
	}
	got := filepath.ToSlash(strings.ReplaceAll(fmt.Sprint(runs[1].Dir, runs[1].Created, runs[1].Updated, runs[1].Deleted), s.cfg.Root, ""))
	const want = "/autostub/history/0001_2020-03-01_17.05.09Z_1KiB[/c.go] [/a.go] [/b.go]"
	if got != want || !runs[1].Time.Equal(then) || runs[1].Counts.Erased != 2 {
		t.Errorf("got %s, of %+v", got, runs[1])
	}
}

func TestKeepRunsDropsTheOldest(t *testing.T) {
	s := keeping(t, 3, start)
	s.write(tree{"autostub/.gitignore": ignoreAll, "autostub/history/mine/notes": "mine"})
	states := s.play(fourRuns...)
	_, err := s.goBack(RestoreOptions{Steps: 4})
	s.expectError(err, "cannot undo 4 runs: the backups keep only 3")
	s.expectStepsLeadTo(3, states[1])

	s.cfg.Backup.KeepRuns = 1
	s.play(tree{"e.go": "e"})
	s.expect("history", s.read("autostub/history"), tree{"mine/notes": "mine"})
}

func TestHistoryStaysWithinItsSize(t *testing.T) {
	s := keeping(t, 100, start)
	s.play(fourRuns[:3]...)
	oldest := s.history().Runs[2].Dir
	s.must(os.Rename(oldest, strings.Replace(oldest, "_1KiB", fmt.Sprintf("_%dKiB", maxHistoryKiB-2), 1)))
	for _, run := range []tree{{"x.go": "fits"}, {"y.go": "one too many"}} {
		s.play(run)
		if got := len(s.history().Runs); got != 4 {
			t.Fatalf("%d runs after %q", got, run)
		}
	}
}

func TestDamagedRunBarsOnlyTheWayThroughIt(t *testing.T) {
	s := keeping(t, 100, start)
	states := s.play(fourRuns...)
	s.must(os.WriteFile(filepath.Join(s.history().Runs[2].Dir, manifestName), []byte("{"), 0o666))
	s.expectError(s.history().Runs[2].Damage, "cannot use this backup")
	_, err := s.goBack(RestoreOptions{Steps: 4, Force: true})
	s.expectError(err, "cannot use this backup")
	s.expectStepsLeadTo(2, states[2])
}

func TestLinkedHistoryIsNotFollowed(t *testing.T) {
	theirs := tree{"0001_2020-03-01_17.05.09Z_1KiB/manifest.json": ""}
	outside := newSandbox(t, theirs)
	s := keeping(t, 2, start)
	states := s.play(fourRuns[0])
	s.symlink(outside.cfg.Root, "autostub/history")
	s.expectError(s.apply(s.plan(fourRuns[1])), "autostub/history: cannot back up: it is not a folder")
	s.expect("project", s.files(), states[1])
	s.expect("outside", outside.read("."), theirs)
	s.expectStepsLeadTo(1, start)
}

// The run under test adds the first run to the history, or makes it drop one.
func TestFaultAtEveryOperationKeepsTheHistory(t *testing.T) {
	const keepRuns = 3
	for name, f := range map[string]fault{"failure": failOnce, "kill": kill, "full disk": fillDisk} {
		for _, earlier := range []int{0, 1, keepRuns} {
			t.Run(fmt.Sprint(name, " ", earlier), func(t *testing.T) {
				atEveryOperation(t, func(t *testing.T, n int) bool {
					s := keeping(t, keepRuns, start)
					states := s.play(fourRuns[:earlier]...)
					p, reached := s.withFault(n, f)
					_ = p.apply(s.plan(fourRuns[earlier]))
					listedAtOnce := len(s.history().Runs)
					s.recoverThroughKills()
					s.forgiveEmptyFolders()
					s.expectNoLitter()

					runs := earlier
					if !maps.Equal(s.files(), states[earlier]) {
						runs++
					}
					kept := min(runs, keepRuns)
					if got := len(s.history().Runs); got != kept || listedAtOnce < kept {
						t.Fatalf("%d runs are listed, and %d before clearing up; want %d", got, listedAtOnce, kept)
					}
					for steps := 1; steps <= kept; steps++ {
						s.expectStepsLeadTo(steps, states[runs-steps])
					}
					return reached()
				})
			})
		}
	}
}

func TestFaultAtEveryOperationOfAForcedRestoreOfSeveralRuns(t *testing.T) {
	for name, f := range map[string]fault{"failure": failOnce, "kill": kill, "full disk": fillDisk} {
		t.Run(name, func(t *testing.T) {
			atEveryOperation(t, func(t *testing.T, n int) bool {
				s := keeping(t, 100, start)
				s.play(fourRuns[0])
				s.write(tree{"a.go": "between"})
				s.play(fourRuns[1])
				s.write(tree{"new/c.go": "since"})
				before := s.files()
				p, reached := s.withFault(n, f)
				_, err := p.restore(RestoreOptions{Steps: 2, Force: true})
				s.recoverThroughKills()
				s.forgiveEmptyFolders()
				if err == nil || !maps.Equal(s.files(), before) {
					s.expect("whole or not at all", s.files(), start)
					s.expectKept("between", "since")
				}
				return reached()
			})
		})
	}
}
