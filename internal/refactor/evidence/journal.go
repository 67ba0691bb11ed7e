package evidence

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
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
	entries []*Entry // the oldest first
	pending *Entry   // of the plan that is yet to be applied
}

// Entry is one sync.
type Entry struct {
	Time   time.Time
	States map[string]versions // by stateKey
	Files  map[string]versions // by slash path from the root
	root   string
}

type versions struct{ Before, After string }

func stateKey(c Change) string { return c.ID + " " + string(c.Aspect) }

// Begin reads the journal, which another run may have added to, and starts the entry of a plan.
func (j *Journal) Begin(cfg *model.Config, now time.Time) *Entry {
	if path := journalPath(cfg); path != "" {
		data, _ := os.ReadFile(path)
		j.entries = nil
		if json.Unmarshal(data, &j.entries) != nil || slices.Contains(j.entries, nil) {
			j.entries = nil
		}
	}
	j.pending = &Entry{Time: now, States: map[string]versions{}, Files: map[string]versions{}, root: cfg.Root}
	return j.pending
}

// AddChange notes that the sync makes a change.
func (e *Entry) AddChange(c Change) {
	if c.ID != "" && c.Old != c.New {
		e.States[stateKey(c)] = versions{c.Old, c.New}
	}
}

// AddFile notes the text of a file with uses, before and after the sync.
func (e *Entry) AddFile(path, before, after string) {
	e.Files[relative(e.root, path)] = versions{edit.Plain(before), edit.Plain(after)}
}

// Discard drops the entry of a plan that was not applied.
func (j *Journal) Discard() { j.pending = nil }

// Save adds the entry of the plan that has just been applied, if it has one.
func (j *Journal) Save(cfg *model.Config) {
	entry := j.pending
	j.pending = nil
	if entry == nil || len(entry.States) == 0 {
		return
	}
	j.entries = append(j.entries, entry)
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
