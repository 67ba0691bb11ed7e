package evidence

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// witness is a version of the project in which a stub and its tests were in step.
type witness struct {
	state string                   // of the stub
	file  func(path string) string // returns "" for a file that it does not have
}

// changeCase is what is known of one change.
type changeCase struct {
	change
	witnesses []witness
	// contested is set if the stub is known to have left its old state before, here or on a branch.
	// A statement that no witness has may then have been written for either state.
	contested bool
	// blind is set if one side of a merge cannot be seen, so that it may have written any statement.
	blind bool
	// cameBack is set if the stub's latest sync made the opposite change, which a person is now taking back.
	cameBack bool
}

// verdictFor returns the verdict on a statement that witnesses in these states have. One that
// stood beside the old stub may also be in a third state: the change before this one left it as it was.
func (c *changeCase) verdictFor(states []string) Verdict {
	isForOld := slices.Contains(states, c.Old) && !slices.Contains(states, c.New)
	isForNew := !slices.ContainsFunc(states, func(state string) bool { return state != c.New })
	switch {
	case isForOld && !c.blind:
		return Pending
	case isForNew:
		return Followed
	}
	return Unknown
}

// verdictForStatement is verdictFor where the rest of the file is not as in those witnesses. If the
// stub has come back from the new state, a person may since have written the same words for the old one.
func (c *changeCase) verdictForStatement(states []string) Verdict {
	verdict := c.verdictFor(states)
	if verdict == Followed && c.cameBack {
		return Unknown
	}
	return verdict
}

func (j *judge) caseOf(ch change) *changeCase {
	if c := j.cases[ch]; c != nil {
		return c
	}
	c := &changeCase{change: ch}
	j.cases[ch] = c
	j.addJournal(c)
	incoming := ""
	if j.inGit {
		incoming = j.tree.Incoming()
		j.addCommits(c, incoming)
	}
	// In a merge, a statement that neither side has was mended by hand.
	c.contested = c.contested || incoming != ""
	if j.hasConflict(ch.OldFile) || j.hasTwoVersions(ch) {
		c.contested = true
		c.blind = incoming == ""
	}
	return c
}

func (j *judge) hasConflict(path string) bool { return strings.Contains(j.read(path), "\n<<<<<<<") }

// read returns a file as the plan found it. One that cannot be read has stopped the plan already.
func (j *judge) read(path string) string {
	text, _ := j.files.Read(path)
	return edit.Plain(text)
}

// hasTwoVersions reports whether another file has the stub already, as after a merge of a branch
// that moved it. The plan may then have nothing to write there.
func (j *judge) hasTwoVersions(c change) bool {
	if c.ID == "" {
		return false
	}
	// Another folder may have a stub of its own with this id, on demand.
	isSibling := func(path string) bool { return path != c.OldFile && filepath.Dir(path) == filepath.Dir(c.OldFile) }
	if slices.ContainsFunc(j.holders()[c.ID], isSibling) {
		return true
	}
	if c.NewFile == c.OldFile {
		return false
	}
	return c.NewFile == "" || stateOf(c.Aspect, c.NewFile, j.read(c.NewFile), c.ID) != ""
}

// holdersIn returns, by id, the stub files that had a stub before a plan changed them. It goes by
// lines, since a file with a conflict does not parse.
func holdersIn(changes []model.Change) map[string][]string {
	holders := map[string][]string{}
	for _, c := range changes {
		text := string(c.Old)
		if !isStubFile(text) {
			continue
		}
		for line := range strings.Lines(text) {
			if id := stubfile.MarkerID(line); id != "" {
				holders[id] = append(holders[id], c.Path)
			}
		}
	}
	return holders
}

// addJournal adds the versions before and after each sync that changed the stub.
func (j *judge) addJournal(c *changeCase) {
	for _, e := range j.journal.entries {
		states, known := e.States[stateKey(c.change)]
		if !known {
			continue
		}
		c.witnesses = append(c.witnesses,
			witness{states.Before, func(path string) string { return e.Files[relative(j.root, path)].Before }},
			witness{states.After, func(path string) string { return e.Files[relative(j.root, path)].After }})
		c.contested = states.After != c.Old
		c.cameBack = states == versions{Before: c.New, After: c.Old}
	}
}

// mostCommits bounds the search for commits in which a stub was in step with its source.
const mostCommits = 32

// addCommits adds HEAD and the commit that is being merged into it. If a commit has the old stub
// beside the new source, nothing is known of its tests, so its parents take its place.
func (j *judge) addCommits(c *changeCase, incoming string) {
	queue := []string{"HEAD"}
	if incoming != "" {
		queue = append(queue, incoming)
	}
	for i := 0; i < len(queue) && i < mostCommits; i++ {
		commit := queue[i]
		state := j.stateAt(commit, c.change)
		if state == "" {
			continue
		}
		if state == c.Old && j.hasNewSource(commit, c.change) {
			queue = append(queue, commit+"^1", commit+"^2")
			continue
		}
		c.witnesses = append(c.witnesses, witness{state, func(path string) string { return j.show(commit, path) }})
		// A HEAD in a third state is only behind the work that is not yet committed.
		isBehind := len(queue) == 1 && (state != c.New || c.cameBack)
		if state != c.Old && !isBehind {
			c.contested = true
		}
	}
}

// stateAt returns the state of a stub in a commit, or "" if the commit does not have it.
func (j *judge) stateAt(commit string, c change) string {
	if c.ID == "" {
		return ""
	}
	if state := j.stateIn([]string{c.OldFile, c.NewFile}, commit, c); state != "" {
		return state
	}
	// It may have been in a third file there.
	return j.stateIn(j.tree.GoFilesWith(commit, c.ID), commit, c)
}

func (j *judge) stateIn(paths []string, commit string, c change) string {
	for _, path := range paths {
		text := j.show(commit, path)
		if !isStubFile(text) {
			continue
		}
		if state := stateOf(c.Aspect, relative(j.root, path), text, c.ID); state != "" {
			return state
		}
	}
	return ""
}

// hasNewSource reports whether a commit's source declares what a stub mirrors as it does now.
func (j *judge) hasNewSource(commit string, c change) bool {
	now, then := j.read(c.Source), j.show(commit, c.Source)
	// The id of a promoted method starts with that of its type.
	marker := c.ID[strings.LastIndexByte(c.ID, '.')+1:]
	if state := stateOf(c.Aspect, c.Source, now, marker); state != "" {
		return state == stateOf(c.Aspect, c.Source, then, marker)
	}
	return now == then
}

func (j *judge) show(commit, path string) string {
	key := [2]string{commit, path}
	text, known := j.shown[key]
	if !known {
		text, _ = j.tree.Show(commit, path)
		text = edit.Plain(text)
		j.shown[key] = text
	}
	return text
}
