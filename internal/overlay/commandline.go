package overlay

import (
	"errors"
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/workspace"
)

// commandLine is what the arguments of "go test" and the go command's settings mean for the overlay.
type commandLine struct {
	chdir []string // a leading -C, which must stay first
	rest  []string // the other arguments, less -overlay, -toolexec and -gcflags

	overlay  string   // the user's own, or empty
	toolexec []string // likewise
	gcflags  []string // the values of the user's, in order
	cover    bool

	modules []string // the folders of the main modules
	folders []string // the working folder and those that the arguments name
}

func (c *commandLine) with(flags []string) []string { return slices.Concat(c.chdir, flags, c.rest) }

func readCommandLine(args []string) (*commandLine, error) {
	c := &commandLine{}
	dir, err := os.Getwd()
	if name, value, n := flagAt(args); name == "C" && err == nil {
		c.chdir = args[:n]
		args = args[n:]
		dir, err = afterChdir(dir, value)
	}
	if err != nil {
		return nil, err
	}
	w := workspace.New(nil, dir)
	if !w.Toolchain().Runs {
		return nil, errors.New(w.Toolchain().Problem)
	}
	c.modules = w.MainModuleDirs()
	c.folders = []string{dir}
	c.readFlags(workspace.SplitQuoted(w.Toolchain().GOFLAGS))
	c.rest = c.readFlags(args)
	for _, arg := range c.rest {
		if build.IsLocalImport(filepath.ToSlash(arg)) {
			c.folders = append(c.folders, filepath.Join(dir, strings.TrimSuffix(arg, "...")))
		}
	}
	if c.overlay != "" {
		c.overlay = workspace.Absolute(dir, c.overlay)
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
	there, err := filepath.EvalSymlinks(workspace.Absolute(here, to))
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
			c.toolexec = workspace.SplitQuoted(value)
		case name == "gcflags":
			c.gcflags = append(c.gcflags, value)
		default:
			c.cover = c.cover || strings.HasPrefix(strings.TrimPrefix(name, "test."), "cover")
			rest = append(rest, args[:n]...)
		}
		args = args[n:]
	}
	return rest
}

var flagsWithValues = []string{"C", "overlay", "toolexec", "gcflags"}

// flagAt reads the flag at the start of args, and says how many arguments it spans. It knows the
// values of only those flags that matter here: others pass one argument at a time.
func flagAt(args []string) (name, value string, n int) {
	if len(args) == 0 || !strings.HasPrefix(args[0], "-") {
		return "", "", 1
	}
	name, value, hasValue := strings.Cut(strings.TrimPrefix(args[0][1:], "-"), "=")
	switch {
	case hasValue || !slices.Contains(flagsWithValues, name):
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

func joinQuoted(fields []string) (string, error) {
	quoted := slices.Clone(fields)
	for i, field := range fields {
		switch {
		case field != "" && !strings.ContainsAny(field, " \t\r\n"+`'"`):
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
