package stubtest

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/autostub/autostub/internal/stub"
	"github.com/autostub/autostub/internal/stub/is"
)

type node struct {
	Value int
	Next  *node
}

func ring(values ...int) *node {
	nodes := make([]node, len(values))
	for i, v := range values {
		nodes[i] = node{v, &nodes[(i+1)%len(values)]}
	}
	return &nodes[0]
}

func shown(v any) string {
	return strings.TrimSuffix(strings.TrimPrefix(stub.Record{Args: []any{v}}.String(), "("), ")")
}

func TestCyclicValues(t *testing.T) {
	cyclic := func(n int) any {
		list := []any{n, nil}
		list[1] = map[string]any{"list": list}
		return list
	}
	judge(t, []verdict{
		{ring(1, 2), ring(1, 2), ""},
		{ring(1, 2), ring(1, 3), "Next.Value: got 2, want 3"},
		{cyclic(1), cyclic(1), ""},
		{cyclic(1), cyclic(2), "[0]: got 1, want 2"},
	})
	equal(t, shown(ring(1, 2)), "&node{Value: 1, Next: &node{Value: 2, Next: <cycle>}}")

	log := stub.New(t, &LoggerStub{})
	log.Note(cyclic(1))
	log.OnNote().With(cyclic(1)).Called(stub.Once)
	log.OnNote().Match(cyclic(1)).Called(stub.Once)
	equal(t, shown(log.OnNote().Args(0)), `[1, {"list": <cycle>}]`)
}

func TestKeysThatPointBackToTheirMap(t *testing.T) {
	type vertex struct{ Edges map[*vertex]int }
	v := &vertex{}
	v.Edges = map[*vertex]int{v: 1}
	equal(t, shown(v), "&vertex{Edges: {<cycle>: 1}}")
}

func TestHugeValuesPrintShort(t *testing.T) {
	entries, values := map[int]int{}, make([]int, 10_000)
	for i := range values {
		entries[i] = i
	}
	equal(t, shown(values), "[0, 0, 0, 0, 0, 0, 0, 0, ... 9992 more]")
	equal(t, shown(entries), "{... 10000 entries}")
	equal(t, shown(strings.Repeat("a", 1000)), `"`+strings.Repeat("a", 60)+`"... (1000 bytes)`)
	equal(t, shown(ring(values...)), "&node{Next: &node{Next: &node{Next: &node{Next: &node{Next: &node{... 1 more}}}}}}")

	long := ring(values...)
	values[len(values)-1] = 1
	judge(t, []verdict{{long, ring(values...), "Next.Next.Next.Next.Next.Next...Next.Next.Next.Next.Next.Value: got 0, want 1"}})
}

type rude struct{ Name string }

func (rude) Error() string { panic("rude") }

func TestPanicWhilePrinting(t *testing.T) {
	equal(t, shown(rude{"a"}), `rude{Name: "a"}`)
}

func TestMapBehindALockIsLeftAlone(t *testing.T) {
	type guarded struct {
		mu    *sync.Mutex
		items map[int]int
	}
	log, g := stub.New(t, &LoggerStub{}), guarded{new(sync.Mutex), map[int]int{}}
	log.Note(g)
	log.OnNote().Match(is.Fields{"items": is.Same(g.items), "mu": g.mu}).Called(stub.Once)
	equal(t, shown(g), "guarded{...}")
}

type tree struct {
	Label    string
	Numbers  [2][]int8
	Children map[uint8][]*User
	Bytes    []byte
}

func TestPlainDataComparesAsDeepEqualDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := rapid.Make[tree]().Draw(t, "a")
		b := a
		field := rapid.IntRange(0, 3).Draw(t, "field")
		reflect.ValueOf(&b).Elem().Field(field).Set(reflect.ValueOf(rapid.Make[tree]().Draw(t, "other")).Field(field))
		if err := is.Check(a, b); (err == nil) != reflect.DeepEqual(a, b) {
			t.Fatalf("is.Check says %v", err)
		}
	})
}

func TestGolden(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("AUTOSTUB_UPDATE", "")
	path, user := "testdata/user.golden", User{ID: "7", Tags: []string{strings.Repeat("a", 70)}}
	judge(t, []verdict{{user, is.Not(is.Golden(path)), path + " does not exist: run the test with AUTOSTUB_UPDATE=1 to write it"}})

	t.Setenv("AUTOSTUB_UPDATE", "1")
	judge(t, []verdict{{1, is.AllOf(is.Golden(path), 2), "got 1, want 2"}})
	_, err := os.Stat(path)
	equal(t, errors.Is(err, fs.ErrNotExist), true)
	judge(t, []verdict{{user, is.Golden(path), ""}, {[]byte("a\r\nb"), is.Golden("crlf"), ""}})
	equal(t, string(first(os.ReadFile(path))), "User{\n\tID: \"7\",\n\tTags: [\n\t\t\""+user.Tags[0]+"\",\n\t],\n}\n")
	equal(t, is.Check("a", is.Golden(filepath.Join(path, "below a file"))) != nil, true)

	t.Setenv("AUTOSTUB_UPDATE", "")
	judge(t, []verdict{
		{user, is.Golden(path), ""},
		{"a\nb", is.Golden("crlf"), ""},
		{bob, is.Golden(path), strings.Join([]string{
			path + ": got other text (- want, + got):",
			"@@ line 2",
			"  User{",
			"- \tID: \"7\",",
			"- \tTags: [",
			"- \t\t\"" + user.Tags[0] + "\",",
			"- \t],",
			"+ \tID: \"8\",",
			"+ \tName: \"Bob\",",
			"  }",
			"if that is right, run the test with AUTOSTUB_UPDATE=1",
		}, "\n")},
	})
}
