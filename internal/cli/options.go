package cli

import (
	"slices"

	urfave "github.com/urfave/cli/v2"
)

// options are the flags that were given.
type options struct {
	in                        string
	clean, check, diff, watch bool
	force, minimal, version   bool
	json, quiet, verbose      bool
}

// flag is one flag, of whichever commands list it.
type flag struct {
	name    string
	aliases []string
	usage   string
	option  func(*options) *bool // nil for --in, the only one with a value
}

var flags = []flag{
	{"in", []string{"i"}, "work on `DIR`, with the autostub.json in or above it, else the defaults", nil},
	{"cleanStubTrash", []string{"clean", "c"}, "empty the archives, but for what this run archives", func(o *options) *bool { return &o.clean }},
	{"check", nil, "write nothing; list the files that are out of date, and exit 1 if any is", func(o *options) *bool { return &o.check }},
	{"diff", nil, "write nothing; print the changes as a unified diff", func(o *options) *bool { return &o.diff }},
	{"watch", []string{"w"}, "sync, then again on every change", func(o *options) *bool { return &o.watch }},
	{"force", nil, "go on even if that drops edits", func(o *options) *bool { return &o.force }},
	{"minimal", nil, "for a large existing project: interfaces only, and few markers", func(o *options) *bool { return &o.minimal }},
	{"json", nil, "print the result as one JSON object", func(o *options) *bool { return &o.json }},
	{"quiet", []string{"q"}, "print only warnings and errors", func(o *options) *bool { return &o.quiet }},
	{"verbose", nil, "also list skipped declarations and written files", func(o *options) *bool { return &o.verbose }},
	{"version", []string{"v"}, "print the version", func(o *options) *bool { return &o.version }},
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
	// An unset shell variable must not widen the run to the whole project, nor "-i --check" drop the check.
	if o.in = level.String(f.name); o.in == "" || o.in[0] == '-' {
		return c.misuse("-i needs a folder")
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
		{o.json && o.diff, "--json and --diff"},
		{o.quiet && o.verbose, "--quiet and --verbose"},
	} {
		if pair.both {
			return c.misuse("%s do not go together", pair.names)
		}
	}
	return nil
}
