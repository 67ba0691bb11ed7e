package cli

import (
	"slices"

	urfave "github.com/urfave/cli/v2"
)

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
		asksForHelp := len(args) == 1 && slices.Contains([]string{"-h", "-help", "--help"}, args[0])
		if c.passThrough && asksForHelp {
			return urfave.ShowCommandHelp(ctx.Lineage()[1], c.name) // asking for help must not sync
		}
		if c.args == "" && len(args) > 0 {
			return c.strayArgument(args[0])
		}
		return c.run(s, args)
	}
}
