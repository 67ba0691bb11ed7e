package e2e

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// blocksIn returns the examples in a page of the docs, by their language.
func blocksIn(tb testing.TB, page string) map[string][]string {
	content := must(tb, func() ([]byte, error) { return os.ReadFile(filepath.Join(moduleRoot(tb), "docs", page)) })
	text := strings.ReplaceAll(string(content), "\r", "")
	blocks := map[string][]string{}
	for _, block := range regexp.MustCompile("(?s)```(\\w*)\n(.*?)```").FindAllStringSubmatch(text, -1) {
		blocks[block[1]] = append(blocks[block[1]], block[2])
	}
	return blocks
}

// examplesIn returns a module of the Go files in a page of the docs, each named by its first line,
// and the page's other blocks joined by their language.
func examplesIn(tb testing.TB, page string) (files, others map[string]string) {
	blocks := blocksIn(tb, page)
	files = map[string]string{"go.mod": "module example.com/app\n\ngo 1.22\n", "autostub.json": "{}"}
	for _, block := range blocks["go"] {
		name, code, _ := strings.Cut(block, "\n")
		files[strings.TrimPrefix(name, "// ")] = code
	}
	others = map[string]string{}
	for language, list := range blocks {
		others[language] = strings.Join(list, "")
	}
	return files, others
}

func (w workdir) write(name, text string) {
	w.Helper()
	if err := os.WriteFile(filepath.Join(w.dir, name), []byte(text), 0o600); err != nil {
		w.Fatal(err)
	}
}

func TestAdoptingGuide(t *testing.T) {
	t.Parallel()
	files, blocks := examplesIn(t, "adopting.md")
	delete(files, "autostub.json")
	w := newWorkdir(t, files)
	w.run(blocksIn(t, "adopting.md")["sh"][0])
	w.run("autostub")
	if out := w.run("go test -v -cover ./store"); !strings.Contains(out, "--- PASS: TestLen") || !strings.Contains(out, "[no statements]") {
		t.Errorf("the test did not pass, or the stubs count for coverage:\n%s", out)
	}

	const test = "store/store_test.go"
	w.write(test, strings.Replace(w.contents()[test], "StoreStub", "StroeStub", 1))
	if out := w.run("autostub"); !strings.Contains(out, blocks["text"]) {
		t.Errorf("the warning is:\n%s", out)
	}
}

func TestFormatsGuide(t *testing.T) {
	t.Parallel()
	const source = `package store

import (
	"context"
	"time"
)

type User struct{}

// Store keeps users.
type Store interface {
	Get(ctx context.Context, id string) (User, error)
	Close()
}

func Map[T any]() (zero T) {
	return zero
}

var Timeout time.Duration
`
	w := newWorkdir(t, map[string]string{
		"go.mod": "module example.com/app\n\ngo 1.22\n", "autostub.json": "{}",
		"store.go": source + "\nvar Banner string\n",
	})
	w.run("autostub")
	edit := "var BannerStub = strings.TrimSpace(`\nhello  \n`)"
	w.write("store_stub.go", regexp.MustCompile(`var BannerStub .*`).ReplaceAllLiteralString(w.contents()["store_stub.go"], edit))
	w.run("autostub")
	withoutBanner, _, _ := strings.Cut(w.contents()["store.go"], "var Timeout")
	w.write("store.go", withoutBanner+"var Timeout time.Duration\n")
	w.run("autostub")

	varying := regexp.MustCompile(`\b[0-9a-f]{8}\b|\d{4}-\S+Z`)
	written := varying.ReplaceAllString(w.contents()["store.go"]+w.contents()["store_stub.go"], "")
	examples := blocksIn(t, "formats.md")["go"]
	if len(examples) == 0 {
		t.Fatal("the page has no example")
	}
	for line := range strings.Lines(strings.Join(examples, "")) {
		if !strings.Contains(written, varying.ReplaceAllString(line, "")) {
			t.Errorf("no file has %q:\n%s", line, written)
		}
	}
}

func TestCommandsGuide(t *testing.T) {
	t.Parallel()
	w := newWorkdir(t, map[string]string{"autostub.json": "{\n  \"archive\": \"all\",\n  \"markers\": \"al\"\n}\n"})
	got, _ := w.command("autostub --json").Output()
	var want bytes.Buffer
	if err := json.Compact(&want, []byte(blocksIn(t, "commands.md")["json"][0])); err != nil {
		t.Fatal(err)
	}
	if strings.TrimSpace(string(got)) != want.String() {
		t.Errorf(" got %swant %s", got, &want)
	}
}

func TestReplacingGuide(t *testing.T) {
	t.Parallel()
	files, blocks := examplesIn(t, "replacing.md")
	out := newWorkdir(t, files).run(blocks["sh"] + " -v")
	if passed := strings.Count(out, "--- PASS"); passed != 4 {
		t.Errorf("%d tests passed:\n%s", passed, out)
	}
}

func TestRenamesGuide(t *testing.T) {
	t.Parallel()
	files, blocks := examplesIn(t, "renames.md")
	w := newWorkdir(t, files)
	w.run("autostub")
	// changed returns a file as the page's diff of it leaves it.
	changed := func(name string) string {
		_, diff, _ := strings.Cut(blocks["diff"], "--- "+name+"\n")
		diff, _, _ = strings.Cut(diff, "--- ")
		sides := map[byte]string{}
		for line := range strings.Lines(diff) {
			sides[line[0]] += line[1:]
		}
		return strings.Replace(w.contents()[name], sides['-'], sides['+'], 1)
	}
	const source, test = "store/store.go", "web/web_test.go"
	want := changed(test)
	w.write(source, changed(source))
	w.run("autostub")
	if got := w.contents()[test]; got != want || got == files[test] {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	w.run("go test ./web")
}
