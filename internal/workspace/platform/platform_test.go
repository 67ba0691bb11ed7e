package platform

import (
	"fmt"
	"go/build/constraint"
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
	if Covers(nil, both) {
		t.Error("Plan 9 is neither")
	}
	if !Covers([]Condition{condition(t, "linux || windows")}, both) {
		t.Error("Linux and Windows are covered")
	}
}

func TestWithout(t *testing.T) {
	if got := Without(condition(t, "!nostub && (a || b) && cgo"), condition(t, "cgo && !nostub")).String(); got != "a || b" {
		t.Errorf("got %s", got)
	}
}
