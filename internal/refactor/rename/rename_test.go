package rename_test

import (
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/refactor/evidence"
	"github.com/autostub/autostub/internal/refactor/rename"
)

// Each case in testdata lies over the files of base.txtar. Its comment has the renames, one a line:
//
//	rename FOLDER [Owner.]Old New [NEW_FOLDER]
//
// with - for an empty name. In its files, «old→new» is an edit that must be made, and a line that
// ends in "// want text" must get a warning with that text. There may be no other edit or warning.
var (
	change = regexp.MustCompile(`(?s)«([^→]*)→([^»]*)»`)
	wanted = regexp.MustCompile(`// want (.*?)\r?\n`)
)

func TestFind(t *testing.T) {
	names, err := filepath.Glob("testdata/case_*.txtar")
	if err != nil || len(names) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	saved := map[string]func(string) string{
		"LF":       func(text string) string { return text },
		"BOM+CRLF": func(text string) string { return "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n") },
	}
	for _, name := range names {
		for style, save := range saved {
			t.Run(strings.TrimSuffix(filepath.Base(name), ".txtar")+"/"+style, func(t *testing.T) {
				t.Parallel()
				p := newProject(t, name, save)
				p.verify(t, p.follow())
			})
		}
	}
}

func TestLinkedFileIsListedAndLeft(t *testing.T) {
	p := newProject(t, "testdata/case_hooks.txtar", func(text string) string { return text })
	link, elsewhere := filepath.Join(p.root, "store", "store_test.go"), filepath.Join(t.TempDir(), "shared.go")
	if err := os.Rename(link, elsewhere); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(elsewhere, link); err != nil {
		t.Skip("no symbolic links:", err)
	}
	found := p.follow()
	if slices.ContainsFunc(found.Changes, func(c model.Change) bool { return c.Path == link }) {
		t.Error("the link would be replaced")
	}
	if len(found.Notes) == 0 || found.Notes[0].Path != link || !strings.Contains(found.Notes[0].Text, "symbolic link") {
		t.Errorf("notes: %v", found.Notes)
	}
}

type project struct {
	root    string
	files   map[string]string // by absolute path, with the «edits» in them
	renames []model.Rename
}

func newProject(t *testing.T, name string, save func(string) string) project {
	t.Helper()
	p := project{root: t.TempDir(), files: map[string]string{}}
	for _, name := range []string{"testdata/base.txtar", name} {
		archive, err := txtar.ParseFile(name)
		if err != nil {
			t.Fatal(err)
		}
		p.readRenames(string(archive.Comment))
		for _, f := range archive.Files {
			text := string(f.Data)
			if strings.HasSuffix(f.Name, ".go") {
				text = save(text)
			}
			p.files[filepath.Join(p.root, f.Name)] = text
		}
	}
	for name, text := range p.files {
		if err := os.MkdirAll(filepath.Dir(name), 0o750); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(change.ReplaceAllString(text, "$1")), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func (p *project) readRenames(comment string) {
	for line := range strings.Lines(comment) {
		words := strings.Fields(line)
		if len(words) < 4 || words[0] != "rename" {
			continue
		}
		r := model.Rename{Dir: filepath.Join(p.root, words[1]), Package: "example.com/app/" + words[1]}
		r.Old, r.New = strings.Trim(words[2], "-"), strings.Trim(words[3], "-")
		if owner, name, ok := strings.Cut(r.Old, "."); ok {
			r.Owner, r.Old = owner, name
		}
		if len(words) > 4 {
			r.NewPackage, r.NewPackageName = "example.com/app/"+words[4], path.Base(words[4])
		}
		p.renames = append(p.renames, r)
	}
}

func (p project) follow() model.Uses {
	progress := evidence.Begin(p.config(), &model.Plan{Renames: p.renames}, &evidence.Journal{})
	uses, _ := rename.Find(p.config(), p.renames, progress)
	return uses
}

func (p project) config() *model.Config {
	return &model.Config{Root: p.root, Dir: p.root, SettingsFor: func(dir string) *model.Settings {
		return &model.Settings{Suffix: "Stub", BuildTag: "!nostub", UpdateTests: filepath.Base(dir) != "frozen"}
	}}
}

func (p project) verify(t *testing.T, found model.Uses) {
	t.Helper()
	unexpected := found.Notes
	for _, name := range slices.Sorted(maps.Keys(p.files)) {
		before := change.ReplaceAllString(p.files[name], "$1")
		want, got := change.ReplaceAllString(p.files[name], "$2"), edited(t, name, before, found)
		if got != want {
			t.Errorf("%s", diff.Diff("want/"+name, []byte(want), "got", []byte(got)))
		}
		for _, match := range wanted.FindAllStringSubmatchIndex(before, -1) {
			line, text, n := 1+strings.Count(before[:match[0]], "\n"), before[match[2]:match[3]], len(unexpected)
			unexpected = slices.DeleteFunc(unexpected, func(note model.Note) bool {
				return note.Path == name && note.Line == line && note.Level == model.Warning && strings.Contains(note.Text, text)
			})
			if len(unexpected) == n {
				t.Errorf("%s:%d: no warning %q", name, line, text)
			}
		}
	}
	for _, note := range unexpected {
		t.Errorf("unexpected: %v", note)
	}
}

func edited(t *testing.T, name, text string, found model.Uses) string {
	t.Helper()
	isStub := strings.Contains(text, "//autostub:file ")
	for _, c := range found.Changes {
		if c.Path == name {
			if string(c.Old) != text || isStub {
				t.Errorf("%s: a change of a stub file, or not of the text on disk", name)
			}
			return string(c.New)
		}
	}
	names := maps.Clone(found.InStubFiles[name])
	for offset, pkg := range found.Requalified[name] {
		if bare, isBare := names[offset]; isBare {
			names[offset] = pkg.Name + "." + bare
		} else {
			names[offset] = pkg.Name
		}
	}
	if len(names) > 0 && !isStub {
		t.Errorf("%s is no stub file", name)
	}
	identifier := regexp.MustCompile(`^[\pL\d_]+`)
	for _, offset := range slices.Backward(slices.Sorted(maps.Keys(names))) {
		text = fmt.Sprint(text[:offset], identifier.ReplaceAllString(text[offset:], names[offset]))
	}
	return text
}
