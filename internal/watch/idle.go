package watch

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/autostub/autostub/internal/workspace"
)

// A tree of assets or build output matters only once a Go file appears in it. A watch there would
// cost a descriptor for each file on macOS, and bring a flood of events everywhere. So such idle
// folders are not watched: their modification times are polled.

const (
	shortestIdlePoll = 250 * time.Millisecond
	// idlePollPerFolder keeps the polling of a huge tree to about a hundredth of a core.
	idlePollPerFolder = 200 * time.Microsecond
	// coarsestClock is how long a folder can go on changing without a new modification time.
	coarsestClock = 2 * time.Second
)

// idleFolder is what was seen in a folder that holds nothing for a sync.
type idleFolder struct {
	modified   time.Time // zero if it is too recent to be trusted
	subfolders string
}

// inspect reports whether a folder is idle. An empty one is not: it was probably made for a new
// package. Nor is one that cannot be read.
func inspect(dir string) (seen idleFolder, idle bool) {
	info, err := os.Lstat(dir)
	if err != nil {
		return idleFolder{}, false
	}
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) == 0 {
		return idleFolder{}, false
	}
	var subfolders []string
	for _, entry := range entries {
		if bearsOnSync(entry.Name()) {
			return idleFolder{}, false
		}
		if isWalkedEntry(entry) {
			subfolders = append(subfolders, entry.Name())
		}
	}
	seen.subfolders = strings.Join(subfolders, "/")
	if time.Since(info.ModTime()).Abs() > coarsestClock {
		seen.modified = info.ModTime()
	}
	return seen, true
}

// pollIdle reports whether any idle folder has changed in a way that a sync must look at. Such a
// folder is forgotten, so that it is judged afresh after the sync.
func (f *folders) pollIdle() (changed bool) {
	for dir, before := range f.idle {
		if info, err := os.Lstat(dir); err == nil && info.ModTime().Equal(before.modified) {
			continue
		}
		now, idle := inspect(dir)
		if idle && now.subfolders == before.subfolders {
			f.idle[dir] = now
		} else {
			delete(f.idle, dir)
			changed = true
		}
	}
	return changed
}

func (f *folders) idlePollInterval() time.Duration {
	return max(shortestIdlePoll, time.Duration(len(f.idle))*idlePollPerFolder)
}

// isWalkedEntry reports whether a sync might enter an entry of a folder.
func isWalkedEntry(entry fs.DirEntry) bool {
	return entry.IsDir() && !workspace.SkipsFolder(entry.Name())
}

// isWalkedFolder reports whether path is a folder that a sync might enter.
func isWalkedFolder(path string) bool {
	if workspace.SkipsFolder(filepath.Base(path)) {
		return false
	}
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}
