package config

import (
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/autostub/autostub/internal/model"
)

// describe returns all that a file means for the package in a folder.
func describe(t *testing.T, text, folder string) string {
	t.Helper()
	doc, err := parseDocument(fileName, []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	settings := doc.settingsFor("home", filepath.Join("home", folder))
	return fmt.Sprintf("{Source:%s %+v %+v}", doc.source, doc.backup, *settings)
}

func TestDefaults(t *testing.T) {
	want := `{Source:. {Folder:autostub First:true Latest:true KeepRuns:100} {PathBase: MatchFiles:\.go$ IgnoreFiles:(^[._])|(_test\.go$)|(_stub\.go$) ` +
		`MatchNames:<nil> IgnoreNames:<nil> Suffix:Stub Markers:0 Archive:0 Kinds:15 Unexported:false BuildTag:!nostub ` +
		`FileSuffix:_stub.go StubPackage: Runtime:internal/stub UpdateTests:true Header: OnDemand:false}}`
	for _, text := range []string{"{}", `{"stubPrefix": true, "runtime": true, "backupForSafety": true, "kinds": null, "$schema": "x"}`} {
		if got := describe(t, text, "."); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", text, got, want)
		}
	}
}

var goodValues = []struct{ members, want string }{
	{`"matchFilesRegex": "^api/"`, "MatchFiles:^api/ "},
	{`"ignoreFilesRegex": ""`, "IgnoreFiles:<nil> "},
	{`"matchNamesRegex": "Store", "ignoreNamesRegex": "\\.Close$"`, `MatchNames:Store IgnoreNames:\.Close$ `},
	{`"stubPrefix": "mock"`, " Suffix:Mock "},
	{`"stubPrefix": "ébauche_2"`, " Suffix:Ébauche_2 "},
	{`"stubPrefix": false`, " Suffix: "},
	{`"stubPrefix": false`, "StubPackage:{package}stub "},
	{`"stubPackage": "mocks", "stubPrefix": false`, "StubPackage:mocks "},
	{`"stubPackage": "./mock_{package}/"`, "StubPackage:mock_{package} "},
	{`"markers": "None", "archive": "edited"`, "Markers:2 Archive:1 "},
	{`"kinds": ["const", "Interface", "const"]`, "Kinds:17 "},
	{`"kinds": []`, "Kinds:0 "},
	{`"onDemand": true`, "OnDemand:true"},
	{`"unexported": true`, "Unexported:true "},
	{`"updateTests": false`, "UpdateTests:false "},
	{`"buildTag": ""`, "BuildTag: "},
	{`"buildTag": " stub||(test&&!release) "`, "BuildTag:stub || (test && !release) "},
	{`"stubFileSuffix": "_stub_test.go"`, "FileSuffix:_stub_test.go "},
	{`"stubFileSuffix": ".linux.go"`, "FileSuffix:.linux.go "},
	{`"runtime": false`, "Runtime: "},
	{`"runtime": ".\\testing\\stub\\"`, "Runtime:testing/stub "},
	{`"runtime": "example.com/kit/stub"`, "Runtime:example.com/kit/stub "},
	{`"backupForSafety": false`, "{Folder:autostub First:false Latest:false "},
	{`"backupForSafety": {"backupFolderName": "./my backups/", "latestBackup": false}`, "{Folder:my backups First:true Latest:false "},
	{`"backupForSafety": {"backupFolderName": "se\u0301curite\u0301"}`, "{Folder:se\u0301curite\u0301 "},
	{`"backupForSafety": {"firstBackupBeforeAutostub": false}`, "{Folder:autostub First:false Latest:true "},
	{`"backupForSafety": {"keepRuns": 5.0}`, "KeepRuns:5}"},
	{`"backupForSafety": {"keepRuns": 7}`, "KeepRuns:7}"},
}

func TestValues(t *testing.T) {
	for _, test := range goodValues {
		if got := describe(t, "{"+test.members+"}", "."); !strings.Contains(got, test.want) {
			t.Errorf("%s: no %q in %s", test.members, test.want, got)
		}
	}
}

