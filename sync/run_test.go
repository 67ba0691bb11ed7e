package sync_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/parse"
	"github.com/autostub/autostub/sync"
)

const clockProject = `
-- autostub.json --
{"runtime": false}
-- go.mod --
module example.com/clock

go 1.22
-- Clock.go --
package clock

type Clock interface {
	Now() int64
}

func Sleep() {}
-- clock_test.go --
package clock

var _ = ClockStub{}
`

func TestPlanWarnsOfUsesLeftBehind(t *testing.T) {
	s := newScript(t, clockProject)
	s.sync(nil)
	plan := func() *sync.Result {
		project, err := parse.Load(s.config())
		s.must(err)
		return sync.Plan(project, sync.Options{})
	}

	s.execute("replace Clock.go Sleep Wait")
	if notes := plan().Notes; len(notes) > 0 {
		t.Errorf("a rename that no test uses has notes: %v", notes)
	}

	s.execute("replace Clock.go 'type Clock' 'type Timer'")
	result := plan()
	want := sync.Place{Path: s.files.Path("clock_test.go"), Line: 3}
	if len(result.Notes) != 1 || result.Notes[0].Code != "uses-left-behind" || result.Notes[0].Place != want {
		t.Errorf("notes = %v, want one on %v", result.Notes, want)
	}
	if slices.ContainsFunc(result.Changes, func(c sync.Change) bool { return c.Path == want.Path }) {
		t.Error("Plan changes the test")
	}

	s.sync(nil)
	s.execute(`grep 'var _ = TimerStub' clock_test.go`)
}

// Where the disk ignores case, both names are one file.
func TestFileThatChangesCaseGoesFirst(t *testing.T) {
	s := newScript(t, clockProject)
	s.sync(nil)
	s.execute("mv Clock.go clock.go")
	changes := s.plan(sync.Request{}).Changes
	if len(changes) != 2 {
		t.Fatalf("%d changes, want 2", len(changes))
	}
	if old := changes[0]; filepath.Base(old.Path) != "Clock_stub.go" || old.New != nil || old.Spare == "" {
		t.Errorf("the first change is to %s, with the spare %q; want the old file deleted, with a spare", old.Path, old.Spare)
	}
	if !changes[0].Precious || !changes[1].Precious {
		t.Error("the two changes may be made in parallel")
	}
}

func TestFilesThatExchangeEditsGetSpares(t *testing.T) {
	s := newScript(t, clockProject+"-- other.go --\npackage clock\n\nfunc Tick() {}\n")
	s.sync(nil)
	s.execute(`replace Clock_stub.go '// zero values of SleepStub // <id>' 'println()'`)
	s.execute(`replace other_stub.go '// zero values of TickStub // <id>' 'println()'`)
	s.execute("mv Clock.go temp")
	s.execute("mv other.go Clock.go")
	s.execute("mv temp other.go")
	changes := s.plan(sync.Request{}).Changes
	if len(changes) != 2 || changes[0].Spare == "" || changes[1].Spare == "" {
		t.Errorf("want two changes with spares, got %d", len(changes))
	}
}

func TestRunStopsWaitingWhenItsContextEnds(t *testing.T) {
	dir := exampleModule()
	defer func() { check(os.RemoveAll(dir)) }()
	cfg, err := config.Load(dir, "")
	check(err)
	unlock, err := backup.Lock(cfg, nil)
	check(err)

	ctx, cancel := context.WithCancel(t.Context())
	_, err = sync.Run(ctx, cfg, sync.Request{Waiting: cancel})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v, want %v", err, context.Canceled)
	}
	unlock()

	// The run that gave up has written nothing, and does not keep the lock.
	result, err := sync.Run(t.Context(), cfg, sync.Request{})
	check(err)
	if !slices.ContainsFunc(result.Changes, func(c sync.Change) bool { return strings.HasSuffix(c.Path, "clock_stub.go") }) {
		t.Error("the next run does not write the stub file")
	}
}
