package sync

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// indexWord gives the offset of the first word in a text that starts like this and is no
// selector's right side, or -1. With a dot at its end, it finds a qualifier, and with one at its start a selector.
func indexWord(text, word string) int {
	for from := 0; ; from++ {
		i := strings.Index(text[from:], word)
		if i < 0 {
			return -1
		}
		from += i
		before, _ := utf8.DecodeLastRuneInString(text[:from])
		after, _ := utf8.DecodeRuneInString(text[from+len(word):])
		selected := before == '.' && !strings.HasSuffix(text[:from], "...")
		if (word[0] == '.' || !isWordRune(before) && !selected) && (strings.HasSuffix(word, ".") || !isWordRune(after)) {
			return from
		}
	}
}