func TestDirectories(t *testing.T) {
	const text = `{
		"directories": {
			"*": {"buildTag": "child"},
			".": {"buildTag": "top"},
			"pkg/api/**": {"stubPrefix": "fake", "buildTag": "api"},
			".\\pkg\\api\\v?\\": {"stubPrefix": false},
			"./cmd/...": {"buildTag": "cmd"},
			"**/{db,store}": {"buildTag": "data"}
		},
		"stubPrefix": "mock", "stubPackage": "", "buildTag": "other"
	}`
	for folder, want := range map[string]string{
		".":            `"stubPrefix": "mock", "buildTag": "top"`,
		"pkg":          `"stubPrefix": "mock", "buildTag": "child"`,
		"pkg/apis":     `"stubPrefix": "mock", "buildTag": "other"`,
		"pkg/api":      `"stubPrefix": "fake", "buildTag": "api"`,
		"pkg/api/v1":   `"stubPrefix": false, "buildTag": "api"`,
		"pkg/api/v1/x": `"stubPrefix": "fake", "buildTag": "api"`,
		"pkg/api/db":   `"stubPrefix": "fake", "buildTag": "data"`,
		"cmd/a/b":      `"stubPrefix": "mock", "buildTag": "cmd"`,
	} {
		if got, want := describe(t, text, folder), describe(t, "{"+want+"}", "."); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", folder, got, want)
		}
	}
}

const cleanFile = "{\n  \"sourceDirectory\": \"src/café\",\n  \"kinds\": [\"func\"],\n  \"backupForSafety\": {\"latestBackup\": false}\n}\n"

func encodeUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

var messyFiles = map[string]string{
	"BOM":              "\uFEFF" + cleanFile,
	"CRLF":             strings.ReplaceAll(cleanFile, "\n", "\r\n"),
	"CR and a comment": strings.ReplaceAll("// stubs\n"+cleanFile, "\n", "\r"),
	"UTF-16 LE":        encodeUTF16("\uFEFF"+cleanFile, binary.LittleEndian),
	"UTF-16 BE":        encodeUTF16("\uFEFF"+cleanFile, binary.BigEndian),
	"comments":         "/* " + strings.Repeat("[", 99) + " */" + strings.ReplaceAll(cleanFile, ",\n", ", // \"{\n") + "// end",
	"trailing commas":  strings.NewReplacer("]", ",]", "}", ",}").Replace(cleanFile),
	"key case":         strings.NewReplacer("sourceDirectory", "SourceDirectory", "latestBackup", "LATESTBACKUP").Replace(cleanFile),
	"backslashes":      strings.ReplaceAll(cleanFile, "/", `\\`),
}

func TestMessyFilesMeanTheSame(t *testing.T) {
	want := describe(t, cleanFile, ".")
	for name, text := range messyFiles {
		if got := describe(t, text, "."); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, want)
		}
	}
}

