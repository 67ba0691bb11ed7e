//go:build go1.21

package is

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// updateVariable is set to 1 to rewrite golden files.
const updateVariable = "AUTOSTUB_UPDATE"

// Golden matches a value that equals the file at path: a string or []byte as it
// is, any other value as a dump with a line for each field. With
// AUTOSTUB_UPDATE=1 in the environment it writes the file instead.
func Golden(path string) Matcher {
	return &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "the contents of " + path },
		Test:     func(r *match.Run, got reflect.Value) bool { return matchGolden(r, path, value.Concrete(got)) },
	}
}

func matchGolden(r *match.Run, path string, got reflect.Value) bool {
	isDump := !got.IsValid() || !isText(got.Type())
	var content string
	if isDump {
		content = value.Dump(got)
	} else {
		content = textOf(got)
	}
	if os.Getenv(updateVariable) == "1" {
		r.Later(func() error { return writeGolden(path, content) })
		return true
	}

	want, err := readGolden(path, content)
	if err != nil {
		return r.Abort(err)
	}
	if content == want {
		return true
	}
	if isDump && isVerbatimDump(want, got) {
		return true
	}
	return r.Fail(func() string {
		return fmt.Sprintf("%s: %s\nif that is right, run the test with %s=1", path, match.TextDifference(content, want), updateVariable)
	})
}

// isVerbatimDump keeps the golden files valid that revision 1 of the runtime wrote.
func isVerbatimDump(text string, v reflect.Value) bool {
	dump, ok := value.DumpVerbatim(v, len(text))
	return ok && dump == text
}

// readGolden takes out what git and editors add on Windows, unless got has it too.
func readGolden(path, got string) (string, error) {
	data, err := os.ReadFile(filepath.Clean(path))
	if errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("%s does not exist: run the test with %s=1 to write it", path, updateVariable)
	}
	want := string(data)
	if !strings.Contains(got, "\r\n") {
		want = strings.ReplaceAll(want, "\r\n", "\n")
	}
	const byteOrderMark = "\ufeff"
	if !strings.HasPrefix(got, byteOrderMark) {
		want = strings.TrimPrefix(want, byteOrderMark)
	}
	return want, err
}

func writeGolden(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(content), 0o666)
}
