package refactor

import (
	"bytes"
	"go/build"
	"go/build/constraint"
	"io"
	"path/filepath"
	"slices"
	"strings"
)

// platform is a build configuration. It does not depend on the host, so neither does the result.
type platform struct {
	os, arch string
	tags     string // separated by spaces; "cgo" turns cgo off, as it is on by default
}

var defaultPlatform = platform{os: "linux", arch: "amd64"}

// maxTags bounds the search for a platform, which tries every subset of the tags.
const maxTags = 10

// builds reports whether the go command would use a file on the platform.
func (p platform) builds(name string, text func() []byte) bool {
	tags := strings.Fields(p.tags)
	ctx := build.Context{
		GOOS: p.os, GOARCH: p.arch, Compiler: "gc",
		CgoEnabled:  !slices.Contains(tags, "cgo"),
		BuildTags:   slices.DeleteFunc(tags, func(tag string) bool { return tag == "cgo" }),
		ReleaseTags: build.Default.ReleaseTags,
		OpenFile:    func(string) (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(text())), nil },
	}
	ok, _ := ctx.MatchFile("", filepath.Base(name))
	return ok
}

// condition is what a file's name and //go:build line ask of a platform.
type condition struct{ name, expr string }

func conditionOf(f *file) condition {
	expr, _ := f.directive("//go:build ")
	return condition{name: filepath.Base(f.path), expr: expr}
}

func (c condition) holds(p platform) bool {
	text := "package p"
	if c.expr != "" {
		text = "//go:build " + c.expr + "\n\n" + text
	}
	return p.builds(c.name, func() []byte { return []byte(text) })
}

// words gives the tags that a condition depends on.
func (c condition) words() []string {
	var words []string
	for _, part := range strings.Split(strings.TrimSuffix(c.name, ".go"), "_")[1:] {
		if isOS(part) || isArch(part) {
			words = append(words, part)
		}
	}
	if expr, err := constraint.Parse("//go:build " + c.expr); err == nil {
		expr.Eval(func(tag string) bool { words = append(words, tag); return true })
	}
	return words
}

// go/build keeps its lists of systems and processors to itself, but shows them in file names.
func isOS(word string) bool {
	return !condition{name: "x_" + word + "_amd64.go"}.holds(platform{arch: "amd64"})
}

func isArch(word string) bool {
	return !isOS(word) && !condition{name: "x_" + word + ".go"}.holds(platform{})
}

// solve finds a platform on which all conditions hold, as near to the default as it can.
func solve(conditions []condition) (platform, bool) {
	systems, archs, tags := []string{"linux", "darwin", "windows"}, []string{"amd64", "arm64"}, []string(nil)
	for _, c := range conditions {
		for _, word := range c.words() {
			switch {
			case isOS(word):
				systems = append(systems, word)
			case isArch(word):
				archs = append(archs, word)
			case word != "unix":
				tags = append(tags, word)
			}
		}
	}
	slices.Sort(tags)
	tags = slices.Compact(tags)
	for set := range 1 << min(len(tags), maxTags) {
		for _, arch := range archs {
			for _, system := range systems {
				p := platform{os: system, arch: arch, tags: subset(tags, set)}
				if !slices.ContainsFunc(conditions, func(c condition) bool { return !c.holds(p) }) {
					return p, true
				}
			}
		}
	}
	return platform{}, false
}

func subset(tags []string, set int) string {
	var chosen []string
	for i, tag := range tags {
		if set>>i&1 == 1 {
			chosen = append(chosen, tag)
		}
	}
	return strings.Join(chosen, " ")
}

// platformFor gives a platform that builds a file and, as far as can be, the stubs that it may use.
func (s *search) platformFor(f *file) platform {
	wishes := []condition{conditionOf(f)}
	for _, t := range s.namedTargets(f) {
		wishes = append(wishes, conditionOf(t.file))
	}
	wishes = append(wishes, condition{name: "x.go", expr: s.cfg.SettingsFor(f.folder.dir).BuildTag})

	best := defaultPlatform
	var granted []condition
	for _, wish := range wishes {
		if slices.Contains(granted, wish) {
			continue
		}
		if wish.holds(best) {
			granted = append(granted, wish)
		} else if p, ok := solve(append(granted, wish)); ok {
			best, granted = p, append(granted, wish)
		}
	}
	return best
}

// group is the files of one package that have sites and are checked on one platform.
type group struct {
	platform platform
	files    []*file
}

func (s *search) groupByBuild(files []*file) []group {
	type key struct {
		folder   *folder
		name     string
		platform platform
	}
	var groups []group
	index := map[key]int{}
	for _, f := range files {
		if len(f.sites) == 0 {
			continue
		}
		k := key{f.folder, f.packageName(), s.platformFor(f)}
		if _, ok := index[k]; !ok {
			index[k] = len(groups)
			groups = append(groups, group{platform: k.platform})
		}
		groups[index[k]].files = append(groups[index[k]].files, f)
	}
	return groups
}
