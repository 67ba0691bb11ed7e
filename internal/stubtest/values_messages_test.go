package stubtest

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

func lastLine(err error) string {
	text := fmt.Sprint(err)
	return text[strings.LastIndex(text, "\n")+1:]
}

func TestLongListsShowWhereTheyPart(t *testing.T) {
	short := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
	long := slices.Insert(slices.Clone(short), 10, 7777)
	changed := append(slices.Clone(short[:9]), 99, 10, 11, 12)
	template := []any{0, 1, 2, 3, 4, 5, 6, 7, 8, is.Any, 10, 11}

	equal(t, lastLine(is.Check(long, short)), "[10]: got 7777, want no such element")
	equal(t, lastLine(is.Check(long, template)), "[10]: got 7777, want no such element")
	equal(t, lastLine(is.Check(short, long)), "[10]: missing, want 7777")
	equal(t, lastLine(is.Check(changed, short)), "[9]: got 99, want 9")
}

func TestStubsAndFuncsAreNamed(t *testing.T) {
	inner := stub.New(t, &StoreStub{}, stub.Name("inner"))
	outer := stub.New(t, &StoreStub{}, stub.Name("outer"))
	judge(t, []verdict{
		{inner, outer, `got StoreStub("inner"), want StoreStub("outer")`},
		{strings.ToUpper, strings.ToLower, "got strings.ToUpper, want strings.ToLower"},
	})
	equal(t, shown(new(Counter).Add), "stubtest.(*Counter).Add")

	one := func() int { return 1 }
	two := func() int { return 2 }
	sameText(t, []string{fmt.Sprint(is.Check(one, two))}, "got func() int at HERE, want func() int at HERE")
}

func TestLineDiff(t *testing.T) {
	diff := func(lines ...string) string { return "got other text (- want, + got):\n" + strings.Join(lines, "\n") }
	long := strings.Repeat("x", 200)
	excerpt := `"` + long[:60] + `"...`
	judge(t, []verdict{
		{"a\nx\nc\nd\ne\n", "a\nb\nc\ne\n", diff("@@ line 2", "  a", "- b", "+ x", "  c", "@@ line 4", "  c", "+ d", "  e")},
		{[]byte("a\nb"), "a\nb\n", diff("@@ line 3", "  b", `- ""`)},
		{"a\r\nb ", "a\nb", diff("@@ line 1", "- a", "- b", `+ "a\r"`, `+ "b "`)},
		{"a\n" + long + "1", "a\n" + long + "2", diff("@@ line 2", "  a", "- "+excerpt, "+ "+excerpt,
			`got ..."`+long[:20]+`1", want ..."`+long[:20]+`2" (from byte 200 on)`)},
		{"a\n", "b\n", `got "a\n", want "b\n"`},
	})

	unrelated := is.Check(strings.Repeat("a\n", 100_000), strings.Repeat("b\n", 100_000))
	equal(t, strings.Count(unrelated.Error(), "\n") < 30, true)
}

// mesh returns n members that are all each other's children.
func mesh(n int) *family {
	members := make([]*family, n)
	for i := range members {
		members[i] = &family{Name: fmt.Sprint(i)}
	}
	for _, member := range members {
		member.Children = slices.Clone(members)
	}
	return members[0]
}

func TestGoldenOfAGraph(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("AUTOSTUB_UPDATE", "1")
	judge(t, []verdict{
		{mesh(12), is.Golden("mesh"), ""},
		{ring(make([]int, 5000)...), is.Golden("ring"), ""},
		{[]*User{&ada, &ada}, is.Golden("pair"), ""},
	})
	equal(t, len(read(t, "mesh")) < 2000, true)
	equal(t, strings.HasPrefix(read(t, "ring"), "#1\n#1 = &node{\n\tNext: #2,\n}\n#2 = "), true)
	equal(t, len(read(t, "ring")) < 200_000, true)
	equal(t, strings.Count(read(t, "pair"), "Ada"), 2)

	t.Setenv("AUTOSTUB_UPDATE", "")
	changed := mesh(12)
	changed.Children[11].Name = "other"
	judge(t, []verdict{{mesh(12), is.Golden("mesh"), ""}, {changed, is.Not(is.Golden("mesh")), ""}})
}

func TestGoldenAcceptsATreeOfAnySize(t *testing.T) {
	const n = 2000
	shared := slices.Repeat([]*node{{Value: 1}}, n)
	tree := "\ufeff[\r\n" + strings.Repeat("\t&node{\r\n\t\tValue: 1,\r\n\t},\r\n", n) + "]\r\n"
	t.Chdir(t.TempDir())
	t.Setenv("AUTOSTUB_UPDATE", "")
	if err := os.WriteFile("tree", []byte(tree), 0o666); err != nil {
		t.Fatal(err)
	}
	judge(t, []verdict{{shared, is.Golden("tree"), ""}, {shared[1:], is.Not(is.Golden("tree")), ""}})
}
