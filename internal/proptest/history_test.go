package proptest

import (
	"flag"
	"go/format"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/autostub/autostub/internal/model"
)

// actions are what can happen in a step, and how often.
var actions = []action[*history]{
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
	play(t, 72, func(c *checkout, steps []*rand.Rand) {
		h := newHistory(c)
		compiles := h.chance(2)
		for _, h.rand = range steps {
			takeStep(h, actions)
		}
		h.sync()
		if compiles {
			h.compile()
		}
	})
}

// history is one person's module, on disk and as a model.
type history struct {
	*checkout
	module
	settings settings

	saved   map[string]string // the source files and settings on disk, with LF line ends
	stubs   []*stub
	spoiled map[*stub]bool
	edits   []*edit
	used    []*stub      // by the test, if this history has one
	notes   []model.Note // of the last sync
}

func newHistory(c *checkout) *history {
	h := &history{checkout: c, settings: cheapSettings(), saved: map[string]string{}}
	h.settings.UpdateTests = h.chance(8)
	h.trustsCache = !h.chance(4)
	h.logf("settings: %s", h.settings)
	h.writeGoMod()
	h.populate()
	for h.chance(3) {
		h.changeSetting()
	}
	h.sync()
	return h
}

// save brings the source files and the settings on disk up to the model.
func (h *history) save() {
	files := h.render()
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
