// Package watch syncs a project each time that its files change.
//
// It decides only when to sync. What has to be read again is the sync's business.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/internal/model"
)

// Project is what is kept in sync. Its methods are called from the goroutine of [Run].
type Project interface {
	// Config reads the configuration afresh.
	Config() (*model.Config, error)
	// Sync syncs, and reports the plan that it applied.
	Sync(context.Context, *model.Config) (*model.Plan, error)
	// Forget makes the next sync read every file.
	Forget()
	// Fail reports an error from Config or Sync that the watch outlives.
	Fail(error)
	// Say reports what the watch is doing.
	Say(text string)
}

const (
	// settle is the quiet after an event that ends a save, which may be several writes.
	settle = 15 * time.Millisecond
	// settleAfterLoss is the same after a file went: some editors move it away, then write it anew.
	settleAfterLoss = 150 * time.Millisecond
	// longestDelay bounds the wait for quiet.
	longestDelay = 2 * time.Second

	// A failure can end with no event, as when a disk gets room, so the sync is tried again.
	firstRetry, longestRetry = time.Second, 30 * time.Second
)

type loop struct {
	project   Project
	folders   *folders
	changes   changes
	git       gitWait
	timer     *time.Timer // for the next step
	idleTimer *time.Timer // for the next poll of the idle folders

	due        bool      // sync when the timer fires, whatever the events say
	waitingFor time.Time // when the first event that is not yet synced came
	retry      time.Duration

	configFile string // the last one in use
	synced     bool   // a sync has worked
	announced  bool
}

// Run syncs, then again on every change, until the context ends. It fails only if the first sync
// does, or if the system refuses to watch.
func Run(ctx context.Context, project Project) error {
	notifier, err := fsnotify.NewWatcher()
	if err != nil {
		return limitError(err)
	}
	defer func() { _ = notifier.Close() }()
	return run(ctx, project, notifier, notifier.Events, notifier.Errors)
}

func run(ctx context.Context, project Project, n notifier, events <-chan fsnotify.Event, troubles <-chan error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	events, troubles = relay(ctx, events), relay(ctx, troubles)
	l := &loop{project: project, folders: newFolders(n), timer: time.NewTimer(0), idleTimer: time.NewTimer(0), due: true}
	defer l.idleTimer.Stop()
	defer l.timer.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case event := <-events:
			l.notice(event)
		case err := <-troubles:
			l.rescan(err)
		case <-l.idleTimer.C:
			l.pollIdle()
		case <-l.timer.C:
			if err := l.step(ctx); err != nil {
				return err
			}
		}
	}
}

func (l *loop) notice(event fsnotify.Event) {
	went := event.Has(fsnotify.Remove) || event.Has(fsnotify.Rename)
	folderWent := went && l.folders.drop(event.Name)
	folderCame := event.Has(fsnotify.Create) && isWalkedFolder(event.Name)
	if folderWent || folderCame {
		l.due = true
		l.changes.folderLost = l.changes.folderLost || went
	} else if matters := l.changes.record(event); !matters {
		return
	}
	l.awaitQuiet()
}

func (l *loop) pollIdle() {
	if changed := l.folders.pollIdle(); changed {
		l.due = true
		l.awaitQuiet()
	}
	l.scheduleIdlePoll()
}

func (l *loop) scheduleIdlePoll() {
	if len(l.folders.idle) > 0 {
		l.idleTimer.Reset(l.folders.idlePollInterval())
	}
}

// awaitQuiet puts off the next step until the files are quiet.
func (l *loop) awaitQuiet() {
	if l.waitingFor.IsZero() {
		l.waitingFor = time.Now()
	}
	delay := settle
	if l.changes.awaitsReturn() {
		delay = settleAfterLoss
	}
	l.timer.Reset(min(delay, longestDelay-time.Since(l.waitingFor)))
}

// rescan starts over, because events were lost.
func (l *loop) rescan(cause error) {
	if errors.Is(cause, fsnotify.ErrEventOverflow) {
		l.project.Say("too many changes at once; reading everything again")
	} else {
		l.project.Say(fmt.Sprintf("%v; reading everything again", cause))
	}
	l.folders.dropAll()
	l.project.Forget()
	l.syncIn(settleAfterLoss)
}

func (l *loop) syncIn(delay time.Duration) {
	l.due = true
	l.timer.Reset(delay)
}

// step syncs if there is a reason to, and git is not in the way.
func (l *loop) step(ctx context.Context) error {
	l.waitingFor = time.Time{}
	foreign := l.changes.take()
	if !foreign && !l.due {
		return nil
	}
	l.due = false

	cfg, err := l.config()
	if err != nil {
		return l.fail(err)
	}
	if delay := l.git.check(cfg.Dir, l.project.Say); delay > 0 {
		l.syncIn(delay)
		return nil
	}
	plan, err := l.project.Sync(ctx, cfg)
	if ctx.Err() != nil {
		return nil // The watch is over, and a sync that this cut short has not failed.
	}
	if err != nil {
		return l.fail(err)
	}
	l.synced, l.retry = true, 0
	l.changes.expect(plan)

	grown, err := l.folders.set(wanted(cfg, plan))
	l.scheduleIdlePoll()
	switch {
	case err != nil:
		return err
	case grown: // a file in a new folder may have changed between its reading and its watch
		l.syncIn(0)
	case !l.announced:
		l.announced = true
		l.project.Say("watching for changes; press Ctrl-C to stop")
	}
	return nil
}

// config refuses to fall back on other settings when autostub.json goes, as it may in a save or a
// checkout: they could mark every source file.
func (l *loop) config() (*model.Config, error) {
	cfg, err := l.project.Config()
	if l.configFile != "" && (err != nil || cfg.File != l.configFile) {
		if _, err := os.Lstat(l.configFile); errors.Is(err, fs.ErrNotExist) {
			return nil, model.NewNote(model.Error, "config", model.Place{Path: l.configFile}, "is gone; waiting for it to come back")
		}
	}
	if err == nil {
		l.configFile = cfg.File
	}
	return cfg, err
}

func (l *loop) fail(err error) error {
	// A save that is still going on will end, so it does not stop even the first sync.
	if !l.synced && !errors.Is(err, backup.ErrBusy) {
		return err
	}
	l.project.Fail(err)
	l.changes.expect(nil)
	l.retry = min(max(2*l.retry, firstRetry), longestRetry)
	l.syncIn(l.retry)
	return nil
}
