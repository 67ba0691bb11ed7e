package stubfile

import (
	"go/format"
	"testing"
	"testing/fstest"
)

func TestRuntimeIsFewFormattedFiles(t *testing.T) {
	files := RuntimeFiles("example.com/app/internal/stub", nil, "")
	if len(files) > 5 {
		t.Errorf("the runtime has %d files, want five at most: each package and each further build line costs one", len(files))
	}
	for _, name := range []string{"stub.go", "is/is.go", "internal/match/match.go", "internal/value/value.go"} {
		if files[name] == "" {
			t.Errorf("the runtime has no %s, which a module of the first release has", name)
		}
	}
	for name, text := range files {
		formatted, err := format.Source([]byte(text))
		if err != nil || string(formatted) != text {
			t.Errorf("%s is not gofmt-clean (error: %v)", name, err)
		}
		if !IsRuntime([]byte(text)) {
			t.Errorf("%s is not recognised as the runtime's", name)
		}
	}
}

func TestBundlesGoByFolderAndBuildLine(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	bundles, err := bundleAll(fstest.MapFS{
		"a.go":      file("//go:build go1.21\n\npackage stub\n\nimport \"fmt\"\n\n// A is first by name.\nvar A = fmt.Sprint\n"),
		"a_test.go": file("package stub\n"),
		"seq.go":    file("//go:build go1.23\n\npackage stub\n\nvar Seq int\n"),
		"stub.go":   file("//go:build go1.21\n\n// Package stub is one.\npackage stub\n\nimport (\n\t\"fmt\"\n\n\t\"" + ownRuntime + "/is\"\n)\n\nvar S = fmt.Sprint(is.I)\n"),
	})
	if err != nil || len(bundles) != 2 {
		t.Fatalf("got %d bundles and the error %v, want 2", len(bundles), err)
	}
	if b := bundles[1]; b.name != "seq.go" || b.buildLine != "//go:build go1.23" {
		t.Errorf("the second is %s with %q", b.name, b.buildLine)
	}
	const want = "package stub\n\nimport (\n\t\"fmt\"\n\n\t\"m/stub/is\"\n)\n\nvar S = fmt.Sprint(is.I)\n\n// A is first by name.\nvar A = fmt.Sprint\n"
	if b := bundles[0]; b.name != "stub.go" || b.doc != "// Package stub is one." || b.text("", "m/stub") != want {
		t.Errorf("the first is %s, with the doc %q and:\n%s", b.name, b.doc, b.text("", "m/stub"))
	}
}
