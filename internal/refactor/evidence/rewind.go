package evidence

import (
	"slices"
	"time"

	"github.com/autostub/autostub/internal/signature"
)

// rewindTime is how long a change to a signature may still turn out to be half of one.
const rewindTime = time.Hour

// Earlier is a test file as it was some syncs ago.
type Earlier struct {
	Text string
	// Changes leads, by id, from each signature that the text was written for to the newest.
	Changes map[string]signature.Change
}

// Rewind returns the oldest version of a file from which it is safe to follow the signatures anew.
//
// A person who moves a parameter cuts it in one save, and pastes it in the next. The first sync
// drops its values from the tests, and the second would put is.Any in their place. But if nobody
// has touched a test in between, both changes can be made as one, to the text from before the cut.
func (p *Progress) Rewind(path, text string) (oldest Earlier, found bool) {
	name := relative(p.root, path)
	steps := map[string][]signature.Change{} // by id, the oldest first
	for id, c := range p.entry.Signatures {
		steps[id] = []signature.Change{c}
	}
	states := map[string]string{} // by stateKey, as they were before the syncs that are passed
	p.entry.stepBack(states)
	for _, e := range slices.Backward(p.journal.entries) {
		file, hasUses := e.Files[name]
		isTakenBack := e.isTakenBack(file, text, states)
		e.stepBack(states)
		if !hasUses || isTakenBack {
			continue
		}
		isUndoable := file.OnlySignatures && file.Before != "" && file.After == text
		if !isUndoable || p.entry.Time.Sub(e.Time) > rewindTime {
			break
		}
		for id, c := range e.Signatures {
			if steps[id] == nil {
				return oldest, found // going back would undo another stub's change
			}
			steps[id] = slices.Insert(steps[id], 0, c)
		}
		text = file.Before
		if changes, ok := joinAll(steps); ok {
			oldest, found = Earlier{text, changes}, true
		}
	}
	return oldest, found
}

// stepBack sets the states of the sync's stubs to those from before it.
func (e *entry) stepBack(states map[string]string) {
	for key, state := range e.States {
		states[key] = state.Before
	}
}

// isTakenBack reports whether a file is back at its text from before the sync, as after "autostub
// restore" or "git checkout". If the sync left that text as it was, the state of a stub has to tell.
func (e *entry) isTakenBack(file fileVersions, text string, states map[string]string) bool {
	if file.Before != text {
		return false
	}
	for key, state := range e.States {
		if states[key] == state.Before {
			return true
		}
	}
	return file.After != text
}

func joinAll(steps map[string][]signature.Change) (map[string]signature.Change, bool) {
	changes := map[string]signature.Change{}
	for id := range steps {
		joined, ok := signature.Join(steps[id])
		if !ok {
			return nil, false
		}
		changes[id] = joined
	}
	return changes, true
}
