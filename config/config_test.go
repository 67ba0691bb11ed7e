package config

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/model"
)

// tree makes the files, and the folders whose names end in a slash, and returns the folder that has them.
func tree(t *testing.T, files map[string]string) string {
	t.Helper()
	top, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range files {
		folder, base := filepath.Split(name)
		err := os.MkdirAll(filepath.Join(top, folder), 0o777)
		if err == nil && base != "" {
			err = os.WriteFile(filepath.Join(top, name), []byte(text), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return top
}

func mustLoad(t *testing.T, workDir, in string) *model.Config {
	t.Helper()
	cfg, err := Load(workDir, in)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

// places returns a configuration's paths, relative to top.
func places(top string, cfg *model.Config) string {
	text := "file=" + cfg.File + " root=" + cfg.Root + " dir=" + cfg.Dir + " base=" + cfg.SettingsFor(cfg.Dir).PathBase
	return filepath.ToSlash(strings.ReplaceAll(text, top+string(filepath.Separator), ""))
}

func TestLoadFindsItsPlaces(t *testing.T) {
	for _, test := range []struct {
		name        string
		files       map[string]string
		workDir, in string
		want        string
	}{
		{"from below", map[string]string{"m/go.mod": "", "m/autostub.json": "{}", "m/a/b/": ""}, "m/a/b", "",
			"file=m/autostub.json root=m dir=m base=m"},
		{"the nearest", map[string]string{"m/autostub.json": "{}", "m/a/autostub.json": "{}"}, "m/a", "",
			"file=m/a/autostub.json root=m/a dir=m/a base=m/a"},
		{"sourceDirectory", map[string]string{"m/autostub.json": `{"sourceDirectory": ".\\src\\api\\"}`, "m/src/api/": ""}, "m", "",
			"file=m/autostub.json root=m dir=m/src/api base=m"},
		{"above its modules", map[string]string{"r/autostub.json": "{}", "r/m/go.mod": ""}, "r", "m",
			"file=r/autostub.json root=r dir=r/m base=r"},
		{"below the module's root, where the runtime goes", map[string]string{"m/go.mod": "", "m/a/autostub.json": "{}"}, "m/a", "",
			"file=m/a/autostub.json root=m dir=m/a base=m/a"},
		{"source above the file", map[string]string{"m/go.mod": "", "m/tools/autostub.json": `{"sourceDirectory": ".."}`}, "m/tools", "",
			"file=m/tools/autostub.json root=m dir=m base=m"},
		{"source in another module", map[string]string{"c/autostub.json": `{"sourceDirectory": "../m/a"}`, "m/go.mod": "", "m/a/": ""}, "c", "",
			"file=c/autostub.json root=m dir=m/a base=m/a"},
		{"hidden source", map[string]string{"m/autostub.json": `{"sourceDirectory": "_demo"}`, "m/_demo/a/": ""}, "m", "_demo/a",
			"file=m/autostub.json root=m dir=m/_demo/a base=m/_demo"},
		{"-i beside a missing sourceDirectory", map[string]string{"m/autostub.json": `{"sourceDirectory": "src"}`, "m/lib/": ""}, "m", "lib",
			"file=m/autostub.json root=m dir=m/lib base=m"},
		{"-i uses the folder's own file", map[string]string{"a/autostub.json": "{}", "b/autostub.json": "{}"}, "a", "../b",
			"file=b/autostub.json root=b dir=b base=b"},
		{"-i with the defaults, in a module", map[string]string{"a/autostub.json": "{}", "m/go.mod": "", "m/p/": ""}, "a", "../m/p/...",
			"file= root=m dir=m/p base=m"},
		{"-i with the defaults, in no module", map[string]string{"p/": ""}, "p", "./...",
			"file= root=p dir=p base=p"},
	} {
		t.Run(test.name, func(t *testing.T) {
			top := tree(t, test.files)
			if got := places(top, mustLoad(t, filepath.Join(top, test.workDir), test.in)); got != test.want {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestLoadResolvesLinks(t *testing.T) {
	top := tree(t, map[string]string{"m/go.mod": "", "m/autostub.json": "{}", "m/a/": "", "m/b/": ""})
	link := filepath.Join(top, "link")
	if err := os.Symlink(filepath.Join(top, "m", "a"), link); err != nil {
		t.Skip(err)
	}
	if _, err := os.Lstat(link); err != nil {
		t.Skip(err) // Wine reports success, and makes no link.
	}
	for _, test := range []struct{ workDir, in, dir string }{{link, "", "m"}, {link, "../b", "m/b"}, {top, "link", "m/a"}} {
		want := "file=m/autostub.json root=m dir=" + test.dir + " base=m"
		if got := places(top, mustLoad(t, test.workDir, test.in)); got != want {
			t.Errorf("-i %q: got %s, want %s", test.in, got, want)
		}
	}
}

func TestLoadRefuses(t *testing.T) {
	for _, test := range []struct {
		files    map[string]string
		in, want string
	}{
		{nil, "", `no autostub.json in this folder or above: run "autostub init" to write one, or name a folder with -i`},
		{nil, "gone", "gone: no such folder"},
		{map[string]string{"a.go": ""}, "a.go", "a.go: is a file, not a folder"},
		{map[string]string{"autostub.json/": ""}, "", "autostub.json: cannot read: it is not a regular file"},
		{map[string]string{"autostub.json": "{\n\"sourceDirectory\": \"src\"}"}, "", `autostub.json:2:20: sourceDirectory: "src": no such folder`},
		{map[string]string{"autostub.json": strings.Repeat(" ", maxSize) + "{}"}, "", "autostub.json: is larger than the limit of 1 MiB"},
	} {
		top := tree(t, test.files)
		_, err := Load(top, test.in)
		note, ok := errors.AsType[model.Note](err)
		if got := strings.TrimPrefix(note.Error(), top+string(filepath.Separator)); !ok || got != test.want {
			t.Errorf("got %v, want the note %s", err, test.want)
		}
	}
}

func TestDigestFollowsTheSettings(t *testing.T) {
	top := tree(t, map[string]string{"a/": ""})
	digest := func(text, in string) string {
		if err := os.WriteFile(filepath.Join(top, fileName), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return mustLoad(t, top, in).Digest
	}
	first := digest("{\n}", "")
	if digest("\uFEFF{\r\n}", "a") != first {
		t.Error("line ends or -i changed the digest")
	}
	if digest(`{"directories": {"a": {"unexported": true}}}`, "") == first {
		t.Error("a setting did not change the digest")
	}
}

func TestInit(t *testing.T) {
	for minimal, want := range map[bool]string{
		false: describe(t, "{}", "."),
		true:  describe(t, `{"kinds": ["interface"], "markers": "edited", "archive": "edited"}`, "."),
	} {
		dir := t.TempDir()
		if err := Init(dir, minimal); err != nil {
			t.Fatal(err)
		}
		if err := Init(dir, !minimal); err == nil || !strings.Contains(err.Error(), "already exists") {
			t.Errorf("a second Init gave %v", err)
		}
		if got := describe(t, readText(t, filepath.Join(dir, fileName)), "."); got != want {
			t.Errorf("minimal=%t:\ngot  %s\nwant %s", minimal, got, want)
		}
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
