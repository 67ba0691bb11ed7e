package migrate

import (
	"cmp"
	"fmt"
	"go/ast"
	"maps"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/migrate/core"
	"github.com/autostub/autostub/internal/model"
)

// The codes of the migration's notes.
const (
	codeLeft    = "mock-left"
	codeCleanUp = "mock-clean-up"
	codeOutside = "migrate-outside"
)

// Report counts what a migration did. A site is a place that names a mock's type, its constructor
// or one of its own members, such as EXPECT.
type Report struct {
	Found          int // mocks in the project
	ConvertedSites int
	LeftSites      int
	Packages       int // in which something was converted
	DeletedMocks   int
	Reasons        []Reason // the most frequent first
}

// Reason says why sites were left.
type Reason struct {
	Text  string // as in "the mock is out of date"
	Sites int
}

func (m *migration) result(plan *model.Plan, c *cleanup) *Result {
	r := Report{}
	for _, file := range m.project.MockFiles {
		r.Found += len(file.Mocks)
		if c.deleted[file] {
			r.DeletedMocks += len(file.Mocks)
		}
	}
	// What the sync says about its routine work would bury the migration's notes.
	plan.Notes = slices.DeleteFunc(plan.Notes, func(n model.Note) bool { return n.Level < model.Warning })
	sitesByKind := map[core.Kind]int{}
	for _, d := range m.folders {
		if len(d.Converting()) > 0 {
			r.Packages++
		}
		uses := slices.Concat(d.Uses, d.Outside)
		for _, use := range uses {
			if use.IsLeft() {
				r.LeftSites += len(use.Sites)
				sitesByKind[use.Obstacles[0].Kind] += len(use.Sites)
			} else {
				r.ConvertedSites += len(use.Sites)
			}
		}
		plan.Notes = append(plan.Notes, obstacleNotes(uses)...)
	}
	for _, kind := range slices.Sorted(maps.Keys(sitesByKind)) {
		r.Reasons = append(r.Reasons, Reason{string(kind), sitesByKind[kind]})
	}
	slices.SortStableFunc(r.Reasons, func(a, b Reason) int { return cmp.Compare(b.Sites, a.Sites) })
	plan.Notes = model.SortNotes(slices.Concat(plan.Notes, c.notes, m.handWrittenNotes()))
	return &Result{Plan: plan, Report: r}
}

// handWrittenNotes names the first of the mocks that no generator wrote, and counts the others.
func (m *migration) handWrittenNotes() []model.Note {
	var mocks []*ast.TypeSpec
	for _, translator := range m.req.Translators {
		for _, f := range m.project.Files {
			if translator.HandWritten != nil && m.covers(f.Folder.Dir) && !m.project.IsMockFile(f.Path) {
				mocks = append(mocks, translator.HandWritten(f)...)
			}
		}
	}
	if len(mocks) == 0 {
		return nil
	}
	subject := mocks[0].Name.Name + " was written by hand, and is left as it is"
	if len(mocks) > 1 {
		subject = fmt.Sprintf("%s and %d more were written by hand, and are left as they are", mocks[0].Name.Name, len(mocks)-1)
	}
	return []model.Note{model.NewNote(model.Info, codeLeft, m.project.Place(mocks[0].Pos()), "%s: only generated mocks are converted", subject)}
}

// obstacleNotes returns one note for each obstacle, however many mocks it holds back.
func obstacleNotes(uses []*core.Use) []model.Note {
	var obstacles []core.Obstacle
	mocks := map[core.Obstacle][]string{}
	for _, use := range uses {
		for _, obstacle := range use.Obstacles {
			if mocks[obstacle] == nil {
				obstacles = append(obstacles, obstacle)
			}
			if !slices.Contains(mocks[obstacle], use.Name) {
				mocks[obstacle] = append(mocks[obstacle], use.Name)
			}
		}
	}
	var notes []model.Note
	for _, obstacle := range obstacles {
		subject := strings.Join(mocks[obstacle], ", ") + " are left as they are"
		if len(mocks[obstacle]) == 1 {
			subject = mocks[obstacle][0] + " is left as it is"
		}
		level := model.Warning
		if obstacle.Kind == core.DoesNotBuild {
			level, subject = model.Error, "the mocks of this package are left as they are, since it does not compile"
		}
		notes = append(notes, model.NewNote(level, codeLeft, obstacle.Place, "%s: %s", subject, obstacle.Text))
	}
	return notes
}
