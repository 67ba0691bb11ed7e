package cache

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/model"
)

// listLater lists a folder in a run that starts after some time, and reports whether the cache answered.
func listLater(t *testing.T, cfg *model.Config, delay time.Duration) (recalled bool) {
	t.Helper()
	c := Open(cfg)
	before := c.Listings[cfg.Dir]
	run := c.Begin()
	run.start = run.start.Add(delay)
	got, err := run.List(cfg.Dir)
	check(t, err)
	run.Finish(nil)

	want, err := os.ReadDir(cfg.Dir)
	check(t, err)
	isSame := func(a, b fs.DirEntry) bool { return fs.FormatDirEntry(a) == fs.FormatDirEntry(b) }
	if !slices.EqualFunc(got, want, isSame) {
		t.Errorf("listed %v, want %v", got, want)
	}
	return before != nil && before == c.Listings[cfg.Dir]
}

func folderToList(t *testing.T) *model.Config {
	t.Helper()
	t.Setenv(Variable, t.TempDir())
	dir := t.TempDir()
	if !keepsFolderTimes(dir) {
		t.Skip("listings are not kept on this file system")
	}
	check(t, os.WriteFile(filepath.Join(dir, "a b\n\xff.go"), nil, 0o600))
	check(t, os.Mkdir(filepath.Join(dir, "sub"), 0o700))
	check(t, os.Symlink("sub", filepath.Join(dir, "link")))
	return &model.Config{Root: dir, Dir: dir}
}

func TestListingOfASettledFolderIsRecalled(t *testing.T) {
	cfg := folderToList(t)
	listLater(t, cfg, -time.Hour)
	if listLater(t, cfg, time.Hour) {
		t.Error("the listing of a fresh folder was kept")
	}
	if !listLater(t, cfg, time.Hour) {
		t.Error("the listing of a settled folder was not kept")
	}
}

func TestListingShowsEveryChange(t *testing.T) {
	for name, change := range map[string]func(t *testing.T, dir string){
		"a new file": func(t *testing.T, dir string) { check(t, os.WriteFile(filepath.Join(dir, "b.go"), nil, 0o600)) },
		"a deletion": func(t *testing.T, dir string) { check(t, os.Remove(filepath.Join(dir, "link"))) },
		"a rename": func(t *testing.T, dir string) {
			check(t, os.Rename(filepath.Join(dir, "sub"), filepath.Join(dir, "moved")))
		},
		"another folder in its place": func(t *testing.T, dir string) {
			check(t, os.RemoveAll(dir))
			check(t, os.Mkdir(dir, 0o700))
		},
	} {
		t.Run(name, func(t *testing.T) {
			cfg := folderToList(t)
			listLater(t, cfg, time.Hour)
			info, err := os.Stat(cfg.Dir)
			check(t, err)
			awaitNewTime(t, info.ModTime())
			change(t, cfg.Dir)
			check(t, os.Chtimes(cfg.Dir, time.Time{}, info.ModTime())) // as rsync and tar do
			if listLater(t, cfg, time.Hour) {
				t.Error("the old listing was recalled")
			}
		})
	}
}

// awaitNewTime waits until the file system's coarse clock is past a time.
func awaitNewTime(t *testing.T, last time.Time) {
	t.Helper()
	for {
		info, err := os.Stat(t.TempDir())
		check(t, err)
		if info.ModTime().After(last) {
			return
		}
		time.Sleep(time.Millisecond)
	}
}
