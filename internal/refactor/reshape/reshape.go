// Package reshape makes the uses of a stub follow its new signature: the values and func literals
// that tests give to its hook, the variables that take its arguments, its stand-ins for
// stub.Replace, the methods that override it, and calls of it.
//
// It checks the tests against the new stub files, so the new types come from go/types, and which old
// position is which new one comes from the plan. A rewrite never changes what a test says. A use
// that cannot be followed exactly is left whole, and gets a warning.
package reshape

import (
	"errors"
	"go/ast"
	"maps"
	"slices"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/evidence"
	"github.com/autostub/autostub/internal/refactor/rewrite"
	"github.com/autostub/autostub/internal/refactor/typecheck"
	"github.com/autostub/autostub/internal/workspace"
)

// The codes of the notes.
const (
	codeLeft      = "signature-not-followed"
	codeDropped   = "value-dropped"
	codeAlike     = "rules-alike"
	codeConverted = "value-converted"
)

// Result is the outcome of [Follow]. Its notes have their places in the new texts.
type Result struct {
	rewrite.Result
	// Visited holds the text of each file that may use a changed stub, by path.
	Visited map[string]string
}

// Follow plans the edits for a plan's new signatures. The files of cfg must have the plan's changes.
func Follow(cfg *model.Config, plan *model.Plan, progress *evidence.Progress) Result {
	program := typecheck.Load(cfg)
	rewound, rewinds := rewindTests(program, progress)
	if len(rewinds) > 0 {
		earlier := *cfg
		earlier.Memory = workspace.WithChanges(cfg.Memory, rewinds)
		program = typecheck.Load(&earlier)
	}
	s := &search{Program: program, cfg: cfg, progress: progress, rewound: rewound}
	s.resolveTargets(plan)
	notes := s.focus()
	groups := s.Groups(s.homeFiles)

	// Most types are known without the imports of imports, so those are loaded only if one is not.
	p := s.run(groups, typecheck.Shallow)
	if p.lacksTypes {
		p = s.run(groups, typecheck.Deep)
	}
	result := Result{Result: p.finish(), Visited: map[string]string{}}
	result.Notes = append(result.Notes, notes...)
	rewrite.MoveNotes(result.Notes, result.Changes)
	for _, f := range p.files {
		result.Visited[f.Path] = f.File.Text()
	}
	result.undo(rewinds)
	return result
}

// search is what one call of Follow looks for.
type search struct {
	*typecheck.Program
	cfg      *model.Config
	progress *evidence.Progress
	rewound  map[string]evidence.Earlier // by path

	hooks, stubs, sources map[string][]*target // by their names
	homes                 map[*typecheck.Folder]bool
	stubFiles             []*typecheck.File // that declare the targets
}

func (s *search) homeFiles(*typecheck.File) []*typecheck.File { return s.stubFiles }

// rewindTests returns the tests that had better follow from an earlier text, with the changes that
// lead back to it.
func rewindTests(program *typecheck.Program, progress *evidence.Progress) (map[string]evidence.Earlier, []model.Change) {
	rewound := map[string]evidence.Earlier{}
	var rewinds []model.Change
	for _, f := range program.Files {
		if f.IsStub() || f.Linked || !f.IsEditable() {
			continue
		}
		if earlier, ok := progress.Rewind(f.Path, f.Text()); ok {
			rewound[f.Path] = earlier
			rewinds = append(rewinds, model.Change{Path: f.Path, Old: edit.Bytes(f.Text()), New: edit.Bytes(earlier.Text), Precious: true})
		}
	}
	return rewound, rewinds
}

// undo makes the changes to rewound files start from their real texts.
func (r *Result) undo(rewinds []model.Change) {
	for _, rewind := range rewinds {
		r.Visited[rewind.Path] = string(rewind.Old)
		i := slices.IndexFunc(r.Changes, func(c model.Change) bool { return c.Path == rewind.Path })
		if i >= 0 {
			r.Changes[i].Old = rewind.Old
		} else {
			r.Changes = append(r.Changes, rewind)
		}
	}
}

// pass is one attempt at all the uses, with the types of one depth.
type pass struct {
	*search
	files    []*rewrite.File
	flow     *flow
	followed map[*rewrite.File][]model.Place
	notes    []model.Note
	rules    map[ruleKey]string    // the old values of the first selection with each key
	names    map[freshKey]bool     // those that rewrites have declared
	literals map[*ast.FuncLit]bool // those in variables that have followed

	lacksTypes bool // a use was left because a type did not resolve
}

func (s *search) run(groups []typecheck.Group, depth typecheck.Depth) *pass {
	p := &pass{
		search:   s,
		followed: map[*rewrite.File][]model.Place{},
		rules:    map[ruleKey]string{},
		names:    map[freshKey]bool{},
		literals: map[*ast.FuncLit]bool{},
	}
	for _, g := range groups {
		pkg := s.Check(g, depth)
		for _, f := range g.Files {
			p.files = append(p.files, rewrite.New(s.Program, pkg, f))
		}
	}
	p.flow = newFlow(s, p.files)
	for _, f := range p.files {
		for _, u := range p.usesIn(f) {
			p.follow(u)
		}
	}
	return p
}

// follow rewrites a use whole, or not at all.
func (p *pass) follow(u *use) {
	err := u.Try(func() error { return u.once(u.rewrite(u)) })
	switch {
	case errors.Is(err, errFits):
	case err != nil:
		p.lacksTypes = p.lacksTypes || errors.Is(err, rewrite.ErrUnknownType)
		p.notes = append(p.notes, u.target.leftNote(u.Place(u.pos), u.change, u.what, err))
	case u.isEdited:
		p.followed[u.File] = append(p.followed[u.File], u.Place(u.pos))
		p.notes = append(p.notes, u.notes...)
		if u.literal != nil {
			p.literals[u.literal] = true
		}
	}
}

func (p *pass) finish() rewrite.Result {
	result := rewrite.Result{Notes: p.notes}
	edited := slices.SortedFunc(maps.Keys(p.followed), func(a, b *rewrite.File) int {
		return model.Place{Path: a.Path}.Compare(model.Place{Path: b.Path})
	})
	for _, f := range edited {
		text, err := f.Finish()
		result.Add(f.File, text, err, p.followed[f], codeLeft)
	}
	return result
}
