package parse_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/autostub/autostub/internal/model"
)

const demandSource = `package store

type Store interface {
	Get(id string) error
}

type Cache struct{ Store }

func Parse(text string) int { return 0 }

var Limit int
`

// FuzzTestOnDemand puts any text in the place of a test that names stubs. The test must keep its
// words, an edited stub must stay, and a second sync must have nothing to do.
func FuzzTestOnDemand(f *testing.F) {
	start := newModule(f)
	settings := *start.cfg.SettingsFor(start.cfg.Dir)
	settings.OnDemand = true
	start.cfg.SettingsFor = func(string) *model.Settings { return &settings }
	start = start.with("store.go", demandSource).with("a_test.go", "package store\n\nvar _ StoreStub\n")
	start.sync(f)
	stubs := strings.Replace(start.text("store_stub_test.go"), "\n\ts.Stub.Zero(", "\n\tprintln(`edited`)\n\ts.Stub.Zero(", 1)
	start = start.with("store_stub_test.go", stubs)

	f.Add("package store\n\ntype conn = error\n\nvar _, _ = stub.New(nil, &connStub{}), is.Any\n")
	f.Add("package store_test\n\nimport \"io\"\n\nvar _, _, _ = storestub.CacheStub{}, store.OnParseStub, io.ReaderStub{}\n")
	packageClause := regexp.MustCompile(`(?m)^package [a-z]+`)
	for _, path := range must(f, func() ([]string, error) { return filepath.Glob("../sync/testdata/demand_*.txtar") }) {
		for _, file := range must(f, func() (*txtar.Archive, error) { return txtar.ParseFile(path) }).Files {
			if strings.HasSuffix(file.Name, "_test.go") {
				f.Add(packageClause.ReplaceAllString(string(file.Data), "package store"))
			}
		}
	}

	word := regexp.MustCompile(`[A-Za-z]+`)
	directive := regexp.MustCompile(`//\s*autostub:.*`)
	f.Fuzz(func(t *testing.T, test string) {
		m := start.with("a_test.go", test)
		m.sync(t)
		for _, word := range word.FindAllString(directive.ReplaceAllString(test, ""), -1) {
			if !strings.Contains(m.text("a_test.go"), word) {
				t.Fatalf("%q is lost from:\n%s\nwhich became:\n%s", word, test, m.text("a_test.go"))
			}
		}
		if !m.anyFileHas("println(`edited`)") {
			t.Fatalf("the edit is lost after a sync of:\n%s", test)
		}
		m.requireInStep(t, test)
	})
}

func (m module) anyFileHas(text string) bool {
	for name := range m.files {
		if strings.Contains(m.text(name), text) {
			return true
		}
	}
	return false
}
