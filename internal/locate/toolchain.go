package locate

import (
	"encoding/json"
	"fmt"
	"go/build"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/parallel"
)

// toolchain is what the go command says of itself.
type toolchain struct{ GOROOT, GOMODCACHE, GOVERSION string }

// answers spares a process that makes many runs from asking again while nothing has changed that
// chooses the Go release.
var answers parallel.Memo[string, toolchain]

func findToolchain(dir string) toolchain {
	key := dir
	program, _ := exec.LookPath("go")
	for _, name := range []string{program, filepath.Join(Above(dir, "go.mod"), "go.mod"), filepath.Join(Above(dir, "go.work"), "go.work")} {
		if info, err := os.Stat(name); err == nil {
			key += fmt.Sprint(name, info.Size(), info.ModTime().UnixNano())
		}
	}
	for _, variable := range []string{"GOROOT", "GOPATH", "GOMODCACHE", "GOTOOLCHAIN", "GOWORK"} {
		key += "\n" + os.Getenv(variable)
	}
	return answers.Get(key, func() toolchain { return askToolchain(dir) })
}

func askToolchain(dir string) toolchain {
	// The second try is for a go.mod that wants a release which is not installed.
	for _, env := range [][]string{nil, {"GOTOOLCHAIN=local", "GOWORK=off"}} {
		var t toolchain
		out, err := goCommand(dir, env, "env", "-json", "GOROOT", "GOMODCACHE", "GOVERSION")
		if err == nil && json.Unmarshal(out, &t) == nil {
			return t
		}
	}
	return toolchain{GOROOT: build.Default.GOROOT, GOMODCACHE: filepath.Join(build.Default.GOPATH, "pkg", "mod")}
}

func goCommand(dir string, env []string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	// Private modules bypass the proxy setting unless GONOPROXY is overruled too.
	cmd.Env = slices.Concat(cmd.Environ(), []string{"GOPROXY=off", "GONOPROXY=none"}, env)
	return cmd.Output()
}

// Release identifies the installed Go and its module cache.
func (l *Locator) Release() string {
	t := l.toolchain()
	return t.GOVERSION + " " + t.GOROOT + " " + t.GOMODCACHE
}

func (l *Locator) standardRoot() string { return filepath.Join(l.toolchain().GOROOT, "src") }

// listFolders asks the go command where packages are. Those that it cannot find are left out.
func listFolders(m *Module, paths []string) map[string]string {
	const batch = 300 // keeps the command line within the limit of Windows
	mode, env := "-mod=readonly", []string(nil)
	if m.vendor != "" {
		mode = "-mod=vendor"
	}
	if m.workspace == nil {
		env = []string{"GOWORK=off"}
	}
	found := map[string]string{}
	for some := range slices.Chunk(paths, batch) {
		out, _ := goCommand(m.Dir, env, append([]string{"list", "-e", "-find", mode, "-f", "{{.ImportPath}} {{.Dir}}", "--"}, some...)...)
		for line := range strings.Lines(string(out)) {
			importPath, dir, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
			found[importPath] = dir
		}
	}
	return found
}

// TooNew reports whether a type of the standard library came after the module's Go version,
// so that go vet would object to its name. It does so only from Go 1.21.
func (l *Locator) TooNew(m *Module, importPath, name string) bool {
	if m == nil || version.Compare(m.GoVersion, "go1.21") < 0 {
		return false
	}
	root := l.toolchain().GOROOT
	return newTypes.Get(l.Release()+m.GoVersion, func() map[string]bool { return typesAfter(root, m.GoVersion) })[importPath+"."+name]
}

// newTypes holds the result of typesAfter for each installation and version.
var newTypes parallel.Memo[string, map[string]bool]

// typesAfter reads the lists of new API that a Go installation has for each release.
func typesAfter(root, goVersion string) map[string]bool {
	types := map[string]bool{}
	dir := filepath.Join(root, "api")
	lists, _ := os.ReadDir(dir)
	for _, list := range lists {
		if version.Compare(strings.TrimSuffix(list.Name(), ".txt"), goVersion) <= 0 {
			continue
		}
		data, _ := os.ReadFile(filepath.Join(dir, list.Name()))
		for line := range strings.Lines(string(data)) {
			// A comma after the type's name starts a new field or method of an older type.
			pkg, rest, ok := strings.Cut(strings.TrimPrefix(line, "pkg "), ", type ")
			if end := strings.IndexAny(rest, " ["); ok && end > 0 && !strings.Contains(rest, "struct,") &&
				!strings.Contains(rest, "interface,") && !strings.Contains(rest, "//deprecated") {
				types[pkg+"."+rest[:end]] = true
			}
		}
	}
	return types
}
