package overlay

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const library = `package app

import "bytes"

type Bank struct{ *Ledger }

func (b *Bank) Fee() int       { return 0 }
func (b *Bank) Branch() *Other { return nil }

type Ledger struct{ Log bytes.Buffer }

func (l Ledger) Sum() int { return 0 }

type Other struct{}

func (o *Other) Fee() int { return 0 }

type Alias = Bank

type Feed interface{ Fee() int }

func Open() (int, *Bank) { return 0, nil }

func Must[T any](v T) T { return v }

var Default = &Bank{}
`

// targetsOf returns what a test with this body has rewritten.
func targetsOf(t *testing.T, body string) string {
	dir := t.TempDir()
	const imports = `import ("bytes"; "os"; "sync"; "testing"; "example.com/app/stub")`
	for name, text := range map[string]string{
		"go.mod":      "module example.com/app\n\ngo 1.22\n",
		"app.go":      library,
		"app_test.go": "package app\n" + imports + "\nfunc Test(t *testing.T, given *Other) {\n" + body + "\n}\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	l, err := buildLayer(search{Modules: []string{dir}, Folders: []string{dir}}, func(string) []string { return []string{"example.com/app/stub"} })
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	add := func(qualifier string, wanted targets) {
		for key := range wanted.Funcs {
			names = append(names, qualifier+key)
		}
		for name := range wanted.Types {
			names = append(names, qualifier+name+".*")
		}
	}
	for _, r := range l.Files {
		add("", r.targets)
	}
	for importPath, r := range l.Outside {
		add(importPath+":", r.targets)
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

// replaceCall matches <target>, which is short for a call of Replace.
var replaceCall = regexp.MustCompile(`<(.*?)>`)

func TestOnlyWhatIsNamedIsRewritten(t *testing.T) {
	if testing.Short() {
		t.Skip("it asks the go command")
	}
	for body, want := range map[string]string{
		"<os.ReadFile>":                                         "os:ReadFile",
		"<(*bytes.Buffer).Len>":                                 "bytes:Buffer.Len",
		"<os.Stdout.Write>":                                     "os:File.Write",
		"<(*sync.Mutex).Lock>":                                  "",
		"b := &Bank{}; <b.Fee>":                                 "Bank.Fee",
		"b := new(Alias); <b.Fee>":                              "Bank.Fee",
		"var b Bank; <b.Sum>":                                   "Ledger.Sum",
		"_, b := Open(); <b.Branch().Fee>":                      "Other.Fee",
		"<given.Fee>":                                           "Other.Fee",
		"<Default.Log.Len>":                                     "bytes:Buffer.Len",
		"os := &Bank{}; <os.Fee>":                               "Bank.Fee",
		"b := &Bank{}; { b := &Other{}; _ = b }; <b.Fee>":       "Bank.Fee",
		"b := &Bank{}; if b := b.Branch(); true { <b.Fee> }":    "Other.Fee",
		"for _, c := range []struct{ b *Bank }{} { <c.b.Fee> }": "Bank.Fee",
		"all := map[int]*Other{}; <all[0].Fee>":                 "Other.Fee",
		"var f Feed; <f.Fee>":                                   "",
		"<Must(Default).Fee>":                                   "Bank.Fee Other.Fee",
		"stub.As[*Alias](t, nil)":                               "Alias.* Bank.* Ledger.*",
		"b := stub.As[*bytes.Buffer](t, nil); <b.Len>":          "bytes:Buffer.* bytes:Buffer.Len",
		"type loop struct{ *loop }; var l loop; <l.Nothing>":    "",
		"var a, b, c = Open(); <c.Nothing>; <undeclared.Sum()>": "",
	} {
		code := replaceCall.ReplaceAllString(body, "stub.Replace(t, $1, nil)")
		if got := targetsOf(t, code); got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestCompilerFlagsKeepTheUsers(t *testing.T) {
	l := &layer{Outside: map[string]*outsideRewrite{"net/http": {}}}
	own := cacheFlagPrefix + digest("", l.Outside)
	for given, want := range map[string]string{
		"all=-N -l":  "all=-N -l|net/http=-N -l OWN",
		"net/...=-m": "net/...=-m|net/http=-m OWN",
		"net=-m":     "net=-m",
		"-d=ssa=1":   "-d=ssa=1 OWN",
		"./x/...=-m": "./x/...=-m OWN",
		"std=-l":     "std=-l OWN",
	} {
		got := strings.NewReplacer("-gcflags=", "", own, "OWN").Replace(strings.Join(l.compilerFlags([]string{given}), "|"))
		if got != "net/http=OWN|"+want {
			t.Errorf("%s: got %s", given, got)
		}
		if got := new(layer).compilerFlags([]string{given}); !slices.Equal(got, []string{"-gcflags=" + given}) {
			t.Errorf("%s, with no target outside: got %s", given, got)
		}
	}
}

func TestDigestFollowsTheTargets(t *testing.T) {
	digests := map[string]bool{}
	for _, wanted := range []targets{
		{Funcs: map[string]string{"Now": "Now"}},
		{Funcs: map[string]string{"Since": "Since"}},
		{Funcs: map[string]string{"Now": "Now"}, PerValue: map[string]bool{"Now": true}},
		{Types: receiverNames{"Now": "Now"}},
	} {
		digests[digest("", map[string]*outsideRewrite{"time": {wanted}})] = true
	}
	if len(digests) != 4 {
		t.Errorf("got %v", slices.Collect(maps.Keys(digests)))
	}
}
