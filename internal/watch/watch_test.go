package watch

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/internal/model"
)

// rig runs the loop on a fake clock, and plays both the project and the system's watcher. Real
// events are left to the scripts in testdata.
type rig struct {
	t        *testing.T
	root     string
	events   chan fsnotify.Event
	troubles chan error
	ended    chan error

	beforeAdd func() // set before the first sync

	mu      sync.Mutex // held by the test, except while it lets time pass
	log     []string
	watched map[string]bool
	folders []string       // what each sync depends on
	changes []model.Change // what the next sync writes
	notes   []model.Note
	syncErr error
	addErr  error
}

// watching calls test with a watch that has settled.
func watching(t *testing.T, test func(*rig)) {
	started(t, func(r *rig) {
		r.expect("sync", "sync", "watching for changes; press Ctrl-C to stop")
		test(r)
	})
}

// started calls test with a watch that is about to make its first sync.
func started(t *testing.T, test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{
			t: t, root: t.TempDir(), watched: map[string]bool{}, folders: []string{"a", "a/b", "ab"},
			events: make(chan fsnotify.Event), troubles: make(chan error), ended: make(chan error, 1),
		}
		r.write("autostub.json", "{}")
		r.write(".git/HEAD", "")
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		r.mu.Lock()
		defer r.mu.Unlock()
		go func() { r.ended <- run(ctx, r, r, r.events, r.troubles) }()
		test(r)
	})
}

func (r *rig) path(name string) string { return filepath.Join(r.root, name) }

func (r *rig) write(name, text string) {
	if err := errors.Join(os.MkdirAll(filepath.Dir(r.path(name)), 0o777), os.WriteFile(r.path(name), []byte(text), 0o666)); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) delete(name string) { r.must(os.Remove(r.path(name))) }

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) send(op fsnotify.Op, name string) {
	r.mu.Unlock()
	defer r.mu.Lock()
	r.events <- fsnotify.Event{Op: op, Name: r.path(name)}
	synctest.Wait()
}

func (r *rig) pass(d time.Duration) {
	r.mu.Unlock()
	defer r.mu.Lock()
	time.Sleep(d)
	synctest.Wait()
}

// expect checks all that has happened, once the loop has had time for anything but a retry.
func (r *rig) expect(want ...string) {
	r.t.Helper()
	r.pass(firstRetry - time.Millisecond)
	if !slices.Equal(r.log, want) {
		r.t.Fatalf("got %q, want %q", r.log, want)
	}
	r.log = nil
}

func (r *rig) record(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.log = append(r.log, filepath.ToSlash(strings.ReplaceAll(text, r.root+string(filepath.Separator), "")))
}

func (r *rig) Forget()         { r.record("forget") }
func (r *rig) Fail(err error)  { r.record(err.Error()) }
func (r *rig) Say(text string) { r.record(text) }

func (r *rig) Config() (*model.Config, error) {
	cfg := &model.Config{Root: r.root, Dir: r.root}
	if _, err := os.Stat(r.path("autostub.json")); err == nil {
		cfg.File = r.path("autostub.json")
	}
	return cfg, nil
}

func (r *rig) Sync(context.Context, *model.Config) (*model.Plan, error) {
	r.record("sync")
	r.mu.Lock()
	defer r.mu.Unlock()
	plan := &model.Plan{Changes: r.changes, Notes: r.notes}
	for _, name := range r.folders {
		plan.Folders = append(plan.Folders, r.path(name))
	}
	r.changes = nil
	return plan, r.syncErr
}

func (r *rig) Add(dir string) error {
	if r.beforeAdd != nil {
		r.beforeAdd()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.watched[filepath.ToSlash(cmp.Or(strings.TrimPrefix(dir, r.root), "/"))] = true
	return r.addErr
}

func (r *rig) Remove(dir string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.watched, filepath.ToSlash(cmp.Or(strings.TrimPrefix(dir, r.root), "/")))
	return nil
}

func (r *rig) expectWatched(want string) {
	r.t.Helper()
	if got := strings.Join(slices.Sorted(maps.Keys(r.watched)), " "); got != want {
		r.t.Fatalf("watching %s, want %s", got, want)
	}
}

