package backup

import (
	"fmt"
	"os"
	"testing"
)

func TestRestoreUndoesTheLastRun(t *testing.T) {
	s := newSandbox(t, tree{"a.go": "a", "old/b.go": "b"})
	s.must(s.apply(s.plan(tree{"a.go": "a2"})))
	s.must(s.apply(s.plan(tree{"a.go": "a3", "old/b.go": gone, "new/c.go": "c"})))
	s.must(s.apply(s.plan(nil)))
	for _, changes := range []int{3, 0} {
		if plan := s.restore(false); len(plan.Changes) != changes {
			t.Errorf("got %d changes, want %d", len(plan.Changes), changes)
		}
		s.expect("project", s.files(), tree{"a.go": "a2", "old/b.go": "b"})
	}
}

func TestRestoreRefusesChangedFilesUnlessForced(t *testing.T) {
	before := tree{"a.go": "a", "b.go": "b", "c.go": "c"}
	s := newSandbox(t, before)
	s.must(s.apply(s.plan(tree{"a.go": "a2", "b.go": "b2", "c.go": "c2", "d.go": "d"})))
	s.write(tree{"b.go": "mine", "d.go": "mine too"})
	s.must(os.Remove(s.path("c.go")))
	edited := s.read(".")
	_, err := Restore(s.cfg, false)
	s.expectError(err, "b.go: changed since", "c.go: changed since", "d.go: changed since", "--force")
	s.expect("refused", s.read("."), edited)

	notes := s.restore(true).Notes
	s.expect("forced", s.files(), before)
	kept := "b.go." + digest([]byte("mine"))[:8] + ".bak"
	s.expect("kept", s.read("autostub/beforeForcedRestore"), tree{kept: "mine", "d.go." + digest([]byte("mine too"))[:8] + ".bak": "mine too"})
	s.expectError(notes[0], "autostub/beforeForcedRestore/"+kept)
}

func TestRestoreWithoutABackup(t *testing.T) {
	s := newSandbox(t, nil)
	_, err := Restore(s.cfg, false)
	s.expectError(err, "no backup yet")
	s.cfg.Backup.Latest = false
	_, err = Restore(s.cfg, false)
	s.expectError(err, "latestBackup is turned off")
	s.expect("project", s.read("."), tree{})
}

func TestRestoreRefusesABadBackup(t *testing.T) {
	listing := func(path string) tree {
		return tree{manifestName: fmt.Sprintf(`{"version": 1, "files": [{"path": %q, "after": %q}]}`, path, digest([]byte("x")))}
	}
	for want, damage := range map[string]tree{
		"its copy autostub/latestBackup/a.go.bak is missing or damaged": {"a.go.bak": "other"},
		"manifest.json: cannot use this backup: unexpected end":         {manifestName: "{"},
		"it has no version":                      {manifestName: "{}"},
		"needs a newer autostub":                 {manifestName: `{"version": 2, "files": {}}`},
		"listed twice":                           {manifestName: `{"version": 1, "files": [{"path": "a.go"}, {"path": "a.go"}]}`},
		`"../x.go" is not a file in the project`: listing("../x.go"),
		`"/x.go" is not a file in the project`:   listing("/x.go"),
		"link/x.go: cannot restore: it leads":    listing("link/x.go"),
		".git/config: cannot restore: it leads":  listing(".git/config"),
	} {
		outside := newSandbox(t, tree{"x.go": "x"})
		s := newSandbox(t, tree{"a.go": "a", ".git/config": "x"})
		s.symlink(outside.cfg.Root, "link")
		s.must(s.apply(s.plan(tree{"a.go": "a2"})))
		for name, content := range damage {
			s.write(tree{"autostub/latestBackup/" + name: content})
		}
		_, err := Restore(s.cfg, true)
		s.expectError(err, want)
		s.expect("project", s.files(), tree{"a.go": "a2", ".git/config": "x"})
		s.expect("outside", outside.read("."), tree{"x.go": "x"})
	}
}
