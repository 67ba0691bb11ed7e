package backup

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/autostub/autostub/backup/internal/disk"
	"github.com/autostub/autostub/internal/model"
)

// tree is the content of files by slash path. An empty folder is listed with a trailing slash.
type tree map[string]string

// sandbox is a project in a temporary folder.
type sandbox struct {
	testing.TB
	cfg  *model.Config
	disk fileSystem
}

func newSandbox(tb testing.TB, files tree) sandbox {
	root := tb.TempDir()
	s := sandbox{tb, &model.Config{Root: root, Dir: root, Backup: model.Backup{Folder: "autostub", First: true, Latest: true, KeepRuns: 1}}, disk.OS{}}
	s.write(files)
	return s
}

func (s sandbox) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s sandbox) path(rel string) string { return filepath.Join(s.cfg.Root, filepath.FromSlash(rel)) }

func (s sandbox) write(files tree) {
	s.Helper()
	for name, content := range files {
		s.must(os.MkdirAll(filepath.Dir(s.path(name)), 0o777))
		s.must(os.WriteFile(s.path(name), []byte(content), 0o666))
	}
}

func (s sandbox) symlink(target, rel string) {
	s.Helper()
	if err := os.Symlink(target, s.path(rel)); err != nil {
		s.Skip(err)
	}
	if _, err := os.Lstat(s.path(rel)); err != nil {
		s.Skip(err) // Wine reports success, and makes no link.
	}
}

// read returns all that is below a folder.
func (s sandbox) read(rel string) tree {
	s.Helper()
	files, root := tree{}, os.DirFS(s.path(rel))
	s.must(unlessMissing(fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		if entries, _ := fs.ReadDir(root, name); entry.IsDir() && len(entries) == 0 {
			files[name+"/"] = ""
		} else if strings.HasSuffix(name, replacedSuffix+copySuffix) {
			return nil // Only some systems have it.
		} else if content, err := fs.ReadFile(root, name); err == nil {
			files[name] = string(content)
		}
		return nil
	})))
	return files
}

// files returns the project, less its backup folder.
func (s sandbox) files() tree {
	files := s.read(".")
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, "autostub/") })
	return files
}

func (s sandbox) expect(what string, got, want tree) {
	s.Helper()
	if !maps.Equal(got, want) {
		s.Fatalf("%s:\n got %q\nwant %q", what, got, want)
	}
}

func (s sandbox) expectError(err error, parts ...string) {
	s.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(filepath.ToSlash(err.Error()), part) {
			s.Fatalf("got error %v, want one with %q", err, part)
		}
	}
}

// gone is the content of a file that a plan deletes.
const gone = "<gone>"

// plan changes files from what they are now, in the order of their names.
func (s sandbox) plan(files tree, matched ...string) *model.Plan {
	plan := &model.Plan{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		change := model.Change{Path: s.path(name), New: []byte(files[name])}
		if old, err := os.ReadFile(change.Path); err == nil {
			change.Old = old
		}
		if files[name] == gone {
			change.New = nil
		}
		plan.Changes = append(plan.Changes, change)
	}
	for _, name := range matched {
		plan.Matched = append(plan.Matched, s.path(name))
	}
	return plan
}

func (s sandbox) apply(plan *model.Plan) error {
	unlock, err := Lock(s.cfg, nil)
	if err != nil {
		return err
	}
	defer unlock()
	return Apply(s.cfg, plan)
}

func (s sandbox) restore(force bool) *model.Plan {
	s.Helper()
	plan, err := Restore(s.cfg, force)
	s.must(err)
	return plan
}
