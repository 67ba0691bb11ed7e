package refactor

import (
	"bytes"
	"path/filepath"
	"slices"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/evidence"
)

// progress knows which uses have followed the changes of a plan already, so that a change reaches
// a test once. It also fills in the plan's entry of the journal.
type progress struct {
	root  string
	plan  *model.Plan
	judge *evidence.Judge
	entry *evidence.Entry

	newStates map[string]stubState // by id
	// verdicts holds, for each file that the judge was asked about, the verdicts that it gave.
	verdicts map[string][]evidence.Verdict
}

// stubState is a stub as the plan writes it.
type stubState struct {
	file    string
	aspects map[evidence.Aspect]string
}

const mayHaveFollowed = "it may be written for either version"

func newProgress(cfg *model.Config, plan *model.Plan, journal *evidence.Journal, entry *evidence.Entry) *progress {
	renamed := map[string]bool{}
	for _, r := range plan.Renames {
		renamed[r.Old], renamed[r.New] = true, true
	}
	p := &progress{
		root: cfg.Root, plan: plan, judge: evidence.NewJudge(cfg.Root, journal, renamed), entry: entry,
		newStates: map[string]stubState{}, verdicts: map[string][]evidence.Verdict{},
	}
	for _, change := range plan.Changes {
		if !bytes.Contains(change.New, []byte(model.HeaderPrefix)) {
			continue
		}
		for id, aspects := range evidence.StatesIn(p.relative(change.Path), string(change.New)) {
			p.newStates[id] = stubState{change.Path, aspects}
		}
	}
	for _, r := range plan.Renames {
		entry.AddChange(p.nameChange(r))
	}
	for _, r := range plan.Reshapes {
		entry.AddChange(p.signatureChange(r))
	}
	return p
}

func (p *progress) relative(path string) string {
	name, _ := filepath.Rel(p.root, path) // both are absolute
	return filepath.ToSlash(name)
}

func (p *progress) change(origin model.Origin, aspect evidence.Aspect, old string) evidence.Change {
	now := p.newStates[origin.ID]
	return evidence.Change{
		ID: origin.ID, Aspect: aspect, Old: old, New: now.aspects[aspect],
		OldFile: origin.File, NewFile: now.file, Source: origin.Source,
	}
}

func (p *progress) nameChange(r model.Rename) evidence.Change {
	file := p.relative(r.Origin.File)
	change := p.change(r.Origin, evidence.Name, evidence.NameState(file, r.Origin.Name))
	// If the stub was renamed by hand, only its hook still has the name that the tests knew.
	if name := hookedName(r.Old); change.Old == change.New && name != "" {
		change.Old = evidence.NameState(file, name)
	}
	return change
}

func (p *progress) signatureChange(r model.Reshape) evidence.Change {
	return p.change(r.Origin, evidence.Signature, evidence.SignatureState(r.Change.Old))
}

// of decides a use that would compile both before and after a change.
func (p *progress) of(change evidence.Change, f *file, offset int) evidence.Verdict {
	if f.path == change.OldFile {
		return evidence.Pending // it is as old as the stub
	}
	verdict := p.judge.Verdict(change, f.path, string(f.text()), offset)
	p.verdicts[f.path] = append(p.verdicts[f.path], verdict)
	return verdict
}

// ofRename decides a use of a renamed stub.
func (p *progress) ofRename(r model.Rename, f *file, offset int) evidence.Verdict {
	keepsItsName := r.New == r.Old && r.NewPackage == ""
	if r.Reused && r.New != "" && !keepsItsName {
		return p.of(p.nameChange(r), f, offset)
	}
	return p.ofOwner(r.Dir, r.Owner, f, offset)
}

// ofOwner decides a use of a member of a stub type. If two types were swapped and the use has
// followed that, the old stub file shows the members of the wrong one.
func (p *progress) ofOwner(dir, owner string, f *file, offset int) evidence.Verdict {
	i := slices.IndexFunc(p.plan.Renames, func(r model.Rename) bool {
		return r.Reused && r.Owner == "" && r.Dir == dir && r.Old == owner
	})
	if i >= 0 && p.of(p.nameChange(p.plan.Renames[i]), f, offset) != evidence.Pending {
		return evidence.Unknown
	}
	return evidence.Pending
}

// record makes a file a witness for later runs, as far as its state is known.
func (p *progress) record(path, before, after string) {
	if slices.Contains(p.verdicts[path], evidence.Unknown) {
		return
	}
	if slices.Contains(p.verdicts[path], evidence.Followed) {
		before = ""
	}
	p.entry.AddFile(path, before, after)
}
