package platform

import (
	"go/build/constraint"
	"go/version"
	"iter"
	"math/bits"
	"slices"
	"strings"
)

// maxFreeTags bounds a search: each tag that is not a port's doubles it.
const maxFreeTags = 12

// Compatible reports whether some build meets all the conditions. Past maxFreeTags it says yes.
func Compatible(conditions ...Condition) bool {
	if !slices.ContainsFunc(conditions, func(c Condition) bool { return c != nil }) {
		return true
	}
	return possible(conditions, nil)
}

// WithoutExperiments reports whether a build with no GOEXPERIMENT can meet all the conditions.
func WithoutExperiments(conditions ...Condition) bool {
	return possible(conditions, func(tag string) (value, isFixed bool) { return false, isExperiment(tag) })
}

func isExperiment(tag string) bool { return strings.HasPrefix(tag, "goexperiment.") }

func possible(conditions []Condition, fixed fixedTags) bool {
	free := freeTags(conditions, fixed)
	if len(free) > maxFreeTags {
		return true
	}
	for isSet := range tagSettings(free, fixed) {
		if portsOfAll(conditions, isSet) != 0 {
			return true
		}
	}
	return false
}

// Covers reports whether every build with this release of Go, or a later one, that meets all of
// given also meets one of the options. Past maxFreeTags it says no.
func Covers(goVersion string, given, options []Condition) bool {
	if slices.Contains(options, nil) {
		return true
	}
	fixed := func(tag string) (value, isFixed bool) {
		if isRelease(tag) {
			return true, !version.IsValid(goVersion) || version.Compare(tag, goVersion) <= 0
		}
		return tag == "gc", tag == "gc" || tag == "gccgo"
	}
	free := freeTags(slices.Concat(given, options), fixed)
	if len(free) > maxFreeTags {
		return false
	}
	for isSet := range tagSettings(free, fixed) {
		uncovered := portsOfAll(given, isSet) & supported
		for _, option := range options {
			uncovered &^= portsOf(option, isSet)
		}
		if uncovered != 0 {
			return false
		}
	}
	return true
}

func isRelease(tag string) bool { return strings.HasPrefix(tag, "go1.") }

// Ignored reports whether a condition needs the tag "ignore", which by custom no build sets.
func Ignored(c Condition) bool {
	return c != nil && Compatible(c) && !Compatible(c, &constraint.NotExpr{X: Tag("ignore")})
}

// Ordinary reports whether a build without tags of the user's own meets the condition somewhere.
func Ordinary(c Condition) bool { return portsOf(c, isSetByDefault) != 0 }

// Build is one configuration of the go command: a port, and the tags that are set.
type Build struct {
	port portSet
	// flipped lists the tags that differ from the default, each between two blanks. It is a string
	// so that a Build can be the key of a map.
	flipped string
}

// Default is linux/amd64 with cgo, whatever the host is.
var Default = Build{port: preferredPorts[0]}

// Meets reports whether the build compiles a file with this condition.
func (b Build) Meets(c Condition) bool { return portsOf(c, b.isSet)&b.port != 0 }

func (b Build) isSet(tag string) bool {
	return isSetByDefault(tag) != strings.Contains(b.flipped, " "+tag+" ")
}

// Solve returns a build that meets all the conditions, as near to Default as it can.
func Solve(conditions ...Condition) (Build, bool) {
	free := freeTags(conditions, nil)
	slices.Sort(free)
	free = free[:min(len(free), maxFreeTags)]
	for chosen := range 1 << len(free) {
		var b Build
		for i, tag := range free {
			if chosen>>i&1 == 1 {
				b.flipped += " " + tag + " "
			}
		}
		if ports := portsOfAll(conditions, b.isSet); ports != 0 {
			b.port = preferredPort(ports)
			return b, true
		}
	}
	return Build{}, false
}

func preferredPort(ports portSet) portSet {
	for _, port := range preferredPorts {
		if ports&port != 0 {
			return port
		}
	}
	return 1 << bits.TrailingZeros64(uint64(ports))
}

// fixedTags returns the value of a tag that a search must not vary. Nil fixes none.
type fixedTags func(tag string) (value, isFixed bool)

func (f fixedTags) lookup(tag string) (value, isFixed bool) {
	if f == nil {
		return false, false
	}
	return f(tag)
}

// freeTags returns the tags in the conditions that are neither fixed nor a port's.
func freeTags(conditions []Condition, fixed fixedTags) []string {
	var free []string
	for _, c := range conditions {
		if c == nil {
			continue
		}
		c.Eval(func(tag string) bool { // Eval visits every tag
			_, isFixed := fixed.lookup(tag)
			if !isFixed && portsOfTag(tag) == 0 && !slices.Contains(free, tag) {
				free = append(free, tag)
			}
			return false
		})
	}
	return free
}

// tagSettings yields every way to set the free tags, as a function that reports whether a tag is set.
func tagSettings(free []string, fixed fixedTags) iter.Seq[func(tag string) bool] {
	return func(yield func(func(string) bool) bool) {
		for chosen := range 1 << len(free) {
			isSet := func(tag string) bool {
				if i := slices.Index(free, tag); i >= 0 {
					return chosen>>i&1 == 1
				}
				value, _ := fixed.lookup(tag)
				return value
			}
			if !yield(isSet) {
				return
			}
		}
	}
}
