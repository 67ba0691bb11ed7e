package cli

import (
	"slices"
	"strconv"

	urfave "github.com/urfave/cli/v2"
)

// options are the flags that were given.
type options struct {
	in                        string
	steps                     int // 0 if not given
	clean, check, diff, watch bool
	force, minimal, version   bool
	onDemand, tracked         bool
	json, quiet, verbose      bool
}

// flag is one flag, of whichever commands list it.
type flag struct {
	name    string
	aliases []string
	usage   string

	// A switch has option. A flag with a value has needs, which describes the value, and take,
	// which stores it and reports whether it is valid.
	option func(*options) *bool
	needs  string
	take   func(o *options, value string) bool
}

var flags = []flag{{
	name: "in", aliases: []string{"i"},
	usage: "work on `DIR`, with the autostub.json in or above it, else the defaults",
	needs: "a folder", take: (*options).takeFolder,
}, {
	name: "cleanStubTrash", aliases: []string{"clean", "c"},
	usage:  "empty the archives, but for what this run archives",
	option: func(o *options) *bool { return &o.clean },
}, {
	name:   "check",
	usage:  "write nothing; list the files that are out of date, and exit 1 if any is",
	option: func(o *options) *bool { return &o.check },
}, {
	name: "watch", aliases: []string{"w"},
	usage:  "sync, then again on every change",
	option: func(o *options) *bool { return &o.watch },
}, {
	name:   "force",
	usage:  "go on even if that drops edits",
	option: func(o *options) *bool { return &o.force },
}, {
	name:  "steps",
	usage: "undo the last `N` runs, as \"autostub history\" numbers them",
	needs: "a number of runs, from 1", take: (*options).takeSteps,
}, {
	name:   "diff",
	usage:  "write nothing; print the changes as a unified diff",
	option: func(o *options) *bool { return &o.diff },
}, {
	name:   "tracked",
	usage:  "for a commit hook: exit 1 if git lacks the stub file of a source that it has",
	option: func(o *options) *bool { return &o.tracked },
}, {
	name:   "on-demand",
	usage:  "write only the stubs that tests name, where they name them",
	option: func(o *options) *bool { return &o.onDemand },
}, {
	name:   "minimal",
	usage:  "for a large existing project: interfaces only, and few markers",
	option: func(o *options) *bool { return &o.minimal },
}, {
	name:   "json",
	usage:  "print the result as one JSON object",
	option: func(o *options) *bool { return &o.json },
}, {
	name: "quiet", aliases: []string{"q"},
	usage:  "print only warnings and errors",
	option: func(o *options) *bool { return &o.quiet },
}, {
	name:   "verbose",
	usage:  "also list skipped declarations and written files",
	option: func(o *options) *bool { return &o.verbose },
}, {
	name: "version", aliases: []string{"v"},
	usage:  "print the version",
	option: func(o *options) *bool { return &o.version },
}}

// takeFolder keeps an unset shell variable from widening the run to the whole project, and
// "-i --check" from dropping the check.
func (o *options) takeFolder(value string) bool {
	o.in = value
	return value != "" && value[0] != '-'
}

func (o *options) takeSteps(value string) bool {
	steps, err := strconv.Atoi(value)
	o.steps = steps
	return err == nil && steps >= 1
}

// flagCalled returns the flag that has a name or an alias.
func flagCalled(name string) flag {
	for _, f := range flags {
		if slices.Contains(f.names(), name) {
			return f
		}
	}
	return flag{}
}

func (f flag) names() []string { return append([]string{f.name}, f.aliases...) }

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

func flagsNamed(names []string) []flag {
	return slices.DeleteFunc(slices.Clone(flags), func(f flag) bool { return !slices.Contains(names, f.name) })
}

func parserFlags(names []string) []urfave.Flag {
	var list []urfave.Flag
	for _, f := range flagsNamed(names) {
		if f.option == nil {
			list = append(list, &urfave.StringFlag{Name: f.name, Aliases: f.aliases, Usage: f.usage})
		} else {
			list = append(list, &urfave.BoolFlag{Name: f.name, Aliases: f.aliases, Usage: f.usage, DisableDefaultText: true})
		}
	}
	return list
}

// readFlags takes the flags from both sides of the command's name.
func (o *options) readFlags(ctx *urfave.Context, c command) error {
	for _, level := range slices.Backward(ctx.Lineage()) {
		if level.Command == nil {
			continue
		}
		given := level.LocalFlagNames()
		for _, f := range flags {
			if !slices.ContainsFunc(f.names(), func(name string) bool { return slices.Contains(given, name) }) {
				continue
			}
			if err := o.set(f, level, c); err != nil {
				return err
			}
		}
	}
	return o.checkConflicts(c)
}

func (o *options) set(f flag, level *urfave.Context, c command) error {
	switch {
	case !slices.Contains(c.flags, f.name):
		return c.unknownFlag(f.name)
	case f.option != nil:
		*f.option(o) = level.Bool(f.name)
		return nil
	}
	if !f.take(o, level.String(f.name)) {
		names := f.names()
		return c.misuse("%s needs %s", dashed(names[len(names)-1]), f.needs)
	}
	return nil
}

func (o *options) checkConflicts(c command) error {
	for _, pair := range []struct {
		both  bool
		names string
	}{
		{o.watch && o.check, "--watch and --check"},
		{o.watch && o.diff, "--watch and --diff"},
		{o.watch && o.tracked, "--watch and --tracked"},
		{o.json && o.diff, "--json and --diff"},
		{o.quiet && o.verbose, "--quiet and --verbose"},
	} {
		if pair.both {
			return c.misuse("%s do not go together", pair.names)
		}
	}
	return nil
}
