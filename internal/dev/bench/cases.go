package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	defaultSettings = "{}\n"
	interfacesOnly  = `{"kinds": ["interface"]}` + "\n"

	// trustAfter is longer than a cache distrusts a fresh modification time.
	trustAfter = 4 * time.Second

	// closeCallRounds multiplies the rounds for two short runs that differ by less than their noise.
	closeCallRounds = 40
)

// compare measures autostub and its peers on one module.
func (b *bench) compare(ctx context.Context, title, module string) error {
	pristine := b.path("pristine")
	if err := copyTree(pristine, module); err != nil {
		return err
	}
	gofmt := &trial{name: "gofmt -l", dir: pristine, command: []string{"gofmt", "-l", "."}, tolerant: true}
	first := b.firstSync("first sync", pristine, defaultSettings)
	interfaces := b.firstSync("first sync, interfaces only", pristine, interfacesOnly)
	unchanged, err := b.unchangedSync(ctx, "nothing changed", pristine, defaultSettings)
	if err != nil {
		return err
	}
	check, err := b.checkOfClone(unchanged.dir)
	if err != nil {
		return err
	}
	floor, err := floorTrial(pristine)
	if err != nil {
		return err
	}
	demand, err := b.demandTrials(ctx, pristine)
	if err != nil {
		return err
	}
	trials := []*trial{gofmt, floor, first, unchanged, check, interfaces, demand.first}
	warm, cold, err := b.mockeryTrials(ctx, pristine)
	if err != nil {
		return err
	}
	if warm != nil {
		trials = append(trials, warm)
	}
	time.Sleep(trustAfter)
	if err := b.alternate(ctx, trials...); err != nil {
		return err
	}
	if err := alternateFor(ctx, closeCallRounds*b.rounds, demand.unchanged, demand.interfacesUnchanged); err != nil {
		return err
	}
	trials = append(trials, demand.unchanged, demand.interfacesUnchanged)
	if cold != nil {
		if err := cold.sample(ctx); err != nil {
			return err
		}
		trials = append(trials, cold)
	}
	lines, err := countLines(pristine)
	if err != nil {
		return err
	}
	return b.report(fmt.Sprintf("%s: %d lines, and %d in tests", title, lines.source, lines.tests), trials, []goal{
		{name: "first sync / gofmt -l", ratio: timeRatio(first, gofmt), limit: 0.3},
		{name: "nothing changed / gofmt -l", ratio: timeRatio(unchanged, gofmt), limit: 0.02},
		{name: "--check without caches / gofmt -l", ratio: timeRatio(check, gofmt), limit: 1.5},
		{name: "mockery, warm / interfaces only", ratio: timeRatio(warm, interfaces), limit: 10, atLeast: true},
		{name: "mockery, cold / interfaces only", ratio: timeRatio(cold, interfaces), limit: 100, atLeast: true},
		{name: "peak memory: first sync / mockery, warm", ratio: memoryRatio(first, warm), limit: 1.0 / 3},
		{name: "first sync: on demand / interfaces only", ratio: timeRatio(demand.first, interfaces), limit: 1},
		{name: "nothing changed: on demand / interfaces only", ratio: timeRatio(demand.unchanged, demand.interfacesUnchanged), limit: 1},
	})
}

// firstSync syncs a new copy of a module, with an empty cache. The copies stay until the end,
// since a file system is slow to make files just after it has deleted many.
func (b *bench) firstSync(name, module, settings string) *trial {
	t := &trial{name: name, command: []string{b.autostub}}
	t.prepare = func() error {
		parent, err := os.MkdirTemp(b.scratch, "first-")
		if err != nil {
			return err
		}
		t.dir, t.env = filepath.Join(parent, "module"), []string{"AUTOSTUB_CACHE=" + filepath.Join(parent, "cache")}
		return errors.Join(copyTree(t.dir, module), writeFile(t.dir, "autostub.json", settings))
	}
	return t
}

// unchangedSync syncs a copy of a module, and returns the trial that syncs it again.
func (b *bench) unchangedSync(ctx context.Context, name, module, settings string) (*trial, error) {
	t := b.firstSync(name, module, settings)
	if err := t.sample(ctx); err != nil {
		return nil, err
	}
	t.prepare = nil
	return t, requireStubs(module, t.dir)
}

// checkOfClone checks a clone of a module that is in step, without any cache.
func (b *bench) checkOfClone(synced string) (*trial, error) {
	clone, empty := b.path("clone"), b.path("clone-caches")
	return &trial{
		name: "--check, no caches", dir: clone, command: []string{b.autostub, "--check"},
		env:     []string{"AUTOSTUB_CACHE=" + filepath.Join(empty, "autostub"), "GOCACHE=" + filepath.Join(empty, "go")},
		prepare: func() error { return os.RemoveAll(empty) },
	}, copyTree(clone, synced)
}

// requireStubs keeps a sync that does nothing from meeting every goal.
func requireStubs(module, synced string) error {
	before, errBefore := countLines(module)
	after, errAfter := countLines(synced)
	if errBefore == nil && before == after {
		return errors.New("the first sync wrote no stubs: the module has nothing to mirror, or has its stubs already")
	}
	return errors.Join(errBefore, errAfter)
}

// mockeryTrials mock every interface of a module. Each is nil if it is not to be run.
func (b *bench) mockeryTrials(ctx context.Context, module string) (warm, cold *trial, err error) {
	if b.mockery == "" {
		return nil, nil, nil
	}
	packages, err := output(ctx, module, "go", "list", "-f", "{{if .GoFiles}}{{.ImportPath}}{{end}}", "./...")
	if err != nil {
		return nil, nil, err
	}
	settings := "all: true\nlog-level: error\npackages:\n"
	for pkg := range strings.FieldsSeq(packages) {
		settings += "  " + pkg + ":\n"
	}
	// The build cache stays warm only if the copy is always in the same place.
	dir := b.path("mocked")
	warm = &trial{
		name: "mockery, warm build cache", dir: dir, command: []string{b.mockery, "--config", "bench.yml"},
		prepare: func() error { return errors.Join(copyTree(dir, module), writeFile(dir, "bench.yml", settings)) },
	}
	if b.cold {
		cache := b.path("mocked-cache")
		cold = &trial{
			name: "mockery, empty build cache (one run)", dir: dir, command: warm.command, env: []string{"GOCACHE=" + cache},
			prepare: func() error { return errors.Join(os.RemoveAll(cache), warm.prepare()) },
		}
	}
	return warm, cold, nil
}
