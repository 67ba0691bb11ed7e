package edit_test

import (
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/edit"
)

func TestApply(t *testing.T) {
	got, err := edit.Apply("abcdef", []edit.Edit{{Start: 4, End: 6, New: ""}, {Start: 1, End: 2, New: "B"}, {Start: 1, End: 1, New: "("}, {Start: 1, End: 1, New: "["}, {Start: 2, End: 2, New: ")"}})
	if want := "a([B)cd"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestApplyRefuses(t *testing.T) {
	for name, edits := range map[string][]edit.Edit{
		"an overlap":          {{Start: 0, End: 3, New: "x"}, {Start: 2, End: 4, New: "y"}},
		"an insertion inside": {{Start: 0, End: 3, New: "x"}, {Start: 1, End: 1, New: "y"}},
		"the same range":      {{Start: 0, End: 1, New: "x"}, {Start: 0, End: 1, New: "y"}},
		"past the end":        {{Start: 5, End: 7, New: ""}},
		"backwards":           {{Start: 3, End: 2, New: ""}},
	} {
		if got, err := edit.Apply("abcdef", edits); err == nil {
			t.Errorf("%s: got %q and no error", name, got)
		}
	}
}

func TestMendImports(t *testing.T) {
	const code = "\nvar  unformatted=1\n"
	for _, test := range []struct {
		old, want string
		add, drop []edit.Import
	}{
		{"", "\nimport \"io\"\n", []edit.Import{{Path: "io"}}, nil},
		{"\nimport \"io\"\n", "\nimport (\n\t\"io\"\n\n\tx \"a.org/b\"\n)\n", []edit.Import{{Alias: "x", Path: "a.org/b"}}, nil},
		{"\nimport \"a.org/b\"\n", "\nimport (\n\t\"io\"\n\n\t\"a.org/b\"\n)\n", []edit.Import{{Path: "io"}}, nil},
		{"\nimport (\n\t\"io\" // why\n\t\"os\"\n)\n", "\nimport (\n\t\"io\" // why\n)\n", nil, []edit.Import{{Path: "os"}}},
	} {
		for _, style := range []edit.Style{{}, {Marked: true, CRLF: true}} {
			file := func(imports string) string {
				return string(style.Apply([]byte("// Doc.\npackage p\n" + imports + code)))
			}
			got, err := edit.MendImports(file(test.old), test.add, test.drop)
			if got != file(test.want) || err != nil {
				t.Errorf("got %q, %v; want %q", got, err, file(test.want))
			}
		}
	}
}

func TestKeepFormatted(t *testing.T) {
	const edited = "package p\r\n\r\nvar  b = 1\r\n"
	if got := edit.KeepFormatted("package p\r\n", edited); got != strings.Replace(edited, "  ", " ", 1) {
		t.Errorf("a clean file became %q", got)
	}
	if got := edit.KeepFormatted("package  p\r\n", edited); got != edited {
		t.Errorf("an unformatted file became %q", got)
	}
}
