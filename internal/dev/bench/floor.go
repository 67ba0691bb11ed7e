package main

import (
	"errors"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"strings"

	"github.com/autostub/autostub/internal/cli"
	"github.com/autostub/autostub/internal/parallel"
	"github.com/autostub/autostub/internal/workspace"
)

// floorVariable makes this program do parseAll and nothing else, so that it is timed as the tools are.
const floorVariable = "AUTOSTUB_BENCH_FLOOR"

// floorTrial times the least that a first sync must do: a file that does not parse has to be reported.
func floorTrial(module string) (*trial, error) {
	self, err := os.Executable()
	return &trial{name: "only parsing the source", dir: module, command: []string{self}, env: []string{floorVariable + "=1"}}, err
}

// parseAll reads and parses the Go files of a tree that are neither tests nor test data. It returns their number.
func parseAll(tree fs.FS) (int, error) {
	var names []string
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && isOutsideModule(tree, name, entry):
			return fs.SkipDir
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			names = append(names, name)
		}
		return nil
	})
	problems := make([]error, len(names))
	parallel.Each(len(names), func(i int) {
		text, err := fs.ReadFile(tree, names[i])
		if err == nil {
			_, err = parser.ParseFile(token.NewFileSet(), names[i], text, parser.ParseComments|parser.SkipObjectResolution)
		}
		problems[i] = err
	})
	return len(names), errors.Join(err, errors.Join(problems...))
}

func isOutsideModule(tree fs.FS, name string, dir fs.DirEntry) bool {
	if name == "." {
		return false
	}
	_, err := fs.Stat(tree, name+"/go.mod")
	return err == nil || dir.Name() == "vendor" || workspace.SkipsFolder(dir.Name())
}

func runFloor() error {
	cli.DelayCollector()
	_, err := parseAll(os.DirFS("."))
	return err
}
