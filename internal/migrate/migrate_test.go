package migrate_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/migrate"
)

// migrated returns what a migration makes of the test in the command's script, once every Go file is saved in another way.
func migrated(t *testing.T, save func(string) string) string {
	t.Helper()
	archive, err := txtar.ParseFile(filepath.Join("..", "..", "testdata", "script", "migrate_command.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	for i, file := range archive.Files {
		if strings.HasSuffix(file.Name, ".go") {
			archive.Files[i].Data = []byte(save(string(file.Data)))
		}
	}
	files, err := txtar.FS(archive)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	cfg, newConfig, err := config.LoadOrStart(dir)
	if err != nil {
		t.Fatal(err)
	}
	result, err := migrate.Run(t.Context(), cfg, migrate.Request{DryRun: true, NewConfig: newConfig})
	if err != nil {
		t.Fatal(err)
	}
	for _, change := range result.Changes {
		if filepath.Base(change.Path) == "store_test.go" && result.Report.DeletedMocks == 1 {
			return string(change.New)
		}
	}
	t.Fatalf("the test was not converted: %v", result.Notes)
	return ""
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	if testing.Short() {
		t.Skip("type-checks a part of the standard library")
	}
	clean := migrated(t, func(text string) string { return text })
	for name, save := range map[string]func(string) string{
		"Windows":          func(text string) string { return string(edit.Style{Marked: true, CRLF: true}.Apply([]byte(text))) },
		"no final newline": func(text string) string { return strings.TrimSuffix(text, "\n") },
	} {
		if got := migrated(t, save); got != save(clean) {
			t.Errorf("%s: got\n%q\nwant\n%q", name, got, save(clean))
		}
	}
}
