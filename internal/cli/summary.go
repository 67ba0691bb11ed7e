package cli

import (
	"fmt"
	"strings"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/stubfile"
)

// A run ends with one of these lines.

func syncSummary(plan *model.Plan) string {
	what := "up to date"
	switch {
	case len(plan.Changes) > 0:
		what = fileCounts(plan) + stubCounts(plan.Counts) + useCounts(plan.Counts)
	case countLevel(plan.Notes, model.Error) > 0:
		what = "nothing written"
	}
	return size(plan) + ": " + what + troubles(plan)
}

func driftSummary(plan *model.Plan, syncCommand string) string {
	if len(plan.Changes) == 0 {
		return syncSummary(plan)
	}
	return fmt.Sprintf("%s out of date%s; to sync, run: %s", count(len(plan.Changes), "file"), troubles(plan), syncCommand)
}

func statusSummary(plan *model.Plan) string {
	states := map[model.State]int{}
	for _, stub := range plan.Status {
		states[stub.State]++
	}
	summary := fmt.Sprintf("%s: %d edited, %d archived, %d skipped",
		size(plan), states[model.Edited], states[model.Archived], states[model.Skipped])
	if len(plan.Changes) > 0 {
		summary += "; " + count(len(plan.Changes), "file") + " out of date"
	}
	return summary + troubles(plan)
}

func size(plan *model.Plan) string {
	return count(plan.Counts.Stubs, "stub") + " in " + count(plan.Counts.Packages, "package")
}

// fileCounts returns "27 files created, 1 updated (25 of them the runtime)".
func fileCounts(plan *model.Plan) string {
	actions := map[string]int{}
	ofRuntime := 0
	for _, change := range plan.Changes {
		actions[action(change)]++
		if stubfile.IsRuntime(change.Old) || stubfile.IsRuntime(change.New) {
			ofRuntime++
		}
	}
	text := tallies("file", tally{actions[create], "created"}, tally{actions[update], "updated"}, tally{actions[erase], "deleted"})
	if ofRuntime > 0 {
		text += fmt.Sprintf(" (%d of them the runtime)", ofRuntime)
	}
	return text
}

// stubCounts returns "; 2 stubs added, 1 renamed", or nothing.
func stubCounts(c model.Counts) string {
	text := tallies("stub", tally{c.Added, "added"}, tally{c.Renamed, "renamed"}, tally{c.Archived, "archived"},
		tally{c.Returned, "back from the archive"}, tally{c.Erased, "erased from the archive"})
	if text == "" {
		return ""
	}
	return "; " + text
}

// useCounts returns "; 14 uses followed, 2 need a person", or nothing.
func useCounts(c model.Counts) string {
	left := tally{c.UsesLeft, "need a person"}
	if c.UsesLeft == 1 {
		left.what = "needs a person"
	}
	text := tallies("use", tally{c.UsesFollowed, "followed"}, left)
	if text == "" {
		return ""
	}
	return "; " + text
}

// troubles returns "; 1 error; 2 warnings", or nothing.
func troubles(plan *model.Plan) (text string) {
	for _, level := range []model.Level{model.Error, model.Warning} {
		if n := countLevel(plan.Notes, level); n > 0 {
			text += "; " + count(n, levelNames[level])
		}
	}
	return text
}

type tally struct {
	n    int
	what string
}

// tallies lists those that are not zero, and puts the noun with the first.
func tallies(noun string, all ...tally) string {
	var parts []string
	for _, t := range all {
		switch {
		case t.n == 0:
		case parts == nil:
			parts = append(parts, count(t.n, noun)+" "+t.what)
		default:
			parts = append(parts, fmt.Sprintf("%d %s", t.n, t.what))
		}
	}
	return strings.Join(parts, ", ")
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func countLevel(notes []model.Note, level model.Level) (n int) {
	for _, note := range notes {
		if note.Level == level {
			n++
		}
	}
	return n
}
