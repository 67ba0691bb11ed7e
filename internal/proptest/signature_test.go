package proptest

import (
	"flag"
	"fmt"
	"go/format"
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/autostub/autostub/internal/model"
)

var (
	signatureSeed     = flag.Uint64("signatures.seed", 1, "the seed of the histories of signatures")
	signatureSubjects = flag.Int("signatures.subjects", 24, "how many declarations change their signatures")
)

// TestSignatureHistories changes many signatures at once, in rounds, under tests of every form. It
// then runs those tests, with right calls and with wrong ones.
func TestSignatureHistories(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and runs tests")
	}
	t.Setenv("GOWORK", "off")
	t.Setenv(cacheVariable, "off")
	r := newReshaping(t)
	const rounds = 2
	for range rounds {
		r.writeMissingTests()
		r.changeSignatures()
		r.judge(r.runToRest().Notes)
	}
	t.Logf("%d tests followed, and %d were named", r.followed, r.named)
}

// reshaping is a package of subjects, with a test file for each subject and form.
type reshaping struct {
	*checkout
	t        *testing.T
	subjects []*subject
	tests    map[string]*formTest // by slash path

	followed, named int
}

type formTest struct {
	*subject
	form   string
	before string // its text before the last change
	change string // what that was
	exact  bool   // it has to follow
}

const comparisons = `package shop

import (
	"os"
	"reflect"
)

var wrong = os.Getenv("WRONG_CALLS") != ""

func same[T any](a, b T) bool { return reflect.DeepEqual(a, b) }

func isZero[T any](v T) bool { return reflect.ValueOf(&v).Elem().IsZero() }
`

func newReshaping(t *testing.T) *reshaping {
	r := &reshaping{checkout: newCheckout(t, t.TempDir(), *signatureSeed), t: t, tests: map[string]*formTest{}}
	r.write("go.mod", "module "+modulePath+"\n\ngo 1.24\n", false)
	r.write("autostub.json", "{}", false)
	r.write(teamFolder+"/same.go", comparisons, false)
	for i := range *signatureSubjects {
		s := &subject{kind: subjectKind(i) % subjectKinds, name: fmt.Sprint("S", i), method: "Get", item: fmt.Sprint("Item", i)}
		for range 1 + r.below(3) {
			s.params = append(s.params, s.newSlot(pick(r, slotTypes)))
		}
		for range r.below(3) {
			// Results have no names, so two of one type could not be told apart.
			if typ := pick(r, slotTypes); !hasType(s.results, typ) {
				s.results = append(s.results, s.newSlot(typ))
			}
		}
		s.watched, s.variadic = pick(r, s.params).value, r.chance(5)
		r.subjects = append(r.subjects, s)
		r.writeGo(sourceOf(s), s.source())
	}
	r.runToRest()
	return r
}

func sourceOf(s *subject) string { return teamFolder + "/" + strings.ToLower(s.name) + ".go" }

func (r *reshaping) writeGo(name, text string) {
	formatted, err := format.Source([]byte(text))
	if err != nil {
		r.t.Fatalf("%v in\n%s", err, text)
	}
	r.write(name, string(formatted), false)
}

// writeMissingTests leaves the tests that followed as the sync wrote them.
func (r *reshaping) writeMissingTests() {
	for _, s := range r.subjects {
		for _, form := range filter(sortedKeys(testForms), s.takes) {
			name := strings.ToLower(fmt.Sprintf("%s/%s_%s_test.go", teamFolder, s.name, form))
			if r.tests[name] == nil {
				r.tests[name] = &formTest{subject: s, form: form}
				r.writeGo(name, s.test(form))
			}
		}
	}
}

var markerLine = regexp.MustCompile(`//autostub:id \w+`)

func (r *reshaping) changeSignatures() {
	disk := r.readDisk()
	for _, s := range r.subjects {
		old := s.signature()
		changes := []signatureChange{pick(r, signatureChanges)}
		if r.chance(3) {
			changes = append(changes, pick(r, signatureChanges))
		}
		var names []string
		for _, change := range changes {
			change.apply(r.checkout, s)
			names = append(names, change.name)
		}
		s.markers = markerLine.FindAllString(disk[sourceOf(s)], -1)
		r.writeGo(sourceOf(s), s.source())
		for name, test := range r.tests {
			if test.subject == s {
				test.before = disk[name]
				test.change = fmt.Sprintf("%s: %s to %s", strings.Join(names, ", "), old, s.signature())
				test.exact = len(changes) == 1 && changes[0].exact
			}
		}
	}
}

