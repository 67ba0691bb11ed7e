package emit

import (
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/sync/internal/layout"
)

func TestCheck(t *testing.T) {
	body := &model.Code{Text: `return OldStub(0XFF, "kept") // why`, Refs: []model.Ref{{Kind: model.Free, Name: "OldStub"}}}
	edited := &model.Stub{Name: "LoadStub", Line: 7, Body: body}
	helper := &model.Chunk{Line: 3, Code: &model.Code{Text: "const limit = 10"}}
	entry := &model.Entry{Name: "GoneStub", Line: 20, Reason: model.Replaced, Text: "return\tlate "}
	old := &model.StubFile{
		Path:       "a_stub.go",
		PackageDoc: "// Licence",
		Stubs:      []*model.Stub{edited, {Name: "PristineStub"}},
		Chunks:     []*model.Chunk{helper},
		Archive:    []*model.Entry{entry},
	}

	tests := []struct {
		name   string
		damage func(*File)
		clean  bool
		lost   string
	}{
		{name: "renamed and formatted", damage: func(*File) {}},
		{name: "edit given to no file", damage: func(f *File) { f.holds.Stubs = nil }, lost: "edit of LoadStub"},
		{name: "comment lost on the way", damage: without("// why"), lost: "edit of LoadStub"},
		{name: "helper given to no file", damage: func(f *File) { f.holds.Chunks = nil }, lost: "your code"},
		{name: "helper not written", damage: without("limit"), lost: "your code"},
		{name: "head not written", damage: without("Licence"), lost: "comments above"},
		{name: "entry not written", damage: func(f *File) { f.archive = nil }, lost: "archived edit of GoneStub"},
		{name: "entry erased on request", damage: func(f *File) { f.archive = nil }, clean: true},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := &File{
				Text:    []byte("// Licence\nconst limit = 10\nreturn NewStub(0xFF, \"kept\") // why\n"),
				holds:   layout.Items{Stubs: []*model.Stub{edited}, Chunks: []*model.Chunk{helper}, Entries: []*model.Entry{entry}},
				heads:   []*model.StubFile{old},
				archive: []*model.Entry{entry},
			}
			test.damage(f)
			notes := Check([]*model.StubFile{old}, []*File{f}, test.clean)
			if test.lost == "" && len(notes) > 0 {
				t.Errorf("notes = %v, want none", notes)
			}
			if test.lost != "" && (len(notes) != 1 || !strings.Contains(notes[0].Text, test.lost)) {
				t.Errorf("notes = %v, want one about %q", notes, test.lost)
			}
		})
	}
}

func without(text string) func(*File) {
	return func(f *File) { f.Text = []byte(strings.ReplaceAll(string(f.Text), text, "")) }
}
