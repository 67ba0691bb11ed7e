package proptest

import (
	"flag"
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

	"pgregory.net/rapid"

	"github.com/autostub/autostub/internal/engine"
)

// actions are what can happen in a step, and how often.
var actions = []struct {
	weight int
	do     func(*history)
}{
	{22, (*history).sync},
	{2, (*history).gofmt},
	{1, (*history).checkOutWithCRLF},
	{1, (*history).syncHalfTyped},
	{5, (*history).changeSetting},

	{2, (*history).addDeclaration},
	{8, (*history).rename},
	{3, (*history).swapNames},
	{1, (*history).reorder},
	{3, (*history).moveToFile},
	{3, (*history).moveToPackage},
	{2, (*history).moveIntoEmbedded},
	{2, (*history).renameFile},
	{1, (*history).renameFolder},
	{3, (*history).deleteMarker},
	{2, (*history).copyWithMarker},
	{2, (*history).slideMarker},
	{6, (*history).changeSignature},
	{4, (*history).deleteDeclaration},
	{1, (*history).deleteFile},
	{5, (*history).bringBack},

	{14, atStub((*decl).hasSignature, editing.addStatement)},
	{4, atStub((*decl).hasSignature, editing.returnValues)},
	{2, atStub(isVar, editing.setValue)},
	{2, atStub((*decl).isType, editing.addField)},
	{2, atStub((*decl).isType, editing.addMethod)},
	{2, atStub(anything, editing.addDoc)},
	{2, atStub(anything, editing.addHelper)},
	{1, atStub(anything, editing.addLooseComment)},
	{1, atStub((*decl).hasSignature, editing.damagePrologue)},
	{1, atStub((*decl).hasSignature, editing.damageHook)},
	{1, atStub(anything, editing.damageBanner)},
	{1, atStub(anything, editing.deleteStubMarker)},
	{2, atStub(func(d *decl) bool { return d.owner != nil }, editing.renameWithIDE)},
	{1, atStub((*decl).hasSignature, editing.duplicateStub)},
	{1, atStub((*decl).hasSignature, editing.mergeWithConflict)},
}

func TestMain(m *testing.M) {
	// The command line overrides these. The seed reproduces a failure, so it needs no file.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "150", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func TestHistories(t *testing.T) {
	t.Setenv("GOWORK", "off")
	t.Setenv(cacheVariable, "off")
	scratch := scratchFolder(t)
	// A step is a seed, and picks what it acts on from what is there: so any step can be left out
	// when a failing history is cut down.
	steps := rapid.SliceOfN(rapid.SliceOfN(rapid.Uint64(), 0, 12), 1, 6)
	rapid.Check(t, func(t *rapid.T) {
		salt := rapid.Uint64().Draw(t, "salt")
		h := newHistory(t, scratch, salt)
		defer func() { h.must(os.RemoveAll(scratch)) }()
		for _, seed := range slices.Concat(steps.Draw(t, "steps")...) {
			h.rand = rand.New(rand.NewPCG(salt, seed)) //nolint:gosec // a test must be repeatable
			h.step()
		}
		h.sync()
		if salt%2 == 0 {
			h.compile()
		}
	})
}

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

// history is a module, on disk and as a model, and all that was done to it.
type history struct {
	module
	t        *rapid.T
	rand     *rand.Rand
	root     string
	settings settings
	log      []string

	engine *engine.Engine // nil if each run is a new process, which has only the cache on disk
	cache  string
	clock  time.Time

	saved   map[string]string // the source files and settings on disk, with LF line ends
	stubs   []*stub
	spoiled map[*stub]bool
	edits   []*edit
	used    []*stub // by the test, if this history has one
}

