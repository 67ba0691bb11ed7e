// Package cli is the command line: it reads the arguments, starts the work, and says what came of it.
//
// What a command was asked for (a list, a diff, JSON) goes to standard output. Notes, progress
// and the summary go to standard error.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/overlay"
)

// Exit statuses.
const (
	exitDone  = 0
	exitDrift = 1
	exitError = 2
)

// The codes of this package's notes.
const (
	codeUsage         = "usage"
	codeConfigOverlap = "config-overlap"
	codeUntracked     = "untracked"
	codeOther         = "other" // for a note that has none, such as an error of the system
)

// session is one invocation.
type session struct {
	options
	workDir        string // free of symbolic links, like the paths in a plan
	stdin          io.Reader
	stdout, stderr *stream
	status         int // the exit status, unless an error overrides it
}

// Run carries out a command line, less the program's name, and returns the exit status.
func Run(args []string, stdin io.Reader, stdout, stderr io.Writer) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			_, _ = fmt.Fprintf(stderr, "autostub: internal error: %v\nThis is a bug in autostub %s, not in your code. "+
				"No file is left half written. Please report it with this text:\n\n%s", cause, version(), debug.Stack())
			status = exitError
		}
	}()
	// The go command calls this for each tool that it runs, with that tool's own flags.
	if len(args) > 0 && args[0] == "toolexec" {
		return overlay.Toolexec(args[1:])
	}

	s := &session{stdin: stdin, stdout: newStream(stdout), stderr: newStream(stderr)}
	err := s.findWorkDir()
	if err == nil {
		err = s.app().Run(append([]string{"autostub"}, args...))
	}
	if err != nil {
		s.fail(err)
	}
	if s.stdout.err != nil {
		s.stderr.printf("autostub: cannot write the output: %v\n", s.stdout.err)
		return exitError
	}
	return s.status
}

func (s *session) findWorkDir() error {
	dir, err := os.Getwd()
	if err == nil {
		s.workDir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return fmt.Errorf("cannot find the working folder: %w", err)
	}
	return nil
}

func (s *session) loadConfig() (*model.Config, error) { return config.Load(s.workDir, s.in) }

// fail reports an error that stopped the run.
func (s *session) fail(err error) {
	s.report(&model.Plan{Notes: notesOf(err)})
}

// notesOf returns a note for each of the errors that err joins.
func notesOf(err error) []model.Note {
	if joined, ok := err.(interface{ Unwrap() []error }); ok && !isWrapper(err, joined.Unwrap()) {
		var notes []model.Note
		for _, part := range joined.Unwrap() {
			notes = append(notes, notesOf(part)...)
		}
		return notes
	}
	// A wrapper that adds words of its own is not replaced by the note inside it.
	if note, ok := errors.AsType[model.Note](err); ok && note.Error() == err.Error() {
		note.Level = model.Error
		return []model.Note{note}
	}
	return []model.Note{{Level: model.Error, Text: err.Error()}}
}

// isWrapper reports whether err says more, or less, than its parts do.
func isWrapper(err error, parts []error) bool {
	joined := errors.Join(parts...)
	return joined == nil || joined.Error() != err.Error()
}

// version is the module's version, which the go command records in the binary.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
