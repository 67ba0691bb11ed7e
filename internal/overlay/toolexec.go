package overlay

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// toolexecWord is the first argument of autostub when the go command runs it.
const toolexecWord = "toolexec"

// Toolexec runs one tool for the go command, and returns its exit status. The arguments are those
// after the word "toolexec": the folder of the overlay, then the command to run.
func Toolexec(args []string) int {
	if len(args) < 2 {
		fmt.Fprintln(os.Stderr, `autostub: toolexec is for the go command to run; see "autostub test --flags"`)
		return exitError
	}
	code, err := runTool(args[0], args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "autostub:", err)
		return exitError
	}
	return code
}

func runTool(dir string, command []string) (int, error) {
	// The go command asks the compiler for its version once, before it hashes or builds any file.
	if n := len(command); n >= 2 && command[n-1] == "-V=full" && strings.TrimSuffix(filepath.Base(command[n-2]), ".exe") == "compile" {
		if err := refresh(dir); err != nil {
			return exitError, err
		}
	}
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	code, err := runToEnd(cmd)
	if i := slices.Index(command, "-outfilelist"); err == nil && code == 0 && i >= 0 && i+1 < len(command) {
		err = rewriteCovered(dir, command[i+1])
	}
	return code, err
}

// rewriteCovered gives the files that cover wrote the changes that their sources have in the overlay.
func rewriteCovered(dir, outputList string) error {
	l, err := readLayer(dir)
	if err != nil {
		return err
	}
	list, err := os.ReadFile(outputList)
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(list)) {
		output := strings.TrimRight(line, "\r\n")
		content, err := os.ReadFile(output)
		if err != nil {
			return err
		}
		first, _, _ := bytes.Cut(content, []byte("\n"))
		source := strings.TrimSuffix(strings.TrimPrefix(string(first), "//line "), ":1:1")
		if l.Files[source] == nil {
			continue
		}
		if f := parseFile(output, content); f != nil { // If not, the compiler will say why.
			if err := writeFile(output, l.Files[source].apply(f)); err != nil {
				return err
			}
		}
	}
	return nil
}

// refresh brings a lasting overlay up to date, or an IDE would go on testing the code as it was
// when the flags were printed. If the go command has already read what changed, it stops the run.
func refresh(dir string) error {
	old, err := readLayer(dir)
	if err != nil || !old.Lasting {
		return err
	}
	var given overlayFile
	if err := readJSON(filepath.Join(dir, overlayName), &given); err != nil {
		return err
	}
	l, err := buildLayer(old.Search, func(string) []string { return old.Runtimes })
	if err != nil {
		return err
	}
	l.Lasting = true
	inTime := maps.Equal(given.Replace, l.overlay(dir).Replace)
	for source, content := range l.rewritten {
		before, _ := os.ReadFile(copyIn(dir, source))
		inTime = inTime && loadsAlike(source, before, content)
	}
	if err := l.write(dir); err != nil || inTime {
		return err
	}
	return errors.New("the overlay for stub.Replace was out of date, and is now up to date: run the tests again")
}

// loadsAlike reports whether two versions of a file agree in what the go command reads while it
// loads packages: constraints, imports and embedded files, and the tests of a test file.
func loadsAlike(path string, a, b []byte) bool {
	if bytes.Equal(a, b) {
		return true
	}
	fa, fb := parseFile(path, a), parseFile(path, b)
	return fa != nil && fb != nil && !strings.HasSuffix(path, "_test.go") && fa.preamble() == fb.preamble()
}
