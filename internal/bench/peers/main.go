// Peers measures autostub's stubs beside the mocks of moq, gomock and mockery:
// the time of a call, and the time to compile an interface of 600 methods.
//
//	go run ./internal/bench/peers
//
// It works in a temporary module, into which it downloads the peers, so that
// they are no dependencies of autostub. Rounds alternate between the tools, and
// each figure is the median of the rounds.
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/tools/txtar"
)

//go:embed module.txtar
var module []byte

const (
	wideMethods = 600
	calls       = "200000x"
)

// tool writes the doubles for the package of its name.
type tool struct {
	name     string
	install  string
	generate string
}

var tools = []tool{
	{"moq", "github.com/matryer/moq@v0.8.1", "moq -out mock.go -skip-ensure . Subject"},
	{"autostub", "", "autostub -q"},
	{"gomock", "go.uber.org/mock/mockgen@v0.6.0", "mockgen -source subject.go -destination mock.go -package subject"},
	{"mockery", "github.com/vektra/mockery/v3@v3.9.2", "mockery --log-level error"},
}

func main() {
	rounds := flag.Int("rounds", 7, "how often to measure each tool")
	flag.Parse()
	dir, err := os.MkdirTemp("", "peers")
	if err != nil {
		log.Fatal(err)
	}
	err = compare(dir, max(*rounds, 1))
	if removeErr := os.RemoveAll(dir); err == nil {
		err = removeErr
	}
	if err != nil {
		log.Fatal(err)
	}
}

func compare(dir string, rounds int) error {
	b := &bench{dir: dir}
	b.prepare()
	callTimes, compileTimes := map[string][]float64{}, map[string][]float64{}
	for round := range rounds {
		for _, t := range tools {
			callTimes[t.name] = append(callTimes[t.name], b.callTime(t))
			compileTimes[t.name] = append(compileTimes[t.name], b.compileTime(t, round).Seconds())
		}
	}
	if b.err != nil {
		return b.err
	}
	fmt.Printf("%-9s %18s %26s\n", "", "call", fmt.Sprintf("compile %d methods (CPU)", wideMethods))
	for _, t := range tools {
		call, compile := median(callTimes[t.name]), median(compileTimes[t.name])
		fmt.Printf("%-9s %8.0f ns %5.2fx %17.2f s %5.2fx\n", t.name,
			call, call/median(callTimes["moq"]), compile, compile/median(compileTimes["moq"]))
	}
	return nil
}

func median(samples []float64) float64 { return slices.Sorted(slices.Values(samples))[len(samples)/2] }

// bench keeps its first error, after which its steps do nothing.
type bench struct {
	dir string
	err error
}

func (b *bench) prepare() {
	b.runIn("", "go", "build", "-o", b.path("bin")+string(filepath.Separator), "github.com/autostub/autostub")
	files := map[string]string{}
	for _, f := range txtar.Parse(module).Files {
		files[f.Name] = string(f.Data)
		b.write(f.Name, string(f.Data))
	}
	for _, t := range tools {
		if t.install != "" {
			b.runIn(b.dir, "go", "install", t.install)
		}
		for size, source := range map[string]string{"small": files["subject.go.txt"], "wide": wideSubject()} {
			b.write(filepath.Join(t.name, size, "subject.go"), source)
			b.write(filepath.Join(t.name, size, ".mockery.yml"), strings.ReplaceAll(files["mockery.yml.txt"], "SIZE", size))
			b.write(filepath.Join(t.name, size, "autostub.json"), `{"backupForSafety": false}`)
			command := strings.Fields(t.generate)
			b.runIn(b.path(t.name, size), b.path("bin", command[0]), command[1:]...)
		}
	}
	for _, t := range tools {
		b.runIn(b.dir, "go", "test", "-c", "-o", b.path("bin", t.name+".exe"), "./"+t.name+"/small")
		b.runIn(b.dir, "go", "build", "./"+t.name+"/wide")
	}
}

// wideSubject has a signature of its own for each method, like the client of a
// large API: that is the worst case for generic hooks.
func wideSubject() string {
	var types, methods strings.Builder
	for i := range wideMethods {
		fmt.Fprintf(&types, "type Input%d struct{ Name string }\ntype Output%[1]d struct{ Count int }\n", i)
		fmt.Fprintf(&methods, "\tMethod%d(ctx context.Context, in *Input%[1]d) (*Output%[1]d, error)\n", i)
	}
	return fmt.Sprintf("package subject\n\nimport \"context\"\n\n%s\ntype Subject interface {\n%s}\n", &types, &methods)
}

var nsPerOp = regexp.MustCompile(`([\d.]+) ns/op`)

func (b *bench) callTime(t tool) float64 {
	out, _ := b.runIn(b.dir, b.path("bin", t.name+".exe"), "-test.bench=.", "-test.benchtime="+calls)
	if b.err != nil {
		return 0
	}
	found := nsPerOp.FindStringSubmatch(out)
	if found == nil {
		b.err = fmt.Errorf("%s: no benchmark result in:\n%s", t.name, out)
		return 0
	}
	ns, err := strconv.ParseFloat(found[1], 64)
	b.err = err
	return ns
}

// compileTime changes a file of the package, so that it is compiled again.
func (b *bench) compileTime(t tool, round int) time.Duration {
	b.write(filepath.Join(t.name, "wide", "round.go"), fmt.Sprintf("package subject\n\nconst round = %d\n", round))
	_, cpu := b.runIn(b.dir, "go", "build", "./"+t.name+"/wide")
	return cpu
}

func (b *bench) path(parts ...string) string {
	return filepath.Join(b.dir, filepath.Join(parts...))
}

func (b *bench) write(name, text string) {
	if b.err == nil {
		b.err = os.MkdirAll(filepath.Dir(b.path(name)), 0o777)
	}
	if b.err == nil {
		b.err = os.WriteFile(b.path(name), []byte(text), 0o666)
	}
}

// runIn returns the output of a program, and the CPU time of it and its children.
func (b *bench) runIn(dir, program string, args ...string) (string, time.Duration) {
	if b.err != nil {
		return "", 0
	}
	cmd := exec.Command(program, args...)
	if cmd.Dir = dir; dir != "" {
		cmd.Env = append(cmd.Environ(), "GOBIN="+b.path("bin"), "GOFLAGS=-mod=mod", "GOWORK=off")
	}
	out, err := cmd.CombinedOutput()
	if err != nil {
		b.err = fmt.Errorf("%s: %w\n%s", cmd, err, out)
		return "", 0
	}
	return string(out), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}