func TestWhichEventsSync(t *testing.T) {
	watching(t, func(r *rig) {
		for _, name := range []string{"a/x.go", "go.mod", "go.work", "autostub.json", "vendor/modules.txt"} {
			r.send(fsnotify.Write, name)
			r.expect("sync")
		}
		for _, name := range []string{"a/x.go~", "a/.#x.go", "a/.x.go.swp", "README.md", ".git"} {
			r.send(fsnotify.Create, name)
		}
		r.send(fsnotify.Chmod, "a/x.go")
		r.expect()
	})
}

func TestOneSyncForOneSave(t *testing.T) {
	watching(t, func(r *rig) {
		for range 5 {
			r.send(fsnotify.Write, "a/x.go")
			r.pass(settle / 2)
		}
		r.expect("sync")

		// The editor moves the file away, and takes its time to write the new one.
		r.send(fsnotify.Rename, "a/x.go")
		r.pass(settleAfterLoss / 2)
		r.send(fsnotify.Create, "a/x.go")
		r.expect("sync")
	})
}

func TestExchangedFileIsNotWaitedFor(t *testing.T) {
	watching(t, func(r *rig) {
		r.write("a/x.go", "package a")
		r.send(fsnotify.Create, "a/x.go")
		r.send(fsnotify.Rename, "a/x.go")
		r.pass(settle)
		if len(r.log) == 0 {
			t.Errorf("no sync after %v", settle)
		}
	})
}

func TestEndlessWritesDoNotPutOffTheSync(t *testing.T) {
	watching(t, func(r *rig) {
		for start := time.Now(); len(r.log) == 0; r.pass(settle / 2) {
			if time.Since(start) > 2*longestDelay {
				t.Fatal("no sync")
			}
			r.send(fsnotify.Write, "a/x.go")
		}
	})
}

func TestOwnWritesAreIgnored(t *testing.T) {
	watching(t, func(r *rig) {
		r.changes = []model.Change{{Path: r.path("a/x_stub.go"), New: []byte("ours")}, {Path: r.path("a/y_stub.go"), Old: []byte("gone")}}
		r.write("a/x_stub.go", "ours")
		r.send(fsnotify.Write, "a/x.go")
		r.expect("sync")
		r.send(fsnotify.Create, "a/x_stub.go")
		r.send(fsnotify.Remove, "a/y_stub.go")
		r.expect()

		for _, text := range []string{"theirs", "ours"} { // an edit, and its undo
			r.write("a/x_stub.go", text)
			r.send(fsnotify.Write, "a/x_stub.go")
			r.expect("sync")
		}
	})
}

func TestFoldersAreFollowed(t *testing.T) {
	watching(t, func(r *rig) {
		r.expectWatched("/ /a /a/b /ab")
		r.folders = []string{"c", "c/b", "ab"}
		r.send(fsnotify.Rename, "a")
		r.expectWatched("/ /ab")
		r.expect("sync", "sync") // the second sees what changed before the new watches began
		r.expectWatched("/ /ab /c /c/b")

		r.folders = []string{"d"}
		r.write("d/x.go", "")
		r.send(fsnotify.Create, "d")
		r.expect("sync", "sync")
		r.expectWatched("/ /d")
	})
}

func TestFoldersWithoutGoArePolled(t *testing.T) {
	watching(t, func(r *rig) {
		r.folders = []string{"web", "web/img", "web/img/icons", "lib", "lib/db"}
		for _, name := range []string{"web/index.html", "web/img/icons/a.svg", "lib/README", "lib/db/db.go"} {
			r.write(name, "")
		}
		r.send(fsnotify.Create, "web")
		r.expect("sync", "sync")
		r.expectWatched("/ /lib /lib/db")

		r.write("web/img/b.svg", "")
		r.write("web/node_modules/x/x.go", "")
		r.write("node_modules/x/x.go", "")
		r.send(fsnotify.Create, "node_modules")
		r.expect()

		// Within one tick of the disk's clock, the folder's time would not change.
		r.write("web/img/icons/embed.go", "")
		r.must(os.Chtimes(r.path("web/img/icons"), time.Now(), time.Now()))
		r.expect("sync", "sync")
		r.expectWatched("/ /lib /lib/db /web /web/img /web/img/icons")
	})
}

