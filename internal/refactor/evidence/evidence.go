// Package evidence tells whether a use in a test has already followed a change to its stub.
//
// A sync sees a change as a difference between a stub file and its source. Usually the tests are as
// old as the stub file. But after a merge, a hand edit or a stale save, the stub file is behind
// while the tests are not. Mostly a test's own text shows that: it has the new name, or the new
// number of values. Where two names or two strings were swapped it does not, and following the
// change again would break a correct test in silence.
//
// For those uses, this package looks for witnesses: versions of the project in which the stub and
// its tests were in step. They come from git, and from a journal of the latest syncs. A statement
// that reads as it did in a witness was written for the stub of that witness.
package evidence

import (
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/autostub/autostub/internal/git"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace"
)

// change is a change to one aspect of a stub.
type change struct {
	ID       string
	Aspect   aspect
	Old, New string // what stateOf returns for the aspect, before and after

	OldFile, NewFile string // the stub files that hold it
	Source           string // the file that declares what it mirrors
	Folder           string // set only if another folder has a stub with this id too
}

// Verdict says whether a use has followed a change.
type Verdict uint8

// The verdicts.
const (
	Pending  Verdict = iota // it was written for the old stub
	Followed                // it was written for the new one
	Unknown
)

// judge makes the verdicts of one run. It reads git and the journal only when it is asked.
type judge struct {
	root    string
	files   *workspace.Workspace
	journal *Journal
	renamed map[string]bool
	holders func() map[string][]string // see holdersIn

	tree    git.Tree
	inGit   bool
	shown   map[[2]string]string // by commit and path
	cases   map[change]*changeCase
	indexes map[indexKey]*statements
}

// newJudge returns a judge for a plan. Renamed holds all the old and new names of the run.
func newJudge(cfg *model.Config, plan *model.Plan, journal *Journal, renamed map[string]bool) *judge {
	j := &judge{
		root:    cfg.Root,
		files:   workspace.Open(cfg),
		journal: journal,
		renamed: renamed,
		holders: sync.OnceValue(func() map[string][]string { return holdersIn(plan.Changes) }),
		shown:   map[[2]string]string{},
		cases:   map[change]*changeCase{},
		indexes: map[indexKey]*statements{},
	}
	j.tree, j.inGit = git.Find(cfg.Root)
	return j
}

// verdict decides a use that would compile both before and after a change.
func (j *judge) verdict(ch change, use Use) Verdict {
	c, path := j.caseOf(ch), use.Path
	current := j.statementsOf(use.Text, ch.Aspect)
	key := current.keyAt(use.Offset)

	// The states of the witnesses that have the same file, and of those with the same statement.
	var sameFile, sameStatement []string
	rearranged := false
	for _, w := range c.witnesses {
		earlier := j.statementsOf(w.file(path), ch.Aspect)
		kin := earlier.kin[key]
		switch {
		case earlier.plain == current.plain:
			sameFile = append(sameFile, w.state)
		case slices.Equal(kin, current.kin[key]):
			sameStatement = append(sameStatement, w.state)
		case w.state == ch.Old && isRearranged(kin, current.kin[key]):
			rearranged = true
		}
	}
	switch {
	case len(sameFile) > 0:
		return c.verdictFor(sameFile)
	case len(sameStatement) > 0:
		return c.verdictForStatement(sameStatement)
	case rearranged || c.contested || !isLastSaved(ch.Source, ch.OldFile, path):
		return Unknown
	}
	return Pending
}

// isRearranged reports whether a statement of an earlier version is now there with other names, or
// with its values in another order: someone may have followed the change by hand.
func isRearranged(earlier, now []string) bool {
	isGone := func(statement string) bool { return !slices.Contains(now, statement) }
	return len(earlier) == len(now) || slices.ContainsFunc(earlier, isGone)
}

// isLastSaved reports whether the source was saved after the other files. It is the evidence of
// last resort: a test saved later may be written for the new source, and a stub file saved later
// may be a stale one.
func isLastSaved(source string, others ...string) bool {
	saved := modTime(source)
	return !slices.ContainsFunc(others, func(path string) bool { return modTime(path).After(saved) })
}

// modTime asks the disk, since only the text of a file can be pending. A file that is not there is the oldest.
func modTime(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

type indexKey struct {
	text string
	of   aspect
}

// statementsOf indexes a file. Signatures are followed after the renames of the same run, so for
// them a renamed name makes no difference.
func (j *judge) statementsOf(text string, of aspect) *statements {
	key := indexKey{text, of}
	if j.indexes[key] == nil {
		j.indexes[key] = indexStatements(text, j.renamed, of != nameAspect)
	}
	return j.indexes[key]
}

// relative returns the name that the journal has for a file, which outlasts a move of the project.
func relative(root, path string) string {
	if name, err := filepath.Rel(root, path); err == nil {
		return filepath.ToSlash(name)
	}
	return path
}
