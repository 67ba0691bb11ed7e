// Demo shows autostub at work on a copy of the bundled example: it changes a method's
// signature in the source alone, syncs, and runs the example's tests.
//
//	go run ./internal/dev/demo
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"

	"github.com/autostub/autostub/internal/cli"
)

const example = "testdata/example"

func main() {
	if err := run(os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func run(out io.Writer) (err error) {
	dir, err := os.MkdirTemp("", "autostub-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Chdir(os.TempDir()), os.RemoveAll(dir)) }()
	if err := os.CopyFS(dir, os.DirFS(example)); err != nil {
		return fmt.Errorf("run this in the root of the autostub checkout: %w", err)
	}
	if err := os.Chdir(dir); err != nil {
		return err
	}
	steps := []struct {
		title string
		do    func() error
	}{
		{"$ autostub -i .", func() error { return autostub(out, "-i", ".") }},
		{"# In store.go and rename.go only, Get gets a parameter and returns a pointer.", changeSource},
		{"$ autostub -i . --diff", func() error { return autostub(out, "-i", ".", "--diff") }},
		{"$ autostub -i .", func() error { return autostub(out, "-i", ".") }},
		{"$ go test .", func() error { return goTest(out) }},
	}
	for _, step := range steps {
		if _, err := fmt.Fprintf(out, "\n%s\n", step.title); err != nil {
			return err
		}
		if err := step.do(); err != nil {
			return err
		}
	}
	return nil
}

func autostub(out io.Writer, args ...string) error {
	if status := cli.Run(args, nil, out, out); status != 0 {
		return fmt.Errorf("autostub exited with status %d", status)
	}
	return nil
}

func changeSource() error {
	change := strings.NewReplacer(
		"id string) (User, error)", "id string, fresh bool) (*User, error)",
		"store.Get(ctx, id)", "store.Get(ctx, id, true)",
		"store.Put(ctx, user)", "store.Put(ctx, *user)",
	)
	for _, name := range []string{"store.go", "rename.go"} {
		text, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		if err := os.WriteFile(name, []byte(change.Replace(string(text))), 0o600); err != nil {
			return err
		}
	}
	return nil
}

func goTest(out io.Writer) error {
	cmd := exec.Command("go", "test", "-trimpath", ".")
	cmd.Stdout, cmd.Stderr, cmd.Env = out, out, append(os.Environ(), "GOWORK=off")
	return cmd.Run()
}
