package watch

import (
	"errors"
	"fmt"
	"runtime"
	"syscall"
)

// limitError explains a refusal to watch. The system's words for its limits mislead.
func limitError(err error) error {
	advice := adviceOnLimit(runtime.GOOS, err)
	if advice == "" {
		return fmt.Errorf("cannot watch for changes: %w", err)
	}
	return fmt.Errorf("cannot watch for changes: the system's limit is reached; watch less with -i, or raise it: %s", advice)
}

// adviceOnLimit returns the command that raises the limit behind an error, or "" if it is not about one.
func adviceOnLimit(goos string, err error) string {
	tooManyFiles := errors.Is(err, syscall.EMFILE) || errors.Is(err, syscall.ENFILE)
	switch {
	case goos == "linux" && errors.Is(err, syscall.ENOSPC):
		return "sudo sysctl fs.inotify.max_user_watches=524288"
	case goos == "linux" && errors.Is(err, syscall.EMFILE):
		return "sudo sysctl fs.inotify.max_user_instances=1024"
	case !tooManyFiles:
		return ""
	case goos == "darwin" || goos == "freebsd":
		// Each file of a watched folder takes a descriptor. ulimit cannot help: a Go program
		// has already raised its own limit as far as the kernel lets it.
		return "sudo sysctl kern.maxfiles=1048576 kern.maxfilesperproc=524288"
	}
	return "ulimit -Hn 524288, as root"
}
