package backup

import (
	"maps"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/model"
)

// PlanSync is set by the external test package, since package sync imports this one.
var PlanSync func(*model.Config) (*model.Plan, error)

// planSync plans from what is on the disk, as the command does.
func (s sandbox) planSync() *model.Plan {
	s.Helper()
	plan, err := PlanSync(s.cfg)
	s.must(err)
	return plan
}

func loadSandbox(t *testing.T, files tree) sandbox {
	s := newSandbox(t, files)
	// A swap of names reaches the tests only if the source was saved after them.
	later := time.Now().Add(time.Hour)
	for _, source := range []string{"a.go", "b.go"} {
		s.must(os.Chtimes(s.path(source), later, later))
	}
	var err error
	s.cfg, err = config.Load(s.cfg.Root, "")
	s.must(err)
	return s
}

// editedProject is in step, and the body of each stub returns the name that its func has now.
func editedProject(t *testing.T) tree {
	source := func(pkg, name string) string {
		return "package " + pkg + "\n\nfunc " + name + "() string {\n\treturn \"\"\n}\n"
	}
	s := loadSandbox(t, tree{
		"go.mod":        "module example.com/app\n\ngo 1.22\n",
		"autostub.json": `{"runtime": false}`,
		"a.go":          source("app", "Red"),
		"b.go":          source("app", "Blue"),
		"c.go":          source("app", "Green"),
		"app_test.go":   "package app\n\nvar red, blue = RedStub(), BlueStub()\n",
	})
	s.must(s.apply(s.planSync()))
	for name, content := range s.files() {
		s.write(tree{name: regexp.MustCompile(`return // zero values of (\w+)Stub`).ReplaceAllString(content, `return "$1"`)})
	}
	s.must(s.apply(s.planSync()))
	return s.files()
}

func TestNextSyncEndsWhatAFaultCutShort(t *testing.T) {
	edited := editedProject(t)
	swap := strings.NewReplacer("Red", "Blue", "Blue", "Red").Replace
	for name, c := range map[string]struct{ changes, want tree }{
		"two files exchange bodies": {
			tree{"a.go": edited["b.go"], "b.go": edited["a.go"]},
			tree{"a_stub.go": `return "Blue"`, "b_stub.go": `return "Red"`, "c_stub.go": `return "Green"`},
		},
		"an edit moves to a new package": {
			tree{"c.go": gone, "paint/c.go": strings.Replace(edited["c.go"], "package app", "package paint", 1)},
			tree{"a_stub.go": `return "Red"`, "b_stub.go": `return "Blue"`, "paint/c_stub.go": `return "Green"`},
		},
		"names and files are both swapped": {
			tree{"a.go": swap(edited["b.go"]), "b.go": swap(edited["a.go"])},
			tree{"a_stub.go": "RedStub() (r0 string) {\n\treturn \"Blue\"", "app_test.go": "= BlueStub(), RedStub()"},
		},
	} {
		before := applied(edited, c.changes)
		whole := loadSandbox(t, before)
		whole.must(whole.apply(whole.planSync()))
		after := whole.files()
		for file, text := range c.want {
			if !strings.Contains(after[file], text) {
				t.Fatalf("%s: no %q in %s:\n%s", name, text, file, after[file])
			}
		}
		for kind, f := range failureOrKill {
			t.Run(name+", "+kind, func(t *testing.T) {
				atEveryOperation(t, func(t *testing.T, n int) bool {
					s := loadSandbox(t, before)
					p, reached := s.withFault(n, f)
					if p.apply(s.planSync()) != nil && kind != "kill" && !maps.Equal(s.files(), before) {
						t.Fatalf("a failed run left %q", s.files())
					}
					s.recoverThroughKills()
					s.must(Apply(s.cfg, s.planSync()))
					s.expect("after the next sync", s.files(), after)
					return reached()
				})
			})
		}
	}
}

func TestEditAfterAKilledRenameIsKept(t *testing.T) {
	edited := editedProject(t)
	renamed := applied(edited, tree{"a.go": strings.Replace(edited["a.go"], "Red", "Pink", 1)})
	s := loadSandbox(t, renamed)
	p := s.gated(func(string) error {
		if s.files()["app_test.go"] != renamed["app_test.go"] {
			return errKilled
		}
		return nil
	})
	s.expectError(p.apply(s.planSync()), "killed")
	s.write(tree{"a_stub.go": strings.Replace(edited["a_stub.go"], `"Red"`, `"later"`, 1)})
	s.recoverThroughKills()
	s.must(Apply(s.cfg, s.planSync()))
	s.expectNoLitter()
	if got := s.files()["a_stub.go"]; !strings.Contains(got, "PinkStub() (r0 string) {\n\treturn \"later\"") {
		t.Errorf("the stub file holds:\n%s", got)
	}
}
