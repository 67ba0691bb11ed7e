// Package overlay runs "go test" so that stub.Replace and stub.As work.
//
// It finds the functions that their calls name, on syntax alone, and gives the go command an
// overlay in which each first looks for a stand-in. No file of the project changes, and every
// line keeps its number. Coverage ignores overlays, so there the go command runs its tools
// through [Toolexec], which makes the same change to the output of cover.
//
// An overlay cannot change the module cache. So packages outside the main modules are rewritten
// by [Toolexec] on their way to the compiler; outside.go has the details.
package overlay

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/overlay/handover"
)

const exitError = 2

// Run runs "go test" with the arguments, in the working folder, and returns its exit status.
func Run(cfg *model.Config, args []string, stdin io.Reader, stdout, stderr io.Writer) (exitCode int, err error) {
	line, l, err := prepare(cfg, args)
	if err != nil {
		return exitError, err
	}
	if len(l.Files) > 0 {
		dir, err := os.MkdirTemp("", handover.OneRunPrefix)
		if err != nil {
			return exitError, err
		}
		defer func() { _ = os.RemoveAll(dir) }()
		flags, err := install(dir, l, line, line.cover || len(l.Outside) > 0)
		if err != nil {
			return exitError, err
		}
		args = line.with(append(flags, l.compilerFlags(line.gcflags)...))
	}
	cmd := exec.Command("go", append([]string{"test"}, args...)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, stdout, stderr
	return runToEnd(cmd)
}

// Flags returns the flags that make "go test" with the arguments do what [Run] does. They take the
// place of any -overlay and -toolexec among the arguments. They stay valid as the code changes,
// so that they can be kept in the settings of an IDE.
func Flags(cfg *model.Config, args []string) ([]string, error) {
	line, l, err := prepare(cfg, args)
	if err != nil {
		return nil, err
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil, fmt.Errorf("no place to keep the overlay: %w", err)
	}
	key, err := json.Marshal(l.Search)
	if err != nil {
		return nil, err
	}
	l.Lasting = true
	sum := sha256.Sum256(key)
	return install(filepath.Join(cache, "autostub", "overlay", fmt.Sprintf("%x", sum[:8])), l, line, true)
}

func prepare(cfg *model.Config, args []string) (*commandLine, *layer, error) {
	line, err := readCommandLine(args)
	if err != nil {
		return nil, nil, err
	}
	s := search{Modules: line.modules, Folders: line.folders, UserOverlay: line.overlay}
	l, err := buildLayer(s, func(dir string) []string {
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			dir = resolved // as the configuration spells it
		}
		return []string{cfg.SettingsFor(dir).Runtime}
	})
	return line, l, err
}

// install writes the layer to dir, and returns the flags that put it to use.
func install(dir string, l *layer, line *commandLine, throughToolexec bool) ([]string, error) {
	if err := l.write(dir); err != nil {
		return nil, fmt.Errorf("cannot write the overlay: %w", err)
	}
	flags, toolexec := []string{"-overlay=" + filepath.Join(dir, overlayName)}, line.toolexec
	if throughToolexec {
		self, err := os.Executable()
		if err == nil && l.Lasting {
			self, err = lastingPath(self, dir)
		}
		if err != nil {
			return nil, err
		}
		toolexec = slices.Concat([]string{self, toolexecWord, dir}, toolexec)
	}
	if len(toolexec) == 0 {
		return flags, nil
	}
	joined, err := joinQuoted(toolexec)
	return append(flags, "-toolexec="+joined), err
}
