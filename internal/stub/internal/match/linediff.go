//go:build go1.21

package match

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/autostub/autostub/internal/stub/internal/value"
)

// Limits of a diff, which keep both its length and its cost small.
const (
	maxHunks     = 5
	maxHunkLines = 12  // on each side
	maxLineBytes = 160 // a longer line is cut
	maxLookahead = 200 // lines, in search of the end of a hunk
)

// lineDiff shows the lines in which two different texts differ, each hunk with
// the line before and after it:
//
//	got other text (- want, + got):
//	@@ line 2
//	  a
//	- b
//	+ x
//	  c
func lineDiff(gotText, wantText string) string {
	got, want := strings.Split(gotText, "\n"), strings.Split(wantText, "\n")
	start, gotEnd, wantEnd := trimCommon(len(got), len(want), func(i, j int) bool { return got[i] == want[j] })
	out := []string{"got other text (- want, + got):"}
	i, j := start, start
	for hunks := 0; i < gotEnd || j < wantEnd; hunks++ {
		if hunks == maxHunks {
			out = append(out, fmt.Sprintf("and more from line %d on", j+1))
			break
		}
		added, removed := hunkSize(got[i:gotEnd], want[j:wantEnd])
		out = append(out, hunkLines(want, j, removed, got[i:i+added])...)
		i += added
		j += removed
		for i < gotEnd && j < wantEnd && got[i] == want[j] {
			i++
			j++
		}
	}
	return strings.Join(out, "\n")
}

// hunkSize returns the fewest lines to skip on both sides to reach a common one.
func hunkSize(got, want []string) (added, removed int) {
	for skipped := 1; skipped <= maxLookahead; skipped++ {
		for added = 0; added <= skipped; added++ {
			removed = skipped - added
			inRange := added < len(got) && removed < len(want)
			if inRange && got[added] == want[removed] {
				return added, removed
			}
		}
	}
	return len(got), len(want)
}

// hunkLines shows that the n lines of want from index start on were replaced by added.
func hunkLines(want []string, start, n int, added []string) []string {
	out := []string{fmt.Sprintf("@@ line %d", start+1)}
	if start > 0 && want[start-1] != "" {
		out = append(out, "  "+visibleLine(want[start-1]))
	}
	removed := want[start : start+n]
	out = append(out, markedLines("- ", removed)...)
	out = append(out, markedLines("+ ", added)...)
	if start+n < len(want) && want[start+n] != "" {
		out = append(out, "  "+visibleLine(want[start+n]))
	}
	replaced := len(removed) > 0 && len(added) > 0
	if replaced && min(len(removed[0]), len(added[0])) > maxLineBytes {
		out = append(out, firstDifference(added[0], removed[0]))
	}
	return out
}

func markedLines(mark string, lines []string) []string {
	var out []string
	for i, line := range lines {
		if i == maxHunkLines {
			return append(out, fmt.Sprintf("%s... %d more", mark, len(lines)-i))
		}
		out = append(out, mark+visibleLine(line))
	}
	return out
}

// visibleLine quotes a line that is empty, ends in a space or has an invisible character.
func visibleLine(line string) string {
	if len(line) > maxLineBytes {
		return value.Excerpt(line, 0)
	}
	isInvisible := func(r rune) bool { return r != '\t' && !unicode.IsPrint(r) }
	endsBlank := line == "" || line != strings.TrimRight(line, " \t")
	if endsBlank || strings.ContainsFunc(line, isInvisible) {
		return strconv.Quote(line)
	}
	return line
}
