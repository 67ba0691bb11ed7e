package evidence

import (
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/edit"
)

// statements indexes a file by its tokens alone, so that layout, comments and line numbers do not
// count, and the file need not parse.
//
// Statements are kin if they stand in the same func and following a change could turn one into the
// other: they have the same tokens, in any order, apart from the renamed names. Kin are compared as
// a list, since after a swap of Len and Cap both of these are still there, but in the other order:
//
//	s.OnLen().Return(0)
//	s.OnCap().Return(0)
type statements struct {
	plain          string // the file, whatever its line ends
	renamed        map[string]bool
	ignoresRenamed bool

	spans []span              // an inner statement comes before the one around it
	kin   map[string][]string // by key, the statements in the order of the file
}

type span struct {
	start, end int
	key        string
}

type word struct {
	offset int
	text   string
}

func indexStatements(text string, renamed map[string]bool, ignoresRenamed bool) *statements {
	s := &statements{plain: edit.Plain(text), renamed: renamed, ignoresRenamed: ignoresRenamed, kin: map[string][]string{}}
	file := token.NewFileSet().AddFile("", -1, len(text))
	var tokens scanner.Scanner
	tokens.Init(file, []byte(text), nil, 0)

	var words []word   // of the present top-level declaration
	starts := []int{0} // for each open brace, where in words its present statement starts
	endStatement := func(end int) {
		last := len(starts) - 1
		s.add(funcName(words), words[starts[last]:], end)
		starts[last] = len(words)
	}
	for pos, tok, literal := tokens.Scan(); tok != token.EOF; pos, tok, literal = tokens.Scan() {
		offset := file.Offset(pos)
		switch {
		case tok == token.SEMICOLON:
			endStatement(offset)
			if len(starts) == 1 {
				words, starts[0] = nil, 0
			}
		case tok == token.COMMA: // gofmt adds and drops the last one of a list
		case tok == token.LBRACE:
			words = append(words, word{offset, "{"})
			starts = append(starts, len(words))
		case tok == token.RBRACE && len(starts) > 1:
			endStatement(offset)
			starts = starts[:len(starts)-1]
			words = append(words, word{offset, "}"})
		case literal != "":
			words = append(words, word{offset, literal})
		default:
			words = append(words, word{offset, tok.String()})
		}
	}
	return s
}

// funcName returns the name of the func that a declaration's words begin, or "".
func funcName(words []word) string {
	if len(words) < 2 || words[0].text != "func" {
		return ""
	}
	return words[1].text
}

func (s *statements) add(fn string, words []word, end int) {
	if len(words) == 0 {
		return
	}
	texts := make([]string, len(words))
	for i, w := range words {
		texts[i] = w.text
	}
	statement := strings.Join(texts, " ")
	texts = slices.DeleteFunc(texts, func(text string) bool { return s.renamed[text] })
	if s.ignoresRenamed {
		statement = strings.Join(texts, " ")
	}
	slices.Sort(texts)
	key := fn + "\n" + strings.Join(texts, " ")
	s.spans = append(s.spans, span{words[0].offset, end, key})
	s.kin[key] = append(s.kin[key], statement)
}

// keyAt returns the key of the innermost statement around an offset.
func (s *statements) keyAt(offset int) string {
	for _, span := range s.spans {
		if span.start <= offset && offset < span.end {
			return span.key
		}
	}
	return ""
}
