package cache

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// listing is the entries of a folder. Asking for a folder's state is several times as quick as
// listing it, so a run does only that where the state is sure to show a new, lost or renamed entry.
type listing struct {
	State folderState
	Names string // joined by a slash, which no name has
	Types []fs.FileMode
}

type folderState struct {
	Device, Inode     uint64
	Modified, Changed int64
}

// list returns a folder's entries, from the cache if it can, and the listing to keep, if any.
func (r *Run) list(dir string) ([]fs.DirEntry, *listing, error) {
	// The state comes first: a change during the listing then leaves the folder with another.
	now, known := r.stateOfFolder(dir)
	if last := r.cache.Listings[dir]; known && last != nil && last.State == now {
		return last.entries(dir), last, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil || !known || r.isFresh(now.Modified, now.Changed) {
		return entries, nil, err
	}
	if !r.devices.Get(now.Device, func() bool { return keepsFolderTimes(dir) }) {
		return entries, nil, nil
	}
	return entries, listingOf(now, entries), nil
}

func (r *Run) stateOfFolder(dir string) (state folderState, known bool) {
	if r.cache.off {
		return folderState{}, false
	}
	return statFolder(dir)
}

// listings returns those that the run can keep, and whether the cache lacks one of them.
func (r *Run) listings() (kept map[string]*listing, hasNew bool) {
	kept = make(map[string]*listing, len(r.folders))
	for dir, f := range r.folders {
		if f.listing != nil {
			kept[dir] = f.listing
			hasNew = hasNew || f.listing != r.cache.Listings[dir]
		}
	}
	return kept, hasNew
}

func listingOf(state folderState, entries []fs.DirEntry) *listing {
	names, types := make([]string, len(entries)), make([]fs.FileMode, len(entries))
	for i, entry := range entries {
		names[i], types[i] = entry.Name(), entry.Type()
	}
	return &listing{State: state, Names: strings.Join(names, "/"), Types: types}
}

func (l *listing) entries(dir string) []fs.DirEntry {
	values, entries := make([]listedEntry, len(l.Types)), make([]fs.DirEntry, len(l.Types))
	rest := l.Names
	for i, mode := range l.Types {
		values[i] = listedEntry{dir: dir, mode: mode}
		values[i].name, rest, _ = strings.Cut(rest, "/")
		entries[i] = &values[i]
	}
	return entries
}

// listedEntry is an fs.DirEntry that comes from a listing.
type listedEntry struct {
	dir, name string
	mode      fs.FileMode
}

func (e *listedEntry) Name() string               { return e.name }
func (e *listedEntry) IsDir() bool                { return e.mode.IsDir() }
func (e *listedEntry) Type() fs.FileMode          { return e.mode }
func (e *listedEntry) Info() (fs.FileInfo, error) { return os.Lstat(filepath.Join(e.dir, e.name)) }
