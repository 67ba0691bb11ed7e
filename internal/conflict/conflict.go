// Package conflict reads the markers that git leaves in a file it could not merge.
package conflict

import "strings"

// Mark gives the character of the git conflict marker that text starts with, or 0.
func Mark(text string) byte {
	const width = 7
	if len(text) < width || !strings.Contains("<|=>", text[:1]) {
		return 0
	}
	rest := strings.TrimLeft(text, text[:1])
	if len(text)-len(rest) < width || rest != "" && !strings.Contains(" \r\n", rest[:1]) {
		return 0
	}
	return text[0]
}

// Sides gives our version and their version of a file with git conflict markers. The
// common ancestor's lines, which diff3 style shows, are in neither.
func Sides(text string) (sides []string, ok bool) {
	var ours, theirs strings.Builder
	var in byte // the last marker, or 0 outside a conflict
	for line := range strings.Lines(text) {
		mark := Mark(line)
		switch {
		case mark == '<' && in == 0, mark == '|' && in == '<', mark == '=' && (in == '<' || in == '|'):
			in = mark
			continue
		case mark == '>' && in == '=':
			in, ok = 0, true
			continue
		}
		if in == 0 || in == '<' {
			ours.WriteString(line)
		}
		if in == 0 || in == '=' {
			theirs.WriteString(line)
		}
	}
	return []string{ours.String(), theirs.String()}, ok && in == 0
}
