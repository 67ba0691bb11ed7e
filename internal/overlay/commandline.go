package overlay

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

	"golang.org/x/mod/modfile"
)

// commandLine is what the arguments of "go test" and the go command's settings mean for the overlay.
type commandLine struct {
	chdir []string // a leading -C, which must stay first
	rest  []string // the other arguments, less -overlay and -toolexec

	overlay  string   // the user's own, or empty
	toolexec []string // likewise
	cover    bool

	modules []string // the folders of the main modules
	folders []string // the working folder and those that the arguments name
}

func (c *commandLine) with(flags []string) []string { return slices.Concat(c.chdir, flags, c.rest) }

func readCommandLine(args []string) (*commandLine, error) {
	c := &commandLine{}
	dir, err := os.Getwd()
	if name, value, n := flagAt(args); name == "C" && err == nil {
		c.chdir, args = args[:n], args[n:]
		dir, err = afterChdir(dir, value)
	}
	if err != nil {
		return nil, err
	}
	env, err := askGo(dir)
	if err != nil {
		return nil, err
	}
	c.modules, c.folders = env.modules(), []string{dir}
	c.readFlags(splitQuoted(env.GOFLAGS))
	c.rest = c.readFlags(args)
	for _, arg := range c.rest {
		if build.IsLocalImport(filepath.ToSlash(arg)) {
			c.folders = append(c.folders, filepath.Join(dir, strings.TrimSuffix(arg, "...")))
		}
	}
	if c.overlay != "" {
		c.overlay = absolute(dir, c.overlay)
	}
	c.dropOwnFlags()
	return c, nil
}

// afterChdir spells a folder as the go command will, since an overlay goes by the spelling of
// paths. It keeps the symlinks of the working folder only for as long as it stays there.
func afterChdir(from, to string) (string, error) {
	here, err := filepath.EvalSymlinks(from)
	if err != nil {
		return "", err
	}
	there, err := filepath.EvalSymlinks(absolute(here, to))
	if there == here {
		return from, nil
	}
	return there, err
}

// readFlags notes the flags that matter, and returns the arguments less those that we must replace.
func (c *commandLine) readFlags(args []string) (rest []string) {
	for len(args) > 0 {
		name, value, n := flagAt(args)
		switch {
		case name == "args" || args[0] == "--":
			return append(rest, args...)
		case name == "overlay":
			c.overlay = value
		case name == "toolexec":
			c.toolexec = splitQuoted(value)
		default:
			c.cover = c.cover || strings.HasPrefix(strings.TrimPrefix(name, "test."), "cover")
			rest = append(rest, args[:n]...)
		}
		args = args[n:]
	}
	return rest
}

// flagAt reads the flag at the start of args, and says how many arguments it spans. It knows the
// values of only those flags that matter here: others pass one argument at a time.
func flagAt(args []string) (name, value string, n int) {
	if len(args) == 0 || !strings.HasPrefix(args[0], "-") {
		return "", "", 1
	}
	name, value, hasValue := strings.Cut(strings.TrimPrefix(args[0][1:], "-"), "=")
	switch {
	case hasValue || name != "C" && name != "overlay" && name != "toolexec":
		return name, value, 1
	case len(args) == 1:
		return "", "", 1 // The go command will say that the value is missing.
	}
	return name, args[1], 2
}

// dropOwnFlags undoes the output of [Flags], which may be in GOFLAGS: nothing is rewritten twice.
func (c *commandLine) dropOwnFlags() {
	if filepath.Base(c.overlay) != overlayName {
		return
	}
	dir := filepath.Dir(c.overlay)
	c.overlay = ""
	if l, err := readLayer(dir); err == nil {
		c.overlay = l.Search.UserOverlay
	}
	if len(c.toolexec) >= 3 && c.toolexec[1] == toolexecWord && c.toolexec[2] == dir {
		c.toolexec = c.toolexec[3:]
	}
}

type goEnv struct{ GOFLAGS, GOMOD, GOWORK string }

func askGo(dir string) (env goEnv, err error) {
	cmd := exec.Command("go", "env", "-json", "GOFLAGS", "GOMOD", "GOWORK")
	cmd.Dir = dir
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return env, errors.New(cmp.Or(strings.TrimSpace(string(exit.Stderr)), "go env: "+exit.Error()))
	} else if err != nil {
		return env, fmt.Errorf("cannot run go: %w", err)
	}
	return env, json.Unmarshal(out, &env)
}

// modules leaves the faults of a go.work for the go command to report.
func (env goEnv) modules() (dirs []string) {
	if env.GOWORK == "" || env.GOWORK == "off" {
		if env.GOMOD == "" || env.GOMOD == os.DevNull {
			return nil
		}
		return []string{filepath.Dir(env.GOMOD)}
	}
	text, _ := os.ReadFile(env.GOWORK)
	work, err := modfile.ParseWork(env.GOWORK, text, nil)
	if err != nil {
		return nil
	}
	for _, use := range work.Use {
		dirs = append(dirs, absolute(filepath.Dir(env.GOWORK), use.Path))
	}
	return dirs
}

func absolute(base, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(base, path)
}

const blanks = " \t\r\n"

// splitQuoted splits as the go command does: a field may be wholly in quotes, and has no escapes.
func splitQuoted(text string) (fields []string) {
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

func joinQuoted(fields []string) (string, error) {
	quoted := slices.Clone(fields)
	for i, field := range fields {
		switch {
		case field != "" && !strings.ContainsAny(field, blanks+`'"`):
		case !strings.Contains(field, `'`):
			quoted[i] = `'` + field + `'`
		case !strings.Contains(field, `"`):
			quoted[i] = `"` + field + `"`
		default:
			return "", fmt.Errorf("%s has both kinds of quotes, which -toolexec cannot take", field)
		}
	}
	return strings.Join(quoted, " "), nil
}
