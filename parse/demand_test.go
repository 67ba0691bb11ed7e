package parse

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/workspacetest"
)

const shop = `
-- go.mod --
module example.com/app

go 1.22
-- store/store.go --
package store

type Store interface{ Get() }

type Number interface{ ~int }

type Plain struct{}

type cache struct{}

func (cache) Get() {}

type clock interface{ now() }

//autostub:ignore
type Secret interface{ Tell() }

type Legacy interface{ Old() }

const Limit = 3

func Parse() {}

func Map[T any]() {}

type HandStub struct{}
-- web/web.go --
package web

import "example.com/app/store"

var db store.Store
`

func loadOnDemand(t *testing.T, archive string) *model.Project {
	t.Helper()
	return load(t, archive, true)
}

// load reads a project in memory. On demand, a name pattern leaves out Legacy.
func load(t *testing.T, archive string, onDemand bool) *model.Project {
	t.Helper()
	root, _ := filepath.Abs("/project")
	settings := &model.Settings{
		PathBase: root, IgnoreFiles: regexp.MustCompile(`_test\.go$`),
		Suffix: "Stub", FileSuffix: "_stub.go", Runtime: "internal/stub", UpdateTests: true, OnDemand: onDemand,
		Kinds: model.Interface | model.Concrete | model.Func | model.Var,
	}
	if onDemand {
		settings.IgnoreNames = regexp.MustCompile(`^Legacy$`)
	}
	project, err := Load(&model.Config{
		Root: root, Dir: root, Memory: workspacetest.New(root, archive),
		SettingsFor: func(string) *model.Settings { return settings },
	})
	if err != nil {
		t.Fatal(err)
	}
	return project
}

// asksOf returns each ask as package.Name@place.
func asksOf(project *model.Project) string {
	places := map[model.Placement]string{model.InTest: "test", model.InPackage: "package", model.InSubPackage: "sub"}
	var asks []string
	for _, pkg := range project.Packages {
		for _, ask := range model.Private(pkg).Asks {
			asks = append(asks, fmt.Sprintf("%s.%s@%s", pkg.Name, ask.Name, places[ask.Where]))
		}
	}
	return strings.Join(asks, " ")
}

func notesOf(project *model.Project) []model.Note {
	notes := project.Notes
	for _, pkg := range project.Packages {
		notes = append(notes, pkg.Notes...)
	}
	return notes
}

func TestAsks(t *testing.T) {
	const store, sub = `"example.com/app/store"`, `"example.com/app/store/storestub"`
	for _, c := range []struct{ name, file, code, want string }{
		{"internal test", "store/a_test.go", "package store; var _ StoreStub", "store.StoreStub@test"},
		{"external test", "store/a_test.go", "package store_test; import " + store + "; var _ store.StoreStub", "store.StoreStub@test"},
		{"own source", "store/a.go", "package store; var _ StoreStub", "store.StoreStub@package"},
		{"another package", "web/a_test.go", "package web; import s " + store + "; var _ s.StoreStub", "store.StoreStub@package"},
		{"dot import", "web/a_test.go", "package web; import . " + store + "; var _ StoreStub", "store.StoreStub@package"},
		{"sub-package", "web/a_test.go", "package web; import " + sub + "; var _ storestub.StoreStub", "store.StoreStub@sub"},
		{"file in the sub-package", "store/storestub/a.go", "package storestub; var _ StoreStub", "store.StoreStub@sub"},
		{"hook", "store/a_test.go", "package store; var _ = OnParseStub", "store.OnParseStub@test"},
		{"method on a stub", "store/a_test.go", "package store; func (*StoreStub) reset() {}", "store.StoreStub@test"},
		{"BOM and CRLF", "store/a_test.go", "\uFEFFpackage store\r\n\r\nvar _ StoreStub\r", "store.StoreStub@test"},
		{"comment and string", "store/a_test.go", "package store; var _ = `StoreStub` // StoreStub", ""},
		{"local variable", "store/a_test.go", "package store; func f(StoreStub int) { _ = StoreStub }", ""},
		{"field", "store/a_test.go", "package store; var _ = T{StoreStub: env.StoreStub}", ""},
		{"declared in another file", "store/a_test.go", "package store; var _ HandStub", ""},
		{"declared in another package", "web/a_test.go", "package web; import " + store + "; var _ store.HandStub", ""},
		{"dependency of that name", "web/a_test.go", `package web; import "example.org/store"; var _ store.StoreStub`, ""},
		{"never built", "store/a_test.go", "//go:build ignore\n\npackage store; var _ StoreStub", ""},
		{"testdata", "store/testdata/a.go", "package p; import " + store + "; var _ store.StoreStub", ""},
	} {
		project := loadOnDemand(t, shop+"-- "+c.file+" --\n"+c.code+"\n")
		if got := asksOf(project); got != c.want || len(notesOf(project)) > 0 {
			t.Errorf("%s: got %q, want %q; notes: %v", c.name, got, c.want, notesOf(project))
		}
	}
}

