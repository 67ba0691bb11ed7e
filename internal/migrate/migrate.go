// Package migrate turns tests on gomock, mockery, moq or counterfeiter into tests on stubs.
//
// Package core finds the mocks and converts one folder at a time, through a translator for each
// generator. This package makes one plan of that: it has a sync plan the stubs that the converted
// tests name, type-checks the result, and tries again without whatever would not compile.
package migrate

import (
	"context"
	"errors"
	"slices"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/sync"
)

// Request says what to migrate.
type Request struct {
	Dirs   []string // the trees whose tests are converted, as absolute paths; none means cfg.Dir
	DryRun bool     // plan only: take no lock and write nothing
	// NewConfig is the text of cfg.File, if that is not on the disk yet. It is written with the first stub.
	NewConfig []byte
	// Waiting, if set, is called once if another run holds the lock.
	Waiting func()
	// Translators replaces those of all four generators.
	Translators []*core.Translator
}

// Result is what a migration did, or would do.
type Result struct {
	*model.Plan
	Report Report
}

// Run migrates a project, in one run of its history.
func Run(ctx context.Context, cfg *model.Config, req Request) (*Result, error) {
	if req.DryRun {
		return plan(ctx, cfg, req)
	}
	unlock, err := backup.Lock(cfg, req.Waiting)
	if err != nil {
		return nil, err
	}
	defer unlock()
	result, err := plan(ctx, cfg, req)
	if err != nil {
		return nil, err
	}
	return result, backup.Apply(cfg, result.Plan)
}

// migration is one run of the planning.
type migration struct {
	cfg     *model.Config
	req     Request
	project *core.Project
	folders []*core.Folder                  // those that may be converted
	edits   map[*core.Folder][]model.Change // of the latest attempt
	covers  func(dir string) bool
}

func plan(ctx context.Context, cfg *model.Config, req Request) (*Result, error) {
	if req.Translators == nil {
		req.Translators = translators
	}
	m := &migration{cfg: cfg, req: req, project: core.Load(cfg, req.Translators), edits: map[*core.Folder][]model.Change{}}
	if err := m.chooseFolders(); err != nil {
		return nil, err
	}
	m.project.Check(m.folders)

	// Each round but the last leaves a mock, or moves its stub, which happens twice at most.
	for pending := m.folders; ; {
		for _, d := range pending {
			m.edits[d] = d.Convert()
		}
		cleanup := m.cleanUp()
		changes := chain(m.testEdits(), cleanup.changes)
		slices.SortStableFunc(changes, deletionsLast)
		stubs, err := m.planStubs(ctx, changes)
		if err != nil {
			return nil, err
		}
		stubs.Changes = chain(changes, stubs.Changes)

		pending = slices.DeleteFunc(slices.Clone(pending), func(d *core.Folder) bool { return len(m.edits[d]) == 0 })
		if len(pending) > 0 {
			pending = m.project.Verify(m.with(stubs.Changes), stubs, pending)
		}
		if len(pending) == 0 {
			return m.result(stubs, cleanup), nil
		}
	}
}

// chooseFolders keeps to the folders that a sync covers, since others would get no stubs.
func (m *migration) chooseFolders() error {
	tree, err := m.project.Workspace.Walk(m.cfg.Dir)
	if err != nil {
		return err
	}
	synced := map[string]bool{}
	for _, folder := range tree.Folders {
		synced[folder.Dir] = true
	}
	for _, dir := range m.req.Dirs {
		if !synced[dir] {
			return model.NewNote(model.Error, codeOutside, model.Place{Path: dir},
				"is not one of the folders that autostub covers from %s; if it is in another module, run the command there", m.cfg.Dir)
		}
	}
	m.covers = func(dir string) bool {
		isAsked := len(m.req.Dirs) == 0 || slices.ContainsFunc(m.req.Dirs, func(tree string) bool { return workspace.Within(tree, dir) })
		return synced[dir] && isAsked
	}
	m.folders = slices.DeleteFunc(slices.Clone(m.project.Users), func(d *core.Folder) bool { return !m.covers(d.Dir) })
	return nil
}

func (m *migration) testEdits() []model.Change {
	var changes []model.Change
	for _, d := range m.folders {
		changes = append(changes, m.edits[d]...)
	}
	return changes
}

// with returns the configuration for the files as they are after some changes.
func (m *migration) with(changes []model.Change) *model.Config {
	cfg := *m.cfg
	cfg.Memory = workspace.WithChanges(m.cfg.Memory, changes)
	return &cfg
}

var errUnsynced = errors.New(`stubs have been renamed or changed since the last sync: run "autostub" first`)

// planStubs plans the sync that follows the changes. If no test is converted, there is none.
func (m *migration) planStubs(ctx context.Context, changes []model.Change) (*model.Plan, error) {
	if len(m.testEdits()) == 0 {
		return &model.Plan{}, nil
	}
	stubs, err := sync.Run(ctx, m.with(changes), sync.Request{DryRun: true})
	if err != nil {
		return nil, err
	}
	// Only a real sync records that the tests have followed.
	if model.ChangesStubs(stubs) {
		return nil, errUnsynced
	}
	if m.req.NewConfig != nil {
		stubs.Changes = slices.Insert(stubs.Changes, 0, model.Change{Path: m.cfg.File, New: m.req.NewConfig})
	}
	return stubs, nil
}

func deletionsLast(a, b model.Change) int {
	return min(len(b.New), 1) - min(len(a.New), 1)
}

// chain joins changes with those that were made on top of them. The latter are written first, so
// that a stub is there before a test needs it.
func chain(base, onTop []model.Change) []model.Change {
	rest := map[string]model.Change{}
	for _, change := range base {
		rest[change.Path] = change
	}
	joined := slices.Clone(onTop)
	for i, change := range joined {
		if first, ok := rest[change.Path]; ok {
			joined[i].Old = first.Old
			delete(rest, change.Path)
		}
	}
	for _, change := range base {
		if _, ok := rest[change.Path]; ok {
			joined = append(joined, change)
		}
	}
	return joined
}
