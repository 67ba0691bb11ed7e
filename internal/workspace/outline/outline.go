// Package outline lists the top-level declarations of a Go file without parsing it. It is far
// quicker than go/parser, and serves the files of which a run needs little: tests,
// for their names, and dependencies, for their types. It accepts any bytes.
package outline

import "strings"

// Decl is one top-level declaration, or one group of them.
type Decl struct {
	Keyword  string
	Names    []string
	Receiver string // the base type, for a method
	// Text runs from the end of the declaration before, so it has the comments above this one.
	// A function's body is left out.
	Text  string
	Start int // of the keyword in Text
}

// Of lists the declarations of src, the package clause and the imports among them.
func Of(src string) []Decl {
	var decls []Decl
	s := scanner{src: src}
	for start := 0; s.pos < len(src); start = s.pos {
		d := Decl{Keyword: s.next()}
		d.Start = s.pos - len(d.Keyword) - start
		var end int
		switch d.Keyword {
		case "func":
			end = s.function(&d)
		case "package", "import", "type", "var", "const":
			end = s.specs(&d)
		default:
			continue
		}
		d.Text = src[start:end]
		decls = append(decls, d)
	}
	return decls
}

// PackageName gives the name in the package clause that src starts with, or "".
func PackageName(src string) string {
	s := scanner{src: src}
	if s.next() != "package" {
		return ""
	}
	s.mayStop = false
	if name := s.next(); isWord(name) {
		return name
	}
	return ""
}

// Imports gives the import paths of src, with their quotes.
func Imports(src string) (paths []string) {
	s := scanner{src: src}
	for {
		switch token := s.next(); {
		case token == "" || token == "func" || token == "type" || token == "var" || token == "const":
			return paths
		case token[0] == '"':
			paths = append(paths, token)
		}
	}
}

// TooDeep gives the offset of the first bracket that is nested more than limit deep, or -1.
func TooDeep(src string, limit int) int {
	s := scanner{src: src}
	for s.pos < len(src) {
		if !s.skipNested(limit) {
			return s.pos
		}
	}
	return -1
}

// specs reads one spec or a group, and collects the names that open each.
func (s *scanner) specs(d *Decl) (end int) {
	token := s.next()
	if token != "(" {
		s.spec(d, token)
		return s.pos
	}
	for s.spec(d, s.next()) == ";" {
	}
	return s.pos
}

// spec gives the token that ended the spec.
func (s *scanner) spec(d *Decl, token string) string {
	for isWord(token) {
		d.Names = append(d.Names, token)
		if token = s.next(); token != "," {
			break
		}
		token = s.next()
	}
	for ; token != "" && token != ";" && token != ")"; token = s.next() {
		s.skipIfOpen(token)
	}
	return token
}

// function gives the offset at which the signature ends.
func (s *scanner) function(d *Decl) (end int) {
	token := s.next()
	if token == "(" {
		for token = s.next(); token != "" && token != ")"; token = s.next() {
			if isWord(token) {
				d.Receiver = token
			}
			s.skipIfOpen(token)
		}
		token = s.next()
	}
	d.Names = []string{token}
	for before := token; ; before = token {
		end = s.pos
		if token = s.next(); token == "" || token == ";" {
			return end
		}
		s.skipIfOpen(token)
		if token == "{" && before != "struct" && before != "interface" {
			return end
		}
	}
}

type scanner struct {
	src     string
	pos     int
	mayStop bool // a line end here ends a statement
}

// next gives a word, a literal or one byte of punctuation; ";" for a line end that counts, and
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
			s.mayStop = c == ')' || c == ']' || c == '}' || c == '.' && start > 0 && isDigit(s.src[start-1]) && s.atLineEnd()
			return s.src[start:s.pos]
		}
	}
	return ""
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
		for s.pos < len(s.src)-1 && !structuralByte[s.src[s.pos]] {
			s.pos++
		}
		switch s.src[s.pos] {
		case '(', '[', '{':
			if depth++; depth > limit+1 {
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

func isWord(token string) bool { return token != "" && wordByte[token[0]] }

var wordByte, structuralByte = func() (word, structural [256]bool) {
	for c := range 256 {
		word[c] = c >= 0x80 || c == '_' || isDigit(byte(c)) || 'a' <= c|0x20 && c|0x20 <= 'z'
		structural[c] = strings.IndexByte("()[]{}\"'`/", byte(c)) >= 0
	}
	return word, structural
}()
