package backup

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/model"
)

func TestApplyWritesAndBacksUp(t *testing.T) {
	s := newSandbox(t, tree{"a.go": "a", "same.go": "same", "old/deep/é b.go": "b", "empty.go": ""})
	s.must(s.apply(s.plan(tree{"a.go": "a2", "new/deep/c.go": "c", "old/deep/é b.go": gone, "empty.go": "e"}, "a.go", "same.go")))
	s.expect("project", s.files(), tree{"a.go": "a2", "same.go": "same", "new/deep/c.go": "c", "empty.go": "e"})

	s.write(tree{"later/d.go": "d"})
	s.must(s.apply(s.plan(tree{"a.go": "abc", "e.go": ""}, "a.go", "same.go", "later/d.go", "vanished.go")))
	s.expect("backups", s.read("autostub"), tree{
		".gitignore":                               ignoreAll,
		"firstBackupBeforeAutostub/a.go.bak":       "a",
		"firstBackupBeforeAutostub/same.go.bak":    "same",
		"firstBackupBeforeAutostub/later/d.go.bak": "d",
		"latestBackup/a.go.bak":                    "a2",
		"latestBackup/manifest.json": `{
  "version": 1,
  "files": [
    {
      "path": "a.go",
      "before": "2c3a4249d77070058649dbd822dcaf7957586fce428cfb2ca88b94741eda8b07",
      "after": "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    },
    {
      "path": "e.go",
      "before": "",
      "after": "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
    }
  ]
}
`,
	})
}

func TestEmptyPlanWritesNothing(t *testing.T) {
	s := newSandbox(t, tree{"a.go": "a"})
	s.must(s.apply(s.plan(nil, "a.go")))
	s.expect("project", s.read("."), tree{"a.go": "a"})
}

func TestBackupsCanBeTurnedOff(t *testing.T) {
	for _, backup := range []model.Backup{{}, {First: true}, {Latest: true}} {
		s := newSandbox(t, tree{"a.go": "a"})
		s.cfg.Backup.First, s.cfg.Backup.Latest = backup.First, backup.Latest
		s.must(s.apply(s.plan(tree{"a.go": "a2"}, "a.go")))
		all := s.read(".")
		first, latest := all["autostub/firstBackupBeforeAutostub/a.go.bak"] == "a", all["autostub/latestBackup/a.go.bak"] == "a"
		if first != backup.First || latest != backup.Latest || (len(all) > 1) != (first || latest) {
			t.Errorf("%+v gives %q", backup, all)
		}
	}
}

func TestBackupFolderName(t *testing.T) {
	const program, library = "package main\n", "package lib\n"
	for name, c := range map[string]struct {
		files, planned tree
		want           string
	}{
		"free":                {tree{"go.mod": "module x/app", "main.go": program}, nil, "autostub"},
		"a library":           {tree{"go.mod": "module x/autostub", "a.go": library, "gen.go": "//go:build ignore\n\n" + program}, nil, "autostub"},
		"a program":           {tree{"go.mod": "module x/autostub", "main.go": program}, nil, ".autostub"},
		"a broken program":    {tree{"go.mod": "module x/autostub", "main.go": program + "import ("}, nil, ".autostub"},
		"a major version":     {tree{"go.mod": "module x/Autostub/v2", "main.go": program}, nil, ".autostub"},
		"a program in cmd":    {tree{"cmd/autostub/main.go": program}, nil, ".autostub"},
		"a file":              {tree{"autostub": "binary"}, nil, ".autostub"},
		"a person's folder":   {tree{"autostub/a.go": library, "autostub/.gitignore": "*\n"}, nil, ".autostub"},
		"a folder to be":      {nil, tree{"autostub/stub.go": library}, ".autostub"},
		"reused with the dot": {tree{".autostub/latestBackup/x.bak": ""}, nil, ".autostub"},
		"reused though taken": {tree{"cmd/autostub/main.go": program, "autostub/.gitignore": ignoreAll}, nil, "autostub"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSandbox(t, c.files)
			if c.planned == nil {
				c.planned = tree{"new.go": library}
			}
			s.must(s.apply(s.plan(c.planned)))
			_, err := os.Stat(s.path(c.want + "/latestBackup/manifest.json"))
			s.must(err)
		})
	}
}

func TestNothingIsWrittenWithoutABackup(t *testing.T) {
	files := tree{"autostub": "", ".autostub/mine": "", "a.go": "a"}
	s := newSandbox(t, files)
	s.expectError(s.apply(s.plan(tree{"a.go": "a2"})), "autostub: cannot back up", "backupFolderName")
	s.expect("project", s.read("."), files)
}

func TestChangedFileIsNotOverwritten(t *testing.T) {
	for name, meddle := range map[string]func(sandbox){
		"edited":  func(s sandbox) { s.write(tree{"b.go": "B"}) },
		"deleted": func(s sandbox) { s.must(os.Remove(s.path("b.go"))) },
		"created": func(s sandbox) { s.write(tree{"c.go": ""}) },
		"doomed":  func(s sandbox) { s.write(tree{"d.go": "D"}) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newSandbox(t, tree{"a.go": "a", "b.go": "b", "d.go": "d"})
			plan := s.plan(tree{"a.go": "a2", "b.go": "b2", "c.go": "c", "d.go": gone})
			meddle(s)
			before := s.read(".")
			if err := s.apply(plan); !errors.Is(err, ErrChanged) {
				t.Fatalf("got %v", err)
			}
			s.expect("project", s.read("."), before)
		})
	}
}

