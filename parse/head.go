package parse

import (
	"go/build/constraint"
	"strconv"
	"strings"
	"unicode"

	"github.com/autostub/autostub/internal/conflict"
	"github.com/autostub/autostub/internal/gotext"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// head is what the comments above a file's package clause say.
type head struct {
	packageName string
	condition   platform.Condition
	generated   bool
	ignored     bool

	header     string // what follows the prefix of a stub file's header
	headerLine int    // 0 if it is no stub file
	runtime    int    // the revision, if it is a file of the runtime
}

// readHead goes by lines, so that it also sorts files that do not parse.
func readHead(text string) (h head) {
	var oldStyle platform.Condition
	var intro head // stands in for a header line that was deleted
	rest := strings.TrimPrefix(text, gotext.ByteOrderMark)
	for {
		rest = strings.TrimLeft(rest, " \t\r\n")
		if strings.HasPrefix(rest, "/*") {
			_, rest, _ = strings.Cut(rest[2:], "*/")
			continue
		}
		line, after, _ := strings.Cut(rest, "\n")
		if !strings.HasPrefix(line, "//") && conflict.Mark(line) == 0 {
			break
		}
		line = strings.TrimRight(line, " \t\r")
		if header, ok := strings.CutPrefix(line, model.HeaderPrefix); ok && h.headerLine == 0 {
			h.header, h.headerLine = header, placeOf("", text, len(text)-len(rest)).Line
		} else if source, ok := introSource(line); ok {
			intro.header, intro.headerLine = strconv.Itoa(model.Format)+" "+source, placeOf("", text, len(text)-len(rest)).Line
		} else if constraint.IsPlusBuild(line) && strings.Contains(untilPackage(after), "\n\n") {
			expr, _ := constraint.Parse(line)
			oldStyle = platform.And(oldStyle, expr)
		} else {
			h.note(line)
		}
		rest = after
	}
	if h.condition == nil {
		h.condition = oldStyle
	}
	if h.headerLine == 0 {
		h.header, h.headerLine = intro.header, intro.headerLine
	}
	h.packageName = outline.PackageName(rest)
	return h
}

// introSource gives the file that the sentence above a stub file's header names.
func introSource(line string) (source string, ok bool) {
	if source, ok = strings.CutPrefix(line, model.IntroPrefix); ok {
		source, ok = strings.CutSuffix(source, model.IntroSuffix)
	}
	return source, ok
}

// untilPackage gives the lines up to the package clause: an old-style constraint counts only
// if one of them is blank.
func untilPackage(text string) string {
	before, _, _ := strings.Cut("\n"+text, "\npackage ")
	return strings.ReplaceAll(before, "\r", "") + "\n"
}

func (h *head) note(line string) {
	switch {
	case constraint.IsGoBuild(line):
		h.condition, _ = constraint.Parse(line)
	case strings.HasPrefix(line, "// Code generated ") && strings.HasSuffix(line, " DO NOT EDIT."):
		h.generated = true
	case isIgnoreMarker(line):
		h.ignored = true
	case strings.HasPrefix(line, model.RuntimePrefix):
		h.runtime, _ = strconv.Atoi(line[len(model.RuntimePrefix):])
	}
}

func isIgnoreMarker(comment string) bool {
	rest, ok := strings.CutPrefix(comment, model.IgnoreMarker)
	return ok && (rest == "" || rest[0] == ' ' || rest[0] == '\t')
}

// markerID gives the id in a marker comment, or "".
func markerID(comment string) string {
	id, ok := strings.CutPrefix(comment, model.MarkerPrefix)
	if id = strings.TrimSpace(id); !ok || strings.ContainsFunc(id, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsPrint(r) }) {
		return ""
	}
	return id
}
