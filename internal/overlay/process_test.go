//go:build unix

package overlay

import (
	"os/exec"
	"testing"
)

func TestCommandGetsTheSignalsAndGivesTheStatus(t *testing.T) {
	for script, want := range map[string]int{
		"exit 0":        0,
		"exit 7":        7,
		"kill -KILL $$": 137,
		// The shell signals this process, which must pass the signal on and wait.
		"trap 'exit 9' TERM; kill -TERM $PPID; for i in $(seq 500); do sleep 0.02; done": 9,
	} {
		if got, err := runToEnd(exec.Command("sh", "-c", script)); got != want || err != nil {
			t.Errorf("%s: got %d, error %v, want %d", script, got, err, want)
		}
	}
}
