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
	unchanged, check, err := b.afterSync(ctx, pristine)
	if err != nil {
		return err
	}
	floor, err := floorTrial(pristine)
	if err != nil {
		return err
	}
	trials := []*trial{gofmt, floor, first, unchanged, check, interfaces}
	warm, cold, err := b.mockeryTrials(ctx, pristine)
	if err != nil {
		return err
	}
	if warm != nil {
		trials = append(trials, warm)
	}
	if err := b.alternate(ctx, trials...); err != nil {
		return err
	}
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
		{name: "first sync / gofmt -l", ratio: timeRatio(first, gofmt), limit: 2},
		{name: "nothing changed / gofmt -l", ratio: timeRatio(unchanged, gofmt), limit: 0.1},
		{name: "--check without caches / gofmt -l", ratio: timeRatio(check, gofmt), limit: 1.5},
		{name: "mockery, warm / interfaces only", ratio: timeRatio(warm, interfaces), limit: 10, atLeast: true},
		{name: "mockery, cold / interfaces only", ratio: timeRatio(cold, interfaces), limit: 100, atLeast: true},
		{name: "peak memory: first sync / mockery, warm", ratio: memoryRatio(first, warm), limit: 1.0 / 3},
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

// afterSync gives the trials on a module that is in step: where it was synced, and in a clone that has no caches.
func (b *bench) afterSync(ctx context.Context, module string) (unchanged, check *trial, err error) {
	synced, cache, clone, empty := b.path("synced"), b.path("synced-cache"), b.path("clone"), b.path("clone-caches")
	unchanged = &trial{name: "nothing changed", dir: synced, command: []string{b.autostub}, env: []string{"AUTOSTUB_CACHE=" + cache}}
	if err := errors.Join(os.RemoveAll(cache), copyTree(synced, module), writeFile(synced, "autostub.json", defaultSettings)); err != nil {
		return nil, nil, err
	}
	if err := unchanged.sample(ctx); err != nil {
		return nil, nil, err
	}
	if err := requireStubs(module, synced); err != nil {
		return nil, nil, err
	}
	time.Sleep(trustAfter)
	check = &trial{
		name: "--check, no caches", dir: clone, command: []string{b.autostub, "--check"},
		env:     []string{"AUTOSTUB_CACHE=" + filepath.Join(empty, "autostub"), "GOCACHE=" + filepath.Join(empty, "go")},
		prepare: func() error { return os.RemoveAll(empty) },
	}
	return unchanged, check, copyTree(clone, synced)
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

// scale measures a first sync of ten times the code: as more packages, and in one package.
func (b *bench) scale(ctx context.Context, module string) error {
	const units = 200
	tenfold, large, huge := b.path("tenfold"), b.path("large"), b.path("huge")
	if err := errors.Join(writeCopies(tenfold, module, 10), writePackage(large, units), writePackage(huge, 10*units)); err != nil {
		return err
	}
	var trials []*trial
	for _, c := range []struct{ name, dir string }{{"the module", module}, {"ten copies", tenfold}, {"one package", large}, {"one huge package", huge}} {
		lines, err := countLines(c.dir)
		if err != nil {
			return err
		}
		trials = append(trials, b.firstSync(fmt.Sprintf("%s, %d lines", c.name, lines.source), c.dir, defaultSettings))
	}
	if err := b.alternate(ctx, trials...); err != nil {
		return err
	}
	return b.report("first sync of ten times the code", trials, []goal{
		{name: "ten copies / the module", ratio: timeRatio(trials[1], trials[0]), limit: 11},
		{name: "one huge package / one package", ratio: timeRatio(trials[3], trials[2]), limit: 11},
	})
}
