package evidence

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/autostub/autostub/backup"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
	"github.com/autostub/autostub/internal/workspace"
)

// The journal forgets its oldest entries beyond these bounds. Git remembers further back.
const (
	mostEntries = 30
	mostBytes   = 4 << 20
)

const journalName = "followed.json"

// Journal remembers the latest syncs that changed stubs, with the tests before and after each.
// It is kept in the backup folder, and only in memory if there is none. The zero value is ready.
//
// Losing it is safe: more uses are then left for a person to check. A restore leaves it as it is,
// on purpose: a test that was written between a sync and its undoing is for the new stub, and only
// the journal still shows that there was one.
type Journal struct {
	entries []*entry // the oldest first
	pending *entry   // of the plan that is yet to be applied
}

// entry is one sync.
type entry struct {
	Time       time.Time
	States     map[string]versions         // by stateKey
	Signatures map[string]signature.Change // by id
	Files      map[string]fileVersions     // by slash path from the root
}

type fileVersions struct {
	versions
	OnlySignatures bool
}

type versions struct{ Before, After string }

func stateKey(c change) string {
	return strings.TrimSpace(c.ID + " " + string(c.Aspect) + " " + c.Folder)
}

// begin reads the journal, which another run may have added to, and starts the entry of a plan.
func (j *Journal) begin(cfg *model.Config, now time.Time) *entry {
	j.read(cfg)
	j.pending = &entry{
		Time:       now,
		States:     map[string]versions{},
		Signatures: map[string]signature.Change{},
		Files:      map[string]fileVersions{},
	}
	return j.pending
}

// read takes a file that is missing or torn for an empty one.
func (j *Journal) read(cfg *model.Config) {
	path := journalPath(cfg)
	if path == "" {
		return
	}
	text, _, _ := workspace.ReadFile(path)
	j.entries = nil
	err := json.Unmarshal([]byte(text), &j.entries)
	if err != nil || slices.Contains(j.entries, nil) {
		j.entries = nil
	}
}

// write reports no error, since a journal may be lost.
func (j *Journal) write(cfg *model.Config) {
	path := journalPath(cfg)
	if path == "" {
		return
	}
	data, _ := json.Marshal(j.entries)
	// A symbolic link in its place would lead the write out of the backup folder.
	if err := os.Remove(path); err == nil || errors.Is(err, fs.ErrNotExist) {
		_ = os.WriteFile(path, data, 0o600)
	}
}

// addChange notes that the sync makes a change.
func (e *entry) addChange(c change) {
	if c.ID != "" && c.Old != c.New {
		e.States[stateKey(c)] = versions{c.Old, c.New}
	}
}

// Discard drops the entry of a plan that was not applied.
func (j *Journal) Discard() { j.pending = nil }

// Save adds the entry of the plan that has just been applied, if it has one.
func (j *Journal) Save(cfg *model.Config) {
	e := j.pending
	j.pending = nil
	if e == nil || len(e.States) == 0 {
		return
	}
	j.entries = append(j.entries, e)
	j.trim()
	j.write(cfg)
}

// trim keeps the states of an entry longer than its files, which take the room.
func (j *Journal) trim() {
	j.entries = j.entries[max(len(j.entries)-mostEntries, 0):]
	size := 0
	for i := len(j.entries) - 1; i >= 0; i-- {
		for _, file := range j.entries[i].Files {
			size += len(file.Before) + len(file.After)
		}
		if size > mostBytes {
			j.entries[i].Files = nil
		}
	}
}

// journalPath returns "" if the project has no backup folder.
func journalPath(cfg *model.Config) string {
	dir, err := backup.Folder(cfg)
	if err != nil || dir == "" {
		return ""
	}
	return filepath.Join(dir, journalName)
}
