package overlay

import (
	"bytes"
	"go/ast"
	gobuild "go/build"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/workspace"
)

func TestReadFlags(t *testing.T) {
	for args, want := range map[string]commandLine{
		"-v . -run X":                      {rest: strings.Fields("-v . -run X")},
		"-overlay a --overlay=b . -race":   {rest: []string{".", "-race"}, overlay: "b"},
		". -toolexec t -coverprofile c":    {rest: strings.Fields(". -coverprofile c"), toolexec: []string{"t"}, cover: true},
		"-args -overlay=a -cover":          {rest: strings.Fields("-args -overlay=a -cover")},
		". -- -toolexec=t":                 {rest: strings.Fields(". -- -toolexec=t")},
		"-overlay":                         {rest: []string{"-overlay"}},
		"-v -C dir":                        {rest: strings.Fields("-v -C dir")},
		"- -test.coverprofile=c -overlay=": {rest: []string{"-", "-test.coverprofile=c"}, cover: true},
	} {
		var got commandLine
		if got.rest = got.readFlags(strings.Fields(args)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", args, got, want)
		}
	}
}

func TestQuotingRoundTrips(t *testing.T) {
	fields := []string{`C:\Program Files\a.exe`, "it's", `"x"`, "", "plain"}
	joined, err := joinQuoted(fields)
	if got := workspace.SplitQuoted(joined); err != nil || !slices.Equal(got, fields) {
		t.Errorf("%s returns %q, error %v", joined, got, err)
	}
	if _, err := joinQuoted([]string{`' "`}); err == nil {
		t.Error("both kinds of quotes were accepted")
	}
}

func TestUnseenTypeParam(t *testing.T) {
	for signature, want := range map[string]string{
		"(int)":                            "",
		"[T any]() T":                      "",
		"[S ~[]E, E any](S)":               "",
		"[E any, S ~[]E, M ~map[int]S](M)": "",
		"[S ~[]E, E any](E)":               "S",
		"[T any](x struct{ T int }) p.T":   "T",
		"[_ any]()":                        "_",
	} {
		f := parseFile("f.go", []byte("package p; func f"+signature))
		if got := unseenTypeParam(f.Decls[0].(*ast.FuncDecl).Type); got != want {
			t.Errorf("%s: got %q, want %q", signature, got, want)
		}
	}
}

// rewriteAll makes every function of a file replaceable.
func rewriteAll(f *file) []byte {
	r := rewrite{Modules: []string{"a"}, Runtimes: []string{"a/stub", "b/stub"}}
	for _, decl := range f.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok {
			r.addFunc(function{f, fn, keyOf(fn)}, true)
		}
	}
	return r.apply(f)
}

// A rewrite only inserts, within lines, and what it returns parses.
func FuzzRewrite(f *testing.F) {
	f.Add([]byte("package p\nfunc (_ (*T[_, K])) m(int, ...int) (_ error) {}\nfunc () n() {}\nfunc g() // end"))
	for _, name := range []string{"slices/slices.go", "sync/atomic/type.go", "iter/iter.go"} {
		if src, err := os.ReadFile(filepath.Join(gobuild.Default.GOROOT, "src", name)); err == nil {
			f.Add(src)
		}
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		before := parseFile("f.go", src)
		if before == nil {
			return
		}
		out := rewriteAll(before)
		lines := bytes.Split(out, []byte("\n"))
		for i, line := range bytes.Split(before.src, []byte("\n")) {
			if !isSubsequence(line, lines[i]) {
				t.Fatalf("line %d, %q, became %q", i+1, line, lines[i])
			}
		}
		if parseFile("f.go", out) == nil {
			t.Fatalf("this does not parse:\n%s", out)
		}
	})
}

func isSubsequence(part, whole []byte) bool {
	for _, c := range whole {
		if len(part) > 0 && part[0] == c {
			part = part[1:]
		}
	}
	return len(part) == 0
}
