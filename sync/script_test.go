package sync_test

import (
	"context"
	"fmt"
	"go/format"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/txtar"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/edit"
	"github.com/autostub/autostub/internal/workspace/workspacetest"
	"github.com/autostub/autostub/sync"
)

// TestScripts runs each file of testdata: commands, and then the project that they work on, which is
// held in memory. The commands are those of the table below. As in testscript, "!" negates one, "#"
// starts a comment, single quotes keep a word together, and $NAME outside them is a variable.
func TestScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			s := newScript(t, edit.Plain(string(text)))
			for i, line := range strings.Split(s.commands, "\n") {
				s.place = fmt.Sprintf("%s:%d: %s", path, i+1, line)
				s.execute(line)
			}
		})
	}
}

// commands holds what a script can do. Each reports whether it succeeded, and what it saw.
var commands = map[string]func(s *script, args []string) (ok bool, seen string){
	"sync":      (*script).sync,      // [-clean] [-verbose] [-remove] [-force]; fails if a note is an error
	"notes":     (*script).notes,     // PATTERN: matches the notes of the last sync
	"written":   (*script).written,   // [FILE...]: the last sync changed just these, apart from the runtime
	"configure": (*script).configure, // JSON: writes autostub.json, and syncs
	"compiles":  (*script).compiles,  // type-checks the project, with and without its tests
	"formatted": (*script).formatted, // gofmt would change no file
	"grep":      (*script).grep,      // [-count=N] PATTERN FILE
	"replace":   (*script).replace,   // FILE OLD NEW: <id> matches any id, and \n and \t are escapes
	"exists":    (*script).exists,    // FILE
	"cmp":       (*script).cmp,       // FILE FILE
	"cp":        (*script).cp,        // FROM TO
	"mv":        (*script).mv,        // FROM TO: a file or a folder
	"rm":        (*script).rm,        // FILE...
	"env":       (*script).env,       // NAME=VALUE
}

// script is a project in memory, and what the last sync said of it.
type script struct {
	t        *testing.T
	commands string
	place    string // the line that is running
	root     string // on disk, it holds only a copy of autostub.json
	files    *workspacetest.Files
	vars     map[string]string
	clock    time.Time

	last    *sync.Result
	verbose bool
}

func newScript(t *testing.T, archive string) *script {
	root, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return &script{
		t:        t,
		commands: string(txtar.Parse([]byte(archive)).Comment),
		root:     root,
		files:    workspacetest.New(root, archive),
		vars:     map[string]string{},
		clock:    time.Date(2026, 1, 5, 13, 0, 0, 0, time.UTC),
	}
}

func (s *script) must(err error) {
	if err != nil {
		s.t.Fatalf("%s\n%v", s.place, err)
	}
}

var (
	wordPattern = regexp.MustCompile(`(?:'[^']*'|[^\s'])+`)
	partPattern = regexp.MustCompile(`'(?:[^']|'')*'|[^']+`)
)

func (s *script) execute(line string) {
	if strings.HasPrefix(line, "#") || strings.TrimSpace(line) == "" {
		return
	}
	line, negated := strings.CutPrefix(line, "! ")
	args := wordPattern.FindAllString(line, -1)
	for i, word := range args {
		args[i] = partPattern.ReplaceAllStringFunc(word, s.unquote)
	}
	command := commands[args[0]]
	if command == nil {
		s.t.Fatalf("%s\nunknown command", s.place)
	}
	if ok, seen := command(s, args[1:]); ok == negated {
		s.t.Fatalf("%s\ndoes not hold:\n%s", s.place, seen)
	}
}

func (s *script) unquote(part string) string {
	if strings.HasPrefix(part, "'") {
		return strings.ReplaceAll(part[1:len(part)-1], "''", "'")
	}
	return os.Expand(part, func(name string) string { return s.vars[name] })
}

// config returns the project's configuration, for runs that read the files in memory.
func (s *script) config() *config.Config {
	s.must(os.WriteFile(filepath.Join(s.root, "autostub.json"), []byte(s.files.Text("autostub.json")), 0o600))
	cfg, err := config.Load(s.root, "")
	s.must(err)
	cfg.Memory = s.files
	return cfg
}

func (s *script) plan(req sync.Request) *sync.Result {
	req.DryRun = true
	req.Now = s.clock
	result, err := sync.Run(context.Background(), s.config(), req)
	s.must(err)
	return result
}

