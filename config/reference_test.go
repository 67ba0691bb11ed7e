package config

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These tests keep the schema, the example file and the manual in step with the code.

type schema struct {
	Ref         string `json:"$ref"`
	Description string
	Default     json.RawMessage
	Enum        []string
	Items       *schema
	Properties  map[string]schema
	Definitions map[string]schema
}

func decode[T any](t *testing.T, path string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(readText(t, path)), &v); err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return v
}

func sameWords(t *testing.T, what string, got []string, want ...[]string) {
	t.Helper()
	if got, want := slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(slices.Concat(want...))); !slices.Equal(got, want) {
		t.Errorf("%s:\ngot  %v\nwant %v", what, got, want)
	}
}

// isDefault checks that giving a key this value changes nothing.
func isDefault(t *testing.T, key, value string) {
	t.Helper()
	text := fmt.Sprintf("{%q: %s}", key, value)
	if slices.Contains(backupKeys, key) {
		text = `{"backupForSafety": ` + text + "}"
	}
	if describe(t, text, ".") != describe(t, "{}", ".") {
		t.Errorf("%s is not the default of %s", value, key)
	}
}

func TestSchema(t *testing.T) {
	root := decode[schema](t, "../docs/autostub.schema.json")
	backup, directory := root.Properties["backupForSafety"], root.Definitions["directory"]
	sameWords(t, "top-level keys", names(root.Properties), names(packageKeys), projectKeys)
	sameWords(t, "keys of a directory", names(directory.Properties), names(packageKeys))
	sameWords(t, "backup keys", names(backup.Properties), backupKeys)
	sameWords(t, "markers", root.Definitions["markers"].Enum, names(markerValues))
	sameWords(t, "archive", root.Definitions["archive"].Enum, names(archiveValues))
	sameWords(t, "kinds", root.Definitions["kinds"].Items.Enum, names(kindValues))

	for _, object := range []schema{root, backup, directory} {
		for key, property := range object.Properties {
			if property.Ref != "" {
				property = root.Definitions[strings.TrimPrefix(property.Ref, "#/definitions/")]
			}
			if property.Description == "" {
				t.Errorf("%s has no description", key)
			}
			if key != "$schema" {
				isDefault(t, key, string(property.Default))
			}
		}
	}
}

func TestExampleFile(t *testing.T) {
	example := decode[map[string]json.RawMessage](t, "../autostub.json.example")
	sameWords(t, "keys", append(names(example), "$schema"), names(packageKeys), projectKeys)
	for key, value := range example {
		isDefault(t, key, string(value))
	}
}

func TestManual(t *testing.T) {
	manual := strings.ReplaceAll(readText(t, "../docs/configuration.md"), "\r\n", "\n")
	var keys []string
	for _, table := range regexp.MustCompile(`\| Key \| Default .*\n.*\n((?:\|.*\n)+)`).FindAllStringSubmatch(manual, -1) {
		for _, row := range regexp.MustCompile("(?m)^\\| `(.+?)` \\|(?: `(.+?)`)? \\|").FindAllStringSubmatch(table[1], -1) {
			if keys = append(keys, row[1]); row[1] != "$schema" {
				isDefault(t, row[1], strings.ReplaceAll(row[2], `\|`, "|"))
			}
		}
	}
	sameWords(t, "keys", keys, names(packageKeys), projectKeys, backupKeys)

	for _, block := range regexp.MustCompile("(?s)```json\n(.*?)```").FindAllStringSubmatch(manual, -1) {
		if _, err := parseDocument(fileName, []byte(block[1])); err != nil {
			t.Errorf("%v\n%s", err, block[1])
		}
	}
}
