package cli

import (
	"slices"

	"github.com/autostub/autostub/internal/overlay"
	"github.com/autostub/autostub/sync"
)

// test runs the tests even if a package could not be synced, since they may not involve it. The
// exit status is then 2 unless they fail.
func (s *session) test(args []string) error {
	cfg, plan, err := s.runOnce(sync.Request{})
	if err != nil {
		return err
	}
	summary := ""
	if len(plan.Changes) > 0 || s.verbose {
		summary = syncSummary(plan)
	}
	s.reportWritten(plan, summary)

	if rest, found := cutFlagsFlag(args); found {
		goFlags, err := overlay.Flags(cfg, rest)
		if err == nil {
			s.stdout.printf("%s\n", shellLine(goFlags))
		}
		return err
	}
	// Given the files themselves, go test sees a terminal if there is one.
	status, err := overlay.Run(cfg, args, s.stdin, s.stdout.to, s.stderr.to)
	if status != exitDone {
		s.status = status
	}
	return err
}

// cutFlagsFlag takes out --flags, unless it is among the arguments for the test binary.
func cutFlagsFlag(args []string) (rest []string, found bool) {
	for i, arg := range args {
		switch arg {
		case "--flags":
			return slices.Concat(args[:i], args[i+1:]), true
		case "-args", "--args", "--":
			return args, false
		}
	}
	return args, false
}
