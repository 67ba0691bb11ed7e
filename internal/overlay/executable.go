package overlay

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// builtByGo matches where "go run" and "go tool" keep a program: first in a folder that is deleted
// when it ends, later in the build cache, which is trimmed.
var builtByGo = regexp.MustCompile(`/go-build\d+/b\d+/exe/[^/]+$|/[0-9a-f]{64}-d/[^/]+$`)

// lastingPath returns a path at which a program will stay: its own, or else that of a copy in dir.
func lastingPath(program, dir string) (string, error) {
	if !builtByGo.MatchString(filepath.ToSlash(program)) {
		return program, nil
	}
	copied := filepath.Join(dir, filepath.Base(program))
	content, err := os.ReadFile(program)
	if err == nil {
		err = writeFile(copied, content)
	}
	if err == nil {
		err = os.Chmod(copied, 0o755)
	}
	if err != nil {
		return "", fmt.Errorf("cannot keep a copy of autostub for the flags: %w", err)
	}
	return copied, nil
}
