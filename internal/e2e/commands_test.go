package e2e

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// scriptCommands are the commands that scripts have beside testscript's own.
var scriptCommands = map[string]func(ts *testscript.TestScript, negated bool, args []string){
	"exits":     exitsCommand,
	"replace":   replaceCommand,
	"snapshot":  snapshotCommand,
	"await":     awaitCommand,
	"watch":     watchCommand,
	"entries":   entriesCommand,
	"configure": configureCommand,
}

// exitsCommand is "exits STATUS PROGRAM [ARG...]": exec, with an exact exit status.
func exitsCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS PROGRAM [ARG...]")
	}
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// replaceCommand is "replace FILE OLD NEW". It replaces every OLD, of which there must be one, and
// writes the file in place. In both texts, \n, \r and \t stand for those characters.
// In OLD, <id> stands for any id of a stub.
func replaceCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 3 {
		ts.Fatalf("usage: replace FILE OLD NEW")
	}
	unescape := strings.NewReplacer(`\n`, "\n", `\r`, "\r", `\t`, "\t").Replace
	text, old := ts.ReadFile(args[0]), unescape(args[1])
	pattern, err := regexp.Compile(strings.ReplaceAll(regexp.QuoteMeta(old), "<id>", `[\w.]+`))
	ts.Check(err)
	if !pattern.MatchString(text) {
		ts.Fatalf("no %q in %s:\n%s", old, args[0], text)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(pattern.ReplaceAllLiteralString(text, unescape(args[2]))), 0o666))
}

// snapshotCommand is "snapshot DIR FILE". It lists the name and hash of each file under DIR, less
// .git, for cmp. FILE should lie outside DIR.
func snapshotCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: snapshot DIR FILE")
	}
	var listing []byte
	tree := os.DirFS(ts.MkAbs(args[0]))
	ts.Check(fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return filepath.SkipDir
		} else if err != nil || !entry.Type().IsRegular() {
			return err
		}
		data, err := fs.ReadFile(tree, name)
		listing = fmt.Appendf(listing, "%x %s\n", sha256.Sum256(data), name)
		return err
	}))
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), listing, 0o666))
}

// entriesCommand is "entries DIR [NAME...]". DIR must hold these files and folders, and no others.
func entriesCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 1 {
		ts.Fatalf("usage: entries DIR [NAME...]")
	}
	got, err := fs.Glob(os.DirFS(ts.MkAbs(args[0])), "*")
	ts.Check(err)
	if want := slices.Sorted(slices.Values(args[1:])); !slices.Equal(got, want) {
		ts.Fatalf("%s holds %q, want %q", args[0], got, want)
	}
}

// configureCommand is "configure JSON". It writes autostub.json and syncs, as exec would. A second
// run, with no cache, must then find nothing to write.
func configureCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 1 {
		ts.Fatalf("usage: configure JSON")
	}
	ts.Check(os.WriteFile(ts.MkAbs("autostub.json"), []byte(args[0]), 0o666))
	ts.Check(ts.Exec("autostub"))
	again := autostubCommand(ts, "--check", "--diff")
	again.Env = append(again.Env, "AUTOSTUB_CACHE=off")
	if out, err := again.CombinedOutput(); err != nil {
		ts.Fatalf("a second run: %v\n%s", err, out)
	}
}

// autostubCommand prepares a run whose output does not become the script's.
func autostubCommand(ts *testscript.TestScript, args ...string) *exec.Cmd {
	binary, err := buildBinary()
	ts.Check(err)
	cmd := exec.Command(binary, args...)
	cmd.Dir, cmd.Env = ts.MkAbs("."), slices.Clone(ts.Value(environment{}).([]string))
	return cmd
}

// awaitCommand is "[!] await PATTERN FILE": grep, tried again until it holds. A missing file does not match.
func awaitCommand(ts *testscript.TestScript, negated bool, args []string) {
	if len(args) != 2 {
		ts.Fatalf("usage: [!] await PATTERN FILE")
	}
	pattern, err := regexp.Compile("(?m)" + args[0])
	ts.Check(err)
	var data []byte
	if !eventually(func() bool {
		data, err = os.ReadFile(ts.MkAbs(args[1]))
		return (err == nil && pattern.Match(data)) != negated
	}) {
		ts.Fatalf("gave up waiting; %s holds (error: %v):\n%s", args[1], err, data)
	}
}

// eventually reports whether a condition comes to hold. Its deadline only ends a test that has failed.
func eventually(holds func() bool) bool {
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

// watchCommand is "watch LOG [ARG...]". It starts autostub with the arguments in the background,
// with all its output going to the file LOG. When the script ends, Ctrl-C must stop it with status 0.
func watchCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 1 {
		ts.Fatalf("usage: watch LOG [ARG...]")
	}
	log, err := os.Create(ts.MkAbs(args[0]))
	ts.Check(err)
	cmd := autostubCommand(ts, args[1:]...)
	cmd.Stdout, cmd.Stderr = log, log
	ts.Check(errors.Join(cmd.Start(), log.Close()))
	errorf := ts.Value(reporter{}).(func(string, ...any))
	ts.Defer(func() {
		err := interrupt(cmd)
		output, _ := os.ReadFile(log.Name())
		ts.Logf("%s:\n%s", args[0], output)
		if err != nil {
			errorf("%s: after Ctrl-C: %v\n%s", ts.Name(), err, output)
		}
	})
}

// Keys of a script's values: its first environment, and the way to fail it once it has ended.
type (
	environment struct{}
	reporter    struct{}
)

// interrupt presses Ctrl-C, and returns how the process ended.
func interrupt(cmd *exec.Cmd) error {
	if err := cmd.Process.Signal(os.Interrupt); err != nil { // Windows has no way to send it
		err = cmd.Process.Kill()
		_ = cmd.Wait()
		return err
	}
	return cmd.Wait()
}
