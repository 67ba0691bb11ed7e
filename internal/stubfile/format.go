package stubfile

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/autostub/autostub/internal/model"
)

// Format is the version of the format that this release writes.
const Format = 2

// The directives.
const (
	markerPrefix  = "//autostub:id "
	headerPrefix  = "//autostub:file "
	withPrefix    = "//autostub:with "
	runtimePrefix = "//autostub:runtime "
	fieldMarker   = "//autostub:field"
	ignoreMarker  = "//autostub:ignore"
)

// The lines for linters.
const (
	lintPrefix = "//nolint:"
	lintReason = " // the stubs mirror their source"
	// reviveLine turns off revive's rules on names and signatures, which follow the source. Its
	// rules on statements stay on, for the person's bodies.
	reviveLine = "//revive:disable:exported,package-comments,var-naming,time-naming,receiver-naming,unused-parameter," +
		"context-as-argument,error-return,unexported-return,redefines-builtin-id"
)

// The fixed parts of sentences.
const (
	introPrefix  = "// Stubs for "
	introSuffix  = ", kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source."
	typeDocInfix = " stands in for ["
	hookDocInfix = " programs and checks "
	zeroComment  = "// zero values of "
)

// The banners, and the lines below two of them.
const (
	importsBanner = "// ==== Sync Imports ===="
	extraBanner   = "// ==== Extra Code ===="
	stubsBanner   = "// ==== Sync Stub Declarations ===="
	hooksBanner   = "// ---- Hooks for tests (generated) ----"
	archiveBanner = "// ==== Archive Stub Declarations ===="

	extraHelp   = "// Your own helpers, types and methods go here. A sync keeps them."
	archiveHelp = "// What no longer matches the source is kept here. `autostub -c` erases it."
)

// Marker returns the comment that ties a declaration to its stub, without a line end.
func Marker(id string) string { return markerPrefix + id }

// MarkerID returns the id in a marker, or "" for any other comment.
func MarkerID(comment string) string {
	id, ok := strings.CutPrefix(comment, markerPrefix)
	id = strings.TrimSpace(id)
	if !ok || strings.ContainsFunc(id, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsPrint(r) }) {
		return ""
	}
	return id
}

// HasDirective reports whether a text may hold a marker, or another of autostub's directives.
func HasDirective(text string) bool { return strings.Contains(text, "//autostub:") }

// IsIgnoreMarker reports whether a comment leaves a declaration or a file out. A reason may follow it.
func IsIgnoreMarker(comment string) bool {
	rest, ok := strings.CutPrefix(comment, ignoreMarker)
	endsWord := rest == "" || rest[0] == ' ' || rest[0] == '\t'
	return ok && endsWord
}

// IsFieldMarker reports whether a comment marks a field of a stub type as mirrored.
func IsFieldMarker(comment string) bool { return strings.HasPrefix(comment, fieldMarker) }

// HasStubsBanner reports whether a file has the banner above the stubs, and so was once a stub file.
func HasStubsBanner(text string) bool { return strings.Contains(text, "\n"+stubsBanner) }

// AboveStubs returns a new stub file's text without the stubs, so that its imports can be read
// without a copy of the whole.
func AboveStubs(text []byte) string {
	if end := bytes.LastIndex(text, []byte("\n"+stubsBanner)); end >= 0 {
		return string(text[:end])
	}
	return string(text)
}

func isBanner(line string) bool {
	switch line {
	case importsBanner, extraBanner, stubsBanner, hooksBanner, archiveBanner:
		return true
	}
	return false
}

// RuntimeField is the name of the field that holds a stub's state in the runtime, unless that is taken.
const RuntimeField = "Stub"

// HookName returns the name of a stub's hook, unless that is taken: OnGet for Get, and onOpen for open.
func HookName(stubName string) string {
	initial, size := utf8.DecodeRuneInString(stubName)
	if unicode.IsUpper(initial) {
		return "On" + stubName
	}
	return "on" + string(unicode.ToUpper(initial)) + stubName[size:]
}

// MayBeGenerated reports whether the name of a stub type's member could be that of a hook, or of the runtime's field.
func MayBeGenerated(name string) bool {
	return strings.HasPrefix(name, "On") || strings.HasPrefix(name, "on") || strings.HasPrefix(name, RuntimeField)
}

// HookedName undoes [HookName]. It reports false for a name that no hook has.
func HookedName(hook string) (stubName string, ok bool) {
	if name, exported := strings.CutPrefix(hook, "On"); exported {
		return name, name != ""
	}
	name, unexported := strings.CutPrefix(hook, "on")
	if !unexported || name == "" {
		return "", false
	}
	initial, size := utf8.DecodeRuneInString(name)
	return string(unicode.ToLower(initial)) + name[size:], true
}

// SourceName returns the name of the declaration that a stub's name was made from.
func SourceName(stubName, suffix string) string {
	name, ok := strings.CutSuffix(strings.TrimRight(stubName, "_"), suffix)
	if ok && suffix != "" {
		return name
	}
	return stubName
}

// Checksum tells a build line that a person changed from one that its source has outdated.
func Checksum(constraint string) string {
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(strings.ReplaceAll(constraint, " ", ""))))
}

// MarkerLine returns the line above a stub, by which it can be found in a file's text.
func MarkerLine(id string) string { return Marker(id) + "\n" }

// EntryLine returns the first line of an archive entry, by which it can be found in a file's text.
func EntryLine(e *model.Entry) string {
	return entryPrefix + e.ID + " " + e.Time + " " + e.Name + "\n"
}

const entryPrefix = "//autostub:archived "
