package gofile

import (
	"math/rand/v2"
	"strings"
	"testing"
)

const manyLists = `package p

import (
	"a"
	"b"
)

const (
	A = iota
	B
	C
)

var (
	d, e = 1, 2
	f    int
)

type T struct {
	a, b int
	c    string
}

var table = map[string][]int{
	"a,": {1, 2, 3}, // }
	"b":  {4, 5, 6},
}

func F(a, b int) []T {
	a, b = b, a
	for i := 0; i < 3; i++ {
		g(a, b)
		g(b, a)
	}
	switch a {
	case 1, 2:
		g()
		g()
	case 3:
		g()
	}
	select {
	case <-c:
		g()
	case x := <-c:
		g(x)
	}
	return []T{{1, 2, "x"}, {a: 1}, f(func() { g(); g() })}
}
`

func TestLongListsParseInPieces(t *testing.T) {
	for name, list := range map[string][3]string{
		"declarations": {"", "func f() {}\n", ""},
		"elements":     {"var t = [][]int{{", "1, ", "}}"},
		"statements":   {"func f() {\n", "a, b = b, a\n", "}"},
		"cases":        {"func f() { switch x {\n", "case 1:\n g()\n", "}}"},
		"variables":    {"var (\n", "a int\n", ")"},
		"constants":    {"const (\n", "a\n", ")"},
	} {
		items := strings.Repeat(list[1], 200)
		if !ParsesInPieces("package p\n"+list[0]+items+list[2], 100) {
			t.Errorf("%s: a sound file is doubted", name)
		}
		if ParsesInPieces("package p\n"+list[0]+items+"1 2 "+items+list[2], 100) {
			t.Errorf("%s: the error in the middle is not found", name)
		}
	}
}

// Each round moves, copies or drops some words of a file, so that most of its runs still parse.
func TestNoBrokenFileParsesInPieces(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	words := strings.SplitAfter(strings.ReplaceAll(manyLists, "\n", "\n "), " ")
	accepted := 0
	for range 1500 {
		from, to := random.IntN(len(words)-8), random.IntN(len(words)-2)
		inserted := strings.Join(words[from:from+random.IntN(8)], "")
		text := strings.Join(words[:to], "") + inserted + strings.Join(words[to+random.IntN(3):], "")
		if checkPieces(t, text, 1+random.IntN(40)) {
			accepted++
		}
	}
	if accepted < 50 {
		t.Errorf("only %d files were accepted", accepted)
	}
}

func FuzzParsesInPieces(f *testing.F) {
	f.Add(manyLists, uint8(5))
	f.Fuzz(func(t *testing.T, text string, size uint8) { checkPieces(t, text, int(size)) })
}

func checkPieces(t *testing.T, text string, size int) (accepted bool) {
	t.Helper()
	if !ParsesInPieces(text, size) {
		return false
	}
	if _, problem := Parse("a.go", text); problem != nil {
		t.Fatalf("in pieces of %d, this is accepted despite %v:\n%s", size, problem, text)
	}
	return true
}
