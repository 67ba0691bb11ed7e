package cli

import (
	"bytes"
	"context"
	"path/filepath"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
	"github.com/autostub/autostub/internal/workspace"
	"github.com/autostub/autostub/sync"
)

const mirrorAdvice = `Wrote %s. To write the stubs, run: %s

Stub files carry the constraint "!nostub". To keep them out of a release build, use
    go build -tags nostub
or set "stubFileSuffix": "_stub_test.go", so that only tests ever compile them.
In a library, set that or "stubPackage": "{package}stub", or the stubs become part of its API.
`

const onDemandAdvice = `Wrote %s. Name a stub in a test, as StoreStub for Store, then run: %s

Only the stubs that tests name are written. "autostub watch" does so on every save.
`

const sizeAdvice = `
This module already has much code: a sync will add %d lines, in %s and %s.
To get only the stubs that your tests name, delete %s and run: %s
`

// manyLines is where the stubs of a first sync, not counting the runtime, are too many to review.
const manyLines = 1000

func (s *session) init([]string) error {
	dir := s.in
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(s.workDir, dir)
	}
	outer, _ := config.Load(dir, "") // nil unless there is a sound file above
	if err := config.InitWith(dir, config.InitOptions{Minimal: s.minimal, OnDemand: s.onDemand}); err != nil {
		return err
	}
	cfg, err := config.Load(dir, "")
	if err != nil {
		return err
	}
	if !s.quiet {
		s.printInitAdvice(cfg)
	}
	if outer != nil && outer.Root == cfg.Root && workspace.Within(outer.Dir, cfg.Dir) {
		s.printNotes([]model.Note{model.NewNote(model.Warning, codeConfigOverlap, model.Place{Path: outer.File},
			`covers this folder too, so a run with one file undoes a run with the other; use its "directories" key instead`)})
	}
	return nil
}

func (s *session) printInitAdvice(cfg *model.Config) {
	file := s.relative(cfg.File)
	if s.onDemand {
		s.stdout.printf(onDemandAdvice, file, s.syncCommand())
		return
	}
	s.stdout.printf(mirrorAdvice, file, s.syncCommand())
	if s.minimal {
		return
	}
	plan, err := s.runWith(context.Background(), new(sync.Runner), cfg, sync.Request{DryRun: true})
	if err != nil {
		return // The sync itself will say what is wrong.
	}
	added := growthOf(plan)
	if added.lines-added.runtimeLines >= manyLines {
		s.stdout.printf(sizeAdvice, added.lines, count(added.newFiles, "new file"), count(added.changedFiles, "changed one"),
			file, s.commandLine("init", "--on-demand"))
	}
}

// growth is what a plan adds to a project.
type growth struct{ lines, runtimeLines, newFiles, changedFiles int }

func growthOf(plan *model.Plan) growth {
	var g growth
	for _, change := range plan.Changes {
		lines := bytes.Count(change.New, []byte("\n")) - bytes.Count(change.Old, []byte("\n"))
		g.lines += lines
		if stubfile.IsRuntime(change.New) {
			g.runtimeLines += lines
		}
		if change.Old == nil {
			g.newFiles++
		} else {
			g.changedFiles++
		}
	}
	return g
}
