// Package corpus makes a module of real code out of the installed standard library, for tests
// and benchmarks to run on.
package corpus

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

var (
	privatePackage = regexp.MustCompile(`internal|^vendor|^runtime|^unsafe`)
	tiedToGoroot   = regexp.MustCompile(`(?m)"(\S*/)?internal[/"]|"golang\.org/|^import "C"|^//go:(linkname|embed)`)
)

// Write makes dir the module example.com/std. It holds a copy of each package of the standard
// library that builds outside it, with the files of all platforms and without the tests.
func Write(dir string) error {
	listing, err := goOutput("list", "-f", "{{.ImportPath}} {{.Dir}}", "std")
	if err != nil {
		return err
	}
	for line := range strings.Lines(listing) {
		path, from, _ := strings.Cut(strings.TrimSpace(line), " ")
		if privatePackage.MatchString(path) {
			continue
		}
		files, err := portableFiles(from)
		if err != nil {
			return err
		}
		if err := writeFiles(filepath.Join(dir, path), files); err != nil {
			return err
		}
	}
	release, err := goOutput("env", "GOVERSION")
	if err != nil {
		return err
	}
	language := regexp.MustCompile(`1\.\d+`).FindString(release)
	goMod := fmt.Sprintf("module example.com/std\n\ngo %s\n", language)
	return writeFiles(dir, map[string][]byte{"go.mod": []byte(goMod)})
}

// portableFiles reads a package's source, and returns none of it if any of it needs GOROOT.
func portableFiles(dir string) (map[string][]byte, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasSuffix(name, ".s") {
			return nil, nil
		}
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			continue
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil || tiedToGoroot.Match(data) {
			return nil, err
		}
		files[name] = data
	}
	return files, nil
}

func writeFiles(dir string, files map[string][]byte) error {
	for name, data := range files {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func goOutput(args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, &stderr)
	}
	return string(out), nil
}
