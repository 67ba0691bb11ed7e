package edit_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/edit"
)

// placeOfCaret returns a text without its ^, and the place where that stood.
func placeOfCaret(marked string) (text string, line, column int) {
	before, after, _ := strings.Cut(marked, "^")
	return before + after, 1 + strings.Count(before, "\n"), len(before) - strings.LastIndexByte(before, '\n')
}

func TestPlaceMap(t *testing.T) {
	for name, c := range map[string]struct{ before, after string }{
		"a line is added above": {"a\nb ^c\n", "new\na\nb ^c\n"},
		"the word is replaced":  {"a\nx.^Get(1)\n", "new\na\nx.^Fetch(1)\n"},
		"the line is deleted":   {"a\n^b\nc\n", "a\n^c\n"},
		"the line grows":        {"größe.^Get()\r\n", "mocks2.Größe.^Get()\r\n"},
		"no final line end":     {"a\nb ^c", "a\nlonger ^c"},
		"every line changes, and imports are added": {
			"import old \"p\"\nvar u = old.A\nvar v = old.^B\nvar w = old.C\n",
			"\nimport (\n\t\"p/mocks\"\n)\nvar u = mocks.A\nvar v = mocks.^B\nvar w = mocks.C\n",
		},
	} {
		before, line, column := placeOfCaret(c.before)
		after, wantLine, wantColumn := placeOfCaret(c.after)
		if gotLine, gotColumn := edit.NewPlaceMap(before, after).Find(line, column); gotLine != wantLine || gotColumn != wantColumn {
			t.Errorf("%s: got %d:%d, want %d:%d", name, gotLine, gotColumn, wantLine, wantColumn)
		}
	}
}

func TestPlaceMapKeepsWhatDoesNotApply(t *testing.T) {
	moved := edit.NewPlaceMap("a\n", "new\na\n")
	for from, want := range map[[2]int][2]int{{0, 0}: {0, 0}, {1, 0}: {2, 0}, {7, 3}: {7, 3}} {
		if line, column := moved.Find(from[0], from[1]); [2]int{line, column} != want {
			t.Errorf("%v goes to %d:%d, want %v", from, line, column, want)
		}
	}
}

func TestPlaceMapStaysInTheText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "b", " ", "\n", "\r\n", "é", "\xff", "."}
	randomText := func() string {
		var text strings.Builder
		for range random.IntN(12) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		return text.String()
	}
	for range 2000 {
		before, after := randomText(), randomText()
		oldLine := 1 + random.IntN(strings.Count(before, "\n")+1)
		if oldLine > len(strings.Split(strings.TrimSuffix(before, "\n"), "\n")) || before == "" {
			continue
		}
		line, column := edit.NewPlaceMap(before, after).Find(oldLine, 1+random.IntN(5))
		lines := strings.SplitAfter(after, "\n")
		if line < 1 || line > len(lines) || column < 1 || column > len(lines[line-1])+1 {
			t.Fatalf("line %d of %q goes to %d:%d of %q", oldLine, before, line, column, after)
		}
	}
}
