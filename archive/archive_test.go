package archive_test

import (
	"go/format"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/autostub/autostub/archive"
	"github.com/autostub/autostub/internal/model"
)

const (
	earlier = "2026-01-05T13:15:41Z"
	later   = "2026-02-01T00:00:00Z"
)

// awkwardTexts would not survive gofmt, or the reader, as plain comments.
var awkwardTexts = []string{
	"", "\n", " leading", "trailing \t", "a\r\nb", "\x00", "\xff", "\uFEFF", "no-break\u00a0", "line\u2028separator",
	"//autostub:archived a b c", "*/", `"quoted"`, "func F() {\n\n\treturn\n}",
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}

func TestWriteSortsByIDAndKeepsTheOlderOfTwoAlike(t *testing.T) {
	got := archive.Write([]*model.Entry{
		{ID: "b", Time: later, Name: "B", Text: "var B = 1"},
		{ID: "b", Time: earlier, Name: "B", Text: "var B = 1"},
		{ID: "a", Time: later, Name: "T.A", Reason: model.Replaced, Owner: "t", Imports: []string{`"io"`}, Text: "one\n\ntwo "},
	})
	const want = `
//autostub:archived a 2026-02-01T00:00:00Z T.A
//autostub:reason replaced
//autostub:owner t
//autostub:import "io"
//autostub:x one
//autostub:x
//autostub:q "two "

//autostub:archived b 2026-01-05T13:15:41Z B
//autostub:x var B = 1
`
	if got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestReadGivesBackWhatIsNoPartOfAnEntry(t *testing.T) {
	strays := []string{"//autostub:x before any entry", "// a note", `//autostub:q "unclosed`, "//autostub:unknown", "//autostub:archived short"}
	opening := "//autostub:archived a " + earlier + " A"
	entries, rest := archive.Read(slices.Concat(strays[:1], []string{opening}, strays[1:], []string{"//autostub:x text"}), 10)
	if want := (&model.Entry{ID: "a", Time: earlier, Name: "A", Text: "text", Line: 11}); len(entries) != 1 || !reflect.DeepEqual(entries[0], want) {
		t.Errorf("got the entries\n%s\nwant %+v", archive.Write(entries), want)
	}
	if !slices.Equal(rest, strays) {
		t.Errorf("the rest is %q, want %q", rest, strays)
	}
}

// FuzzArchive takes its input both as the text of an entry and as an archive section.
func FuzzArchive(f *testing.F) {
	script, err := os.ReadFile("../testdata/script/stubfile_format.txtar")
	if err != nil {
		f.Fatal(err)
	}
	for paragraph := range strings.SplitSeq(string(script), "\n\n") {
		if strings.HasPrefix(paragraph, "//autostub:") {
			f.Add(paragraph)
		}
	}
	for _, text := range awkwardTexts {
		f.Add(text)
		f.Add(archive.Write([]*model.Entry{{ID: "a", Time: earlier, Name: "T.A", Reason: model.WithType, Owner: "t", Text: text}}))
	}
	f.Fuzz(func(t *testing.T, text string) {
		expectTextToComeBack(t, text)
		expectNoLineLost(t, lines(text))
	})
}

func expectTextToComeBack(t *testing.T, text string) {
	entry := &model.Entry{ID: "a", Time: earlier, Name: "A", Text: text}
	section := archive.Write([]*model.Entry{entry})
	file := "package p\n" + section
	if formatted, err := format.Source([]byte(file)); err != nil || string(formatted) != file {
		t.Fatalf("gofmt turns %q into %q (error: %v)", file, formatted, err)
	}
	if entries, rest := archive.Read(lines(section), 0); len(entries) != 1 || len(rest) > 0 || !reflect.DeepEqual(entries[0], entry) {
		t.Fatalf("%q is read as %q, and the rest %q", section, archive.Write(entries), rest)
	}
}

func expectNoLineLost(t *testing.T, section []string) {
	entries, rest := archive.Read(section, 0)
	written := archive.Write(entries)
	again, strays := archive.Read(lines(written), 0)
	if rewritten := archive.Write(again); rewritten != written || len(strays) > 0 {
		t.Fatalf("%q is read as %q, and the rest %q", written, rewritten, strays)
	}
	for _, line := range section {
		text, isText := strings.CutPrefix(strings.TrimRightFunc(line, unicode.IsSpace), "//autostub:x ")
		if quoted, ok := strings.CutPrefix(line, "//autostub:q "); ok {
			text, _ = strconv.Unquote(quoted)
			isText = text != ""
		}
		holdsText := func(e *model.Entry) bool { return strings.Contains(e.Text, text) }
		isDetail := !isText && strings.HasPrefix(line, "//autostub:")
		if !isDetail && !slices.Contains(rest, line) && (!isText || !slices.ContainsFunc(again, holdsText)) {
			t.Fatalf("%q is neither in %q nor in the rest", line, written)
		}
	}
}
