package evidence

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/signature"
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
// Losing it is safe: more uses are then left for a person to check.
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

func stateKey(c change) string { return c.ID + " " + string(c.Aspect) }

// begin reads the journal, which another run may have added to, and starts the entry of a plan.
func (j *Journal) begin(cfg *model.Config, now time.Time) *entry {
	if path := journalPath(cfg); path != "" {
		data, _ := os.ReadFile(path)
		j.entries = nil
		if json.Unmarshal(data, &j.entries) != nil || slices.Contains(j.entries, nil) {
			j.entries = nil
		}
	}
	j.pending = &entry{Time: now, States: map[string]versions{}, Signatures: map[string]signature.Change{}, Files: map[string]fileVersions{}}
	return j.pending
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
	if path := journalPath(cfg); path != "" {
		data, _ := json.Marshal(j.entries)
		// A journal that is missing or torn is read as an empty one.
		_ = os.WriteFile(path, data, 0o600)
	}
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

// journalPath returns "" if the project has no backup folder. That has one of two names, and an
// ignore file that says whose it is.
func journalPath(cfg *model.Config) string {
	for _, name := range []string{cfg.Backup.Folder, "." + cfg.Backup.Folder} {
		dir := filepath.Join(cfg.Root, name)
		info, err := os.Lstat(dir)
		if err != nil || !info.IsDir() {
			continue
		}
		ignore, _ := os.ReadFile(filepath.Join(dir, ".gitignore"))
		if bytes.HasPrefix(ignore, []byte("# Backups made by autostub.")) {
			return filepath.Join(dir, journalName)
		}
	}
	return ""
}
