package cache

import (
	"hash/crc32"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace"
)

// settleTime is how old a modification time must be to tell anything: on a file system with coarse
// times, a file can change again without getting a new one.
const settleTime = 2 * time.Second

// stamp tells whether a file has changed.
type stamp struct {
	Name  string
	State state
	Sum   uint64
	Fresh bool // State says nothing yet, so only Sum counts
}

type state struct {
	Size, Modified, Changed int64
	Link                    bool
}

// Run is the model.Memory of one run. It stamps each file as it was read, so that what it
// records is what the plan was made from.
type Run struct {
	cache *Cache
	start time.Time
	// devices tells which file systems keep the times of folders.
	devices parallel.Memo[uint64, bool]

	mu        sync.Mutex
	folders   map[string]*folder
	files     map[string]readFile
	recalled  map[string]bool
	toolchain workspace.Toolchain
	scans     map[string]*model.Scan // those that the run recalled or made
}

type readFile struct {
	info     fs.FileInfo
	sum      uint64
	unsteady bool // it changed between two reads
}

type folder struct {
	listed  sync.Once
	entries []fs.DirEntry
	listing *listing // nil if the next run cannot rely on it
	err     error

	checked sync.Once
	same    bool    // as in the cache
	stamps  []stamp // if it is the same, brought up to date
}

// Begin starts a run.
func (c *Cache) Begin() *Run {
	return &Run{
		cache: c, start: time.Now(),
		folders: map[string]*folder{}, files: map[string]readFile{}, recalled: map[string]bool{},
		scans: map[string]*model.Scan{},
	}
}

func (r *Run) folder(dir string) *folder {
	r.mu.Lock()
	f := r.folders[dir]
	if f == nil {
		f = &folder{}
		r.folders[dir] = f
	}
	r.mu.Unlock()
	f.listed.Do(func() { f.entries, f.listing, f.err = r.list(dir) })
	return f
}

// List returns a folder's entries, sorted by name.
func (r *Run) List(dir string) ([]fs.DirEntry, error) {
	f := r.folder(dir)
	return f.entries, f.err
}

// Read returns a file's text.
func (r *Run) Read(path string) (string, error) {
	text, info, err := workspace.ReadFile(path)
	if err != nil || r.cache.off {
		return text, err
	}
	file := readFile{info: info, sum: sumOf(text)}
	r.mu.Lock()
	defer r.mu.Unlock()
	if earlier, again := r.files[path]; again {
		file.info = earlier.info
		file.unsteady = earlier.unsteady || earlier.sum != file.sum
	}
	r.files[path] = file
	return text, nil
}

// sumOf joins two checksums that processors compute many times faster than a file can be parsed.
func sumOf(text string) uint64 {
	data := edit.Bytes(text)
	return uint64(crc32.ChecksumIEEE(data))<<32 | uint64(crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)))
}

// Recall returns a package's summary if neither its inputs nor its context have changed.
func (r *Run) Recall(dir, context string) *model.Summary {
	summary := r.cache.content().Packages[dir]
	if summary == nil || summary.Context != context || slices.ContainsFunc(summary.Inputs, r.changed) {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.recalled[dir] = true
	return summary
}

// Toolchain describes the go command, without running it if nothing has changed that it depends on.
func (r *Run) Toolchain(dir string) workspace.Toolchain {
	toolchain := workspace.InstalledToolchain(dir, r.cache.Toolchain)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.toolchain = toolchain
	return toolchain
}

// RecallScan returns the scan of a folder if its Go files have not changed, or nil.
func (r *Run) RecallScan(dir string) *model.Scan {
	scan := r.cache.content().Scans[dir]
	if scan == nil || r.changed(dir) {
		return nil
	}
	r.KeepScan(dir, scan)
	return scan
}

// KeepScan keeps the scan of a folder for the next run.
func (r *Run) KeepScan(dir string, scan *model.Scan) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.scans[dir] = scan
}

// changed reports whether a folder's Go files differ from those that the cache was made from.
func (r *Run) changed(dir string) bool {
	f := r.folder(dir)
	f.checked.Do(func() {
		stamps, known := r.cache.content().Folders[dir]
		inputs := inputsOf(f)
		if !known || len(inputs) != len(stamps) {
			return
		}
		stamps = slices.Clone(stamps)
		for i, entry := range inputs {
			if stamps[i].Name != entry.Name() || !r.confirm(dir, entry, &stamps[i]) {
				return
			}
		}
		f.same, f.stamps = true, stamps
	})
	return !f.same
}

