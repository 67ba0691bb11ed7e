package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/autostub/autostub/internal/model"
)

// The commands are tested through the real binary, by the scripts in testdata. Here is what no script can bring about.

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(data []byte) (int, error) { return w(data) }

func TestPanicIsAnError(t *testing.T) {
	var stderr strings.Builder
	status := Run([]string{"-v"}, nil, writerFunc(func([]byte) (int, error) { panic("boom") }), &stderr)
	if status != exitError || !strings.HasPrefix(stderr.String(), "autostub: internal error: boom\nThis is a bug in autostub") {
		t.Errorf("status %d, with:\n%s", status, &stderr)
	}
}

func TestLostOutputIsAnError(t *testing.T) {
	var stderr strings.Builder
	status := Run([]string{"-v"}, nil, writerFunc(func([]byte) (int, error) { return 0, errors.New("disk full") }), &stderr)
	if status != exitError || stderr.String() != "autostub: cannot write the output: disk full\n" {
		t.Errorf("status %d, with:\n%s", status, &stderr)
	}
}

func TestProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		out := &stream{to: &screen}
		quick := startProgress(out)
		time.Sleep(progressDelay - time.Millisecond)
		quick.stop()

		slow := startProgress(out)
		slow.set("1 of 2")
		time.Sleep(progressDelay + time.Millisecond)
		out.printf("a note\n")
		slow.set("2 of 2")
		time.Sleep(progressInterval)
		slow.stop()
		time.Sleep(progressDelay)
		if want := "1 of 2" + eraseLine + "a note\n2 of 2" + eraseLine; screen.String() != want {
			t.Errorf("got %q, want %q", &screen, want)
		}
	})
}

func TestNotesOf(t *testing.T) {
	a := model.NewNote(model.Error, "syntax", model.Place{Path: "a.go", Line: 1, Column: 2}, "bad")
	got := notesOf(errors.Join(a, fmt.Errorf("undoing: %w", a), fmt.Errorf("%w and %w", os.ErrClosed, os.ErrExist)))
	want := []model.Note{
		a,
		{Level: model.Error, Text: "undoing: a.go:1:2: bad"},
		{Level: model.Error, Text: "file already closed and file already exists"},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRuntimeIsNamedLast(t *testing.T) {
	cfg := &model.Config{SettingsFor: func(string) *model.Settings { return &model.Settings{Runtime: "internal/stub"} }}
	changes := []fileChange{{"/m/internal/stub/stub.go", create}, {"/m/store_stub.go", create}}
	if got := runtimeLast(cfg, changes); !slices.Equal(got, []fileChange{changes[1], changes[0]}) {
		t.Errorf("got %v", got)
	}
}

func TestCutFlagsFlag(t *testing.T) {
	for args, want := range map[string]string{
		"--flags":              "[] true",
		"-cover --flags ./...": "[-cover ./...] true",
		". -args --flags":      "[. -args --flags] false",
	} {
		if got := fmt.Sprint(cutFlagsFlag(strings.Fields(args))); got != want {
			t.Errorf("%s: got %s, want %s", args, got, want)
		}
	}
}

func TestManualHasEveryCommandAndFlag(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	for _, c := range commands() {
		words = append(words, "| `"+c.fullName())
	}
	for _, f := range flags {
		for _, name := range f.names() {
			words = append(words, "`"+dashed(name))
		}
	}
	for _, word := range words {
		if !strings.Contains(string(manual), word+"`") && !strings.Contains(string(manual), word+" ") {
			t.Errorf("the manual lacks %s`", word)
		}
	}
}
