package stubtest

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const runtimePath = "github.com/autostub/autostub/internal/stub"

func TestWrongTypesDoNotCompile(t *testing.T) {
	out, _ := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-e", "./testdata/mistyped").CombinedOutput()
	for i, line := range strings.Split(read(t, "testdata/mistyped/mistyped.go"), "\n") {
		refused := strings.Contains(string(out), fmt.Sprintf("mistyped.go:%d:", i+1))
		if refused != strings.HasSuffix(line, "// wrong") {
			t.Errorf("line %d: refused is %v: %s", i+1, refused, line)
		}
	}
	if t.Failed() {
		t.Logf("%s", out)
	}
}

// TestRuntimeFitsAnyModule guards what the runtime needs to be copied into a
// module of any age. Vet checks that it uses no newer API than its constraint.
func TestRuntimeFitsAnyModule(t *testing.T) {
	err := filepath.WalkDir("../stub", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		source := read(t, path)
		if strings.HasSuffix(path, "_test.go") || !strings.HasPrefix(source, "//go:build go1.21\n") {
			t.Errorf("%s: want only runtime source that starts with //go:build go1.21", path)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if strings.HasPrefix(imported, "testing") || strings.Contains(imported, ".") && !strings.HasPrefix(imported, runtimePath+"/") {
				t.Errorf("%s imports %s", path, imported)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
