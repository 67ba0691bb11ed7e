// Package archive reads and writes the archive section of a stub file, which keeps the
// declarations that no longer match anything.
//
// Every line of an entry is a directive, because gofmt rewrites prose comments. It also strips
// trailing blanks, so lines that would not survive it are Go-quoted.
package archive

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/model"
)

const prefix = "//autostub:"

// Read takes the entries out of a run of comment lines, of which the first is at the given line
// of its file. The lines that are no part of an entry come back in order, so that none is lost.
func Read(lines []string, line int) (entries []*model.Entry, rest []string) {
	var entry *model.Entry
	texts := map[*model.Entry][]string{}
	for i, text := range lines {
		directive, ours := strings.CutPrefix(text, prefix)
		verb, value, _ := strings.Cut(directive, " ")
		words := strings.Fields(value)
		content, isContent := contentOf(verb, value)
		switch {
		case ours && verb == "archived" && len(words) == 3:
			entry = &model.Entry{ID: words[0], Time: words[1], Name: words[2], Line: line + i}
			entries = append(entries, entry)
		case !ours || entry == nil:
			rest = append(rest, text)
		case isContent:
			texts[entry] = append(texts[entry], content)
		default:
			isDetail := setDetail(entry, verb, value)
			if !isDetail {
				rest = append(rest, text)
			}
		}
	}
	for _, entry := range entries {
		entry.Text = strings.Join(texts[entry], "\n")
	}
	return entries, rest
}

// contentOf returns the line of an entry's text that a directive holds, if it holds one.
func contentOf(verb, value string) (string, bool) {
	if verb != "q" {
		return strings.TrimRight(value, " \t"), verb == "x" // blanks that matter are quoted
	}
	content, err := strconv.Unquote(strings.TrimSpace(value))
	return content, err == nil
}

// setDetail reports whether a directive says something about an entry that it did not have yet.
func setDetail(entry *model.Entry, verb, value string) bool {
	value = strings.TrimSpace(value)
	switch {
	case value == "":
		return false
	case verb == "import":
		entry.Imports = append(entry.Imports, value)
	case verb == "owner" && entry.Owner == "":
		entry.Owner = value
	case verb == "became" && entry.Became == "":
		entry.Became = value
	case verb == "reason" && entry.Reason == model.Gone:
		entry.Reason = model.Reason(value)
	default:
		return false
	}
	return true
}

// Write returns the text of the entries, each after a blank line. They are sorted by id, so that
// branches seldom conflict, and of two that say the same the older one stays.
func Write(entries []*model.Entry) string {
	entries = slices.Clone(entries)
	slices.SortFunc(entries, func(a, b *model.Entry) int {
		return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.Reason, b.Reason), cmp.Compare(a.Text, b.Text),
			cmp.Compare(a.Time, b.Time), cmp.Compare(a.Name, b.Name))
	})
	var out strings.Builder
	written := map[[3]string]bool{}
	for _, entry := range entries {
		key := [3]string{entry.ID, string(entry.Reason), entry.Text}
		if !written[key] {
			written[key] = true
			writeEntry(&out, entry)
		}
	}
	return out.String()
}

func writeEntry(out *strings.Builder, entry *model.Entry) {
	directive := func(verb, value string) {
		out.WriteString(strings.TrimSuffix(prefix+verb+" "+value, " "))
		out.WriteByte('\n')
	}
	out.WriteByte('\n')
	directive("archived", entry.ID+" "+entry.Time+" "+entry.Name)
	if entry.Reason != model.Gone {
		directive("reason", string(entry.Reason))
	}
	if entry.Owner != "" {
		directive("owner", entry.Owner)
	}
	if entry.Became != "" {
		directive("became", entry.Became)
	}
	for _, spec := range entry.Imports {
		directive("import", spec)
	}
	for line := range strings.SplitSeq(entry.Text, "\n") {
		if survivesAsComment(line) {
			directive("x", line)
		} else {
			directive("q", strconv.Quote(line))
		}
	}
}

// survivesAsComment reports whether Go accepts a line in a comment, and gofmt leaves it as it is.
func survivesAsComment(line string) bool {
	endsInSpace := line != strings.TrimRightFunc(line, unicode.IsSpace)
	return utf8.ValidString(line) && !endsInSpace && !strings.ContainsFunc(line, isUnsafe)
}

func isUnsafe(r rune) bool {
	const byteOrderMark = '\uFEFF'
	return r == byteOrderMark || unicode.IsControl(r) && r != '\t'
}
