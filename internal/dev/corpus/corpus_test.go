package corpus

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestWrite(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "std")
	if err := Write(dir); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]bool{
		"container/list/list.go":      true,
		"container/list/list_test.go": false,
		"os/file.go":                  false, // imports internal packages
		"math/sqrt.go":                false, // beside assembly
	} {
		if _, err := os.Stat(filepath.Join(dir, name)); (err == nil) != want {
			t.Errorf("%s: exists = %t, want %t", name, err == nil, want)
		}
	}
	list := exec.Command("go", "list", "-deps", "./...")
	list.Dir = dir
	if out, err := list.CombinedOutput(); err != nil {
		t.Errorf("the module's imports do not resolve: %v\n%s", err, out)
	}
}
