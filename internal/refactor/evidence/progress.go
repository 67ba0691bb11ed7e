package evidence

import (
	"path/filepath"
	"slices"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// Undecided says why a use with the verdict Unknown is left.
const Undecided = "it may be written for either version"

// Use is a place in a file, with the file's present text.
type Use struct {
	Path, Text string
	Offset     int
}

// Progress knows which uses have followed the changes of one plan already. It also fills in the
// plan's entry of the journal.
type Progress struct {
	root    string
	journal *Journal
	judge   *judge
	entry   *entry

	newStubs   map[string][]newStub         // by id; on demand, a package and its sub-package may each have one
	reusedType map[[2]string][]model.Rename // by folder, and by the old name and the new
	forked     map[oldName]bool
	verdicts   map[string][]Verdict // those that the judge gave, by path
}

// newStub is a stub as the plan writes it.
type newStub struct {
	file    string
	aspects map[aspect]string
}

// Begin starts on a plan. Once that is applied, the caller saves the journal.
func Begin(cfg *model.Config, plan *model.Plan, journal *Journal) *Progress {
	renamed := map[string]bool{}
	p := &Progress{
		root:       cfg.Root,
		journal:    journal,
		judge:      newJudge(cfg, plan, journal, renamed),
		entry:      journal.begin(cfg, time.Now()),
		newStubs:   map[string][]newStub{},
		reusedType: map[[2]string][]model.Rename{},
		verdicts:   map[string][]Verdict{},
	}
	for _, c := range plan.Changes {
		if !isStubFile(string(c.New)) {
			continue
		}
		for id, aspects := range statesIn(relative(p.root, c.Path), string(c.New)) {
			p.newStubs[id] = append(p.newStubs[id], newStub{c.Path, aspects})
		}
	}
	p.forked = forkedNames(plan.Renames)
	for _, r := range plan.Renames {
		renamed[r.Old], renamed[r.New] = true, true
		p.entry.addChange(p.nameChange(r))
		if r.Owner == "" && p.isAmbiguous(r) {
			for _, name := range []string{r.Old, r.New} {
				key := [2]string{r.Dir, name}
				p.reusedType[key] = append(p.reusedType[key], r)
			}
		}
	}
	for _, r := range model.Private(plan).Reshapes {
		p.entry.addChange(p.signatureChange(r))
		p.entry.addChange(p.resultsChange(r))
		p.entry.Signatures[r.Origin.ID] = r.Change
		for _, rename := range r.Change.Renames {
			renamed[rename.Old.Name], renamed[rename.New.Name] = true, true
		}
	}
	return p
}

type oldName struct{ dir, owner, name string }

// forkedNames returns the old names that have two successors: the sides of a merge had each given
// the name to another declaration.
func forkedNames(renames []model.Rename) map[oldName]bool {
	successors, forked := map[oldName]string{}, map[oldName]bool{}
	for _, r := range renames {
		name := oldName{r.Dir, r.Owner, r.Old}
		if other, seen := successors[name]; seen && other != r.New {
			forked[name] = true
		}
		successors[name] = r.New
	}
	return forked
}

// isAmbiguous reports whether the old name may mean another stub in a test.
func (p *Progress) isAmbiguous(r model.Rename) bool {
	keepsItsName := r.New == r.Old && r.NewPackage == ""
	hasRival := r.Reused || p.forked[oldName{r.Dir, r.Owner, r.Old}]
	return hasRival && r.New != "" && !keepsItsName
}

func (p *Progress) change(origin model.Origin, of aspect, old string) change {
	c := change{ID: origin.ID, Aspect: of, Old: old, OldFile: origin.File, Source: origin.Source}
	stubs := p.newStubs[origin.ID]
	for _, now := range stubs {
		if c.NewFile == "" || filepath.Dir(now.file) == filepath.Dir(origin.File) {
			c.New, c.NewFile = now.aspects[of], now.file
		}
	}
	if len(stubs) > 1 {
		c.Folder = relative(p.root, filepath.Dir(c.NewFile))
	}
	return c
}

func (p *Progress) nameChange(r model.Rename) change {
	origin := model.Private(&r).Origin
	file := relative(p.root, origin.File)
	c := p.change(origin, nameAspect, nameState(file, origin.Name))
	// If the stub was renamed by hand, only its hook still has the name that the tests knew.
	if name, isHook := stubfile.HookedName(r.Old); isHook && c.Old == c.New {
		c.Old = nameState(file, name)
	}
	return c
}

func (p *Progress) signatureChange(r model.Reshape) change {
	return p.change(r.Origin, signatureAspect, signatureState(r.Change.Old))
}

func (p *Progress) resultsChange(r model.Reshape) change {
	return p.change(r.Origin, resultsAspect, resultsState(namesOf(r.Change.Old.Results)))
}

// OfReshape decides a use that fits both the old and the new signature.
func (p *Progress) OfReshape(r model.Reshape, use Use) Verdict {
	c := p.signatureChange(r)
	if c.Old == c.New && !r.Change.Results.InPlace() {
		c = p.resultsChange(r)
	}
	return p.decide(c, use)
}

// OfRename decides a use of a renamed stub.
func (p *Progress) OfRename(r model.Rename, use Use) Verdict {
	// If two types were swapped and the test has followed that, the old stub file shows the members of
	// the wrong one. The statement that names the type may then come from another branch than this one.
	for _, swap := range p.reusedType[[2]string{r.Dir, r.Owner}] {
		owner := p.nameChange(swap)
		isInDoubt := use.Path != owner.OldFile && p.judge.caseOf(owner).contested
		if isInDoubt || p.decide(owner, use) != Pending {
			p.Note(use.Path, Unknown)
			return Unknown
		}
	}
	if p.isAmbiguous(r) {
		return p.decide(p.nameChange(r), use)
	}
	return Pending
}

func (p *Progress) decide(c change, use Use) Verdict {
	if use.Path == c.OldFile {
		return Pending // it is as old as the stub
	}
	verdict := p.judge.verdict(c, use)
	p.Note(use.Path, verdict)
	return verdict
}

// Note records a verdict that a use's own text has shown.
func (p *Progress) Note(path string, verdict Verdict) {
	if !slices.Contains(p.verdicts[path], verdict) {
		p.verdicts[path] = append(p.verdicts[path], verdict)
	}
}

// HasLeftUses reports whether any use was taken not to be written for the old stubs.
func (p *Progress) HasLeftUses() bool {
	for _, verdicts := range p.verdicts {
		if slices.Contains(verdicts, Followed) || slices.Contains(verdicts, Unknown) {
			return true
		}
	}
	return false
}

// Record makes a file a witness for later runs, as far as its state is known. OnlySignatures says
// that nothing but changed signatures turned its one text into the other.
func (p *Progress) Record(path, before, after string, onlySignatures bool) {
	if slices.Contains(p.verdicts[path], Unknown) {
		return
	}
	if slices.Contains(p.verdicts[path], Followed) {
		before = ""
	}
	p.entry.Files[relative(p.root, path)] = fileVersions{versions{before, after}, onlySignatures}
}
