package cache

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/autostub/autostub/internal/model"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestRecall(t *testing.T) {
	write := func(t *testing.T, path, text string) { check(t, os.WriteFile(path, []byte(text), 0o600)) }
	for name, c := range map[string]struct {
		change   func(t *testing.T, cfg *model.Config, dependency string)
		context  string
		recalled bool
	}{
		"nothing changes": {change: func(*testing.T, *model.Config, string) {}, recalled: true},
		"a file is only touched": {recalled: true, change: func(t *testing.T, _ *model.Config, file string) {
			check(t, os.Chtimes(file, time.Time{}, time.Now().Add(-time.Hour)))
		}},
		"the Go release":  {change: func(*testing.T, *model.Config, string) {}, context: "another"},
		"a setting":       {change: func(_ *testing.T, cfg *model.Config, _ string) { cfg.Digest = "another" }},
		"a file is added": {change: func(t *testing.T, _ *model.Config, file string) { write(t, file+".go", "") }},
		"a file goes":     {change: func(t *testing.T, _ *model.Config, file string) { check(t, os.Remove(file)) }},
		"a fresh file changes, and keeps its size and time": {change: func(t *testing.T, _ *model.Config, file string) {
			info, err := os.Stat(file)
			check(t, err)
			write(t, file, "package b")
			check(t, os.Chtimes(file, time.Time{}, info.ModTime()))
		}},
		"the cache is damaged": {change: func(t *testing.T, cfg *model.Config, _ string) {
			data, err := os.ReadFile(Open(cfg).file)
			check(t, err)
			data[len(data)/2]++
			write(t, Open(cfg).file, string(data))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv(Variable, t.TempDir())
			own, other := t.TempDir(), t.TempDir()
			dependency, cfg := filepath.Join(other, "a.go"), &model.Config{Root: own, Dir: own}
			write(t, dependency, "package a")
			Open(cfg).Begin().Finish([]*model.Summary{{Dir: own, Inputs: []string{own, other}}})

			c.change(t, cfg, dependency)
			if got := Open(cfg).Begin().Recall(own, c.context) != nil; got != c.recalled {
				t.Errorf("recalled: %v", got)
			}
		})
	}
}
