package proptest

import (
	"context"
	"fmt"
	"go/format"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/diff"
	"pgregory.net/rapid"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync"
)

const (
	cacheVariable = "AUTOSTUB_CACHE"
	backupFolder  = "autostub"
)

// checkout is a module on disk, the runs of autostub on it, and the log of what was done to it.
type checkout struct {
	t    rapid.TB
	rand *rand.Rand
	root string
	log  []string
	// exhibits are texts that a failure prints beside the files, by their titles.
	exhibits map[string]string

	engine *sync.Runner // nil if each run is a new process, which has only the cache on disk
	cache  string
	clock  time.Time
	// trustsCache spares each run its twin without a cache, which doubles the cost.
	trustsCache bool
}

// play checks random histories. A step is a seed, and picks what it acts on from what is there: so
// any step can be left out when a failing history is cut down.
func play(t *testing.T, mostSteps int, history func(c *checkout, steps []*rand.Rand)) {
	t.Setenv("GOWORK", "off")
	t.Setenv(cacheVariable, "off")
	scratch := scratchFolder(t)
	// rapid prefers short slices, so several of them make up one history.
	const parts = 6
	seeds := rapid.SliceOfN(rapid.SliceOfN(rapid.Uint64(), 0, mostSteps/parts), 1, parts)
	rapid.Check(t, func(t *rapid.T) {
		salt := rapid.Uint64().Draw(t, "salt")
		var steps []*rand.Rand
		for _, seed := range slices.Concat(seeds.Draw(t, "steps")...) {
			steps = append(steps, rand.New(rand.NewPCG(salt, seed)))
		}
		history(newCheckout(t, scratch, salt), steps)
	})
}

func newCheckout(t rapid.TB, scratch string, salt uint64) *checkout {
	c := &checkout{
		t:        t,
		rand:     rand.New(rand.NewPCG(salt, salt)),
		root:     filepath.Join(scratch, "app"),
		cache:    filepath.Join(scratch, "cache"),
		exhibits: map[string]string{},
		clock:    time.Now().Add(-24 * time.Hour),
	}
	c.must(os.RemoveAll(scratch))
	if c.chance(2) {
		c.engine, c.cache = new(sync.Runner), "off"
	}
	c.logf("one engine: %v", c.engine != nil)
	return c
}

// action is something that can happen in a step of a history of type H, and how often it does.
type action[H any] struct {
	weight int
	do     func(H)
}

func takeStep[H dice](history H, actions []action[H]) {
	total := 0
	for _, action := range actions {
		total += action.weight
	}
	n := history.below(total)
	for _, action := range actions {
		n -= action.weight
		if n < 0 {
			action.do(history)
			return
		}
	}
}

// dice is a source of random choices.
type dice interface{ below(n int) int }

func (c *checkout) below(n int) int { return c.rand.IntN(n) }

// scratchFolder prefers memory to a disk, since stub files with edits are flushed.
func scratchFolder(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("/dev/shm", "autostub-") //nolint:usetesting // t.TempDir cannot be told where
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

// chance is true one time in n.
func (c *checkout) chance(n int) bool { return c.rand.IntN(n) == 0 }

// pick returns the zero value for an empty list.
func pick[T any](from dice, list []T) (item T) {
	if len(list) > 0 {
		item = list[from.below(len(list))]
	}
	return item
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func (c *checkout) logf(format string, args ...any) {
	c.log = append(c.log, fmt.Sprintf(format, args...))
}

func (c *checkout) must(err error) {
	if err != nil {
		c.failf("%v", err)
	}
}

func (c *checkout) failf(format string, args ...any) {
	disk := c.readDisk()
	maps.Copy(disk, c.exhibits)
	for _, name := range sortedKeys(disk) {
		if !strings.HasPrefix(name, "internal/") {
			c.t.Logf("-- %s --\n%s", name, disk[name])
		}
	}
	c.t.Logf("history:\n%s", strings.Join(c.log, "\n"))
	c.t.Logf(format, args...)
	// Cutting a history down must keep this message, so it cannot have the names in it.
	c.t.Fatal(format)
}

func (c *checkout) path(name string) string { return filepath.Join(c.root, filepath.FromSlash(name)) }

// readDisk returns the Go files by slash path.
func (c *checkout) readDisk() map[string]string {
	disk, root := map[string]string{}, os.DirFS(c.root)
	err := fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if name == ".git" || name == backupFolder {
			return fs.SkipDir
		}
		if err == nil && strings.HasSuffix(name, ".go") {
			var data []byte
			data, err = fs.ReadFile(root, name)
			disk[name] = string(data)
		}
		return err
	})
	if err != nil {
		c.t.Fatal(err)
	}
	return disk
}

