package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// trial is one command to be timed, and its samples.
type trial struct {
	name    string
	prepare func() error // runs before each sample, untimed
	dir     string
	env     []string
	command []string
	// tolerant accepts any exit status: gofmt objects to the broken files in a module's test data.
	tolerant bool

	times []time.Duration
	peaks []int64 // resident bytes, or 0 where the system does not tell
}

// alternate samples the trials in turn. A first round, which fills the caches, does not count.
func (b *bench) alternate(ctx context.Context, trials ...*trial) error {
	return alternateFor(ctx, b.rounds, trials...)
}

func alternateFor(ctx context.Context, rounds int, trials ...*trial) error {
	for round := range rounds + 1 {
		for _, t := range trials {
			if round == 1 {
				t.times, t.peaks = nil, nil
			}
			if err := t.sample(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *trial) sample(ctx context.Context) error {
	if t.prepare != nil {
		if err := t.prepare(); err != nil {
			return err
		}
	}
	flushDisks() // or this run would pay for the writes before it
	cmd := exec.CommandContext(ctx, t.command[0], t.command[1:]...)
	cmd.Dir = t.dir
	cmd.Env = append(cmd.Environ(), t.env...)
	start := time.Now()
	said, err := cmd.CombinedOutput()
	took := time.Since(start)
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && (!exited || !t.tolerant) {
		return fmt.Errorf("%s: %w\n%s", t.name, err, lastLines(said))
	}
	t.times, t.peaks = append(t.times, took), append(t.peaks, peakMemory(cmd.ProcessState))
	return ctx.Err()
}

func lastLines(text []byte) []byte {
	lines := slices.Collect(bytes.Lines(text))
	return bytes.Join(lines[max(0, len(lines)-10):], nil)
}

func median[T ~int64](samples []T) T {
	sorted := slices.Sorted(slices.Values(samples))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

// output runs a command that is not being measured.
func output(ctx context.Context, dir string, command ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, lastLines(stderr.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
