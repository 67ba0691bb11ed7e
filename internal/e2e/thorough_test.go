package e2e

import (
	"flag"
	"os"
	"strings"
	"testing"
)

// Each of these tests needs a further build of the standard library: for another platform, for the
// race detector, or with a function rewritten. With an empty build cache, that takes a minute each.
var thorough = flag.Bool("thorough", false, "also run the tests that build the standard library again")

func skipUnlessThorough(t *testing.T) {
	if !*thorough {
		t.Skip("it needs -thorough")
	}
}

// TestThoroughScripts runs the scripts that have more to do with -thorough.
func TestThoroughScripts(t *testing.T) {
	skipUnlessThorough(t)
	var scripts []string
	for _, script := range scriptsIn(t, "script") {
		text := must(t, func() ([]byte, error) { return os.ReadFile(script) })
		if strings.Contains(string(text), "thorough]") {
			scripts = append(scripts, script)
		}
	}
	runScripts(t, scripts, true)
}

func TestThoroughCases(t *testing.T) {
	skipUnlessThorough(t)
	t.Parallel()
	for _, s := range readSamples(t) {
		if len(s.platforms) == 0 {
			continue
		}
		t.Run(s.name, func(t *testing.T) { vetFor(s.syncAndVet(t), s.platforms) })
		for name, settings := range otherSettings {
			t.Run(name+"/"+s.name, func(t *testing.T) { vetFor(s.with(settings).syncAndVet(t), s.platforms) })
		}
	}
}

func TestThoroughStandardLibraryModule(t *testing.T) {
	skipUnlessThorough(t)
	t.Parallel()
	vetFor(syncedStandardLibrary(t), []string{"linux/amd64", "windows/amd64", "darwin/arm64"})
}

// vetFor checks the builds of some platforms, given as GOOS/GOARCH.
func vetFor(w workdir, platforms []string) {
	w.Helper()
	for _, platform := range platforms {
		goos, goarch, _ := strings.Cut(platform, "/")
		vet := w.command("go vet ./...")
		vet.Env = append(vet.Environ(), "GOOS="+goos, "GOARCH="+goarch)
		if out, err := vet.CombinedOutput(); err != nil {
			w.Errorf("go vet for %s: %v\n%s", platform, err, out)
		}
	}
}
