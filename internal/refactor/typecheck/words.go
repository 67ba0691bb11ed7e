package typecheck

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// Words yields all that looks like an identifier, in comments and strings too.
func Words(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for start := 0; start < len(text); start++ {
			end := start
			for end < len(text) && isWordByte(text[end]) {
				end++
			}
			if end > start && !yield(text[start:end]) {
				return
			}
			start = end
		}
	}
}

// ContainsWord reports whether [Words] would yield a word.
func ContainsWord(text, word string) bool {
	for from := 0; word != ""; {
		i := strings.Index(text[from:], word)
		if i < 0 {
			break
		}
		start, end := from+i, from+i+len(word)
		startsWord := start == 0 || !isWordByte(text[start-1])
		endsWord := end == len(text) || !isWordByte(text[end])
		if startsWord && endsWord {
			return true
		}
		from = end
	}
	return false
}

func isWordByte(c byte) bool {
	const toLower = 0x20
	if c >= utf8.RuneSelf {
		return true
	}
	isLetter := 'a' <= c|toLower && c|toLower <= 'z'
	isDigit := '0' <= c && c <= '9'
	return isLetter || isDigit || c == '_'
}
