// Package outline lists the top-level declarations of a Go file without parsing it. It is far
// quicker than go/parser, and serves the files of which a run needs little: tests,
// for their names, and dependencies, for their types. It accepts any bytes.
package outline

import (
	"iter"
	"slices"
	"strings"
)

// Decl is one top-level declaration, or one group of them.
type Decl struct {
	Keyword  string
	Names    []string
	Receiver string // the base type, for a method
	// Text runs from the end of the declaration before, so it has the comments above this one.
	// A function's body is left out.
	Text   string
	Start  int // of the keyword in Text
	Offset int // of Text in the file
}

// IsTopLevel reports whether the names are in the package's scope, unlike a method's or an import's.
func (d Decl) IsTopLevel() bool {
	return d.Receiver == "" && d.Keyword != "package" && d.Keyword != "import"
}

// Of lists the declarations of src, the package clause and the imports among them.
func Of(src string) []Decl { return slices.Collect(All(src)) }

// All yields the declarations that [Of] lists.
func All(src string) iter.Seq[Decl] {
	return func(yield func(Decl) bool) {
		s := scanner{src: src}
		for start := 0; s.pos < len(src); start = s.pos {
			d := Decl{Keyword: s.next(), Offset: start}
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
			if !yield(d) {
				return
			}
		}
	}
}

// PackageName returns the name in the package clause that src starts with, or "".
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

// Imports returns the import paths of src, with their quotes.
func Imports(src string) (paths []string) {
	s := scanner{src: src}
	for {
		switch token := s.next(); {
		case token == "" || slices.Contains(endsImports, token):
			return paths
		case token[0] == '"':
			paths = append(paths, token)
		}
	}
}

var endsImports = []string{"func", "type", "var", "const"}

// Tokens yields the words, literals and bytes of punctuation in src, each with the offset of its
// end. A line end that ends a statement is ";".
func Tokens(src string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		s := scanner{src: src}
		for s.pos < len(src) {
			token := s.next()
			if !yield(s.pos, token) {
				return
			}
		}
	}
}

// TooDeep returns the offset of the first bracket that is nested more than limit deep, or -1.
func TooDeep(src string, limit int) int {
	// Counting is many times as quick, and is enough for most files.
	if strings.Count(src, "(")+strings.Count(src, "[")+strings.Count(src, "{") <= limit {
		return -1
	}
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

// spec returns the token that ended the spec.
func (s *scanner) spec(d *Decl, token string) string {
	for isWord(token) {
		d.Names = append(d.Names, token)
		token = s.next()
		if token != "," {
			break
		}
		token = s.next()
	}
	for ; token != "" && token != ";" && token != ")"; token = s.next() {
		s.skipIfOpen(token)
	}
	return token
}

// function returns the offset at which the signature ends.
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
		token = s.next()
		if token == "" || token == ";" {
			return end
		}
		s.skipIfOpen(token)
		if token == "{" && before != "struct" && before != "interface" {
			return end
		}
	}
}
