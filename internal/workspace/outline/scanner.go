package outline

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// scanner knows just enough of Go's tokens to match brackets and to find the ends of statements.
type scanner struct {
	src     string
	pos     int
	mayStop bool // a line end here ends a statement
}

// next returns a word, a literal or one byte of punctuation; ";" for a line end that counts, and
// "" at the end of the file.
func (s *scanner) next() string {
	for s.pos < len(s.src) {
		start, c := s.pos, s.src[s.pos]
		switch {
		case c == '\n' && s.mayStop:
			s.pos, s.mayStop = s.pos+1, false
			return ";"
		case c <= ' ':
			s.pos++
		case wordByte[c]:
			for s.pos < len(s.src) && wordByte[s.src[s.pos]] {
				s.pos++
			}
			s.mayStop = true
			return strings.TrimPrefix(s.src[start:s.pos], "\uFEFF")
		case s.skipComment():
		case c == '"' || c == '\'' || c == '`':
			s.skipLiteral()
			s.mayStop = true
			return s.src[start:s.pos]
		default:
			s.pos++
			s.mayStop = isClosing(c) || s.endsNumber(start)
			return s.src[start:s.pos]
		}
	}
	return ""
}

func isClosing(c byte) bool { return c == ')' || c == ']' || c == '}' }

// endsNumber reports whether the byte just passed is the dot of a float such as "1." at a line's end.
func (s *scanner) endsNumber(at int) bool {
	followsDigit := at > 0 && isDigit(s.src[at-1])
	return s.src[at] == '.' && followsDigit && s.atLineEnd()
}

func (s *scanner) atLineEnd() bool {
	rest, _, _ := strings.Cut(s.src[s.pos:], "\n")
	rest = strings.TrimSpace(rest)
	return rest == "" || strings.HasPrefix(rest, "//")
}

// skipIfOpen moves past the bracket that closes token.
func (s *scanner) skipIfOpen(token string) {
	if token == "(" || token == "[" || token == "{" {
		s.skipNested(len(s.src))
		s.mayStop = true
	}
}

// skipNested moves past the next closing bracket that has no opening one, or else to the first
// that is more than limit deep.
func (s *scanner) skipNested(limit int) (withinLimit bool) {
	for depth := 1; depth > 0 && s.pos < len(s.src); {
		s.pos += plainBytes(s.src[s.pos : len(s.src)-1])
		switch s.src[s.pos] {
		case '(', '[', '{':
			depth++
			if depth > limit+1 {
				return false
			}
		case ')', ']', '}':
			depth--
		case '"', '\'', '`':
			s.skipLiteral()
			continue
		case '/':
			if s.skipComment() {
				continue
			}
		}
		s.pos++
	}
	return true
}

// plainBytes returns how many bytes a text starts with that open and close nothing.
func plainBytes(text string) int {
	for i := range len(text) {
		if structuralByte[text[i]] {
			return i
		}
	}
	return len(text)
}

func (s *scanner) skipComment() bool {
	switch rest := s.src[s.pos:]; {
	case strings.HasPrefix(rest, "//"):
		line, _, _ := strings.Cut(rest, "\n")
		s.pos += len(line)
	case strings.HasPrefix(rest, "/*"):
		_, after, _ := strings.Cut(rest[2:], "*/")
		s.pos = len(s.src) - len(after)
	default:
		return false
	}
	return true
}

func (s *scanner) skipLiteral() {
	quote := s.src[s.pos]
	for s.pos++; s.pos < len(s.src); s.pos++ {
		switch c := s.src[s.pos]; {
		case c == quote:
			s.pos++
			return
		case quote == '`':
		case c == '\n':
			return
		case c == '\\':
			s.pos++
		}
	}
	s.pos = len(s.src)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func isWord(token string) bool { return token != "" && wordByte[token[0]] }

var wordByte, structuralByte = func() (word, structural [256]bool) {
	for c := range 256 {
		// Outside comments and literals, any byte above ASCII is part of a name.
		word[c] = c >= utf8.RuneSelf || c == '_' || isAlphanumeric(rune(c))
		structural[c] = strings.IndexByte("()[]{}\"'`/", byte(c)) >= 0
	}
	return word, structural
}()
