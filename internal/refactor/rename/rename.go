// Package rename finds the uses of stubs that are about to be renamed, moved or dropped, and plans
// the edits that keep tests compiling.
//
// It runs in the middle of a refactoring: the source has its new names, while stub files and
// tests have the old ones, or some of each. So it gives every renamed declaration a twin under
// its other name, type-checks with errors allowed, and lists what it still cannot resolve.
package rename

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/evidence"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace"
)

// The codes of the notes.
const (
	codeLeft       = "use-not-renamed"
	codeRemoved    = "use-of-removed"
	codeOutOfReach = "use-out-of-reach"
)

// search is the state of one call of Find.
type search struct {
	*typecheck.Program
	cfg      *model.Config
	progress *evidence.Progress

	// What changes.
	targets  map[declared]*target
	words    map[string][]*target       // by the name that has to change
	homes    map[*typecheck.Folder]bool // the folders that declare targets
	packages []model.Rename             // the packages that move whole
	twins    map[*ast.Ident]bool
	moves    bool              // some target changes its package
	deciding map[declared]bool // the methods that targetOf is in the middle of

	// Where it may be used.
	sees      func(*typecheck.Folder) bool // whether a folder's code can reach a home
	carriers  map[homed]bool
	unspread  []homed // the carriers whose mentions are yet to be found
	mentioned map[*typecheck.File]map[carrier]bool
	sites     map[*typecheck.File][]site

	// What becomes of the uses.
	arrivals map[string][]string // by package, what it will import once stubs have moved in
	granted  map[[2]string]bool  // the imports that moved uses have been given: from, to
	edits    map[*typecheck.File]*fileEdits
	followed []model.Place
	result   model.Uses
}

// Find plans the edits that renames call for in the files under cfg.Root, and returns them with
// their places. Uses that it cannot be sure of, or cannot repair, stay and become warnings.
func Find(cfg *model.Config, renames []model.Rename, progress *evidence.Progress) (model.Uses, []model.Place) {
	s := &search{
		Program:   typecheck.Load(cfg),
		cfg:       cfg,
		progress:  progress,
		targets:   map[declared]*target{},
		words:     map[string][]*target{},
		homes:     map[*typecheck.Folder]bool{},
		twins:     map[*ast.Ident]bool{},
		deciding:  map[declared]bool{},
		carriers:  map[homed]bool{},
		mentioned: map[*typecheck.File]map[carrier]bool{},
		sites:     map[*typecheck.File][]site{},
		arrivals:  map[string][]string{},
		granted:   map[[2]string]bool{},
		edits:     map[*typecheck.File]*fileEdits{},
		result:    model.Uses{InStubFiles: map[string]map[int]string{}, Requalified: map[string]map[int]*model.Import{}},
	}
	s.resolveTargets(renames)
	if len(s.words) == 0 && len(s.packages) == 0 {
		return model.Uses{}, nil
	}
	s.sees = s.Sees(s.homes)
	s.spreadCarriers(s.Files)
	// Checking a package prunes its files to their sites, so all sites must be known first.
	for _, f := range s.Files {
		s.listRecords(f)
		s.collectSites(f)
	}
	for _, group := range s.Groups(s.filesNamedIn) {
		s.judgeGroup(group)
	}
	for _, f := range s.Files {
		s.followPackages(f)
		s.followExamples(f)
		s.addToResult(f)
	}
	s.result.Notes = model.SortNotes(s.result.Notes)
	return s.result, s.followed
}

// isPlanned reports whether the planner writes a file anew. It reads no stub file outside the folder to sync.
func (s *search) isPlanned(f *typecheck.File) bool {
	return f.IsStub() && workspace.Within(s.cfg.Dir, f.Path)
}

// judgeGroup decides every site in files that build together. Most are settled without the
// imports of imports, so those are loaded only if a doubt is left.
func (s *search) judgeGroup(g typecheck.Group) {
	var doubtful []*typecheck.File
	pkg := s.Check(g, typecheck.Shallow)
	for _, f := range g.Files {
		verdicts := s.judgeFile(pkg, f)
		if slices.ContainsFunc(verdicts, verdict.unresolved) {
			doubtful = append(doubtful, f)
		} else {
			s.settle(pkg, f, verdicts)
		}
	}
	if len(doubtful) == 0 {
		return
	}
	pkg = s.Check(g, typecheck.Deep)
	for _, f := range doubtful {
		s.settle(pkg, f, s.judgeFile(pkg, f))
	}
}

func (s *search) useAt(f *typecheck.File, pos token.Pos) evidence.Use {
	return evidence.Use{Path: f.Path, Text: f.Text(), Offset: s.Offset(pos)}
}

func (s *search) warn(pos token.Pos, code, format string, args ...any) {
	s.result.Notes = append(s.result.Notes, model.NewNote(model.Warning, code, s.Place(pos), format, args...))
}
