package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/autostub/autostub/config"
	"github.com/autostub/autostub/internal/engine"
	"github.com/autostub/autostub/internal/locate"
	"github.com/autostub/autostub/internal/model"
	"github.com/autostub/autostub/internal/overlay"
)

const initAdvice = `Wrote %s. To write the stubs, run: %s

Stub files carry the constraint "!nostub". To keep them out of a release build, use
    go build -tags nostub
or set "stubFileSuffix": "_stub_test.go", so that only tests ever compile them.
In a library, set that or "stubPackage": "{package}stub", or the stubs become part of its API.
`

func (s *session) init([]string) error {
	dir := s.in
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(s.workDir, dir)
	}
	outer, _ := config.Load(dir, "") // nil unless there is a sound file above
	if err := config.Init(dir, s.minimal); err != nil {
		return err
	}
	if !s.quiet {
		s.stdout.printf(initAdvice, s.relative(filepath.Join(dir, "autostub.json")), s.syncCommand())
	}
	if inner, err := config.Load(dir, ""); err == nil && outer != nil && outer.Root == inner.Root && locate.Within(outer.Dir, inner.Dir) {
		s.printNotes([]model.Note{model.NewNote(model.Warning, codeConfigOverlap, model.Place{Path: outer.File},
			`covers this folder too, so a run with one file undoes a run with the other; use its "directories" key instead`)})
	}
	return nil
}

func (s *session) sync([]string) error {
	switch {
	case s.version:
		s.stdout.printf("autostub version %s\n", version())
		return nil
	case s.watch:
		return s.watchFiles(nil)
	}
	dryRun := s.check || s.diff
	cfg, plan, err := s.runOnce(engine.Request{DryRun: dryRun, Clean: s.clean})
	if err != nil {
		return err
	}
	if !dryRun {
		s.reportWritten(plan, syncSummary(plan))
		return nil
	}
	if s.check && len(plan.Changes) > 0 {
		s.status = exitDrift
	}
	s.reportPlanned(cfg, plan, driftSummary(plan, s.syncCommand()))
	return nil
}

// syncCommand is the command line that makes the changes which this one only lists.
func (s *session) syncCommand() string {
	args := []string{"autostub"}
	if s.in != "" {
		args = append(args, "-i", s.in)
	}
	if s.clean {
		args = append(args, "-c")
	}
	return shellLine(args)
}

func (s *session) listStatus([]string) error {
	_, plan, err := s.runOnce(engine.Request{DryRun: true})
	if err == nil {
		s.reportStatus(plan)
	}
	return err
}

func (s *session) remove([]string) error {
	cfg, plan, err := s.runOnce(engine.Request{DryRun: s.diff, Remove: true, Force: s.force})
	switch {
	case err != nil:
		return err
	case s.diff:
		s.reportPlanned(cfg, plan, count(len(plan.Changes), "file")+" would change"+troubles(plan))
	case len(plan.Changes) == 0:
		s.reportWritten(plan, "nothing removed"+troubles(plan))
	default:
		s.reportWritten(plan, "removed: "+fileCounts(plan)+troubles(plan))
	}
	return nil
}

// test runs the tests even if a package could not be synced, since they may not involve it. The
// exit status is then 2 unless they fail.
func (s *session) test(args []string) error {
	cfg, plan, err := s.runOnce(engine.Request{})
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

// shellLine joins words so that a shell splits them again.
func shellLine(words []string) string {
	plain := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	quoted := make([]string, len(words))
	for i, word := range words {
		switch {
		case plain.MatchString(word):
			quoted[i] = word
		case os.PathSeparator == '\\':
			quoted[i] = `"` + strings.ReplaceAll(word, `"`, `\"`) + `"`
		default:
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

func (s *session) runOnce(req engine.Request) (*model.Config, *model.Plan, error) {
	cfg, err := s.loadConfig()
	if err != nil {
		return nil, nil, err
	}
	plan, err := s.runEngine(new(engine.Engine), cfg, req)
	return cfg, plan, err
}

// runEngine runs the engine, and tells a person who is kept waiting why.
func (s *session) runEngine(e *engine.Engine, cfg *model.Config, req engine.Request) (*model.Plan, error) {
	req.Waiting = func() { s.say("waiting for another run in this project to finish") }
	if s.stderr.terminal && !s.quiet && !s.json {
		meter := startProgress(s.stderr)
		defer meter.stop()
		req.Progress = func(done, total int) { meter.set(fmt.Sprintf("autostub: %d of %d packages", done, total)) }
	}
	return e.Run(cfg, req)
}
