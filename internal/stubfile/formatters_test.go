package stubfile

import (
	"strings"
	"testing"
)

func TestKeepLayout(t *testing.T) {
	const text = `package p

import (
	"io"
	"os"
)

//autostub:id a
func F(a int, b int, c chan<- io.Reader, d ...os.File) (r0 int, r1 int) {
	call(a, b) // a
	return
}
`
	for _, test := range []struct {
		name, from, to string
		kept           bool
	}{
		{"grouped parameters", "a int, b int", "a, b int", true},
		{"clothed return", "return", "return r0, r1", true},
		{"broken line", "call(a, b)", "call(\n\t\ta,\n\t\tb,\n\t)", true},
		{"regrouped imports", "\"io\"\n\t\"os\"", "\"os\"\n\n\t\"io\"", true},
		{"not gofmt-clean", "call(a, b)", "call(a,b)", false},
		{"swapped parameters", "a int, b int", "b int, a int", false},
		{"swapped results", "return", "return r1, r0", false},
		{"other direction", "chan<- ", "<-chan ", false},
		{"slice for variadic", "...", "[]", false},
		{"marker cut off", "id a\n", "id a\n\n", false},
		{"moved comment", " // a\n\treturn", "\n\treturn // a", false},
	} {
		old := strings.Replace(text, test.from, test.to, 1)
		if kept := string(KeepLayout(old, []byte(text))) == old; kept != test.kept {
			t.Errorf("%s: kept is %v, want %v", test.name, kept, test.kept)
		}
	}
}
