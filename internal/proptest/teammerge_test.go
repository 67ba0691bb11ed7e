package proptest

import (
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/autostub/autostub/sync"
)

// isolateGit keeps the machine's git settings out of a test, and spares git work that it does not need.
func isolateGit(t *testing.T) {
	t.Helper()
	for name, value := range map[string]string{
		"GIT_CONFIG_GLOBAL":     os.DevNull,
		"GIT_CONFIG_NOSYSTEM":   "1",
		"GIT_CONFIG_PARAMETERS": "'user.name=test' 'user.email=test@example.com' 'maintenance.auto=false' 'core.fsync=none'",
	} {
		t.Setenv(name, value)
	}
}

// tryGit returns what git prints, and whether it succeeded.
func (tm *team) tryGit(args ...string) (string, bool) {
	cmd := exec.Command("git", args...)
	cmd.Dir = tm.root
	out, err := cmd.CombinedOutput()
	return string(out), err == nil
}

func (tm *team) git(args ...string) {
	if out, ok := tm.tryGit(args...); !ok {
		tm.failf("git %v: %s", args, out)
	}
}

func (tm *team) commit() {
	tm.git("add", "--all")
	tm.git("commit", "--quiet", "--allow-empty", "--message", "work")
}

// ageCheckedOut puts the files that git wrote on the history's clock, in git's order.
func (tm *team) ageCheckedOut() {
	for _, name := range sortedKeys(tm.readDisk()) {
		info, err := os.Stat(tm.path(name))
		tm.must(err)
		if info.ModTime().After(tm.clock) {
			tm.age(tm.path(name))
		}
	}
}

// forkAndMerge works on two branches from the present state, and merges the first into the second.
func (tm *team) forkAndMerge(theirSteps, ourSteps []*rand.Rand) {
	tm.git("init", "--quiet", "--template=", "--initial-branch=theirs")
	tm.commit()
	base := tm.clone()

	tm.logf("on their branch:")
	tm.work(theirSteps)
	tm.commit()
	theirs := tm.clone()

	tm.logf("on our branch:")
	tm.git("checkout", "--quiet", "-b", "ours", "HEAD~")
	tm.ageCheckedOut()
	tm.state, tm.synced, tm.buffer = base.clone(), maps.Clone(base.source), nil
	if tm.chance(2) {
		tm.logf("in another clone, with no backups")
		tm.must(os.RemoveAll(tm.path(backupFolder)))
		if tm.engine != nil {
			tm.engine = new(sync.Runner) // the first clone's would remember its journal
		}
	}
	tm.work(ourSteps)
	tm.commit()
	tm.merge(base, theirs)
}

// merge lets git merge the files. The person then mends the source and the tests where git could
// not, perhaps edits a stub, and leaves the stub files to autostub.
func (tm *team) merge(base, theirs state) {
	ours := tm.clone()
	source := mergeBranches(base.source, ours.source, theirs.source)
	joinTwins(source, base.source, ours.source, &theirs)
	if source.hasClash() {
		tm.logf("the branches use one name for two things, and are not merged")
		return
	}
	if ours.source.confuses(theirs.source) || ours.source.confuses(base.source) || theirs.source.confuses(base.source) {
		tm.logf("an unmarked declaration has given its name to another, and the branches are not merged")
		return
	}
	style := "merge.conflictStyle=" + pick(tm, []string{"merge", "diff3"})
	command := pick(tm, []string{"merge", "cherry-pick"})
	out, clean := tm.tryGit("-c", style, command, "--no-commit", "theirs")
	tm.ageCheckedOut()
	tm.logf("git -c %s %s:\n%s", style, command, out)
	if !clean && !strings.Contains(out, "CONFLICT") {
		tm.failf("git cannot merge: %s", out)
	}

	tm.source, tm.synced, tm.buffer, tm.unsure = source, source, nil, true
	tm.onDemand = changedSide(base.onDemand, ours.onDemand, theirs.onDemand)
	for k, it := range source {
		// On demand, one branch may take a marker away that the other's edit needs.
		tm.rivals[k] = tm.rivals[k] || it.marker != ours.source[k].marker && ours.source.exists(k) ||
			it.marker != theirs.source[k].marker && theirs.source.exists(k)
	}
	tm.mergeEdits(base.edits, ours.edits, theirs.edits)
	tm.mergeTests(base.tests, theirs.tests)
	for !clean && tm.chance(2) {
		tm.editDuringConflict()
	}
	if tm.chance(4) {
		tm.logf("git add, before the sync")
		tm.git("add", "--all")
	}
	for name, text := range tm.readDisk() {
		if isStubFile(text) {
			tm.exhibits[name+", as merged"] = text
		}
	}
	tm.sync()
}

