//go:build unix

package handover

import (
	"os"
	"path"
	"slices"
	"strings"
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
	dir, command := args[2], args[3:]
	if !path.IsAbs(command[0]) {
		return nil
	}
	isOfOneRun := strings.HasPrefix(path.Base(dir), OneRunPrefix)
	if isOfOneRun && command[len(command)-1] == "-V=full" {
		return command
	}
	// After a -toolexec of the user's, the tool is further on.
	if slices.ContainsFunc(command, isRewritingTool) {
		return nil
	}
	return command
}

func isRewritingTool(arg string) bool {
	return path.Base(arg) == "compile" || path.Base(arg) == "cover"
}
