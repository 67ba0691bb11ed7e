package watch

import (
	"fmt"
	"time"

	"github.com/autostub/autostub/internal/git"
)

const (
	// A git command soon ends, but a merge may stay open for minutes.
	gitPoll, slowGitPoll = 50 * time.Millisecond, 250 * time.Millisecond
	// gitPatience is how long a wait for git goes unmentioned. Editors run "git status" all the time.
	gitPatience = 500 * time.Millisecond
)

// gitWait is a wait for git to bring the work tree to a whole state. The zero value is no wait.
type gitWait struct {
	since     time.Time // when git was first seen busy
	announced bool
}

// check returns how long to wait before asking again, or 0 if git is not busy in dir. It says once
// what a long wait is for.
func (w *gitWait) check(dir string, say func(text string)) time.Duration {
	var operation, evidence string
	if tree, ok := git.Find(dir); ok {
		operation, evidence = tree.Busy()
	}
	switch {
	case operation == "":
		*w = gitWait{}
		return 0
	case w.announced:
		return slowGitPoll
	case w.since.IsZero():
		w.since = time.Now()
	case time.Since(w.since) > gitPatience:
		w.announced = true
		say(fmt.Sprintf("waiting for the git %s to finish (%s exists)", operation, evidence))
	}
	return gitPoll
}