func TestSaveInProgressDoesNotEndTheWatch(t *testing.T) {
	started(t, func(r *rig) {
		r.syncErr = backup.ErrBusy
		r.expect("sync", backup.ErrBusy.Error())
		r.syncErr = nil
		r.expect("sync", "sync", "watching for changes; press Ctrl-C to stop")
	})
}

func TestAdviceOnMacOS(t *testing.T) {
	if advice := adviceOnLimit("darwin", syscall.EMFILE); !strings.Contains(advice, "kern.maxfilesperproc") {
		t.Errorf("got %q", advice)
	}
	if advice := adviceOnLimit("darwin", syscall.ENOSPC); advice != "" {
		t.Errorf("a full disk got %q", advice)
	}
}

func TestOverflowRescans(t *testing.T) {
	watching(t, func(r *rig) {
		r.troubles <- fsnotify.ErrEventOverflow
		r.expect("too many changes at once; reading everything again", "forget", "sync", "sync")
		r.expectWatched("/ /a /a/b /ab")
	})
}

func TestWaitsForGit(t *testing.T) {
	watching(t, func(r *rig) {
		for file, operation := range map[string]string{"index.lock": "command", "MERGE_HEAD": "merge", "rebase-merge": "rebase"} {
			r.write(".git/"+file, "")
			r.send(fsnotify.Write, "a/x.go")
			r.expect("waiting for the git " + operation + " to finish (.git/" + file + " exists)")
			r.expect()
			r.delete(".git/" + file)
			r.expect("sync")
		}
	})
}

func TestLostConfigDoesNotMeanTheDefaults(t *testing.T) {
	watching(t, func(r *rig) {
		r.delete("autostub.json")
		r.send(fsnotify.Remove, "autostub.json")
		r.expect("autostub.json: is gone; waiting for it to come back")
		r.write("autostub.json", "{}")
		r.send(fsnotify.Create, "autostub.json")
		r.expect("sync")
	})
}

func TestFailedSyncIsTriedAgain(t *testing.T) {
	watching(t, func(r *rig) {
		r.syncErr = errors.New("disk full")
		r.send(fsnotify.Write, "a/x.go")
		r.expect("sync", "disk full")
		r.syncErr = nil
		r.expect("sync")
		r.pass(longestRetry)
		r.expect()
	})
}

func TestChmodMayCureAnError(t *testing.T) {
	watching(t, func(r *rig) {
		r.notes = []model.Note{{Level: model.Error, Text: "permission denied"}}
		r.send(fsnotify.Write, "a/x.go")
		r.expect("sync")
		r.send(fsnotify.Chmod, "a/x.go")
		r.expect("sync")
	})
}

func TestWatchLimitNamesTheSetting(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the settings are Linux's")
	}
	for cause, setting := range map[error]string{syscall.ENOSPC: "max_user_watches", syscall.EMFILE: "max_user_instances"} {
		started(t, func(r *rig) {
			r.addErr = cause
			r.expect("sync")
			if err := <-r.ended; err == nil || !strings.Contains(err.Error(), "sysctl fs.inotify."+setting) {
				t.Errorf("got %v, want advice on %s", err, setting)
			}
		})
	}
}

// The system's watcher answers Add and Remove only once what it has to send was taken.
func TestAddMayWaitForEventsToBeRead(t *testing.T) {
	started(t, func(r *rig) {
		r.beforeAdd = sync.OnceFunc(func() {
			r.events <- fsnotify.Event{Op: fsnotify.Write, Name: r.path("a/a.go")}
			r.troubles <- errors.New("lost")
		})
		r.pass(firstRetry)
		if !slices.Contains(r.log, "lost; reading everything again") || !r.watched["/a"] {
			t.Errorf("watching %v, after %q", r.watched, r.log)
		}
	})
}
