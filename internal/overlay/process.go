package overlay

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
)

// runToEnd runs a command as if it were this process: it gets the signals, and returns the exit status.
func runToEnd(cmd *exec.Cmd) (int, error) {
	signals := make(chan os.Signal, 4)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // Under nohup, the command must ignore it too.
			signal.Notify(signals, sig)
		}
	}
	defer close(signals)
	defer signal.Stop(signals)
	if err := cmd.Start(); err != nil {
		return exitError, fmt.Errorf("cannot run %s: %w", cmd.Args[0], err)
	}
	go func() {
		for sig := range signals {
			_ = cmd.Process.Signal(sig) // Windows refuses, but its console has told the command itself.
		}
	}()
	err := cmd.Wait()
	exit, ok := errors.AsType[*exec.ExitError](err)
	switch {
	case err == nil:
		return 0, nil
	case !ok:
		return exitError, err
	}
	if status, ok := exit.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal()), nil // as a shell reports it
	}
	return exit.ExitCode(), nil
}
