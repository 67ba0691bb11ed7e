package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/cache"
)

var (
	codeBlock   = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	code        = regexp.MustCompile("(?s)```.*?```|`[^`]*`")
	indentation = regexp.MustCompile(`(?m)^[ \t]+(\w+_test\.go:\d+: )?`)
	link        = regexp.MustCompile(`\]\(([^):#]*)(#[\w-]+)?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
)

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r", "")
}

func TestReadmeShowsWhatHappens(t *testing.T) {
	t.Chdir("../../..")
	t.Setenv(cache.Variable, "off")
	readme, test := read(t, "README.md"), read(t, example+"/rename_test.go")
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(example)); err != nil {
		t.Fatal(err)
	}

	var demo, failure strings.Builder
	if err := run(&demo); err != nil || !strings.Contains(demo.String(), "ok  \texample.com/shop") {
		t.Fatalf("%v\n%s", err, &demo)
	}
	t.Chdir(dir)
	wrong := strings.Replace(test, `Name: "Grace"`, `Name: "Grete"`, 1)
	if err := os.WriteFile("rename_test.go", []byte(wrong), 0o600); err != nil {
		t.Fatal(err)
	}
	if autostub(&failure, "-i", ".") != nil || goTest(&failure) == nil {
		t.Fatalf("the wrong test did not fail:\n%s", &failure)
	}

	shown := map[string]string{"diff": demo.String(), "go": test, "text": indentation.ReplaceAllString(failure.String(), "")}
	for _, block := range codeBlock.FindAllStringSubmatch(readme, -1) {
		if block[1] != "sh" && !strings.Contains(shown[block[1]], block[2]) {
			t.Errorf("the README has\n%s\nwhich is not in\n%s", block[2], shown[block[1]])
		}
	}
}

func TestExampleIsInStep(t *testing.T) {
	t.Setenv(cache.Variable, "off")
	var out strings.Builder
	if err := autostub(&out, "-i", "../../../"+example, "--diff"); err != nil {
		t.Fatal(err)
	}
	if changed := regexp.MustCompile(`(?m)^\+\+\+ .*example/\w+\.go`).FindString(out.String()); changed != "" {
		t.Errorf("a sync of the example would change a committed file: %s", changed)
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	t.Chdir("../../..")
	pages, _ := fs.Glob(os.DirFS("."), "docs/*.md")
	for _, page := range append(pages, "README.md") {
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(read(t, page), ""), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(target); err != nil || match[2] != "" && !hasHeading(read(t, target), match[2][1:]) {
				t.Errorf("%s links to %s%s, which is not there", page, match[1], match[2])
			}
		}
	}
}

func hasHeading(page, anchor string) bool {
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(match[1]), "")
		if strings.ReplaceAll(words, " ", "-") == anchor {
			return true
		}
	}
	return false
}
