package proptest

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/autostub/autostub/internal/model"
)

// teamTest is a func in a test file that uses the stub of one declaration.
type teamTest struct {
	name, file string
	of         key
}

// testText returns the test as it is right for a branch's source.
func (tm *team) testText(test teamTest) string {
	at, it := tm.source.stubAddress(test.of), tm.source[test.of]
	body := "_ = " + at.name
	switch it.kind {
	case interfaceKind:
		body = "_ = &" + at.name + "{}"
	case methodKind:
		body = "s := &" + at.receiver + "{}\n\n\t" + tm.methodUse(it)
	}
	return fmt.Sprintf("func %s() {\n\t%s\n}\n", test.name, body)
}

// methodUse passes each parameter its own name as its value, so that a wrong order shows.
func (tm *team) methodUse(method item) string {
	if tm.plain {
		return "_ = s." + method.name
	}
	use := "s.On" + method.name + "()"
	if method.params != "" {
		use += `.With("` + strings.ReplaceAll(method.params, ", ", `", "`) + `")`
	}
	return use + ".Return(nil)"
}

func (tm *team) addTest() {
	if !maps.Equal(tm.source, tm.synced) {
		tm.sync() // a person writes against the stubs that there are
	}
	test := tm.writeTest()
	// There may be no stub yet just after onDemand was turned off, too.
	_, hasStub := indexNodes(tm.stubFiles(tm.readDisk()))[tm.source.stubAddress(test.of)]
	if tm.onDemand || !hasStub {
		tm.sync()
	}
}

func (tm *team) writeTest() teamTest {
	tm.serial++
	test := teamTest{
		name: fmt.Sprint("use", tm.serial),
		file: teamFolder + "/" + pick(tm, []string{"one", "one", "two"}) + "_test.go",
		of:   pick(tm, tm.source.all()),
	}
	tm.logf("write the test %s of %s", test.name, tm.source.describe(test.of))
	tm.tests = slices.Insert(tm.tests, tm.below(len(tm.tests)+1), test)
	tm.writeTests()
	return test
}

func (tm *team) deleteTest() {
	unwanted := pick(tm, tm.tests)
	tm.logf("delete the test %s", unwanted.name)
	tm.dropTests(func(test teamTest) bool { return test == unwanted })
}

// dropTests cuts tests out of their files, and leaves the others as they are.
func (tm *team) dropTests(drop func(teamTest) bool) {
	for _, test := range filter(tm.tests, drop) {
		text := tm.readDisk()[test.file]
		old, _ := findTest(text, test)
		tm.write(test.file, strings.Replace(text, "\n"+old, "", 1), false)
	}
	tm.tests = slices.DeleteFunc(tm.tests, drop)
}

// isAskedFor reports whether a declaration must have a stub.
func (tm *team) isAskedFor(k key) bool {
	topLevel := func(k key) key { return cmp.Or(tm.source[k].owner, k) }
	return !tm.onDemand || slices.ContainsFunc(tm.tests, func(test teamTest) bool { return topLevel(test.of) == topLevel(k) })
}

func (tm *team) renderTests() map[string]string {
	files := map[string]string{}
	for _, test := range tm.tests {
		if files[test.file] == "" {
			files[test.file] = "package " + teamFolder + "\n"
		}
		files[test.file] += "\n" + tm.testText(test)
	}
	return files
}

// writeTests makes every test right, as a person would by hand. It reports whether any was not.
func (tm *team) writeTests() (wrote bool) {
	disk, files := tm.readDisk(), tm.renderTests()
	for _, name := range sortedKeys(files) {
		if disk[name] != files[name] {
			tm.write(name, files[name], false)
			wrote = true
		}
	}
	for name, text := range disk {
		if isTestFile(name) && !isStubFile(text) && files[name] == "" {
			tm.must(os.Remove(tm.path(name)))
		}
	}
	return wrote
}

// findTest returns a test's func as a file has it, and the number of its first line.
func findTest(text string, test teamTest) (found string, line int) {
	start := strings.Index(text, "func "+test.name+"(")
	if start < 0 {
		return "", 0
	}
	length := strings.Index(text[start:], "\n}\n") + len("\n}\n")
	return text[start : start+length], 1 + strings.Count(text[:start], "\n")
}

// checkTests holds a sync to three rules: a correct line is never changed, a line that is changed
// becomes correct, and a line that the person's own refactoring outdated follows or is named.
// A line that a merge outdated may stay, since neither branch had both it and the rename.
func (tm *team) checkTests(before, after map[string]string, notes []model.Note) {
	for _, test := range tm.tests {
		oldText, _ := findTest(before[test.file], test)
		newText, first := findTest(after[test.file], test)
		was, is := strings.Split(oldText, "\n"), strings.Split(newText, "\n")
		want := strings.Split(tm.testText(test), "\n")
		if len(was) != len(want) || len(is) != len(want) {
			tm.failf("the test %s has changed its shape:\n%s", test.name, newText)
		}
		for i := range want {
			named := slices.ContainsFunc(notes, func(n model.Note) bool { return n.Path == tm.path(test.file) && n.Line == first+i })
			switch {
			case is[i] == want[i]:
			case was[i] == want[i]:
				tm.failf("a correct test was changed: %s had %q, and has %q", test.name, was[i], is[i])
			case named:
			case is[i] != was[i] && !tm.unsure:
				tm.failf("a test was changed wrongly: %s has %q, not %q", test.name, is[i], want[i])
			case !tm.unsure:
				tm.failf("a test neither follows nor is named: %s has %q, not %q", test.name, is[i], want[i])
			}
		}
	}
}