func (c *checkout) write(name, text string, crlf bool) {
	if crlf {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	c.must(os.MkdirAll(filepath.Dir(c.path(name)), 0o750))
	c.must(os.WriteFile(c.path(name), []byte(text), 0o600))
	c.age(c.path(name))
}

// writeGoMod gives the file one time in all histories, so that the go command is asked about it only once.
func (c *checkout) writeGoMod() {
	c.write("go.mod", goMod, false)
	c.must(os.Chtimes(c.path("go.mod"), time.Unix(1e9, 0), time.Unix(1e9, 0)))
}

// age dates a file back, each time less far. A cache distrusts fresh files, and would never be used.
func (c *checkout) age(path string) {
	c.clock = c.clock.Add(time.Second)
	c.must(os.Chtimes(path, c.clock, c.clock))
}

// run syncs with what this history remembers, and checks that a run which remembers nothing agrees.
func (c *checkout) run() *model.Plan {
	cfg, err := config.Load(c.root, "")
	c.must(err)
	var uncached *model.Plan
	if !c.trustsCache {
		c.must(os.Setenv(cacheVariable, "off"))
		uncached, err = sync.Run(context.Background(), cfg, sync.Request{DryRun: true, Now: c.clock})
		c.must(err)
	}

	c.must(os.Setenv(cacheVariable, c.cache))
	e := c.engine
	if e == nil {
		e = new(sync.Runner)
	}
	plan, err := e.Run(context.Background(), cfg, sync.Request{Now: c.clock})
	c.must(err)
	if uncached != nil && !c.mayKnowMore(cfg, uncached, plan) && describe(uncached) != describe(plan) {
		c.failf("the cache changes the plan:\n%s", diff.Diff("uncached", []byte(describe(uncached)), "cached", []byte(describe(plan))))
	}
	for _, change := range plan.Changes {
		if change.New != nil {
			c.age(change.Path)
		}
	}
	for _, note := range plan.Notes {
		c.logf("\t%s", strings.TrimPrefix(note.Error(), c.root))
	}
	return plan
}

// mayKnowMore reports whether this history's engine may treat a test otherwise than a new process
// does. Without backups, only its memory holds the journal of the earlier runs.
func (c *checkout) mayKnowMore(cfg *model.Config, a, b *model.Plan) bool {
	hasBackups := cfg.Backup.First || cfg.Backup.Latest
	return c.engine != nil && !hasBackups && (reachesTests(a) || reachesTests(b))
}

func reachesTests(plan *model.Plan) bool { return plan.Counts.UsesFollowed+plan.Counts.UsesLeft > 0 }

func describe(plan *model.Plan) string {
	var text strings.Builder
	for _, c := range plan.Changes {
		fmt.Fprintf(&text, "-- %s --\n%s", c.Path, c.New)
	}
	for _, note := range plan.Notes {
		fmt.Fprintln(&text, note.Level, note)
	}
	fmt.Fprintf(&text, "%+v\n", plan.Counts)
	return text.String()
}

func (c *checkout) checkFormat(plan *model.Plan) {
	for _, change := range plan.Changes {
		if text := withLF(string(change.New)); isStubFile(text) {
			formatted, err := format.Source([]byte(text))
			c.must(err)
			if string(formatted) != text {
				c.failf("gofmt changes a stub file:\n%s", diff.Diff(change.Path, []byte(text), "gofmt", formatted))
			}
		}
	}
}

// runToRest syncs, and checks that the sync reports no error, writes formatted files, and leaves a
// second one nothing to do.
func (c *checkout) runToRest() *model.Plan {
	plan := c.run()
	for _, note := range plan.Notes {
		if note.Level == model.Error {
			c.failf("the sync reports an error: %v", note)
		}
	}
	c.checkFormat(plan)
	if len(plan.Changes) == 0 {
		return plan
	}
	if again := c.run(); len(again.Changes) > 0 {
		change := again.Changes[0]
		c.failf("a second sync writes:\n%s", diff.Diff(change.Path, change.Old, change.Path, change.New))
	}
	return plan
}
