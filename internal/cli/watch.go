package cli

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/watch"
	"github.com/autostub/autostub/sync"
)

// interruptGrace is how long a sync may go on after Ctrl-C. One that has begun to write
// tries to finish, but it is safe to stop at any point.
const interruptGrace = 2 * time.Second

func (s *session) watchFiles([]string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	leave := context.AfterFunc(ctx, func() { time.AfterFunc(interruptGrace, func() { os.Exit(exitDone) }) })
	defer leave()
	return watch.Run(ctx, &watched{session: s, runner: new(sync.Runner)})
}

// watched is the project of a session, as the watcher sees it.
type watched struct {
	*session
	runner *sync.Runner
	cfg    *model.Config       // of the last sync that worked; nil before the first
	shown  map[model.Note]bool // the notes of the last sync, less their lines and columns
	failed bool                // the last sync had an error
}

func (w *watched) Config() (*model.Config, error) { return w.loadConfig() }

func (w *watched) Forget() { w.runner = new(sync.Runner) }

func (w *watched) Sync(ctx context.Context, cfg *model.Config) (*model.Plan, error) {
	first := w.cfg == nil
	plan, err := w.runWith(ctx, w.runner, cfg, sync.Request{Clean: w.clean && first})
	if err == nil {
		w.cfg = cfg
		w.show(plan, first)
	}
	return plan, err
}

func (w *watched) Fail(err error) { w.show(&model.Plan{Notes: notesOf(err)}, false) }

func (w *watched) Say(text string) { w.say(w.shorten(text)) }

// show prints what is news: the changes, the notes that the last sync did not have, and the end of an error.
func (w *watched) show(plan *model.Plan, first bool) {
	news := &model.Plan{Changes: plan.Changes, Notes: w.newNotes(plan.Notes)}
	failed := countLevel(plan.Notes, model.Error) > 0
	recovered := w.failed && !failed
	w.failed = failed
	hasNews := first || recovered || len(plan.Changes) > 0
	worthALine := hasNews || w.verbose

	if w.json {
		// A program wants all the notes that hold now, so that it can replace the ones that it has.
		if worthALine || slices.ContainsFunc(news.Notes, w.shows) {
			w.printJSON(w.resultOf(plan))
		}
		return
	}
	w.printNotes(news.Notes)
	switch {
	case first:
		w.say(syncSummary(plan))
	case worthALine && !w.quiet:
		w.stderr.printf("%s %s\n", time.Now().Format(time.TimeOnly), w.changeLine(plan))
	}
}

// newNotes compares notes without their positions, which move as a person types.
func (w *watched) newNotes(notes []model.Note) (fresh []model.Note) {
	now := make(map[model.Note]bool, len(notes))
	for _, note := range notes {
		key := note
		key.Line, key.Column, key.EndLine, key.EndColumn = 0, 0, 0, 0
		now[key] = true
		if !w.shown[key] {
			fresh = append(fresh, note)
		}
	}
	w.shown = now
	return fresh
}

// changeLine returns "updated store.go, store_stub.go; 1 stub added".
func (w *watched) changeLine(plan *model.Plan) string {
	switch {
	case len(plan.Changes) > 0:
		return w.nameChanges(w.cfg, changesOfPlan(plan)) + stubCounts(plan.Counts) + useCounts(plan.Counts) + troubles(plan)
	case w.failed:
		return "nothing written" + troubles(plan)
	}
	return "up to date"
}
