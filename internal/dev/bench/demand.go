package main

import (
	"context"
	"errors"
	"path/filepath"
)

const (
	onDemand = `{"onDemand": true}` + "\n"

	demandedSource = "package demanded\n\ntype Store interface {\n\tGet(id string) (string, error)\n}\n"
	demandingTest  = "package demanded\n\nvar _ Store = &StoreStub{}\n"
)

// demandTrials compare stubs on demand with those of all interfaces.
type demandTrials struct {
	first, unchanged, interfacesUnchanged *trial
}

// demandTrials add a package to a copy of the module, whose test names the stub of one interface.
func (b *bench) demandTrials(ctx context.Context, pristine string) (trials demandTrials, err error) {
	module := b.path("demanding")
	dir := filepath.Join(module, "demanded")
	err = errors.Join(copyTree(module, pristine), writeFile(dir, "store.go", demandedSource), writeFile(dir, "store_test.go", demandingTest))
	if err != nil {
		return trials, err
	}
	trials.first = b.firstSync("first sync, on demand", module, onDemand)
	trials.unchanged, err = b.unchangedSync(ctx, "nothing changed, on demand", module, onDemand)
	if err != nil {
		return trials, err
	}
	trials.interfacesUnchanged, err = b.unchangedSync(ctx, "nothing changed, interfaces only", module, interfacesOnly)
	return trials, err
}