func TestNestedModuleAsksOnlyForWhatItUsesInPlace(t *testing.T) {
	const nested = shop + `
-- e2e/a_test.go --
package e2e; import "example.com/app/store"; var _ store.StoreStub
-- $GOMODCACHE/example.com/app@v1.0.0/store/store.go --
package store
-- e2e/go.mod --
module example.com/e2e

go 1.22

require example.com/app v1.0.0
`
	if got := asksOf(loadOnDemand(t, nested)); got != "" {
		t.Errorf("from the module cache: %s", got)
	}
	if got := asksOf(loadOnDemand(t, nested+"replace example.com/app => ../\n")); got != "store.StoreStub@package" {
		t.Errorf("replaced: %s", got)
	}
}

func TestStubThatCannotExist(t *testing.T) {
	for _, c := range []struct{ file, code, want string }{
		{"store", "package store; var _ StroeStub", "package store declares no Stroe; did you mean StoreStub?"},
		{"store", "package store; var _ = OnPraseStub", "declares no func Prase; did you mean OnParseStub?"},
		{"store", "package store; var _ StoreStub_", "the stub of Store is StoreStub"},
		{"store", "package store; var _ OnlineStub", "package store declares no Online"},
		{"store", "package store; var _ NumberStub", "Number has no stub: it can only be a constraint"},
		{"store", "package store; var _ PlainStub", "Plain has no exported methods"},
		{"store", "package store; var _ cacheStub", `cache is not exported: set "unexported" to true`},
		{"store", "package store; var _ SecretStub", "Secret has the ignore marker"},
		{"store", "package store; var _ LegacyStub", "Legacy is left out by ignoreNamesRegex"},
		{"store", "package store; var _ = LimitStub", "Limit is a var or a const that the settings leave out"},
		{"store", "package store; var _ = OnMapStub", "the stub of a generic func has no hook"},
		{"store", "package store_test; var _ StoreStub", "Store is in package store: write store.StoreStub"},
		{"web", "package web; var _ StoreStub", "package web declares no Store; did you mean store.StoreStub?"},
		{"web", "package web; var _ storestub.StorStub", "package store declares no Stor; did you mean StoreStub?"},
	} {
		notes := notesOf(loadOnDemand(t, shop+"-- "+c.file+"/a_test.go --\n"+c.code+"\n"))
		if len(notes) != 1 || !strings.HasSuffix(notes[0].Text, c.want) {
			t.Errorf("%s: got %v, want %s", c.code, notes, c.want)
			continue
		}
		at := notes[0]
		if filepath.Base(at.Path) != "a_test.go" || at.Line != 1 || !strings.HasPrefix(at.Text, c.code[at.Column-1:]) {
			t.Errorf("%s: the note is at %v", c.code, at.Place)
		}
	}
}

func TestMissingImport(t *testing.T) {
	const test = "-- web/a_test.go --\npackage web\n\nvar _ storestub.StoreStub\n"
	project := loadOnDemand(t, shop+test)
	if len(model.Private(project).ImportFixes) != 1 || !strings.Contains(string(model.Private(project).ImportFixes[0].New), `import "example.com/app/store/storestub"`) {
		t.Errorf("fixes: %s", model.Private(project).ImportFixes[0].New)
	}

	// A package of the same name counts only if it has the declaration, and may be imported.
	project = loadOnDemand(t, shop+test+"-- a/store/s.go --\npackage store\n-- b/internal/store/s.go --\npackage store; type Store interface{}\n")
	if len(model.Private(project).ImportFixes) != 1 {
		t.Errorf("with namesakes: %v", notesOf(project))
	}

	project = loadOnDemand(t, shop+test+"-- old/store/s.go --\npackage store; type Store interface{}\n")
	const want = `add "example.com/app/old/store/storestub" or "example.com/app/store/storestub"`
	if notes := notesOf(project); len(model.Private(project).ImportFixes) > 0 || len(notes) != 1 || !strings.HasSuffix(notes[0].Text, want) {
		t.Errorf("with two that can be meant: %v", notes)
	}
}

func TestPackageWithoutDemandIsNotParsed(t *testing.T) {
	project := loadOnDemand(t, shop+"-- store/a_test.go --\npackage store; var _ StoreStub\n")
	if len(project.Packages) != 1 {
		t.Fatalf("%d packages were read", len(project.Packages))
	}
	for d := range project.Packages[0].Decls {
		if isAsked := d.Name == "Store" || d.Owner == "Store"; d.Mirrored != isAsked {
			t.Errorf("%s: Mirrored is %v", d.FullName(), d.Mirrored)
		}
	}
}
