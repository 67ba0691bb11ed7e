//go:build unix

package handover

import (
	"os"
	"path"
	"slices"
	"syscall"
)

func init() {
	command := commandToRun(os.Args)
	if command != nil {
		// If this fails, overlay.Toolexec tries the usual way, and reports why.
		_ = syscall.Exec(command[0], command, os.Environ())
	}
}

// commandToRun takes "autostub toolexec DIR /path/to/tool ARG...". It returns nil for any other
// arguments, and for those that overlay.Toolexec may have to act on.
func commandToRun(args []string) []string {
	if len(args) < 4 || args[1] != "toolexec" {
		return nil
	}
	command := args[3:]
	// After a -toolexec of the user's, the tool is further on.
	isRewriting := func(arg string) bool { return path.Base(arg) == "compile" || path.Base(arg) == "cover" }
	if !path.IsAbs(command[0]) || slices.ContainsFunc(command, isRewriting) {
		return nil
	}
	return command
}
