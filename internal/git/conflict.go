package git

import "strings"

// ConflictMark returns the character of the conflict marker that a text starts with, or 0.
func ConflictMark(text string) byte {
	const leastWidth = 7
	if len(text) < leastWidth || !strings.Contains("<|=>", text[:1]) {
		return 0
	}
	rest := strings.TrimLeft(text, text[:1])
	isWide := len(text)-len(rest) >= leastWidth
	standsAlone := rest == "" || strings.Contains(" \r\n", rest[:1])
	if isWide && standsAlone {
		return text[0]
	}
	return 0
}

// ConflictSides returns our version and their version of a file, and whether it has conflict
// markers that all match up. The common ancestor's lines, which diff3 style shows, are in neither.
func ConflictSides(text string) (sides []string, ok bool) {
	var ours, theirs strings.Builder
	var section byte // the last marker, or 0 outside a conflict
	for line := range strings.Lines(text) {
		mark := ConflictMark(line)
		switch {
		case !mayFollow(mark, section):
			if section == 0 || section == '<' {
				ours.WriteString(line)
			}
			if section == 0 || section == '=' {
				theirs.WriteString(line)
			}
		case mark == '>':
			section, ok = 0, true
		default:
			section = mark
		}
	}
	return []string{ours.String(), theirs.String()}, ok && section == 0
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
	case '>':
		return previous == '='
	}
	return false
}
