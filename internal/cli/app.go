package cli

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"github.com/autostub/autostub/internal/suggest"
)

// command is one row of the table that parsing, help and completion are all made from.
type command struct {
	name, usage string
	args        string   // what may follow the flags, for the help; empty if nothing may
	flags       []string // long names
	passThrough bool     // all that follows the name is for another program, flags too
	description string
	run         func(s *session, args []string) error
}

// commands returns the table. Its first row, which has no name, is the sync.
func commands() []command {
	return []command{{
		usage: "keep editable stubs in step with Go source",
		flags: []string{"in", "cleanStubTrash", "check", "diff", "watch", "json", "quiet", "verbose", "version"},
		run:   (*session).sync,
		description: `With no command, autostub syncs: it writes a stub file beside each source file,
and keeps the bodies that you edited there. It uses the nearest autostub.json.

Examples:
  autostub init            write autostub.json
  autostub                 sync
  autostub -i ./store      sync one folder, with or without autostub.json
  autostub --check         in CI: fail if a stub is out of date
  autostub --diff          show what a sync would do
  autostub watch           sync on every save

Exit status: 0 done, 1 --check found files out of date, 2 error.`,
	}, {
		name:  "init",
		usage: "write autostub.json",
		flags: []string{"minimal", "in", "quiet"},
		run:   (*session).init,
		description: `Examples:
  autostub init              mirror all that is exported
  autostub init --minimal    mirror interfaces only, and mark no source until a stub is edited`,
	}, {
		name:  "watch",
		usage: "sync, then again on every change",
		flags: []string{"in", "cleanStubTrash", "json", "quiet", "verbose"},
		run:   (*session).watchFiles,
		description: `Runs until Ctrl-C. It waits while git is in the middle of a checkout, merge or rebase.

Examples:
  autostub watch
  autostub watch -c    empty the archives first`,
	}, {
		name:  "status",
		usage: "list edited, archived and skipped stubs",
		flags: []string{"in", "json", "quiet", "verbose"},
		run:   (*session).listStatus,
		description: `Writes nothing.

Examples:
  autostub status
  autostub status -i ./store --json`,
	}, {
		name:  "restore",
		usage: "undo the last run that wrote",
		flags: []string{"force", "in", "json", "quiet", "verbose"},
		run:   (*session).restore,
		description: `Refuses if one of that run's files has changed since.

Examples:
  autostub restore
  autostub restore --force    restore changed files too; a copy of each is kept`,
	}, {
		name:  "remove",
		usage: "take out the markers, the stub files and the runtime",
		flags: []string{"force", "in", "diff", "json", "quiet", "verbose"},
		run:   (*session).remove,
		description: `Takes a backup first, and refuses to drop your edits.

Examples:
  autostub remove --diff     show what would go
  autostub remove --force    drop edited stubs too`,
	}, {
		name:        "test",
		usage:       `sync, then run "go test" with real functions replaceable`,
		args:        "[--flags] [go test arguments]",
		flags:       []string{"in", "quiet", "verbose"},
		passThrough: true,
		run:         (*session).test,
		description: `Makes stub.Replace work. The flags of autostub go before the word "test".

Examples:
  autostub test ./...
  autostub -i . test -race -run TestLogin ./auth
  autostub test --flags    print the "go test" flags that do the same, for an IDE`,
	}, {
		name:  "completion",
		usage: "print a completion script for a shell",
		args:  strings.Join(shells(), "|"),
		run:   (*session).completion,
		description: `Examples:
  source <(autostub completion bash)
  source <(autostub completion zsh)
  autostub completion fish | source
  autostub completion powershell | Out-String | Invoke-Expression`,
	}}
}