func newHistory(t *rapid.T, scratch string, salt uint64) *history {
	h := &history{
		t:        t,
		rand:     rand.New(rand.NewPCG(salt, salt)), //nolint:gosec // a test must be repeatable
		root:     filepath.Join(scratch, "app"),
		settings: cheapSettings(),
		cache:    filepath.Join(scratch, "cache"),
		clock:    time.Now().Add(-24 * time.Hour),
		saved:    map[string]string{},
	}
	h.must(os.RemoveAll(scratch))
	if h.chance(2) {
		h.engine, h.cache = new(engine.Engine), "off"
	}
	h.settings.UpdateTests = h.chance(8)
	h.logf("one engine: %v, settings: %s", h.engine != nil, h.settings)
	h.populate()
	for h.chance(3) {
		h.changeSetting()
	}
	h.sync()
	return h
}

func (h *history) step() {
	total := 0
	for _, action := range actions {
		total += action.weight
	}
	n := h.rand.IntN(total)
	for _, action := range actions {
		if n -= action.weight; n < 0 {
			action.do(h)
			return
		}
	}
}

// chance is true one time in n.
func (h *history) chance(n int) bool { return h.rand.IntN(n) == 0 }

// pick gives the zero value for an empty list.
func pick[T any](h *history, list []T) (item T) {
	if len(list) > 0 {
		item = list[h.rand.IntN(len(list))]
	}
	return item
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func (h *history) logf(format string, args ...any) {
	h.log = append(h.log, fmt.Sprintf(format, args...))
}

func (h *history) must(err error) {
	if err != nil {
		h.failf("%v", err)
	}
}

func (h *history) failf(format string, args ...any) {
	disk := h.readDisk()
	for _, name := range sortedKeys(disk) {
		if !strings.HasPrefix(name, "internal/") {
			h.t.Logf("-- %s --\n%s", name, disk[name])
		}
	}
	h.t.Logf("history:\n%s", strings.Join(h.log, "\n"))
	h.t.Logf(format, args...)
	// Cutting a history down must keep this message, so it cannot have the names in it.
	h.t.Fatal(format)
}

func (h *history) path(name string) string { return filepath.Join(h.root, filepath.FromSlash(name)) }

// readDisk gives the Go files by slash path.
func (h *history) readDisk() map[string]string {
	disk, root := map[string]string{}, os.DirFS(h.root)
	err := fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(name, ".go") {
			var data []byte
			data, err = fs.ReadFile(root, name)
			disk[name] = string(data)
		}
		return err
	})
	if err != nil {
		h.t.Fatal(err)
	}
	return disk
}

func (h *history) write(name, text string, crlf bool) {
	if crlf {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	h.must(os.MkdirAll(filepath.Dir(h.path(name)), 0o750))
	h.must(os.WriteFile(h.path(name), []byte(text), 0o600))
	h.age(h.path(name))
}

// age dates a file back, each time less far. A cache distrusts fresh files, and would never be used.
func (h *history) age(path string) {
	h.clock = h.clock.Add(time.Second)
	h.must(os.Chtimes(path, h.clock, h.clock))
}

// save brings the source files and the settings on disk up to the model.
func (h *history) save() {
	files := h.render()
	files["go.mod"] = "module " + modulePath + "\n\ngo 1.24\n\nrequire example.com/kit v1.0.0\n"
	files["autostub.json"] = h.settings.String()
	for _, name := range sortedKeys(files) {
		if h.saved[name] != files[name] {
			h.write(name, files[name], h.crlf)
		}
		delete(h.saved, name)
	}
	for name := range h.saved {
		h.must(os.Remove(h.path(name)))
	}
	h.saved = files
}

func (h *history) gofmt() {
	h.logf("gofmt")
	h.crlf = false
	for _, f := range h.files {
		f.unformatted = false
	}
	h.rewriteAll(func(text string) string {
		formatted, err := format.Source([]byte(text))
		h.must(err)
		return string(formatted)
	})
}

func (h *history) checkOutWithCRLF() {
	h.logf("check out with CRLF")
	h.crlf = true
	h.rewriteAll(func(text string) string { return text })
}

func (h *history) rewriteAll(change func(string) string) {
	h.save()
	disk := h.readDisk()
	for _, name := range sortedKeys(disk) {
		h.write(name, change(withLF(disk[name])), h.crlf)
	}
}
