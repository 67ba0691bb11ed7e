package platform

import (
	"fmt"
	"go/build"
	"go/build/constraint"
	"io"
	"strings"
	"testing"
)

func condition(t *testing.T, text string) Condition {
	t.Helper()
	c, err := constraint.Parse("//go:build " + text)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestOfFileName(t *testing.T) {
	for name, want := range map[string]string{
		"linux.go": "<nil>", "term_unix.go": "<nil>", "term_linux.go": "linux", "term_linux_test.go": "linux",
		"term_linux_arm64.go": "linux && arm64", "term_wasm.pb.go": "wasm", "term_linux_stub.go": "<nil>",
	} {
		if got := fmt.Sprint(OfFileName(name)); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestCompatible(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"linux", "windows"}: false, {"linux", "android"}: true, {"unix", "darwin"}: true, {"unix", "windows"}: false,
		{"amd64", "arm64"}: false, {"fast", "!fast"}: false, {"fast && linux", "slow || windows"}: true,
	} {
		if got := Compatible(condition(t, pair[0]), condition(t, pair[1])); got != want {
			t.Errorf("%q: got %v", pair, got)
		}
	}
}

func TestCovers(t *testing.T) {
	both := []Condition{condition(t, "unix"), condition(t, "windows")}
	if Covers("go1.26", nil, both) {
		t.Error("Plan 9 is neither")
	}
	if !Covers("go1.26", []Condition{condition(t, "linux || windows")}, both) {
		t.Error("Linux and Windows are covered")
	}
}

func TestWithout(t *testing.T) {
	if got := Without(condition(t, "!nostub && (a || b) && cgo"), condition(t, "cgo && !nostub")).String(); got != "a || b" {
		t.Errorf("got %s", got)
	}
}

func TestCoversGoesByTheInstalledRelease(t *testing.T) {
	options := []Condition{condition(t, "go1.25")}
	if !Covers("go1.25.3", nil, options) || Covers("go1.24.0", nil, options) {
		t.Error("a file for Go 1.25 is in force from that release, and not before")
	}
}

// go/build is the oracle for the build that Solve finds.
func TestSolve(t *testing.T) {
	for text, want := range map[string]build.Context{
		"unix":                  {GOOS: "linux", GOARCH: "amd64", CgoEnabled: true},
		"!linux":                {GOOS: "darwin", GOARCH: "amd64", CgoEnabled: true},
		"!unix && !cgo":         {GOOS: "windows", GOARCH: "amd64"},
		"arm64 && (a || !a)":    {GOOS: "linux", GOARCH: "arm64", CgoEnabled: true},
		"plan9 && arm && trace": {GOOS: "plan9", GOARCH: "arm", CgoEnabled: true, BuildTags: []string{"trace"}},
	} {
		got, ok := Solve(condition(t, text))
		if !ok {
			t.Errorf("%s: no build", text)
		}
		for _, tag := range strings.Fields("linux android darwin ios windows plan9 unix amd64 arm arm64 cgo a trace") {
			want.OpenFile = func(string) (io.ReadCloser, error) {
				return io.NopCloser(strings.NewReader("//go:build " + tag + "\n\npackage p")), nil
			}
			if builds, _ := want.MatchFile("", "p.go"); got.Meets(Tag(tag)) != builds {
				t.Errorf("%s: the tag %s should be %v", text, tag, builds)
			}
		}
	}
	if _, ok := Solve(Tag("linux"), Tag("windows")); ok {
		t.Error("no build is for two systems")
	}
}