var badFiles = []struct{ text, want string }{
	{" \n", `1:1: the file is empty; write {} for the defaults`},
	{"[]", `1:1: want an object in { }, got a list`},
	{"{\n\"kinds\": [\n", `2:11: invalid JSON: the file ends too soon`},
	{"{} {}", `1:4: invalid JSON: invalid character '{' after top-level value`},
	{"{\"unexported\": true\r\n\"kinds\": []}", `2:1: invalid JSON: invalid character '"' after object value (expecting ',' or '}')`},
	{`{'kinds': []}`, `1:2: invalid JSON: strings take straight double quotes`},
	{`{“kinds”: []}`, `1:2: invalid JSON: strings take straight double quotes`},
	{`{kinds: []}`, `1:2: invalid JSON: kinds needs double quotes`},
	{"```json\n{}\n```", `1:1: invalid JSON: remove the Markdown fence`},
	{"# note\n{}", `1:1: invalid JSON: comments start with //`},
	{"{\n<<<<<<< HEAD\n}", `2:1: invalid JSON: a git conflict is not resolved`},
	{`{"matchFilesRegex": "\.go$"}`, `1:21: invalid JSON: a backslash in a string is written \\`},
	{"{\"sourceDirectory\": \"src\\\",\n\"kinds\": []}", `1:21: invalid JSON: the string does not end on its line`},
	{`{"sourceDirectory": "src\new"}`, `1:21: sourceDirectory: "src\new" holds the control character '\n'`},
	{"{\"sourceDirectory\": \"caf\xe9\"}", `1:25: byte 0xE9 is not UTF-8 text`},
	{"\xff\xfe\x00\x00{\x00\x00\x00}\x00\x00\x00", `1:1: byte 0x00 is not UTF-8 text`},
	{encodeUTF16(cleanFile, binary.LittleEndian), `1:2: byte 0x00 is not UTF-8 text; save the file as UTF-8`},
	{`{"kinds": ` + strings.Repeat("[", 500_000), `1:42: nested deeper than the limit of 32`},

	{`{"stubPrefx": "a"}`, `1:2: unknown key "stubPrefx"; did you mean "stubPrefix"?`},
	{`{"source_directory": "a"}`, `1:2: unknown key "source_directory"; did you mean "sourceDirectory"?`},
	{`{"prefix": "a"}`, `1:2: unknown key "prefix"; did you mean "stubPrefix"?`},
	{`{"zzz": 1}`, `1:2: unknown key "zzz"; the keys are "archive", "buildTag", `},
	{`{"latestBackup": true}`, `1:2: "latestBackup" belongs inside "backupForSafety"`},
	{`{"backupForSafety": {"latest": true}}`, `1:22: backupForSafety: unknown key "latest"; did you mean "latestBackup"?`},
	{"{\"markers\": \"all\",\n\"Markers\": \"none\"}", `2:1: duplicate key "markers", first given on line 1`},

	{`{"unexported": "true"}`, `1:16: unexported: want true or false, got "true"`},
	{`{"stubPrefix": 1}`, `1:16: stubPrefix: want a string or false, got 1`},
	{`{"backupForSafety": "no"}`, `1:21: backupForSafety: want an object in { }, true or false, got "no"`},
	{`{"backupForSafety": {"keepRuns": 0}}`, `1:34: keepRuns: want a whole number from 1 to 10000, got 0`},
	{`{"backupForSafety": {"keepRuns": 2.5}}`, `1:34: keepRuns: want a whole number from 1 to 10000, got 2.5`},
	{`{"backupForSafety": {"keepRuns": "5"}}`, `1:34: keepRuns: want a whole number from 1 to 10000, got "5"`},
	{`{"kinds": "func"}`, `1:11: kinds: want a list in [ ], got "func"`},
	{`{"kinds": ["func", "interfaces"]}`, `1:20: kinds: unknown value "interfaces"; did you mean "interface"?`},
	{`{"markers": false}`, `1:13: markers: want one of "all", "edited", "none", got false`},
	{`{"archive": "none"}`, `1:13: archive: unknown value "none"; the values are "all", "edited"`},
	{`{"matchNamesRegex": "(Get"}`, "1:21: matchNamesRegex: invalid regular expression: missing closing ): `(Get`"},
	{`{"matchFilesRegex": "*.go"}`, "1:21: matchFilesRegex: invalid regular expression: missing argument to repetition operator: `*`; this is not a glob"},

	{`{"stubPrefix": ""}`, `1:16: stubPrefix: cannot be empty; write false`},
	{`{"stubPrefix": "my-stub"}`, `1:16: stubPrefix: "my-stub" cannot be part of a Go name, because of '-'`},
	{`{"stubPrefix": "fa\u0308ke"}`, "1:16: stubPrefix: \"fa\u0308ke\" cannot be part of a Go name, because of '\\u0308'"},
	{`{"buildTag": "a,b"}`, `1:14: buildTag: "a,b" is not a build expression`},
	{`{"buildTag": "stub && go1.18"}`, `1:14: buildTag: go1.18 would change the language version`},
	{`{"stubFileSuffix": "_stub"}`, `1:20: stubFileSuffix: "_stub" must end in .go`},
	{`{"stubFileSuffix": ".go"}`, `1:20: stubFileSuffix: ".go" would give a stub file the name of its source`},
	{`{"stubFileSuffix": "_test.go"}`, `1:20: stubFileSuffix: "_test.go" would give a stub file the name of its source's test`},
	{`{"stubFileSuffix": "/../x.go"}`, `1:20: stubFileSuffix: "/../x.go" is not the end of a file name`},
	{`{"stubFileSuffix": "_stub_linux.go"}`, `1:20: stubFileSuffix: "_stub_linux.go" ends in a GOOS or GOARCH`},
	{`{"stubFileSuffix": "_wasm_test.go"}`, `1:20: stubFileSuffix: "_wasm_test.go" ends in a GOOS or GOARCH`},
	{`{"stubPackage": "a/b"}`, `1:17: stubPackage: "a/b" must be one folder name`},
	{`{"stubPackage": ".."}`, `1:17: stubPackage: ".." must be one folder name`},
	{`{"stubPackage": "{pkg}stub"}`, `1:17: stubPackage: "{pkg}stub" must be one folder name`},
	{`{"stubPackage": "func"}`, `1:17: stubPackage: "func" must be one folder name`},
	{`{"stubPackage": "{package}_test"}`, `1:17: stubPackage: "{package}_test" has a special meaning`},
	{`{"stubPackage": "testdata"}`, `1:17: stubPackage: "testdata" has a special meaning`},
	{`{"stubPackage": "", "stubPrefix": false}`, `1:17: stubPackage: cannot be "" while stubPrefix is false`},
	{`{"directories": {"a": {"stubPackage": ""}}, "stubPrefix": false}`, `1:39: stubPackage: cannot be "" while stubPrefix is false`},
	{`{"runtime": "a/../../b"}`, `1:13: runtime: "a/../../b" must be a folder inside the module`},
	{`{"runtime": "C:\\stub"}`, `1:13: runtime: "C:\\stub" must be a folder inside the module`},
	{`{"runtime": "."}`, `1:13: runtime: "." must be a folder inside the module`},
	{`{"runtime": "my stub"}`, `1:13: runtime: "my stub" cannot be imported: invalid char ' '`},
	{`{"runtime": "vendor/stub"}`, `1:13: runtime: the go command passes over a folder named "vendor"`},
	{`{"runtime": "./v1.0/stub"}`, `1:13: runtime: a first folder with a dot`},
	{`{"backupForSafety": {"backupFolderName": "../b"}}`, `1:42: backupFolderName: "../b" must be one folder name`},
	{`{"backupForSafety": {"backupFolderName": ""}}`, `1:42: backupFolderName: "" must be one folder name`},
	{`{"backupForSafety": {"backupFolderName": "C:b"}}`, `1:42: backupFolderName: "C:b" is not a folder name on every system`},
	{`{"backupForSafety": {"backupFolderName": ".Git"}}`, `1:42: backupFolderName: ".Git" has a special meaning`},

	{`{"directories": {"a": {"sourceDirectory": "b"}}}`, `1:24: a: "sourceDirectory" holds for the whole project`},
	{`{"directories": {"a": true}}`, `1:23: a: want an object in { }, got true`},
	{`{"directories": {"a/[": {}}}`, `1:18: directories: "a/[" is not a valid pattern`},
	{`{"directories": {"/a": {}}}`, `1:18: directories: "/a" must be a path relative to autostub.json`},
	{`{"directories": {"a": {}, "./a/": {}}}`, `1:27: directories: duplicate key "a"`},
}

