package disk

import (
	"os"
	"testing"
)

func TestReplaceKeepsALateSave(t *testing.T) {
	for onDisk, want := range map[string]string{"as read": "new", "saved meanwhile": "saved meanwhile"} {
		t.Chdir(t.TempDir())
		for name, text := range map[string]string{"staged": "new", "file": onDisk} {
			if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		replaced, err := OS{}.Replace("staged", "file", []byte("as read"))
		got, _ := os.ReadFile("file")
		if err != nil || replaced != (want == "new") || string(got) != want {
			t.Errorf("with %q: replaced %v, error %v, and the file has %q", onDisk, replaced, err, got)
		}
	}
}
