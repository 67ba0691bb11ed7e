package cli

import "strings"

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
		flags: []string{"in", "cleanStubTrash", "check", "diff", "tracked", "watch", "json", "quiet", "verbose", "version"},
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
		flags: []string{"on-demand", "minimal", "in", "quiet"},
		run:   (*session).init,
		description: `Examples:
  autostub init                mirror all that is exported
  autostub init --on-demand    in an existing project: write only the stubs that tests name
  autostub init --minimal      mirror interfaces only, and mark no source until a stub is edited`,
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
		name:  "history",
		usage: "list the runs that wrote, newest first",
		flags: []string{"in", "json", "quiet", "verbose"},
		run:   (*session).listHistory,
		description: `Writes nothing. The number of a run is the --steps that takes "restore" back to before it.

Examples:
  autostub history
  autostub history --verbose    every file of each run, and the folder with its copies`,
	}, {
		name:  "restore",
		usage: "undo the last run that wrote, or several",
		flags: []string{"force", "steps", "in", "diff", "json", "quiet", "verbose"},
		run:   (*session).restore,
		description: `Refuses if you changed one of their files since.

Examples:
  autostub restore
  autostub restore --steps 3 --diff    show what undoing the last three runs would do
  autostub restore --force             restore changed files too; a copy of each is kept`,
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
		name:  "migrate",
		usage: "turn tests on gomock, mockery, moq or counterfeiter into tests on stubs",
		args:  "[flags] [DIR...]",
		flags: []string{"diff", "json", "quiet", "verbose"},
		run:   (*session).migrate,
		description: `Converts the tests in the folders and below them, or else in the whole project. With no
autostub.json, it writes one for stubs on demand. A mock that it cannot convert everywhere
in a package stays as it is there, and each obstacle is named. "autostub restore" undoes it.

Examples:
  autostub migrate --diff     show what would change
  autostub migrate
  autostub migrate ./store    one tree at a time`,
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

func (c command) fullName() string { return strings.TrimSpace("autostub " + c.name) }

func (c command) synopsis() string {
	if c.args == "" {
		return c.fullName() + " [flags]"
	}
	return c.fullName() + " " + c.args
}
