// Package uses finds the uses of stubs that are about to be renamed, moved or dropped, and plans
// the edits that keep tests compiling.
//
// It runs in the middle of a refactoring: the source has its new names, while stub files and
// tests have the old ones, or some of each. So it gives every renamed declaration a twin under
// its other name, type-checks with errors allowed, and lists what it still cannot resolve.
package refactor

import (
	"go/ast"
	"go/token"
	"slices"
	"time"

	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/evidence"
)

// search is the state of one call of Find.
type search struct {
	*tree
	cfg      *model.Config
	progress *progress

	targets  map[declared]*target
	words    map[string][]*target // by the name that has to change
	homes    map[*folder]bool     // the folders that declare targets
	packages []model.Rename       // the packages that move whole
	twins    map[*ast.Ident]bool
	moves    bool // some target changes its package

	sees     map[*folder]bool    // whether a folder's code can reach a home
	arrivals map[string][]string // by package, what it will import once stubs have moved in
	granted  map[[2]string]bool  // the imports that moved uses have been given: from, to
	carriers map[homed]bool
	unspread []homed           // the carriers whose mentions are yet to be found
	deciding map[declared]bool // the methods that targetOf is in the middle of
	direct   map[string]bool   // what the code around the sites imports
	views    map[viewKey]*view
	result   model.Uses
}

// Follow plans the edits that a plan's renames call for in the files under cfg.Root. It writes
// nothing. Uses that it cannot be sure of, or cannot repair, are left as they are and become
// warnings. Once the edits are made, the caller saves the journal.
func Follow(cfg *model.Config, plan *model.Plan, journal *evidence.Journal) model.Uses {
	renames := plan.Renames
	s := &search{
		progress: newProgress(cfg, plan, journal, journal.Begin(cfg, time.Now())),
		tree:     newTree(cfg.Root),
		cfg:      cfg,
		targets:  map[declared]*target{},
		words:    map[string][]*target{},
		carriers: map[homed]bool{},
		homes:    map[*folder]bool{},
		twins:    map[*ast.Ident]bool{},
		sees:     map[*folder]bool{},
		arrivals: map[string][]string{},
		granted:  map[[2]string]bool{},
		deciding: map[declared]bool{},
		direct:   map[string]bool{},
		views:    map[viewKey]*view{},
	}
	s.aim(renames)
	if len(s.words) == 0 && len(s.packages) == 0 {
		return model.Uses{}
	}
	files := s.walk(cfg.Root)
	s.spreadCarriers(files)
	// Checking a package prunes its files to their sites, so all sites must be known first.
	for _, f := range files {
		s.collectSites(f)
	}
	for _, group := range s.groupByBuild(files) {
		s.judgeGroup(group)
	}
	for _, f := range files {
		s.followPackages(f)
		s.followExamples(f)
		s.rewrite(f)
	}
	s.result.Notes = model.SortNotes(s.result.Notes)
	return s.result
}

// editable reports whether the settings let renames reach a file. Stub files always follow,
// since they would not compile otherwise.
func (s *search) editable(f *file) bool {
	return f.isStub() || s.cfg.SettingsFor(f.folder.dir).UpdateTests
}

// isPlanned reports whether the planner writes a file anew. It reads no stub file outside the folder to sync.
func (s *search) isPlanned(f *file) bool { return f.isStub() && locate.Within(s.cfg.Dir, f.path) }

// judgeGroup decides every site in files that build together. Most are settled without the
// imports of imports, so those are loaded only if a doubt is left.
func (s *search) judgeGroup(g group) {
	open := g.files
	for _, deep := range []bool{false, true} {
		pkg := s.view(g.files[0].folder.module, g.platform, deep).checkGroup(g)
		open = slices.DeleteFunc(slices.Clone(open), func(f *file) bool {
			verdicts := s.judgeFile(pkg, f)
			if !deep && slices.ContainsFunc(verdicts, verdict.unresolved) {
				return false
			}
			s.settle(pkg, f, verdicts)
			return true
		})
		if len(open) == 0 {
			return
		}
	}
}

func (s *search) warn(f *file, pos token.Pos, format string, args ...any) {
	at := s.fset.PositionFor(pos, false)
	place := model.Place{Path: f.path, Line: at.Line, Column: at.Column}
	s.result.Notes = append(s.result.Notes, model.Notef(model.Warning, place, format, args...))
}