func TestModeIsKept(t *testing.T) {
	for _, mode := range []fs.FileMode{0o444, 0o600, 0o777} {
		s := newSandbox(t, tree{"a.go": "a", "b.go": "b"})
		modeOf := func(name string) fs.FileMode {
			info, err := os.Stat(s.path(name))
			s.must(err)
			return info.Mode()
		}
		s.must(errors.Join(os.Chmod(s.path("a.go"), mode), os.Chmod(s.path("b.go"), mode)))
		want := modeOf("a.go") // Windows keeps only part of it.
		s.must(s.apply(s.plan(tree{"a.go": "a2", "b.go": gone})))
		written, copied := modeOf("a.go"), modeOf("autostub/latestBackup/a.go.bak")
		s.restore(false)
		if restored := modeOf("b.go"); written != want || copied != want || restored != want {
			t.Errorf("%v: written %v, copied %v, restored %v", want, written, copied, restored)
		}
	}
}

func TestSymlinkInsideIsWrittenThrough(t *testing.T) {
	s := newSandbox(t, tree{"real/a.go": "a", "real/b.go": "b"})
	s.symlink("real/a.go", "a.go")
	s.symlink("real/b.go", "b.go")
	s.symlink("real", "dir")
	link := filepath.Join(t.TempDir(), "root")
	s.must(os.Symlink(s.cfg.Root, link))
	s.cfg.Root = link
	s.must(s.apply(s.plan(tree{"a.go": "a2", "b.go": gone, "dir/c.go": "c"})))
	s.expect("project", s.files(), tree{"a.go": "a2", "real/a.go": "a2", "real/b.go": "b", "real/c.go": "c"})
	_, err := os.Readlink(s.path("a.go"))
	s.must(err)
}

func TestNoWriteLandsOutside(t *testing.T) {
	for name, c := range map[string]struct{ link, target, write, want string }{
		"path":        {"unused", "x.go", "../x.go", "outside the project"},
		"file":        {"a.go", "x.go", "a.go", "outside the project"},
		"folder":      {"dir", ".", "dir/new/a.go", "outside the project"},
		"git":         {"unused", "x.go", ".git/hooks/a.go", "outside the project"},
		"dangling":    {"a.go", "missing.go", "a.go", "leads nowhere"},
		"backup copy": {"autostub/firstBackupBeforeAutostub", ".", "b.go", "cannot back up"},
	} {
		t.Run(name, func(t *testing.T) {
			outside := newSandbox(t, tree{"x.go": "x"})
			s := newSandbox(t, tree{"autostub/.gitignore": ignoreAll, "b.go": "b"})
			s.symlink(outside.path(c.target), c.link)
			before := s.files()
			s.expectError(s.apply(s.plan(tree{c.write: "new"}, "b.go")), c.want)
			s.expect("outside", outside.read("."), tree{"x.go": "x"})
			s.expect("project", s.files(), before)
		})
	}
}

func TestSymlinkLoopIsAnError(t *testing.T) {
	s := newSandbox(t, nil)
	s.symlink("a.go", "a.go")
	s.expectError(s.apply(s.plan(tree{"a.go": "a"})), "a.go: cannot write: ", "too many links")
}

func TestForeignJournalLeadsNowhereElse(t *testing.T) {
	theirs := tree{".autostub-1-1.tmp": "", "latestBackup/x": "", "staging/x": ""}
	outside := newSandbox(t, theirs)
	up := "../" + filepath.Base(outside.cfg.Root)
	s := newSandbox(t, tree{journalName: fmt.Sprintf(`{"backup": %q, "folders": [%[1]q, "link"], "restoring": true}`, up)})
	s.symlink(outside.cfg.Root, "link")
	s.must(s.apply(s.plan(nil)))
	s.expect("outside", outside.read("."), theirs)
	s.expect("project", s.read("."), tree{})
}

func TestUnwritableFolderIsNamed(t *testing.T) {
	if os.Geteuid() == 0 || runtime.GOOS == "windows" {
		t.Skip("a folder's mode does not bind this user")
	}
	for change, want := range map[string]string{"b2": "cannot write", gone: "cannot delete"} {
		files := tree{"a.go": "a", "locked/b.go": "b"}
		s := newSandbox(t, files)
		s.must(os.Chmod(s.path("locked"), 0o555))
		err := s.apply(s.plan(tree{"a.go": "a2", "locked/b.go": change}))
		s.must(os.Chmod(s.path("locked"), 0o755))
		s.expectError(err, "locked/b.go: "+want+": permission denied")
		s.expect("project", s.files(), files)
	}
}

func TestLockKeepsRunsApart(t *testing.T) {
	s := newSandbox(t, nil)
	unlock, err := Lock(s.cfg, func() { t.Error("waited for a free lock") })
	s.must(err)
	s.expect("project", s.read("."), tree{})
	events := make(chan string, 3)
	go func() {
		unlock, err := Lock(s.cfg, func() { events <- "waiting" })
		if err == nil {
			unlock()
		}
		events <- fmt.Sprint("locked ", err)
	}()
	first := <-events
	events <- "unlocking"
	unlock()
	if got := strings.Join([]string{first, <-events, <-events}, ", "); got != "waiting, unlocking, locked <nil>" {
		t.Error(got)
	}
}