func TestBadFiles(t *testing.T) {
	for _, test := range badFiles {
		_, err := parseDocument(fileName, []byte(test.text))
		if err == nil || !strings.HasPrefix(err.Error(), fileName+":"+test.want) {
			t.Errorf("%s:\ngot  %v\nwant %s:%s", clip(test.text), err, fileName, test.want)
		}
	}
}

// FuzzParse holds that a file either gives settings that are safe to write with, or a note that
// says where the trouble is.
func FuzzParse(f *testing.F) {
	for _, test := range goodValues {
		f.Add("{" + test.members + "}")
		f.Add(`{"directories": {"a/**": {` + test.members + "}}}")
	}
	for _, text := range messyFiles {
		f.Add(text)
	}
	for _, test := range badFiles {
		f.Add(test.text[:min(len(test.text), 200)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		doc, err := parseDocument(fileName, []byte(text))
		if err != nil {
			if note, ok := errors.AsType[model.Note](err); !ok || note.Line < 1 || note.Column < 1 {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		s := doc.settingsFor("home", filepath.Join("home", "a", "b"))
		for _, name := range []string{doc.backup.Folder, "x" + s.FileSuffix, "x" + s.StubPackage} {
			if !filepath.IsLocal(name) || name == "." || name == "x.go" || strings.ContainsAny(name, "/\\\n") {
				t.Errorf("accepted the name %q", name)
			}
		}
		if s.Runtime != "" && !filepath.IsLocal(s.Runtime) || s.Suffix == "" && s.StubPackage == "" || strings.Contains(s.BuildTag, "\n") {
			t.Errorf("accepted %+v", *s)
		}
	})
}
