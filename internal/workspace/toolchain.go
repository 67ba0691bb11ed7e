package workspace

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/build"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/parallel"
)

// Toolchain is what the go command says of itself.
type Toolchain struct {
	GOROOT, GOMODCACHE, GOVERSION, GOFLAGS string

	WorkSetting string // the variable GOWORK as it is set: empty, "auto", "off" or a path
	Runs        bool   // there is a go command to ask about packages
	Problem     string // why there is none, and what to do about it
	// Key sums up all that the answer depends on. It is empty if that cannot be told.
	Key string
}

// flag returns the last value that GOFLAGS has for a flag, or "".
func (t Toolchain) flag(name string) string {
	value := ""
	for _, field := range SplitQuoted(t.GOFLAGS) {
		if text, ok := strings.CutPrefix(strings.TrimLeft(field, "-"), name+"="); ok {
			value = text
		}
	}
	return value
}

// SplitQuoted splits a list of flags as the go command does: a field may be wholly in quotes, and
// has no escapes.
func SplitQuoted(text string) []string {
	const blanks = " \t\r\n"
	var fields []string
	for text = strings.TrimLeft(text, blanks); text != ""; text = strings.TrimLeft(text, blanks) {
		var field string
		if text[0] == '"' || text[0] == '\'' {
			field, text, _ = strings.Cut(text[1:], text[:1])
		} else if end := strings.IndexAny(text, blanks); end >= 0 {
			field, text = text[:end], text[end:]
		} else {
			field, text = text, ""
		}
		fields = append(fields, field)
	}
	return fields
}

// Toolchain describes the go command. The first call may have to run it.
func (w *Workspace) Toolchain() Toolchain { return w.toolchain() }

// Release identifies the installed Go and its module cache.
func (w *Workspace) Release() string {
	t := w.Toolchain()
	return t.GOVERSION + " " + t.GOROOT + " " + t.GOMODCACHE
}

// GoVersion returns the version of the installed Go, such as go1.26.1, or "" if there is none.
func (w *Workspace) GoVersion() string { return w.Toolchain().GOVERSION }

// toolchains spares a process that makes many runs from asking again while nothing has changed
// that the answer depends on.
var toolchains parallel.Memo[string, Toolchain]

// InstalledToolchain describes the go command, as it runs in dir. It returns known, which may be
// from an earlier process, if that is still true: asking takes a third of a run that changes nothing.
func InstalledToolchain(dir string, known Toolchain) Toolchain {
	program, _ := exec.LookPath("go")
	key := toolchainKey(dir, program)
	return toolchains.Get(key, func() Toolchain {
		if known.Key == key {
			return known
		}
		t := askToolchain(dir)
		t.WorkSetting = os.Getenv("GOWORK")
		if t.Runs && isGoOf(t.GOROOT, program) {
			t.Key = key
		}
		return t
	})
}

// isGoOf reports whether a program is the go command of an installation. A version manager's shim is
// not, nor is a go that hands over to another release; what they choose depends on more than the key holds.
func isGoOf(root, program string) bool {
	onPath, pathErr := os.Stat(program)
	installed, rootErr := os.Stat(filepath.Join(root, "bin", filepath.Base(program)))
	return pathErr == nil && rootErr == nil && os.SameFile(onPath, installed)
}

// toolchainKey sums up what chooses the Go release and its settings in dir.
func toolchainKey(dir, program string) string {
	program = host{}.Resolve(program)
	configDir, _ := os.UserConfigDir()
	disk := New(nil, dir)
	files := []string{
		program,
		filepath.Join(filepath.Dir(program), "..", "go.env"),
		os.Getenv("GOWORK"),
		cmp.Or(os.Getenv("GOENV"), filepath.Join(configDir, "go", "env")), // what "go env -w" writes
		filepath.Join(disk.above(dir, "go.mod"), "go.mod"),
		filepath.Join(disk.above(dir, "go.work"), "go.work"),
	}
	key := dir
	for _, name := range files {
		if info, err := os.Stat(name); err == nil {
			key += fmt.Sprintln(name, info.Size(), info.ModTime().UnixNano())
		}
	}
	for _, variable := range []string{"GOROOT", "GOPATH", "GOMODCACHE", "GOTOOLCHAIN", "GOWORK", "GOFLAGS", "HOME", "USERPROFILE"} {
		key += "\n" + os.Getenv(variable)
	}
	return key
}

func askToolchain(dir string) Toolchain {
	t, err := goEnv(dir)
	if err != nil {
		// The go.mod may want a release that is not installed.
		t, err = goEnv(dir, "GOTOOLCHAIN=local", "GOWORK=off")
	}
	if err == nil {
		t.Runs = true
		return t
	}
	return Toolchain{
		GOROOT:     build.Default.GOROOT,
		GOMODCACHE: cmp.Or(os.Getenv("GOMODCACHE"), filepath.Join(build.Default.GOPATH, "pkg", "mod")),
		GOFLAGS:    os.Getenv("GOFLAGS"),
		Problem:    GoError(err).Error(),
	}
}

func goEnv(dir string, env ...string) (Toolchain, error) {
	var t Toolchain
	out, err := runGo(dir, env, "env", "-json", "GOROOT", "GOMODCACHE", "GOVERSION", "GOFLAGS")
	if err == nil {
		err = json.Unmarshal(out, &t)
	}
	return t, err
}

// GoError puts into words why a run of the go command failed.
func GoError(err error) error {
	if errors.Is(err, exec.ErrNotFound) {
		return errors.New("there is no go command on the PATH: install Go, or add its bin folder to the PATH")
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return errors.New(strings.TrimSpace(string(exit.Stderr)))
	}
	return fmt.Errorf("cannot run go: %w", err)
}

// runGo runs the go command offline.
func runGo(dir string, env []string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	// Private modules bypass the proxy setting unless GONOPROXY is overruled too.
	cmd.Env = slices.Concat(cmd.Environ(), []string{"GOPROXY=off", "GONOPROXY=none"}, env)
	return cmd.Output()
}

// listFolders asks the go command where packages are. Those that it cannot find have no folder.
func listFolders(m *Module, paths []string) map[string]string {
	// The module has settled what GOFLAGS means for it. -mod=mod would let go change the go.mod.
	env := []string{"GOFLAGS=-mod=readonly"}
	if m.vendor != "" {
		env = []string{"GOFLAGS=-mod=vendor"}
	}
	args := []string{"list", "-e", "-find", "-buildvcs=false", "-f", "{{.ImportPath}} {{.Dir}}"}
	if m.work == nil {
		env = append(env, "GOWORK=off")
		args = append(args, "-modfile="+m.fileName)
	}
	const batch = 300 // keeps the command line within the limit of Windows
	found := map[string]string{}
	for some := range slices.Chunk(paths, batch) {
		out, _ := runGo(m.Dir, env, slices.Concat(args, []string{"--"}, some)...)
		for line := range strings.Lines(string(out)) {
			importPath, dir, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
			found[importPath] = dir
		}
	}
	return found
}