// joinTwins takes a method or func that both branches added alike, and so with one marker, for one
// declaration: ours.
func joinTwins(merged, base, ours branch, theirs *state) {
	isNew := func(k key) bool { return base[k].name == "" }
	for _, our := range filter(ours.all(), isNew) {
		for _, their := range filter(theirs.source.all(), isNew) {
			twin := theirs.source[their]
			twin.rank = ours[our].rank
			if twin != ours[our] || twin.kind == interfaceKind {
				continue
			}
			delete(merged, their)
			for i := range theirs.edits {
				if theirs.edits[i].of == their {
					theirs.edits[i].of = our
				}
			}
			for i := range theirs.tests {
				if theirs.tests[i].of == their {
					theirs.tests[i].of = our
				}
			}
		}
	}
}

// mergeEdits keeps each side's new edits, and the old ones that neither side gave up.
func (tm *team) mergeEdits(base, ours, theirs []teamEdit) {
	tm.edits = filter(ours, func(made teamEdit) bool { return !slices.Contains(base, made) || slices.Contains(theirs, made) })
	for _, made := range theirs {
		if slices.Contains(base, made) {
			continue
		}
		editedByBoth := slices.ContainsFunc(ours, func(our teamEdit) bool { return our.of == made.of && !slices.Contains(base, our) })
		tm.rivals[made.of] = tm.rivals[made.of] || editedByBoth
		tm.edits = append(tm.edits, made)
	}
}

// mergeTests leaves the test files as git merged them, if it could. Else the person makes them right.
func (tm *team) mergeTests(base, theirs []teamTest) {
	tm.tests = filter(tm.tests, func(test teamTest) bool { return !slices.Contains(base, test) || slices.Contains(theirs, test) })
	for _, test := range theirs {
		isNew := !slices.ContainsFunc(base, func(old teamTest) bool { return old.name == test.name })
		if isNew {
			tm.tests = append(tm.tests, test)
		}
	}
	disk := tm.readDisk()
	needsPerson := slices.ContainsFunc(tm.tests, func(test teamTest) bool {
		found, _ := findTest(disk[test.file], test)
		hasShape := strings.Count(found, "\n") == strings.Count(tm.testText(test), "\n")
		return !hasShape || !tm.source.exists(test.of) || strings.Contains(disk[test.file], "<<<<<<<")
	})
	if needsPerson {
		tm.logf("mend the tests by hand")
		tm.tests = filter(tm.tests, func(test teamTest) bool { return tm.source.exists(test.of) })
		tm.writeTests()
	}
}

// editDuringConflict edits a stub that stands whole in a merged file. If a branch has edited that
// stub too, the file may show only one of its versions.
func (tm *team) editDuringConflict() {
	count := len(tm.edits)
	tm.editStub()
	if len(tm.edits) == count {
		return
	}
	edited := tm.edits[count].of
	hadEdit := slices.ContainsFunc(tm.edits[:count], func(made teamEdit) bool { return made.of == edited })
	tm.rivals[edited] = tm.rivals[edited] || hadEdit
}
