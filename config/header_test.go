package config

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func projectWithHeader(t *testing.T, text string) string {
	t.Helper()
	return tree(t, map[string]string{fileName: `{"header": "hack\\licence.txt"}`, "hack/licence.txt": text})
}

func TestHeaderBecomesComments(t *testing.T) {
	const want = "// Copyright Café\n//\n//   MIT\n"
	for text, want := range map[string]string{
		want:                                            want,
		"\n \nCopyright Café\n\n  MIT \n\n":             want,
		"\uFEFFCopyright Café\r\n\r\n  MIT":             want,
		"\n" + want + "\n\n":                            want,
		"/*\r\nCopyright\r\n*/\r\n\r\n// SPDX":          "/*\nCopyright\n*/\n\n// SPDX\n",
		"go:build is text here, and so is a */":         "// go:build is text here, and so is a */\n",
		encodeUTF16("\uFEFF"+want, binary.LittleEndian): want,
	} {
		top := projectWithHeader(t, text)
		if got := mustLoad(t, top, "").SettingsFor(top).Header; got != want {
			t.Errorf("%q:\ngot  %q\nwant %q", text, got, want)
		}
	}
}

func TestBadHeaders(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                                `autostub.json:1:12: header: "hack/licence.txt" is empty`,
		strings.Repeat("x", maxHeaderSize+1): `autostub.json:1:12: header: "hack/licence.txt" is larger than the limit of 64 KiB`,
		"Caf\xe9":                            "licence.txt:1:4: byte 0xE9 is not UTF-8 text",
		"// Copyright\n\npackage app\n":      "licence.txt:3:1: a header that starts with a comment must be all Go comments",
		"// Copyright\n/* open\n":            "licence.txt:2:1: a header that starts with a comment must be all Go comments",
		"// Copyright\n//go:build linux\n":   "licence.txt:2:1: a header cannot hold a build constraint",
		"\nCopyright\n+build linux\n":        "licence.txt:3:1: a header cannot hold a build constraint",
		"//autostub:ignore\n":                "licence.txt:1:1: a header cannot hold the directive //autostub:ignore",
		"//line a.go:9\n":                    "licence.txt:1:1: a header cannot hold a line directive",
	} {
		_, err := Load(projectWithHeader(t, text), "")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\ngot  %v\nwant %s", clip(text), err, want)
		}
	}
	for name, want := range map[string]string{
		"Copyright Acme": `header: cannot read "Copyright Acme": `,
		".":              `header: cannot read ".": it is not a regular file`,
		"/licence.txt":   `header: "/licence.txt" must be a path relative to autostub.json`,
	} {
		_, err := Load(tree(t, map[string]string{fileName: `{"header": "` + name + `"}`}), "")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot  %v\nwant %s", name, err, want)
		}
	}
}

func TestDigestFollowsTheHeader(t *testing.T) {
	top := projectWithHeader(t, "2025")
	before := mustLoad(t, top, "").Digest
	if err := os.WriteFile(filepath.Join(top, "hack", "licence.txt"), []byte("2026"), 0o666); err != nil {
		t.Fatal(err)
	}
	if mustLoad(t, top, "").Digest == before {
		t.Error("the header's text did not change the digest")
	}
}
