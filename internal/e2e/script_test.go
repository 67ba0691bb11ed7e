package e2e

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var updateScripts = flag.Bool("update", false, "rewrite the files that a failing cmp in a script compares with")

// binDir holds the binary for as long as the tests run.
var binDir string

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "autostub-e2e-"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(binDir) }()
	m.Run()
}

// TestScript runs each file of testdata/script. Beside testscript's own commands and conditions,
// a script has those of scriptCommands, [root], [thorough], and $AUTOSTUB_SRC for this module's folder.
func TestScript(t *testing.T) { runScripts(t, scriptsIn(t, "script"), false) }

// TestFrozen runs the projects that earlier releases wrote.
func TestFrozen(t *testing.T) { runScripts(t, scriptsIn(t, "frozen"), false) }

func scriptsIn(t *testing.T, folder string) []string {
	scripts, _ := filepath.Glob(filepath.Join(moduleRoot(t), "testdata", folder, "*.txtar"))
	if len(scripts) == 0 {
		t.Fatalf("testdata/%s has no scripts", folder)
	}
	return scripts
}

func runScripts(t *testing.T, scripts []string, isThorough bool) {
	autostubBinary(t)
	testscript.Run(t, testscript.Params{
		Files:               scripts,
		Cmds:                scriptCommands,
		RequireExplicitExec: true,
		UpdateScripts:       *updateScripts,
		Setup: func(env *testscript.Env) error {
			// Outside $WORK, so that a script can commit or compare all that is in there.
			env.Vars = append(env.Vars, userEnv(t, t.TempDir())...)
			env.Setenv("AUTOSTUB_SRC", moduleRoot(t))
			env.Values[environment{}], env.Values[reporter{}] = env.Vars, t.Errorf
			return nil
		},
		Condition: func(name string) (bool, error) {
			switch name {
			case "root": // permissions do not bind root
				return os.Geteuid() == 0, nil
			case "thorough":
				return isThorough, nil
			}
			return false, fmt.Errorf("unknown condition %q", name)
		},
	})
}

// userEnv returns the environment of a user whose home is the given folder, who has autostub and
// go on the PATH, and who is offline. Only the go command's caches are the host's.
func userEnv(tb testing.TB, home string) []string {
	tb.Helper()
	host := must(tb, hostGoEnv)
	cache := filepath.Join(home, "cache")
	path := []string{filepath.Dir(autostubBinary(tb)), filepath.Join(host["GOROOT"], "bin"), os.Getenv("PATH")}
	env := []string{
		"PATH=" + strings.Join(path, string(os.PathListSeparator)),
		"HOME=" + home, "USERPROFILE=" + home, "XDG_CACHE_HOME=" + cache, "LocalAppData=" + cache,
		"GOCACHE=" + host["GOCACHE"], "GOMODCACHE=" + host["GOMODCACHE"],
		"GOPROXY=off", "GOSUMDB=off", "GOTOOLCHAIN=local",
		// So all temporary folders share one build of the runtime, which takes seconds to compile and vet.
		"GOFLAGS=-trimpath",
		// With telemetry on, the go command leaves a child behind that writes to the home folder.
		"TEST_TELEMETRY_DIR=" + home,
		"GIT_CONFIG_NOSYSTEM=1",
		"GIT_AUTHOR_NAME=Test", "GIT_AUTHOR_EMAIL=test@example.com",
		"GIT_COMMITTER_NAME=Test", "GIT_COMMITTER_EMAIL=test@example.com",
	}
	if err := os.WriteFile(filepath.Join(home, "mode"), []byte("off"), 0o666); err != nil {
		tb.Fatal(err)
	}
	if runtime.GOOS == "windows" {
		env = append(env, "SYSTEMROOT="+os.Getenv("SYSTEMROOT"), "TMP="+os.TempDir())
	}
	return env
}

// autostubBinary returns the path of the binary, which it builds once. With -short, it skips the test.
func autostubBinary(tb testing.TB) string {
	tb.Helper()
	if testing.Short() {
		tb.Skip("it builds and runs programs")
	}
	return must(tb, buildBinary)
}

func moduleRoot(tb testing.TB) string {
	tb.Helper()
	return filepath.Dir(must(tb, hostGoEnv)["GOMOD"])
}

var buildBinary = sync.OnceValues(func() (string, error) {
	host, err := hostGoEnv()
	if err != nil {
		return "", err
	}
	root := filepath.Dir(host["GOMOD"])
	binary := filepath.Join(binDir, "autostub"+host["GOEXE"])
	build := exec.Command("go", "build", "-buildvcs=false", "-o", binary, ".")
	build.Dir = root
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	return binary, dependOn(root)
})

// dependOn lists the module's folders. The go command sees that, and so does not reuse a cached
// result after the binary's source has changed.
func dependOn(root string) error {
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != root && entry.Name()[0] == '.' {
			return filepath.SkipDir
		} else if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return err
	})
}

var hostGoEnv = sync.OnceValues(func() (env map[string]string, err error) {
	out, err := exec.Command("go", "env", "-json", "GOROOT", "GOCACHE", "GOMODCACHE", "GOMOD", "GOEXE").Output()
	if err != nil {
		return nil, fmt.Errorf("go env: %w", err)
	}
	err = json.Unmarshal(out, &env)
	return env, err
})

func must[T any](tb testing.TB, get func() (T, error)) T {
	tb.Helper()
	value, err := get()
	if err != nil {
		tb.Fatal(err)
	}
	return value
}
