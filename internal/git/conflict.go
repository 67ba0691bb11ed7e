package git

import (
	"slices"
	"strings"
)

// ConflictMark returns the character of the conflict marker that a text starts with, or 0.
func ConflictMark(text string) byte {
	if markerWidth(text) == 0 {
		return 0
	}
	return text[0]
}

// markerWidth returns the length of the conflict marker that a text starts with, or 0.
func markerWidth(text string) int {
	const leastWidth = 7
	if len(text) < leastWidth || !strings.Contains("<|=>", text[:1]) {
		return 0
	}
	rest := strings.TrimLeft(text, text[:1])
	width := len(text) - len(rest)
	standsAlone := rest == "" || strings.Contains(" \r\n", rest[:1])
	if width >= leastWidth && standsAlone {
		return width
	}
	return 0
}

// Conflict is a text with conflict markers, taken apart. Each version has the lines that are
// outside the markers, and its own part of each conflict.
type Conflict struct {
	Ours, Theirs string
	Base         string // empty unless the markers are of the diff3 style
	// The labels follow the markers, as in "HEAD:shop/store.go".
	OurLabel, BaseLabel, TheirLabel string
}

// SplitConflict reports false unless the text has conflict markers that all match up.
//
// Where a renamed file collides with another, git nests conflicts, and makes the inner markers
// wider. Those stay in the versions.
func SplitConflict(text string) (Conflict, bool) {
	var (
		c                  Conflict
		ours, base, theirs strings.Builder
		section            byte // the last marker, or 0 outside a conflict
		found, showsBase   bool
	)
	width := outerWidth(text)
	for line := range strings.Lines(text) {
		if width > 0 && markerWidth(line) == width && mayFollow(line[0], section) {
			section = line[0]
			switch label := strings.TrimSpace(line[width:]); section {
			case '<':
				c.OurLabel = label
			case '|':
				c.BaseLabel, showsBase = label, true
			case '>':
				c.TheirLabel, section, found = label, 0, true
			}
			continue
		}
		if section == 0 || section == '<' {
			ours.WriteString(line)
		}
		if section == 0 || section == '|' {
			base.WriteString(line)
		}
		if section == 0 || section == '=' {
			theirs.WriteString(line)
		}
	}
	c.Ours, c.Theirs = ours.String(), theirs.String()
	if showsBase {
		c.Base = base.String()
	}
	return c, found && section == 0
}

// outerWidth returns the width of the narrowest opening marker, or 0 if there is none.
func outerWidth(text string) int {
	least := 0
	for line := range strings.Lines(text) {
		if ConflictMark(line) != '<' {
			continue
		}
		if width := markerWidth(line); least == 0 || width < least {
			least = width
		}
	}
	return least
}

// mayFollow reports whether a marker is one that git writes after another. Any other is plain text.
func mayFollow(mark, previous byte) bool {
	switch mark {
	case '<':
		return previous == 0
	case '|':
		return previous == '<'
	case '=':
		return previous == '<' || previous == '|'
	}
	return previous == '='
}

// ConflictSides returns our version and their version of a file, and whether it has conflict
// markers that all match up. A side with a nested conflict counts as two, so there are at most four.
func ConflictSides(text string) (sides []string, ok bool) {
	outer, ok := SplitConflict(text)
	for _, side := range []string{outer.Ours, outer.Theirs} {
		if inner, isNested := splitInner(side, text); isNested {
			sides = append(sides, inner.Ours, inner.Theirs)
		} else {
			sides = append(sides, side)
		}
	}
	return sides, ok
}

// ConflictAncestors returns the versions of a file that the ancestors' parts of its conflicts make,
// nested ones too. There are none unless the markers are of the diff3 style.
func ConflictAncestors(text string) []string {
	outer, _ := SplitConflict(text)
	var ancestors []string
	if inner, isNested := splitInner(outer.Base, text); isNested {
		ancestors = append(ancestors, inner.Ours, inner.Base, inner.Theirs)
	} else {
		ancestors = append(ancestors, outer.Base)
	}
	for _, side := range []string{outer.Ours, outer.Theirs} {
		if inner, isNested := splitInner(side, text); isNested {
			ancestors = append(ancestors, inner.Base)
		}
	}
	return slices.DeleteFunc(ancestors, func(ancestor string) bool { return ancestor == "" })
}

// splitInner takes apart the conflicts that are nested in one version of a text.
func splitInner(version, text string) (Conflict, bool) {
	inner, ok := SplitConflict(version)
	return inner, ok && outerWidth(version) > outerWidth(text)
}
