// Peers measures autostub's stubs beside the mocks of moq, gomock and mockery:
// the time of a call, that of a double's whole life in a small test, and the CPU
// time to compile an interface of 600 methods.
//
//	go run ./internal/dev/bench/peers
//
// It works in a temporary module, into which it downloads the peers, so that
// they are no dependencies of autostub. Rounds alternate between the tools, and
// each figure is the median of its samples. A goal's ratio is the median of the
// ratios of samples taken side by side, which cancels a busy spell of the machine.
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

const wideMethods = 600

// column is one thing that is measured of every tool.
type column struct {
	title, unit string
	samples     int // of each tool, in a round
	measure     func(b *bench, t tool) float64
}

// Every tool but gomock keeps its calls, so what one costs depends on how many
// came before: a long record is copied as it grows, and scanned by the collector.
var columns = []column{
	{"call, of 200,000", "ns", 1, func(b *bench, t tool) float64 { return b.loopTime(t, "Call", 200_000, 1) }},
	{shortLoop, "ns", 5, func(b *bench, t tool) float64 { return b.loopTime(t, "Call", 1000, 21) }},
	{wholeLife, "ns", 5, func(b *bench, t tool) float64 { return b.loopTime(t, "Life", 1000, 3) }},
	{compiling, "ms", 1, (*bench).compileTime},
}

// The titles of the columns that have a goal.
const (
	shortLoop = "call, of 1,000"
	wholeLife = "whole life"
	compiling = "compile 600 methods"
)

// goals say how many times a peer's figure autostub's may be.
var goals = []struct {
	column, peer string
	limit        float64
}{
	{shortLoop, "moq", 3},
	{wholeLife, "gomock", 1},
	{compiling, "moq", 1},
}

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
	samples := map[cell][]float64{}
	for range rounds {
		for _, c := range columns {
			for range c.samples {
				for _, t := range tools {
					at := cell{t.name, c.title}
					samples[at] = append(samples[at], c.measure(b, t))
				}
			}
		}
	}
	if b.err != nil {
		return b.err
	}
	printTable(samples)
	printGoals(samples)
	return nil
}

type cell struct{ tool, column string }

func printTable(samples map[cell][]float64) {
	fmt.Printf("%-9s", "")
	for _, c := range columns {
		fmt.Printf("%22s", c.title)
	}
	for _, t := range tools {
		fmt.Printf("\n%-9s", t.name)
		for _, c := range columns {
			fmt.Printf("%19.0f %s", median(samples[cell{t.name, c.title}]), c.unit)
		}
	}
	fmt.Print("\n\n")
}

func printGoals(samples map[cell][]float64) {
	for _, goal := range goals {
		var ratios []float64
		for i, own := range samples[cell{"autostub", goal.column}] {
			ratios = append(ratios, own/samples[cell{goal.peer, goal.column}][i])
		}
		fmt.Printf("%s: %.2f times %s's; the goal is at most %g\n", goal.column, median(ratios), goal.peer, goal.limit)
	}
}

func median(samples []float64) float64 { return slices.Sorted(slices.Values(samples))[len(samples)/2] }

// bench keeps its first error, after which its steps do nothing.
type bench struct {
	dir    string
	err    error
	builds int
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

// loopTime returns the nanoseconds of one turn of a benchmark's loop: the median of
// some runs, each of so many turns.
func (b *bench) loopTime(t tool, benchmark string, turns, runs int) float64 {
	out, _ := b.runIn(b.dir, b.path("bin", t.name+".exe"),
		"-test.bench="+benchmark, fmt.Sprintf("-test.benchtime=%dx", turns), fmt.Sprint("-test.count=", runs))
	if b.err != nil {
		return 0
	}
	var times []float64
	for _, found := range nsPerOp.FindAllStringSubmatch(out, -1) {
		if ns, err := strconv.ParseFloat(found[1], 64); err == nil {
			times = append(times, ns)
		}
	}
	if len(times) != runs {
		b.err = fmt.Errorf("%s: want %d benchmark results in:\n%s", t.name, runs, out)
		return 0
	}
	return median(times)
}

// compileTime returns milliseconds. It changes a file of the package, so that it
// is compiled again.
func (b *bench) compileTime(t tool) float64 {
	b.builds++
	b.write(filepath.Join(t.name, "wide", "build.go"), fmt.Sprintf("package subject\n\nconst build = %d\n", b.builds))
	_, cpu := b.runIn(b.dir, "go", "build", "./"+t.name+"/wide")
	return float64(cpu.Milliseconds())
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
	cmd.Dir = dir
	if dir != "" {
		cmd.Env = append(cmd.Environ(), "GOBIN="+b.path("bin"), "GOFLAGS=-mod=mod", "GOWORK=off")
	}
	out, err := cmd.CombinedOutput()
	if err != nil {
		b.err = fmt.Errorf("%s: %w\n%s", cmd, err, out)
		return "", 0
	}
	return string(out), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}