func inputsOf(f *folder) []fs.DirEntry {
	return slices.DeleteFunc(slices.Clone(f.entries), func(entry fs.DirEntry) bool { return !workspace.IsInput(entry) })
}

// confirm reports whether a file is as a stamp says. It reads the file if its state cannot tell.
func (r *Run) confirm(dir string, entry fs.DirEntry, s *stamp) bool {
	info, err := os.Stat(dir + string(filepath.Separator) + entry.Name())
	if err != nil {
		return false
	}
	now := stateOf(entry, info)
	if now == s.State && !s.Fresh {
		return true
	}
	if now.Size != s.State.Size || now.Link != s.State.Link {
		return false
	}
	renewed, ok := r.stamp(dir, entry)
	if !ok || renewed.Sum != s.Sum {
		return false
	}
	*s = renewed
	return true
}

// stamp stamps a file as the run read it. It reports false if the file cannot be read, or changed meanwhile.
func (r *Run) stamp(dir string, entry fs.DirEntry) (stamp, bool) {
	path := filepath.Join(dir, entry.Name())
	file, known := r.fileAt(path)
	if !known {
		_, _ = r.Read(path)
		file, known = r.fileAt(path)
	}
	if !known || file.unsteady {
		return stamp{}, false
	}
	s := stamp{Name: entry.Name(), State: stateOf(entry, file.info), Sum: file.sum}
	s.Fresh = r.isFresh(s.State.Modified, s.State.Changed)
	return s, true
}

func (r *Run) isFresh(modified, changed int64) bool {
	return r.start.Sub(time.Unix(0, max(modified, changed))) < settleTime
}

func (r *Run) fileAt(path string) (readFile, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	file, known := r.files[path]
	return file, known
}

func stateOf(entry fs.DirEntry, info fs.FileInfo) state {
	return state{Size: info.Size(), Modified: info.ModTime().UnixNano(), Changed: changeTime(info), Link: entry.Type()&fs.ModeSymlink != 0}
}

// Forget drops the packages that were planned from a file that passes a test, and reports
// whether the run had recalled one of them.
func (r *Run) Forget(test func(path string) bool) (recalled bool) {
	hits := map[string]bool{}
	for dir, stamps := range r.cache.content().Folders {
		hits[dir] = slices.ContainsFunc(stamps, func(s stamp) bool { return test(dir + string(filepath.Separator) + s.Name) })
	}
	maps.DeleteFunc(r.cache.content().Packages, func(dir string, summary *model.Summary) bool {
		hit := slices.ContainsFunc(summary.Inputs, func(input string) bool { return hits[input] })
		if hit {
			recalled = recalled || r.recalled[dir]
			delete(r.recalled, dir)
		}
		return hit
	})
	return recalled
}

// Finish keeps what the run recalled and the packages that it found in step, and drops the rest.
func (r *Run) Finish(inStep []*model.Summary) {
	c := r.cache
	if c.off {
		return
	}
	last := c.content()
	next := newContent(len(last.Packages), len(last.Folders))
	summaries := slices.Clone(inStep)
	for dir := range r.recalled {
		summaries = append(summaries, last.Packages[dir])
	}
	listings, isNew := r.listings()
	isNew = isNew || r.toolchain != c.Toolchain
	for _, summary := range summaries {
		if r.recordAll(summary.Inputs, next.Folders) {
			next.Packages[summary.Dir] = summary
			isNew = isNew || !r.recalled[summary.Dir]
		}
	}
	for dir, scan := range r.scans {
		if r.record(dir, next.Folders) {
			next.Scans[dir] = scan
		}
	}
	isNew = isNew || !maps.Equal(next.Scans, last.Scans)
	isNew = isNew || len(next.Packages) != len(last.Packages) || !maps.EqualFunc(next.Folders, last.Folders, slices.Equal)
	c.Toolchain, c.Listings, c.loaded = r.toolchain, listings, next
	if isNew {
		c.save()
	}
}

func (r *Run) recordAll(dirs []string, folders map[string][]stamp) bool {
	for _, dir := range dirs {
		if !r.record(dir, folders) {
			return false
		}
	}
	return true
}

// record stamps a folder as the run saw it. It reports false if it cannot.
func (r *Run) record(dir string, folders map[string][]stamp) bool {
	if _, done := folders[dir]; done {
		return true
	}
	f := r.folder(dir)
	stamps := f.stamps
	if !f.same {
		for _, entry := range inputsOf(f) {
			s, ok := r.stamp(dir, entry)
			if !ok {
				return false
			}
			stamps = append(stamps, s)
		}
	}
	folders[dir] = stamps
	return true
}
