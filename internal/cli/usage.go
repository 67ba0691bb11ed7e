package cli

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/suggest"
)

// misuse is an error in the command line.
func (c command) misuse(format string, args ...any) error {
	return usagef("%s (see %q)", fmt.Sprintf(format, args...), strings.TrimSpace("autostub help "+c.name))
}

func usagef(format string, args ...any) error {
	return model.NewNote(model.Error, codeUsage, model.Place{}, format, args...)
}

// usageError rewords the errors of the flag package, which spells every flag with one dash.
func (c command) usageError(_ *urfave.Context, err error, _ bool) error {
	if name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: -"); ok {
		return c.unknownFlag(name)
	}
	if name, ok := strings.CutPrefix(err.Error(), "flag needs an argument: -"); ok {
		return c.misuse("%s needs %s", dashed(name), flagCalled(name).needs)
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
	longNames := slices.DeleteFunc(own, func(n string) bool { return len(n) == 1 })
	if near := suggest.Nearest(name, longNames); near != "" {
		return usagef("unknown flag %s; did you mean %s?", dashed(name), dashed(near))
	}
	return c.misuse("unknown flag %s", dashed(name))
}

// strayArgument refuses a word that is no flag. The parser reads no flag after such a word, so
// going on would turn "autostub . --check" into a run that writes.
func (c command) strayArgument(word string) error {
	if _, err := os.Stat(strings.TrimSuffix(word, "...")); err == nil && word != "sync" {
		return usagef("unexpected argument %q; to name a folder, write: %s -i %s", word, c.fullName(), word)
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
		return usagef("unknown command %q; did you mean %q?", word, meant[near])
	}
	return table[0].misuse("unknown command %q", word)
}
