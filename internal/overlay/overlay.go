// Package overlay runs "go test" so that stub.Replace works.
package overlay

import (
	"errors"
	"io"

	"github.com/autostub/autostub/internal/model"
)

// Run runs "go test" with the arguments, and returns its exit status.
func Run(cfg *model.Config, args []string, stdin io.Reader, stdout, stderr io.Writer) (exitCode int, err error) {
	return 2, errors.ErrUnsupported
}

// Flags returns the flags that make "go test" with the arguments do what [Run] does.
func Flags(cfg *model.Config, args []string) ([]string, error) {
	return nil, errors.ErrUnsupported
}

// Toolexec runs one tool for the go command, and returns its exit status. The arguments are
// those after the word "toolexec".
func Toolexec(args []string) int {
	return 2
}
