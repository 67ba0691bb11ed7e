package overlay

import (
	"bytes"
	"errors"
	"fmt"
	"io"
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
// after the word "toolexec": the folder of the overlay, then the command to run. On Unix,
// package handover has run the tools that need nothing of ours before the program gets here.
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

// runTool runs a command, which may start with the user's own -toolexec.
func runTool(dir string, command []string) (int, error) {
	compiler := slices.IndexFunc(command, isCompiler)
	var err error
	switch {
	case compiler >= 0 && command[len(command)-1] == "-V=full":
		return printCompilerVersion(dir, command)
	case compiler >= 0:
		command, err = rewriteOutsidePackage(dir, command, compiler)
	}
	if err != nil {
		return exitError, err
	}
	code, err := runCommand(command, os.Stdout)
	if err != nil || code != 0 {
		return code, err
	}
	if outputList := valueOfFlag(command, "-outfilelist"); outputList != "" {
		return 0, rewriteCovered(dir, outputList)
	}
	return 0, nil
}

func isCompiler(path string) bool {
	return filepath.IsAbs(path) && strings.TrimSuffix(filepath.Base(path), ".exe") == "compile"
}

func runCommand(command []string, stdout io.Writer) (int, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, stdout, os.Stderr
	return runToEnd(cmd)
}

// valueOfFlag returns the argument after a flag, or "".
func valueOfFlag(command []string, flag string) string {
	if i := slices.Index(command, flag); i >= 0 && i+1 < len(command) {
		return command[i+1]
	}
	return ""
}

// printCompilerVersion answers the question that the go command asks once, before it hashes or
// builds any file.
//
// The flags of a lasting layer cannot change with the targets, so they cannot tell the build cache
// which packages outside are rewritten. The version does that, at the price of compiling every
// package once for each set of such targets.
func printCompilerVersion(dir string, command []string) (int, error) {
	l, err := refresh(dir)
	if err != nil {
		return exitError, err
	}
	if !l.Lasting || len(l.Outside) == 0 {
		return runCommand(command, os.Stdout)
	}
	var version strings.Builder
	code, err := runCommand(command, &version)
	// Of a development toolchain's line, the go command reads only the end of the build id.
	line := strings.TrimSpace(version.String())
	fmt.Printf("%s autostub buildID=_/%s\n", line, digest(line, l.Outside))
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
func refresh(dir string) (*layer, error) {
	old, err := readLayer(dir)
	if err != nil || !old.Lasting {
		return old, err
	}
	var given overlayFile
	if err := readJSON(filepath.Join(dir, overlayName), &given); err != nil {
		return nil, err
	}
	l, err := buildLayer(old.Search, func(string) []string { return old.Runtimes })
	if err != nil {
		return nil, err
	}
	l.Lasting = true
	inTime := maps.Equal(given.Replace, l.overlay(dir).Replace)
	for source, content := range l.rewritten {
		before, _ := os.ReadFile(copyIn(dir, source))
		inTime = inTime && loadsAlike(source, before, content)
	}
	if err := l.write(dir); err != nil || inTime {
		return l, err
	}
	return nil, errors.New("the overlay for stub.Replace was out of date, and is now up to date: run the tests again")
}

// loadsAlike reports whether two versions of a file agree in what the go command reads while it
// loads packages: constraints, imports and embedded files, and the tests of a test file.
func loadsAlike(path string, a, b []byte) bool {
	if bytes.Equal(a, b) {
		return true
	}
	if strings.HasSuffix(path, "_test.go") {
		return false
	}
	fa, fb := parseFile(path, a), parseFile(path, b)
	return fa != nil && fb != nil && fa.preamble() == fb.preamble()
}