// app builds the parser. Its own completion stays off: after "--", that runs the action.
func (s *session) app() *urfave.App {
	table := commands()
	root := table[0]
	app := &urfave.App{
		Name:           "autostub",
		Usage:          root.usage,
		UsageText:      "autostub [command] [flags]",
		Description:    root.description,
		Flags:          parserFlags(root.flags),
		Action:         s.action(root),
		OnUsageError:   root.usageError,
		ExitErrHandler: func(*urfave.Context, error) {}, // the default one exits
		Writer:         s.stdout,
		ErrWriter:      s.stderr,
	}
	app.CommandNotFound = func(_ *urfave.Context, word string) { s.fail(unknownCommand(word)) }
	for _, c := range table[1:] {
		sub := &urfave.Command{
			Name:            c.name,
			Usage:           c.usage,
			UsageText:       c.synopsis(),
			Description:     c.description,
			Action:          s.action(c),
			OnUsageError:    c.usageError,
			SkipFlagParsing: c.passThrough,
			HideHelp:        c.passThrough,
			HideHelpCommand: true,
		}
		if !c.passThrough {
			sub.Flags = parserFlags(c.flags)
		}
		app.Commands = append(app.Commands, sub)
	}
	return app
}

func (s *session) action(c command) urfave.ActionFunc {
	return func(ctx *urfave.Context) error {
		args := ctx.Args().Slice()
		if err := s.readFlags(ctx, c); err != nil {
			return err
		}
		if c.passThrough && len(args) == 1 && slices.Contains([]string{"-h", "-help", "--help"}, args[0]) {
			return urfave.ShowCommandHelp(ctx.Lineage()[1], c.name) // asking for help must not sync
		}
		if c.args == "" && len(args) > 0 {
			return c.strayArgument(args[0])
		}
		return c.run(s, args)
	}
}

func (c command) fullName() string { return strings.TrimSpace("autostub " + c.name) }

func (c command) synopsis() string {
	if c.args == "" {
		return c.fullName() + " [flags]"
	}
	return c.fullName() + " " + c.args
}

// misuse is an error in the command line.
func (c command) misuse(format string, args ...any) error {
	return fmt.Errorf("%s (see %q)", fmt.Sprintf(format, args...), strings.TrimSpace("autostub help "+c.name))
}

// usageError rewords the errors of the flag package, which spells every flag with one dash.
func (c command) usageError(_ *urfave.Context, err error, _ bool) error {
	if name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: -"); ok {
		return c.unknownFlag(name)
	}
	if name, ok := strings.CutPrefix(err.Error(), "flag needs an argument: -"); ok {
		return c.misuse("%s needs a folder", dashed(name))
	}
	return c.misuse("%v", err)
}

func (c command) unknownFlag(name string) error {
	var own []string
	for _, f := range flags {
		if slices.Contains(c.flags, f.name) {
			own = append(own, f.names()...)
		} else if slices.Contains(f.names(), name) {
			return c.misuse("%s does not go with %q", dashed(name), c.fullName())
		}
	}
	if near := suggest.Nearest(name, slices.DeleteFunc(own, func(n string) bool { return len(n) == 1 })); near != "" {
		return fmt.Errorf("unknown flag %s; did you mean %s?", dashed(name), dashed(near))
	}
	return c.misuse("unknown flag %s", dashed(name))
}

// strayArgument refuses a word that is no flag. The parser reads no flag after such a word, so
// going on would turn "autostub . --check" into a run that writes.
func (c command) strayArgument(word string) error {
	if _, err := os.Stat(strings.TrimSuffix(word, "...")); err == nil && word != "sync" {
		return fmt.Errorf("unexpected argument %q; to name a folder, write: %s -i %s", word, c.fullName(), word)
	}
	if c.name == "" && !strings.HasPrefix(word, "-") {
		return unknownCommand(word)
	}
	return c.misuse("unexpected argument %q", word)
}

func unknownCommand(word string) error {
	table := commands()
	meant := map[string]string{
		"sync": "autostub", "help": "autostub help", "version": "autostub --version",
		"check": "autostub --check", "diff": "autostub --diff", "clean": "autostub --clean",
	}
	for _, c := range table[1:] {
		meant[c.name] = c.fullName()
	}
	if near := suggest.Nearest(word, slices.Sorted(maps.Keys(meant))); near != "" {
		return fmt.Errorf("unknown command %q; did you mean %q?", word, meant[near])
	}
	return table[0].misuse("unknown command %q", word)
}
