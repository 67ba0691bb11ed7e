package sync_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var demandHistories = flag.Int("histories", 12, "how many random histories TestDemandHistories plays")

const demandProject = `
-- autostub.json --
{"onDemand": true, "runtime": false}
-- go.mod --
module example.com/app

go 1.22
-- web/web.go --
package web
-- store/a.go --
package store

type T0 interface {
	Get0() int
}

type T1 interface {
	T0
	Get1() int
}
-- store/b.go --
package store

type T2 interface {
	T1
	Get2() int
}

type T3 interface {
	Get3() int
}
`

// TestDemandHistories lets uses come and go in all places, among edits, renames and changes of mode.
// After each sync the project must compile, and hold every edit.
func TestDemandHistories(t *testing.T) {
	for seed := range *demandHistories {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			t.Parallel()
			h := &demandHistory{
				script:   newScript(t, demandProject),
				rand:     rand.New(rand.NewPCG(uint64(seed), 0)),
				names:    []string{"T0", "T1", "T2", "T3"},
				onDemand: true,
			}
			steps := []func(){h.toggleUse, h.toggleUse, h.toggleUse, h.toggleUse, h.edit, h.edit, h.rename, h.renameFile, h.toggleMode}
			for range 25 {
				steps[h.rand.IntN(len(steps))]()
				h.syncAndCheck()
			}
		})
	}
}

type demandHistory struct {
	*script
	rand     *rand.Rand
	names    []string // of the interfaces
	tokens   []string // one for each edit
	onDemand bool
}

// logf adds to the text that a failure starts with.
func (h *demandHistory) logf(format string, args ...any) {
	h.place += fmt.Sprintf(format, args...) + "\n"
}

func (h *demandHistory) syncAndCheck() {
	if ok, notes := h.sync(nil); !ok {
		h.t.Fatalf("%s\nthe sync fails:\n%s", h.place, notes)
	}
	var all strings.Builder
	for _, f := range h.files.Archive().Files {
		fmt.Fprintf(&all, "-- %s --\n%s", f.Name, f.Data)
	}
	for _, token := range h.tokens {
		if !strings.Contains(all.String(), token) {
			h.t.Fatalf("%s\n%s is lost:\n%s", h.place, token, &all)
		}
	}
	if ok, faults := h.compiles(nil); !ok {
		h.t.Fatalf("%s\n%s\n%s\n%s", h.place, h.noteText(), faults, &all)
	}
}

func (h *demandHistory) toggleUse() {
	i, place := h.rand.IntN(len(h.names)), h.rand.IntN(3)
	name := fmt.Sprintf([]string{"store/own%d_test.go", "web/other%d_test.go", "web/sub%d_test.go"}[place], i)
	texts := []string{
		"package store\n\nvar _ %sStub\n",
		"package web\n\nimport \"example.com/app/store\"\n\nvar _ store.%sStub\n",
		"package web\n\nimport \"example.com/app/store/storestub\"\n\nvar _ storestub.%sStub\n",
	}
	if h.files.Text(name) != "" {
		h.logf("remove %s", name)
		h.files.Remove(name)
	} else if h.onDemand {
		h.logf("add %s", name)
		h.files.Write(name, fmt.Sprintf(texts[place], h.names[i]))
	}
}

var pristineBody = regexp.MustCompile(`return // zero values of .*`)

// edit fills in a pristine body, which may use another stub, directly or through a new helper.
func (h *demandHistory) edit() {
	var names []string
	for _, f := range h.files.Archive().Files {
		if pristineBody.Match(f.Data) {
			names = append(names, f.Name)
		}
	}
	if len(names) == 0 {
		return
	}
	name := names[h.rand.IntN(len(names))]
	token := fmt.Sprintf("token%dx", len(h.tokens))
	other := h.names[h.rand.IntN(len(h.names))] + "Stub"
	body, helper := fmt.Sprintf("return len(%q)", token), ""
	switch h.rand.IntN(3) {
	case 0:
		body += fmt.Sprintf(" + len([]%s{})", other)
	case 1:
		body += fmt.Sprintf(" + helper%d()", len(h.tokens))
		helper = fmt.Sprintf("\nfunc helper%d() int { return len([]%s{}) }\n", len(h.tokens), other)
	}
	text := h.files.Text(name)
	bodies := pristineBody.FindAllStringIndex(text, -1)
	at := bodies[h.rand.IntN(len(bodies))]
	h.logf("in %s, replace %q with %q%s", name, text[at[0]:at[1]], body, helper)
	h.files.Write(name, text[:at[0]]+body+text[at[1]:]+helper)
	h.tokens = append(h.tokens, token)
}

func (h *demandHistory) rename() {
	i := h.rand.IntN(len(h.names))
	old := regexp.MustCompile(`\b` + h.names[i] + `\b`)
	h.names[i] += "n"
	h.logf("rename to %s", h.names[i])
	for _, name := range []string{"store/a.go", "store/b.go", "store/c.go"} {
		if text := h.files.Text(name); text != "" {
			h.files.Write(name, old.ReplaceAllString(text, h.names[i]))
		}
	}
}

func (h *demandHistory) renameFile() {
	names := []string{"store/b.go", "store/c.go"}
	if h.files.Text(names[0]) == "" {
		names[0], names[1] = names[1], names[0]
	}
	h.logf("move %s to %s", names[0], names[1])
	h.mv(names)
}

func (h *demandHistory) toggleMode() {
	h.onDemand = !h.onDemand
	h.logf("onDemand: %v", h.onDemand)
	h.files.Write("autostub.json", fmt.Sprintf(`{"onDemand": %v, "runtime": false}`, h.onDemand))
}
