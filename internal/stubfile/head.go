package stubfile

import (
	"errors"
	"fmt"
	"go/build/constraint"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/git"
	"github.com/autostub/autostub/internal/workspace/outline"
	"github.com/autostub/autostub/internal/workspace/platform"
)

// Head is what the package clause of any Go file, and the comments above it, say.
type Head struct {
	Package   string
	Condition platform.Condition // of the build line alone
	Generated bool
	Ignored   bool    // it has an ignore marker
	Header    *Header // nil unless it is a stub file
	Runtime   int     // the revision, if it is a file of the runtime
}

// Header is the line that makes a file a stub file.
type Header struct {
	Line     int
	Format   int
	Source   string // the base name of the file that it mirrors
	OfParent bool   // that file is in the folder above
	Err      error  // why the file cannot be read
}

// ErrNewer is in the error of a header that a later release wrote.
var ErrNewer = errors.New("upgrade autostub")

// ReadHead accepts any text. It goes by lines, so that it also sorts files that do not parse, such
// as those with a git conflict.
func ReadHead(text string) Head {
	var (
		head      Head
		plusBuild platform.Condition
		intro     *Header // stands in for a header line that was deleted
	)
	rest := strings.TrimPrefix(text, edit.ByteOrderMark)
	lineNumber := func() int { return 1 + strings.Count(text[:len(text)-len(rest)], "\n") }
	for {
		rest = strings.TrimLeft(rest, " \t\r\n")
		if comment, isBlock := strings.CutPrefix(rest, "/*"); isBlock {
			_, rest, _ = strings.Cut(comment, "*/")
			continue
		}
		line, after, _ := strings.Cut(rest, "\n")
		if !strings.HasPrefix(line, "//") && git.ConflictMark(line) == 0 {
			break
		}
		line = strings.TrimRight(line, " \t\r")
		words, isHeader := strings.CutPrefix(line, headerPrefix)
		source, isIntro := introSource(line)
		switch {
		case isHeader && head.Header == nil:
			format, source, _ := strings.Cut(words, " ")
			head.Header = newHeader(lineNumber(), format, source)
		case isIntro:
			intro = newHeader(lineNumber(), strconv.Itoa(Format), source)
		case constraint.IsPlusBuild(line) && hasBlankLineBeforePackage(after):
			expr, _ := constraint.Parse(line)
			plusBuild = platform.And(plusBuild, expr)
		default:
			head.readLine(line)
		}
		rest = after
	}
	if head.Condition == nil {
		head.Condition = plusBuild
	}
	if head.Header == nil {
		head.Header = intro
	}
	head.Package = outline.PackageName(rest)
	return head
}

func (h *Head) readLine(line string) {
	switch {
	case constraint.IsGoBuild(line):
		h.Condition, _ = constraint.Parse(line)
	case strings.HasPrefix(line, "// Code generated ") && strings.HasSuffix(line, " DO NOT EDIT."):
		h.Generated = true
	case IsIgnoreMarker(line):
		h.Ignored = true
	case strings.HasPrefix(line, runtimePrefix):
		h.Runtime, _ = strconv.Atoi(line[len(runtimePrefix):])
	}
}

// newHeader accepts only a source in the same folder or the one above, so that no header can lead
// anywhere else.
func newHeader(line int, format, source string) *Header {
	h := &Header{Line: line}
	number, err := strconv.Atoi(format)
	if err != nil || number < 1 {
		h.Err = errors.New("the header should be a format number and the name of a source file")
		return h
	}
	source = strings.TrimSpace(source)
	if strings.HasPrefix(source, `"`) {
		source, _ = strconv.Unquote(source)
	}
	h.Format = number
	h.Source, h.OfParent = strings.CutPrefix(source, "../")
	isBaseName := !strings.Contains(h.Source, "/") && filepath.Base(h.Source) == h.Source
	switch {
	case h.Format > Format:
		h.Err = fmt.Errorf("this file has format %d, and this autostub knows formats up to %d: %w", h.Format, Format, ErrNewer)
	case !isBaseName || !strings.HasSuffix(h.Source, ".go"):
		h.Err = fmt.Errorf("the header should name a Go file in this folder or the one above, not %q", source)
	}
	return h
}

// introSource returns the file that the sentence above a stub file's header names.
func introSource(line string) (source string, ok bool) {
	rest, ok := strings.CutPrefix(line, introPrefix)
	if !ok {
		return "", false
	}
	return strings.CutSuffix(rest, introSuffix)
}

// hasBlankLineBeforePackage reports what Go demands of the text after a "+build" line.
func hasBlankLineBeforePackage(text string) bool {
	before, _, _ := strings.Cut("\n"+text, "\npackage ")
	return strings.Contains(strings.ReplaceAll(before, "\r", "")+"\n", "\n\n")
}
