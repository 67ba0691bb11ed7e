// Bench measures autostub beside gofmt -l, and beside mockery v3 if that is on the PATH.
//
//	go run ./internal/dev/bench [-rounds N] [-cold] [-follow | -scale | -depth | -large] [module folders]
//
// It works on copies in a temporary folder. Without folders it uses a module made from the
// standard library. The tools take turns in each round, so that a busy machine slows all alike;
// the figures are medians.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"

	"github.com/autostub/autostub/internal/dev/corpus"
)

// bench is what all measurements share.
type bench struct {
	out      io.Writer
	scratch  string
	rounds   int
	cold     bool
	autostub string
	mockery  string // empty if it is not installed

	// Each of these replaces the comparison with another measurement.
	onlyFollow, onlyScale, onlyDepth, onlyLarge bool
}

func main() {
	b := &bench{out: os.Stdout}
	flag.IntVar(&b.rounds, "rounds", 7, "how often to run each case")
	flag.BoolVar(&b.cold, "cold", false, "also run mockery once with an empty build cache, which takes minutes")
	flag.BoolVar(&b.onlyFollow, "follow", false, "measure only a sync that changes a signature, beside go vet")
	flag.BoolVar(&b.onlyScale, "scale", false, "measure only ten times the code")
	flag.BoolVar(&b.onlyDepth, "depth", false, "measure only ten times the depth of embedding")
	flag.BoolVar(&b.onlyLarge, "large", false, "measure only the memory of a rename beside a large generated file")
	flag.StringVar(&b.autostub, "autostub", "", "the binary to measure (default: build this checkout)")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if os.Getenv(floorVariable) != "" {
		err = runFloor()
	} else {
		err = b.run(ctx, flag.Args())
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(ctx context.Context, modules []string) (err error) {
	if b.rounds < 1 {
		return errors.New("-rounds must be at least 1")
	}
	for _, dir := range modules {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err != nil {
			return fmt.Errorf("%s is not a module's folder (flags go first): %w", dir, err)
		}
	}
	if b.scratch, err = os.MkdirTemp("", "autostub-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if err := b.findTools(ctx); err != nil {
		return err
	}
	measure := b.compare
	switch {
	case b.onlyDepth:
		return b.depth(ctx)
	case b.onlyLarge:
		return b.large(ctx)
	case b.onlyScale:
		measure = b.scale
	case b.onlyFollow:
		measure = b.follow
	}
	for _, dir := range modules {
		if err := measure(ctx, dir, dir); err != nil {
			return err
		}
	}
	if len(modules) > 0 {
		return nil
	}
	standard := b.path("standard")
	if err := corpus.Write(standard); err != nil {
		return err
	}
	return measure(ctx, "the standard library as a module", standard)
}

func (b *bench) findTools(ctx context.Context) (err error) {
	if b.autostub == "" {
		b.autostub = b.path("autostub.exe") // Windows needs the suffix, and others do not mind it
		if _, err := output(ctx, "", "go", "build", "-o", b.autostub, "github.com/autostub/autostub"); err != nil {
			return err
		}
	}
	if b.autostub, err = filepath.Abs(b.autostub); err != nil {
		return err
	}
	peer := "mockery is not on the PATH"
	if b.mockery, err = exec.LookPath("mockery"); err == nil {
		if peer, err = output(ctx, b.scratch, b.mockery, "version"); err != nil {
			return fmt.Errorf("the mockery on the PATH must be v3: %w", err)
		}
		peer = "mockery " + peer
	}
	_, err = fmt.Fprintf(b.out, "%s %s/%s, %d processors, %s, medians of %d rounds\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), peer, b.rounds)
	return err
}

func (b *bench) path(name string) string { return filepath.Join(b.scratch, name) }