// sync also checks what must hold after every run: each note has a code, and a second run writes nothing.
func (s *script) sync(args []string) (bool, string) {
	has := func(flag string) bool { return strings.Contains(strings.Join(args, " "), flag) }
	s.clock = s.clock.Add(time.Minute)
	s.verbose = has("-verbose")
	s.last = s.plan(sync.Request{Clean: has("-clean"), Remove: has("-remove"), Force: has("-force")})
	s.files.Apply(s.last.Changes)
	ok := true
	for _, note := range s.last.Notes {
		ok = ok && note.Level != sync.Error
		if note.Code == "" {
			s.t.Fatalf("%s\na note has no code: %v", s.place, note)
		}
	}
	for _, change := range s.plan(sync.Request{Remove: has("-remove")}).Changes {
		s.t.Fatalf("%s\na second sync changes %s from\n%s\nto\n%s", s.place, change.Path, change.Old, change.New)
	}
	return ok, s.noteText()
}

func (s *script) relative(path string) string {
	return filepath.ToSlash(strings.TrimPrefix(path, s.root+string(filepath.Separator)))
}

// noteText returns the notes as the command prints them, each with its code.
func (s *script) noteText() string {
	var text strings.Builder
	for _, note := range s.last.Notes {
		if note.Level == sync.Detail && !s.verbose {
			continue
		}
		note.Path = s.relative(note.Path)
		if note.Level == sync.Warning {
			note.Text = "warning: " + note.Text
		}
		fmt.Fprintf(&text, "%s [%s]\n", note.Error(), note.Code)
	}
	return text.String()
}

func (s *script) matches(args []string, text string) (bool, string) {
	count, isCounted := strings.CutPrefix(args[0], "-count=")
	if isCounted {
		args = args[1:]
	}
	pattern, err := regexp.Compile("(?m)" + args[0])
	s.must(err)
	found := len(pattern.FindAllString(text, -1))
	if isCounted {
		return strconv.Itoa(found) == count, text
	}
	return found > 0, text
}

func (s *script) notes(args []string) (bool, string) { return s.matches(args, s.noteText()) }

func (s *script) grep(args []string) (bool, string) {
	return s.matches(args, s.read(args[len(args)-1]))
}

func (s *script) written(args []string) (bool, string) {
	unseen := map[string]bool{}
	for _, name := range args {
		unseen[name] = true
	}
	ok, seen := true, ""
	for _, change := range s.last.Changes {
		if name := s.relative(change.Path); !strings.HasPrefix(name, "internal/stub/") {
			ok = ok && unseen[name]
			seen += name + "\n"
			delete(unseen, name)
		}
	}
	return ok && len(unseen) == 0, seen
}

func (s *script) configure(args []string) (bool, string) {
	s.files.Write("autostub.json", args[0])
	return s.sync(nil)
}

func (s *script) formatted([]string) (bool, string) {
	for _, f := range s.files.Archive().Files {
		if !strings.HasSuffix(f.Name, ".go") {
			continue
		}
		if formatted, err := format.Source(f.Data); err != nil || string(formatted) != string(f.Data) {
			return false, f.Name + ":\n" + string(f.Data)
		}
	}
	return true, ""
}

func (s *script) read(name string) string {
	text, err := s.files.Read(s.files.Path(name))
	if err != nil {
		s.must(fmt.Errorf("%s: %w; the last sync said:\n%s", name, err, s.noteText()))
	}
	return text
}

func (s *script) replace(args []string) (bool, string) {
	unescape := strings.NewReplacer(`\n`, "\n", `\t`, "\t").Replace
	text := s.read(args[0])
	pattern := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(unescape(args[1])), "<id>", `[\w.]+`))
	s.files.Write(args[0], pattern.ReplaceAllLiteralString(text, unescape(args[2])))
	return pattern.MatchString(text), text
}

func (s *script) exists(args []string) (bool, string) {
	text, err := s.files.Read(s.files.Path(args[0]))
	return err == nil, text
}

func (s *script) cmp(args []string) (bool, string) {
	a, b := s.read(args[0]), s.read(args[1])
	return a == b, a + "\n-- and --\n" + b
}

func (s *script) cp(args []string) (bool, string) {
	s.files.Write(args[1], s.read(args[0]))
	return true, ""
}

func (s *script) mv(args []string) (bool, string) {
	moved := false
	for _, f := range s.files.Archive().Files {
		if f.Name == args[0] || strings.HasPrefix(f.Name, args[0]+"/") {
			s.files.Remove(f.Name)
			s.files.Write(args[1]+strings.TrimPrefix(f.Name, args[0]), string(f.Data))
			moved = true
		}
	}
	return moved, "no such file or folder"
}

func (s *script) rm(args []string) (bool, string) {
	for _, name := range args {
		s.read(name)
		s.files.Remove(name)
	}
	return true, ""
}

func (s *script) env(args []string) (bool, string) {
	name, value, ok := strings.Cut(args[0], "=")
	s.vars[name] = value
	return ok, ""
}
