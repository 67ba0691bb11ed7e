package backup

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/autostub/autostub/backup/internal/disk"
	"github.com/autostub/autostub/internal/model"
)

// caseless is a disk that keeps the case of a file's name, but ignores it when it looks for one.
type caseless struct{ disk.OS }

func spelled(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), filepath.Base(path)) {
			return filepath.Join(filepath.Dir(path), entry.Name())
		}
	}
	return path
}

func (d caseless) Lstat(path string) (fs.FileInfo, error)        { return d.OS.Lstat(spelled(path)) }
func (d caseless) Read(path string) ([]byte, fs.FileInfo, error) { return d.OS.Read(spelled(path)) }
func (d caseless) Remove(path string) error                      { return d.OS.Remove(spelled(path)) }
func (d caseless) Rename(from, to string) error                  { return d.OS.Rename(spelled(from), spelled(to)) }

var (
	beforeRecasing = tree{"store.go": "source", "Store_stub.go": "edit"}
	afterRecasing  = tree{"store.go": "source", "store_stub.go": "edit, moved"}
)

// recasing returns the plan that follows a rename of Store.go to store.go.
func recasing(t *testing.T) (sandbox, *model.Plan) {
	s := keeping(t, 100, beforeRecasing)
	s.disk = caseless{}
	s.write(tree{"autostub/.gitignore": ignoreAll, "autostub/" + firstName + "/Store.go.bak": "first"})
	return s, &model.Plan{
		Changes: []model.Change{
			{Path: s.path("Store_stub.go"), Old: []byte("edit"), Precious: true, Spare: s.path("spare")},
			{Path: s.path("store_stub.go"), New: []byte("edit, moved"), Precious: true},
		},
		Matched: []string{s.path("store.go")},
	}
}

func TestCaseOnlyRename(t *testing.T) {
	s, plan := recasing(t)
	s.must(newProject(s.cfg, s.disk).apply(plan))
	s.expect("project", s.files(), afterRecasing)
	s.expect("first backup", s.read("autostub/"+firstName), tree{"Store.go.bak": "first"})
	s.play(tree{"store_stub.go": "edit, later"})
	s.expectStepsLeadTo(2, beforeRecasing)
	s.expectStepsLeadTo(2, beforeRecasing)
}

func TestFaultAtEveryOperationOfACaseOnlyRename(t *testing.T) {
	for name, f := range failureOrKill {
		t.Run(name, func(t *testing.T) {
			atEveryOperation(t, func(t *testing.T, n int) bool {
				s, plan := recasing(t)
				plan.Renames = []model.Rename{{}} // so that the next run finishes it
				p, reached := s.withFault(n, f)
				_ = p.apply(plan)
				s.recoverThroughKills()
				if !maps.Equal(s.files(), beforeRecasing) {
					s.expect("whole or not at all", s.files(), afterRecasing)
					s.expectStepsLeadTo(1, beforeRecasing)
				}
				return reached()
			})
		})
	}
}