// judge wants each test to compile and keep its verdicts, or else to be named.
func (r *reshaping) judge(notes []model.Note) {
	disk := r.readDisk()
	broken := r.buildTests()
	passed, passedWrongly := r.runTests("WRONG_CALLS="), r.runTests("WRONG_CALLS=1")
	for _, name := range sortedKeys(r.tests) {
		test, text := r.tests[name], disk[name]
		own := filter(notes, func(n model.Note) bool { return n.Path == r.path(name) })
		complain := func(fault string) {
			r.t.Errorf("%s %s\n%s\nnotes: %v\n-- before --\n%s-- after --\n%s", name, fault, test.change, own, test.before, text)
		}
		testName := "Test" + test.name + test.form
		works := broken[name] == nil && passed[testName]
		formatted, _ := format.Source([]byte(text))
		switch {
		case string(formatted) != text:
			complain("is no longer gofmt-clean")
		case works && test.watched != 0 && passedWrongly[testName]:
			complain("passes for a wrong call")
		case !works && test.exact:
			complain(fmt.Sprint("does not follow: ", broken[name]))
		case !works && len(own) == 0:
			complain(fmt.Sprint("fails, and is not named: ", broken[name]))
		case !areNamed(text, broken[name], own):
			complain(fmt.Sprint("has a broken line that is not named: ", broken[name]))
		}
		if works {
			r.followed++
			continue
		}
		r.named++
		r.must(os.RemoveAll(r.path(name)))
		delete(r.tests, name)
	}
}

// areNamed reports whether each error lies in a func that has a note. The error that a method with
// an old signature causes where its type is used needs none of its own.
func areNamed(text string, errors map[int]string, notes []model.Note) bool {
	lines := strings.Split(text, "\n")
	funcAt := func(line int) int {
		for line > 1 && !strings.HasPrefix(lines[line-1], "func ") {
			line--
		}
		return line
	}
	for line, message := range errors {
		hasNote := slices.ContainsFunc(notes, func(n model.Note) bool { return funcAt(n.Line) == funcAt(line) })
		echoesMethod := strings.Contains(message, "wrong type for method")
		if !hasNote && !echoesMethod {
			return false
		}
	}
	return true
}

var compileError = regexp.MustCompile(`(?m)^(\S+_test\.go):(\d+):\d+: (.*)`)

// buildTests deletes the test files that do not compile, and returns their errors by line.
func (r *reshaping) buildTests() map[string]map[int]string {
	broken := map[string]map[int]string{}
	for {
		cmd := exec.Command("go", "test", "-c", "-vet=off", "-gcflags=-e -N -l", "-o", "tests.exe", "./"+teamFolder)
		cmd.Dir = r.root
		out, err := cmd.CombinedOutput()
		if err == nil {
			return broken
		}
		errors := compileError.FindAllStringSubmatch(string(out), -1)
		if len(errors) == 0 {
			r.t.Fatalf("the source or the stubs do not compile:\n%s", out)
		}
		for _, match := range errors {
			name := path.Clean(strings.ReplaceAll(match[1], `\`, "/"))
			line, _ := strconv.Atoi(match[2]) // the pattern admits only digits
			if broken[name] == nil {
				broken[name] = map[int]string{}
			}
			broken[name][line] = match[3]
			r.must(os.RemoveAll(r.path(name)))
		}
	}
}

var passedTest = regexp.MustCompile(`--- PASS: (\w+)`)

func (r *reshaping) runTests(setting string) map[string]bool {
	cmd := exec.Command(r.path("tests.exe"), "-test.v")
	cmd.Env = append(os.Environ(), setting)
	out, _ := cmd.CombinedOutput() // some tests are meant to fail
	if strings.Contains(string(out), "\npanic: ") {
		r.t.Fatalf("the tests panic:\n%s", out[strings.LastIndex(string(out), "=== RUN"):])
	}
	passed := map[string]bool{}
	for _, match := range passedTest.FindAllStringSubmatch(string(out), -1) {
		passed[match[1]] = true
	}
	return passed
}
