package signature_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/signature"
)

var scope = signature.Scope{
	TypeParams: []string{"K", "V"},
	PackageOf: func(qualifier, _ string) string {
		return cmp.Or(map[string]string{"": "app", "b": "bytes", "self": "app"}[qualifier], qualifier)
	},
}

func TestKeys(t *testing.T) {
	for _, test := range []struct {
		a, b  string
		equal bool
	}{
		{"func(n int)", "func(count int)", true},
		{"func(a, b int) (err error)", "func(int, int) error", true},
		{"*b.Reader", "*bytes.Reader", true},
		{"self.User", "(User)", true},
		{"[]byte", "[]uint8", true},
		{"map[string]any", "map[string]interface{ }", true},
		{"interface{ A(); B(x int) }", "interface {\n\tB(int)\n\tA()\n}", true},
		{"struct{ a, b int }", "struct{ a int; b int }", true},
		{"*strings.Reader", "*bytes.Reader", false},
		{"struct{ a int }", "struct{ b int }", false},
		{"struct{ a int `x` }", "struct{ a int }", false},
		{"chan<- chan int", "chan (<-chan int)", false},
		{"...int", "[]int", false},
		{"[2]int", "[3]int", false},
		{"List[K]", "List[V]", false},
		{"func(int)", "func() int", false},
		{"map[", "map[ ", false},
	} {
		a, b := signature.Parse(test.a, scope), signature.Parse(test.b, scope)
		if a.Equal(b) != test.equal {
			t.Errorf("%s equals %s: got %v", test.a, test.b, !test.equal)
		}
	}
}

func TestCompare(t *testing.T) {
	history := signature.TypeHistory{
		Now: func(name signature.Name) signature.Name {
			name.Name = strings.Replace(name.Name, "Marked", "Known", 1)
			return name
		},
		IsGone:  func(name signature.Name) bool { return strings.HasPrefix(name.Name, "Gone") },
		Existed: func(name signature.Name) bool { return strings.HasPrefix(name.Name, "T") },
	}
	// Each new position is shown as its old one, with a sign for its fit.
	for _, test := range []struct{ old, now, want string }{
		{"(id string) T", "(ctx context.Context, id string) (T, error)", "+ 0 | 0 +"},
		{"(from, to string)", "(to, from string)", "1 0 |"},
		{"(a, b string)", "(x, y string)", "0 1 |"},
		{"(a int, b string)", "(b int, a string)", "0 1 |"},
		{"(url_ string, b string)", "(b, url string)", "1 0 |"},
		{"(a T, b, c bool)", "(a T, c bool)", "0 2 |"},
		{"(a T, b uint32) (*T, int)", "(c *T) (T, int64)", "0& | 0* 1#"},
		{"(n int)", "(n time.Duration)", "0! |"},
		{"(T1)", "(T2)", "0! |"},
		{"(T1) bool", "(context.Context) error", "+ | +"},
		{"(T1, int)", "(T2)", "+ ? |"},
		{"() bool", "() (bool, bool)", "| + + ?"},
		{"(int, int32)", "(int64)", "+ ? |"},
		{"(int)", "(int, int, int64)", "+ + + ? |"},
		{"([]string)", "(...string)", "0! |"},
		{"(Gone) *Gone", "(New) New", "0 | 0* Gone?New"},
		{"(Gone1, Gone2)", "(New1, New2)", "0 1 | Gone1?New1 Gone2?New2"},
		{"(m map[string][]Gone)", "(m map[string][]other.Gone)", "0 | Gone?Gone"},
		{"(Gone)", "(T)", "0! |"},
		{"(Gone)", "(*New)", "0& | Gone?New"},
		{"(Gone)", "([]New)", "0! | Gone?New"},
		{"(Marked)", "(*Known)", "0& | Marked=Known"},
	} {
		change := signature.Compare(parse(t, test.old), parse(t, test.now), history)
		words := append(append(describe(change.Params), "|"), describe(change.Results)...)
		for _, r := range change.Renames {
			words = append(words, r.Old.Name+map[bool]string{false: "=", true: "?"}[r.Guessed]+r.New.Name)
		}
		if got := strings.Join(words, " "); got != test.want {
			t.Errorf("%s to %s: got %q, want %q", test.old, test.now, got, test.want)
		}
	}
}

func TestString(t *testing.T) {
	for _, text := range []string{"()", "(id string, tags ...string) error", "(int) (T, error)"} {
		if got := parse(t, text).String(); got != text {
			t.Errorf("got %s, want %s", got, text)
		}
	}
}

func describe(p signature.Pairing) []string {
	signs := map[signature.Fit]string{signature.ToPointer: "&", signature.FromPointer: "*", signature.Number: "#", signature.Retyped: "!"}
	var words []string
	for i, old := range p.From {
		word := fmt.Sprint(old, signs[p.Fits[i]])
		if p.Fits[i] == signature.Added {
			word = "+"
		}
		words = append(words, word)
	}
	if p.Unclear {
		words = append(words, "?")
	}
	return words
}

func parse(t *testing.T, text string) signature.Signature {
	t.Helper()
	expr, err := parser.ParseExpr("func" + text)
	if err != nil {
		t.Fatal(err)
	}
	fn := expr.(*ast.FuncType)
	return signature.Signature{Params: paramsOf(fn.Params), Results: paramsOf(fn.Results)}
}

func paramsOf(list *ast.FieldList) []signature.Param {
	if list == nil {
		return nil
	}
	var params []signature.Param
	for _, field := range list.List {
		typ := signature.Parse(types.ExprString(field.Type), scope)
		if len(field.Names) == 0 {
			params = append(params, signature.Param{Type: typ})
		}
		for _, name := range field.Names {
			params = append(params, signature.Param{Name: name.Name, Type: typ})
		}
	}
	return params
}

func TestJoin(t *testing.T) {
	for _, test := range []struct {
		versions []string
		want     string // empty if the steps must not be joined
	}{
		{[]string{"(id string, n int)", "(n int)", "(n int, id string)"}, "1 0"},
		{[]string{"(id string)", "()", "(id str)", "(id string)"}, "0"},
		{[]string{"(id string)", "(id string, n int)", "(n int)"}, ""},
		{[]string{"(id string)", "()", "(owner string)"}, ""},
		{[]string{"(n int)", "()", "(n int64)"}, ""},
	} {
		var steps []signature.Change
		for i, version := range test.versions[1:] {
			step := signature.Compare(parse(t, test.versions[i]), parse(t, version), signature.TypeHistory{})
			steps = append(steps, stored(t, step))
		}
		got := ""
		if joined, ok := signature.Join(steps); ok {
			got = strings.Join(describe(joined.Params), " ")
		}
		if got != test.want {
			t.Errorf("%v: got %q, want %q", test.versions, got, test.want)
		}
	}
}

// stored returns a change as it comes back from JSON.
func stored(t *testing.T, change signature.Change) (read signature.Change) {
	t.Helper()
	data, err := json.Marshal(change)
	if err == nil {
		err = json.Unmarshal(data, &read)
	}
	if err != nil {
		t.Fatal(err)
	}
	return read
}
