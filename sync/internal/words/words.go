// Package words finds and compares words in Go text without parsing it.
package words

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Index returns the offset of the first use of a word in a text, or -1. A plain word matches a
// whole name that is no selector's right side. "pkg." matches a qualifier, and ".Name" a selector.
func Index(text, word string) int {
	for from := 0; ; from++ {
		i := strings.Index(text[from:], word)
		if i < 0 {
			return -1
		}
		from += i
		startsThere := word[0] == '.' || startsName(text[:from])
		next, _ := utf8.DecodeRuneInString(text[from+len(word):])
		endsThere := strings.HasSuffix(word, ".") || !isWordRune(next)
		if startsThere && endsThere {
			return from
		}
	}
}

// startsName reports whether a name that follows a text stands by itself.
func startsName(before string) bool {
	last, _ := utf8.DecodeLastRuneInString(before)
	isSelected := last == '.' && !strings.HasSuffix(before, "...")
	return !isWordRune(last) && !isSelected
}

// Split returns the runs of letters, digits and underscores in a text.
func Split(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !isWordRune(r) })
}

// Equal compares two texts. It ignores the white space that gofmt may change, unless that could be
// part of a string.
func Equal(a, b string) bool {
	if strings.ContainsAny(a, "\"`'") {
		return strings.TrimSpace(a) == strings.TrimSpace(b)
	}
	return slices.Equal(strings.Fields(a), strings.Fields(b))
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
