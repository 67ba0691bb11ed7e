package edit

import (
	"bytes"
	"fmt"
	"strings"
)

// context is the number of unchanged lines around each change.
const context = 3

// Unified returns the diff of the file at a slash path, in the form that "git apply" accepts.
// Before is nil for a new file, and after is nil for a deleted one. The diff is empty if nothing changes.
func Unified(path string, before, after []byte) string {
	if bytes.Equal(before, after) && (before == nil) == (after == nil) {
		return ""
	}
	var out strings.Builder
	from, to := quote("a/"+path), quote("b/"+path)
	fmt.Fprintf(&out, "diff --git %s %s\n", from, to)
	if strings.Contains(path, " ") { // the tab shows where the name ends
		from, to = from+"\t", to+"\t"
	}
	switch {
	case before == nil:
		out.WriteString("new file mode 100644\n")
		from = "/dev/null"
	case after == nil:
		out.WriteString("deleted file mode 100644\n")
		to = "/dev/null"
	}
	if len(before)+len(after) > 0 {
		fmt.Fprintf(&out, "--- %s\n+++ %s\n", from, to)
		writeHunks(&out, compare(string(before), string(after)))
	}
	return out.String()
}

// quote spells a name as git does with core.quotePath off: in C's quotes if it needs them.
func quote(name string) string {
	var quoted strings.Builder
	for _, b := range []byte(name) {
		switch {
		case b == '"' || b == '\\':
			quoted.Write([]byte{'\\', b})
		case b < ' ' || b == 0x7F:
			fmt.Fprintf(&quoted, `\%03o`, b)
		default:
			quoted.WriteByte(b)
		}
	}
	if quoted.Len() == len(name) {
		return name
	}
	return `"` + quoted.String() + `"`
}

func writeHunks(out *strings.Builder, lines []line) {
	var passed extent // the lines before start
	for start := 0; ; {
		from, to := nextHunk(lines, start)
		if from == to {
			return
		}
		passed.add(lines[start:from])
		var size extent
		size.add(lines[from:to])
		fmt.Fprintf(out, "@@ -%s +%s @@\n", span(passed.before, size.before), span(passed.after, size.after))
		for _, l := range lines[from:to] {
			out.WriteByte(byte(l.mark))
			out.WriteString(l.text)
			if !strings.HasSuffix(l.text, "\n") {
				out.WriteString("\n\\ No newline at end of file\n")
			}
		}
		passed.add(lines[from:to])
		start = to
	}
}

// nextHunk returns the bounds of the first hunk from start on, which are equal if there is none.
// Changes share a hunk when their contexts would touch.
func nextHunk(lines []line, start int) (from, to int) {
	first := start
	for first < len(lines) && lines[first].mark == kept {
		first++
	}
	if first == len(lines) {
		return first, first
	}
	last := first
	for i := first; i < len(lines) && i-last <= 2*context+1; i++ {
		if lines[i].mark != kept {
			last = i
		}
	}
	return max(start, first-context), min(len(lines), last+1+context)
}

// extent counts lines on each side of a diff.
type extent struct{ before, after int }

func (e *extent) add(lines []line) {
	for _, l := range lines {
		if l.mark != added {
			e.before++
		}
		if l.mark != removed {
			e.after++
		}
	}
}

// span is one side of a hunk's header. An empty side is placed by the line before it.
func span(passed, size int) string {
	switch size {
	case 0:
		return fmt.Sprintf("%d,0", passed)
	case 1:
		return fmt.Sprint(passed + 1)
	}
	return fmt.Sprintf("%d,%d", passed+1, size)
}
