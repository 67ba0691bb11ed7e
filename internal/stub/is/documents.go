//go:build go1.21

package is

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"github.com/autostub/autostub/internal/stub/internal/match"
	"github.com/autostub/autostub/internal/stub/internal/value"
)

// JSON matches a document that has all that want has: its objects may have more
// keys, its arrays must be as long. On either side a string or []byte is JSON
// text, and any other value stands for its encoding. A map[string]any or []any
// in want may hold matchers.
func JSON(want any) Matcher {
	tree, err := document(reflect.ValueOf(want), wantTree)
	if err != nil {
		err = fmt.Errorf("is.JSON: %w", err)
	}
	p := jsonPattern(tree)
	return &match.Pattern{
		Describe: func() string { return "JSON with " + p.Describe() },
		Broken:   errors.Join(err, p.Broken),
		Test: func(r *match.Run, got reflect.Value) bool {
			tree, err := document(got, encode)
			if err != nil {
				return r.Fail(func() string { return fmt.Sprintf("got %s, want JSON: %v", value.Format(got), err) })
			}
			return r.Match(p, reflect.ValueOf(&tree).Elem())
		},
	}
}

func document(v reflect.Value, convert func(any) (any, error)) (any, error) {
	if v.IsValid() && isText(v.Type()) {
		return decode([]byte(text(v)))
	}
	return convert(value.Interface(v))
}

func encode(v any) (any, error) {
	data, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	return decode(data)
}

func decode(data []byte) (tree any, err error) {
	// Unlike a Decoder, Unmarshal refuses text after the document.
	if err := json.Unmarshal(data, new(json.RawMessage)); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&tree); err != nil {
		return nil, err
	}
	return mapLeaves(tree, exactNumber)
}

// exactNumber keeps the digits of an integer that a float64 would round.
func exactNumber(leaf any) (any, error) {
	number, ok := leaf.(json.Number)
	if !ok {
		return leaf, nil
	}
	if n, err := strconv.Atoi(string(number)); err == nil {
		return n, nil
	}
	if !strings.ContainsAny(string(number), ".eE") {
		return number, nil
	}
	return number.Float64()
}

func wantTree(want any) (any, error) {
	return mapLeaves(want, func(leaf any) (any, error) {
		if _, ok := leaf.(Matcher); ok {
			return leaf, nil
		}
		return encode(leaf)
	})
}

func mapLeaves(tree any, convert func(any) (any, error)) (_ any, err error) {
	switch tree := tree.(type) {
	case Fields:
		return mapLeaves(map[string]any(tree), convert)
	case map[string]any:
		object := make(map[string]any, len(tree))
		for key, member := range tree {
			if object[key], err = mapLeaves(member, convert); err != nil {
				return nil, err
			}
		}
		return object, nil
	case []any:
		array := make([]any, len(tree))
		for i, element := range tree {
			if array[i], err = mapLeaves(element, convert); err != nil {
				return nil, err
			}
		}
		return array, nil
	}
	return convert(tree)
}

func jsonPattern(tree any) *match.Pattern {
	switch tree := tree.(type) {
	case map[string]any:
		object := Fields{}
		for key, member := range tree {
			object[key] = jsonPattern(member)
		}
		return match.For(object)
	case []any:
		array := make([]any, len(tree))
		for i, element := range tree {
			array[i] = jsonPattern(element)
		}
		return match.For(array)
	case int, float64:
		return ordered("JSON", "", tree, func(order int) bool { return order == 0 })
	}
	return match.For(tree)
}

// updateVariable is set to 1 to rewrite golden files.
const updateVariable = "AUTOSTUB_UPDATE"

// Golden matches a value that equals the file at path: a string or []byte as it
// is, any other value as a dump with a line for each field. With
// AUTOSTUB_UPDATE=1 in the environment it writes the file instead.
func Golden(path string) Matcher {
	return &match.Pattern{
		Mode:     match.Open,
		Describe: func() string { return "the contents of " + path },
		Test: func(r *match.Run, got reflect.Value) bool {
			content := goldenText(value.Concrete(got))
			if os.Getenv(updateVariable) == "1" {
				r.Later(func() error { return writeGolden(path, content) })
				return true
			}
			want, err := readGolden(path, content)
			if err != nil {
				return r.Abort(err)
			}
			return content == want || r.Fail(func() string {
				return firstDifferentLine(path, content, want) + "\nif that is right, run the test with " + updateVariable + "=1"
			})
		},
	}
}

func goldenText(v reflect.Value) string {
	if v.IsValid() && isText(v.Type()) {
		return text(v)
	}
	return value.Dump(v)
}

func readGolden(path, got string) (string, error) {
	data, err := os.ReadFile(filepath.Clean(path))
	if errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("%s does not exist: run the test with %s=1 to write it", path, updateVariable)
	}
	if !strings.Contains(got, "\r\n") {
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")) // git's doing, on Windows
	}
	return string(data), err
}

func writeGolden(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(content), 0o666)
}

// firstDifferentLine expects got and want to differ.
func firstDifferentLine(path, got, want string) string {
	gotLines, wantLines := strings.SplitAfter(got, "\n"), strings.SplitAfter(want, "\n")
	i := 0
	for gotLines[i] == wantLines[i] {
		i++
	}
	return fmt.Sprintf("%s:%d: %s", path, i+1, match.TextDifference(gotLines[i], wantLines[i]))
}
